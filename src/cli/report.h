/* The JSON of `info` and `--stats`: one line on standard output for each input. */
#pragma once

#include "cli/job.h"

void report_info(const Job *job);
void report_stats(const Job *job, const TsResult *result);
