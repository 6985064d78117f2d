/* Limits on input, checked before the memory is taken. */
#pragma once

#include "core/base/error.h"

#define TS_MAX_NODES 268435456.0 /* 2^28, also the limit on pixels */
#define TS_MAX_TIFF_PAGES 65535
#define TS_MAX_ELEMENTS 20000000.0
#define TS_MAX_FILE_BYTES 2147483648.0

/* Each takes a double, so that the caller's product cannot overflow, and fails with TS_ERROR_LIMIT
 * and a message that names the limit and what to do. */
bool ts_check_pixels(double count, GError **error);
bool ts_check_nodes(double count, GError **error);
bool ts_check_elements(double count, GError **error); /* points, segments or triangles */
bool ts_check_memory(double bytes, GError **error);

/* Replaces the detected available memory for the whole process; 0 detects it again. */
void ts_set_max_memory(double bytes);

/* A large uninitialised array, aligned for vectors. NULL, with an error, when there is no room.
 * Free it with g_free(). */
void *ts_alloc(size_t count, size_t size, GError **error);
void *ts_alloc0(size_t count, size_t size, GError **error);
