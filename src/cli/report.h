/* What a command says of an input. */
#pragma once

#include "cli/job.h"

/* Warns of unresolved nodes, and prints the line of --stats. */
void report_result(const Job *job, const TsResult *result);

/* The line of `info`. */
void report_info(const Job *job);
