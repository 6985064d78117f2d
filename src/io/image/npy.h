/* NumPy's files as tables of numbers. */
#pragma once

#include <stdio.h>

#include "io/base/binary.h"

static inline bool ts_is_npy(const void *data, size_t size)
{
    return size >= 6 && memcmp(data, "\x93NUMPY", 6) == 0;
}

/* An n × d array of any type of number and either order, row by row. One of n has one column, and
 * either size may be 0. The message does not name the file. Free with g_free(). */
double *ts_npy_read_matrix(const void *data, size_t size, size_t *rows, size_t *columns,
                           GError **error);

/* The items follow it, with the last of `shape` fastest. */
void ts_npy_write_header(FILE *stream, TsNumberType type, const size_t *shape, int rank);
