/* Deflate streams in memory. */
#pragma once

#include "core/base/task.h"

bool ts_is_gzip(const void *data, size_t size);

/* Expands a zlib or gzip stream. Fails if it is damaged or holds more than `most` bytes. */
GBytes *ts_inflate(const void *data, size_t size, size_t most, TsTask *task, GError **error);

/* A zlib stream. */
GBytes *ts_deflate(const void *data, size_t size, GError **error);
