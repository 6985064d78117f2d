/* What the readers of each format share. Private to src/io. */
#pragma once

#include "core/base/limit.h"
#include "io/base/input.h"
#include "io/base/text.h"

typedef struct {
    const guint8 *data;
    size_t size;
    const char *path; /* NULL for data in memory */
    const char *extension;
    const TsReadOptions *options;
    TsTask *task;
    TsInput *input; /* receives the guesses, the notices and the options used */
    GBytes *text;   /* private: what `data` points into once it is decoded */
} TsReader;

void ts_reader_guess(TsReader *reader, const char *key, const char *value, const char *format, ...)
    G_GNUC_PRINTF(4, 5);

/* Replaces `data` with UTF-8 that has a NUL after it; see ts_text_decode(). */
bool ts_reader_decode_text(TsReader *reader, bool plain, GError **error);

/* Records another file that the input was read from, so that no output overwrites it. */
void ts_reader_add_path(TsReader *reader, const char *path);

/* The lower-case extension of a file name, or "". */
char *ts_extension_of(const char *name);

/* A whole file, within the limit on size. The message does not name the file. */
GBytes *ts_load_file(const char *path, TsTask *task, GError **error);

/* Sets a frame's units, unless they are too long or not plain text. */
void ts_frame_set_units(TsFrame *frame, const char *units);
