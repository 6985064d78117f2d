/* The subcommands. Each returns the exit status. */
#pragma once

#include "cli/request.h"

int run_compute(const Request *request); /* also `extract`, which differs only in what it writes */
int run_render(const Request *request);
int run_info(const Request *request);
int run_paper(const Request *request);
