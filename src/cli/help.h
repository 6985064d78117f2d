/* Help, the man page's options and the shell's completion, all from the tables. */
#pragma once

#include <stdio.h>

#include "cli/request.h"

/* `commands` ends with NULL. */
void help_print_usage(const Command *const *commands, FILE *stream);

void help_print_command(const Command *command);

/* The sections COMMANDS, OPTIONS, FIELDS, VIEWS and FORMATS, in roff. */
void help_print_man(const Command *const *commands);

/* One to a line: the commands if `command` is NULL; its options if `option` is; else the words that
 * this option takes. */
void help_print_completions(const Command *const *commands, const Command *command,
                            const char *option);
