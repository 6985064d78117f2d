/* Tables of points: where to answer, and the answers. Error messages begin with the file's name. */
#pragma once

#include "io/list/point-table.h"

/* A list, or an n × d .npy. `dim` is as for ts_point_table_read(). */
TsPointTable *ts_points_read(const char *path, int dim, TsDecimal decimal, TsTask *task,
                             GError **error);

typedef struct {
    size_t count;
    int dim, n_columns;
    const double *points;     /* count × dim */
    const double *values;     /* one column after another */
    const char *const *names; /* of the columns */
} TsPointValues;

/* Fails with TS_ERROR_USAGE unless the extension is .csv or .npy. */
bool ts_points_check_path(const char *path, GError **error);

/* A CSV has the coordinates and then the values; an array has only the values, in doubles. */
bool ts_points_write(const TsPointValues *table, const char *path, TsTask *task, GError **error);

/* "x", "y" or "z"; above three dimensions "x1", "x2" and so on. Free with g_free(). */
char *ts_axis_name(int axis, int dim);
