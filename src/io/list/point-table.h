/* A list file as bare points: every row, in the file's order, with duplicates kept. */
#pragma once

#include "io/base/input.h"

#define TS_MOST_COORDINATES 64

typedef struct {
    int dim;
    size_t count;
    double *values;     /* count × dim */
    GPtrArray *notices; /* TsNotice: rows and columns that were left out */
} TsPointTable;

/* Reads `dim` coordinates from each row, from 1 to TS_MOST_COORDINATES. With 0 they are the columns
 * that a header calls x, y and z, or else all that hold numbers. Every error message begins with
 * the file's name. */
TsPointTable *ts_point_table_read(const char *path, int dim, TsDecimal decimal, TsTask *task,
                                  GError **error);

/* The same for data in memory. */
TsPointTable *ts_point_table_parse(GBytes *bytes, const char *name, int dim, TsDecimal decimal,
                                   TsTask *task, GError **error);

void ts_point_table_free(TsPointTable *table);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TsPointTable, ts_point_table_free)
