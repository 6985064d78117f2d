#include "io/list/list-write.h"

#include <math.h>

#include "core/base/number.h"

static void write_value(double value, int item_size, FILE *stream)
{
    char text[G_ASCII_DTOSTR_BUF_SIZE];
    if (isnan(value))
        fputs("NaN", stream);
    else if (item_size == 8 && isfinite(value))
        fputs(ts_number_text(value).text, stream);
    else
        fputs(g_ascii_formatd(text, sizeof text, "%.9g", (float)value), stream);
}

/* Fifteen digits hide the rounding of origin + index × spacing. */
static char *coordinate_text(const TsGrid *grid, int axis, int index)
{
    char text[G_ASCII_DTOSTR_BUF_SIZE];
    if (axis >= grid->dim)
        return g_strdup("");
    double value = ts_grid_coordinate(grid, axis, index);
    if (fabs(value) < 1e-12 * grid->spacing[axis])
        value = 0;
    return g_strconcat(g_ascii_formatd(text, sizeof text, "%.15g", value), ",", NULL);
}

bool ts_write_csv(const TsFieldData *field, FILE *stream, GError **error)
{
    const TsGrid *grid = field->grid;
    fprintf(stream, "%.*s%s\n", 2 * grid->dim, "x,y,z,", field->info->name);
    g_autoptr(GPtrArray) columns = g_ptr_array_new_with_free_func(g_free);
    for (int i = 0; i < grid->n[0]; i++)
        g_ptr_array_add(columns, coordinate_text(grid, 0, i));

    const double *value = field->values;
    for (int k = 0; k < grid->n[2]; k++) {
        g_autofree char *z = coordinate_text(grid, 2, k);
        for (int j = 0; j < grid->n[1]; j++) {
            if (!ts_task_check(field->task, error))
                return false;
            g_autofree char *y = coordinate_text(grid, 1, j);
            for (int i = 0; i < grid->n[0]; i++) {
                fputs(columns->pdata[i], stream);
                fputs(y, stream);
                fputs(z, stream);
                write_value(*value++, field->item_size, stream);
                fputc('\n', stream);
            }
        }
    }
    return true;
}

void ts_write_lines_csv(const TsLineData *data, FILE *stream)
{
    fputs(data->radii ? "curve,x,y,radius\n" : "curve,x,y\n", stream);
    for (guint i = 0; i < data->lines->lines->len; i++) {
        const TsLine *line = ts_lines_get(data->lines, i);
        const TsPoint *points = ts_lines_points(data->lines, line);
        for (guint step = 0; step < line->count + line->closed; step++) {
            guint j = step % line->count;
            fprintf(stream, "%u,%s,%s", i + 1, ts_number_text(points[j].x).text,
                    ts_number_text(points[j].y).text);
            if (data->radii)
                fprintf(stream, ",%s", ts_number_text(data->radii[line->start + j]).text);
            fputc('\n', stream);
        }
    }
}
