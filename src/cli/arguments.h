/* From the words of a command line to a checked request. */
#pragma once

#include "cli/request.h"

/* Fails with a message on wrong usage. For --help, prints it and exits. */
bool arguments_parse(Request *request, const Command *command, char **argv, GError **error);
