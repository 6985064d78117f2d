/* Atomic output: the old file stays whole until the new one is complete and on disk, and a failure,
 * a signal or a crash leaves no partial file. Every error message begins with the file's name. */
#pragma once

#include <stdio.h>

#include "core/base/error.h"

typedef struct TsOutput TsOutput;

TsOutput *ts_output_open(const char *path, GError **error);

/* Seekable. Write errors need no check: ts_output_commit() reports them. */
FILE *ts_output_stream(TsOutput *output);

bool ts_output_commit(TsOutput *output, GError **error);

/* Discards what was not committed. */
void ts_output_free(TsOutput *output);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TsOutput, ts_output_free)

/* Fails if `path` is one of the NULL-terminated `inputs`, by any name or link. */
bool ts_output_check_not_input(const char *path, const char *const *inputs, GError **error);
