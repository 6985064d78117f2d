#include "io/points.h"

#include "core/base/number.h"
#include "io/base/format.h"
#include "io/base/output.h"
#include "io/image/npy.h"

static TsPointTable *parse_array(const void *data, size_t size, int dim, GError **error)
{
    size_t rows, columns;
    g_autofree double *values = ts_npy_read_matrix(data, size, &rows, &columns, error);
    if (!values)
        return NULL;
    if (dim ? columns != (size_t)dim : columns < 1 || columns > TS_MOST_COORDINATES) {
        ts_fail(error, TS_ERROR_INVALID,
                _("The array is %zu × %zu. It must have a row for each point, of %d coordinates."),
                rows, columns, dim ? dim : 3);
        return NULL;
    }
    TsPointTable *table = g_new(TsPointTable, 1);
    *table = (TsPointTable){(int)columns, rows, g_steal_pointer(&values), ts_notices_new()};
    return table;
}

TsPointTable *ts_points_read(const char *path, int dim, TsDecimal decimal, TsTask *task,
                             GError **error)
{
    g_autoptr(GBytes) bytes = ts_load_file(path, task, error);
    size_t size = 0;
    const void *data = bytes ? g_bytes_get_data(bytes, &size) : NULL;
    if (bytes && !ts_is_npy(data, size))
        return ts_point_table_parse(bytes, path, dim, decimal, task, error);
    TsPointTable *table = bytes ? parse_array(data, size, dim, error) : NULL;
    if (!table)
        g_prefix_error(error, "%s: ", path);
    return table;
}

char *ts_axis_name(int axis, int dim)
{
    return dim <= 3 ? g_strdup_printf("%c", 'x' + axis) : g_strdup_printf("x%d", axis + 1);
}

static void write_csv(const TsPointValues *table, FILE *stream, TsTask *task)
{
    for (int axis = 0; axis < table->dim; axis++) {
        g_autofree char *name = ts_axis_name(axis, table->dim);
        fprintf(stream, "%s%s", axis ? "," : "", name);
    }
    for (int column = 0; column < table->n_columns; column++)
        fprintf(stream, ",%s", table->names[column]);
    putc('\n', stream);
    for (size_t i = 0; i < table->count && !ts_task_cancelled(task); i++) {
        for (int axis = 0; axis < table->dim; axis++)
            fprintf(stream, "%s%s", axis ? "," : "",
                    ts_number_text(table->points[i * table->dim + axis]).text);
        for (int column = 0; column < table->n_columns; column++)
            fprintf(stream, ",%s", ts_number_text(table->values[column * table->count + i]).text);
        putc('\n', stream);
    }
}

static void write_array(const TsPointValues *table, FILE *stream)
{
    ts_npy_write_header(stream, (TsNumberType){'f', 8, G_BYTE_ORDER == G_BIG_ENDIAN},
                        (size_t[]){table->count, table->n_columns}, 2);
    for (size_t i = 0; i < table->count; i++)
        for (int column = 0; column < table->n_columns; column++)
            fwrite_unlocked(&table->values[column * table->count + i], sizeof(double), 1, stream);
}

bool ts_points_check_path(const char *path, GError **error)
{
    return ts_has_extension(path, "csv npy") ||
           ts_fail(error, TS_ERROR_USAGE, _("%s: Values at points are written as .csv or .npy."),
                   path);
}

bool ts_points_write(const TsPointValues *table, const char *path, TsTask *task, GError **error)
{
    g_autoptr(TsOutput) output = ts_output_open(path, error);
    if (!output)
        return false;
    if (ts_has_extension(path, "npy"))
        write_array(table, ts_output_stream(output));
    else
        write_csv(table, ts_output_stream(output), task);
    return ts_task_check(task, error) && ts_output_commit(output, error);
}
