/* The subcommands. Each is one file that ends in its descriptor, and a line in main.c. */
#pragma once

#include "cli/request.h"

extern const Command compute_command, extract_command;
extern const Command render_command;
extern const Command measure_command;
extern const Command query_command;
extern const Command path_command;
extern const Command info_command;
extern const Command paper_command;
