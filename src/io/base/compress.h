/* Compressed streams. */
#pragma once

#include <stdio.h>

#include "core/base/task.h"

bool ts_is_gzip(const void *data, size_t size);

/* How far a file of `size` bytes may expand, where no header declares what it holds. */
size_t ts_most_expansion(size_t size);

typedef enum {
    TS_PACKING_DEFLATE, /* zlib or gzip */
    TS_PACKING_BZIP2,
} TsPacking;

/* Expands data in memory, which it borrows, a piece at a time. */
typedef struct TsUnpacker TsUnpacker;

TsUnpacker *ts_unpacker_new(TsPacking packing, const void *data, size_t size, TsTask *task);
void ts_unpacker_free(TsUnpacker *unpacker);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TsUnpacker, ts_unpacker_free)

/* Expands the next `*size` bytes into `out`, or skips them if that is NULL. `*size` is left as the
 * number that came, which is less only at the stream's proper end or on failure. */
bool ts_unpack(TsUnpacker *unpacker, guint8 *out, size_t *size, GError **error);

/* As much of the start of a zlib or gzip stream as is sound, up to `most` bytes. */
size_t ts_inflate_start(const void *data, size_t size, guint8 *out, size_t most);

/* Expands a zlib or gzip stream. Fails if it is damaged or holds more than `most` bytes. */
GBytes *ts_inflate(const void *data, size_t size, size_t most, TsTask *task, GError **error);

/* A zlib stream. */
GBytes *ts_deflate(const void *data, size_t size, GError **error);

/* A stream that writes gzip to `stream`. Closing it ends the gzip data and leaves `stream` open. */
FILE *ts_gzip_stream(FILE *stream, GError **error);
