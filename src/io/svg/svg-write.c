/* Lines as SVG, in the input's coordinates. SVG has y down, so a y-up input is drawn inside a group
 * that mirrors it. */
#include <math.h>

#include "core/base/number.h"
#include "io/svg/svg-write.h"

#define LONG_SIDE 800.0 /* in CSS pixels, unless the units are ones that SVG knows */

/* Rounded to a power of ten near a ten-thousandth of a cell. */
static TsNumberText length_text(const TsLineData *data, double value)
{
    double scale = pow(10, fmax(ceil(4 - log10(ts_grid_cell(data->grid))), 0));
    return ts_number_text(round(value * scale) / scale + 0.0);
}

static void write_opening(const TsLineData *data, FILE *stream)
{
    static const char *const known_units[] = {"px", "mm", "cm", "in", NULL};
    const TsGrid *grid = data->grid;
    double width = grid->n[0] * grid->spacing[0], height = grid->n[1] * grid->spacing[1];
    double left = ts_grid_coordinate(grid, 0, -0.5), top = ts_grid_coordinate(grid, 1, -0.5);
    bool known = g_strv_contains(known_units, data->frame->units);
    double scale = known ? 1 : LONG_SIDE / fmax(width, height);
    const char *units = known ? data->frame->units : "";
    g_autofree char *title = g_markup_escape_text(data->title, -1);
    fprintf(stream,
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%s%s\" height=\"%s%s\" "
            "viewBox=\"%s %s %s %s\">\n<title>%s</title>\n"
            "<g fill=\"none\" stroke=\"#000\" stroke-width=\"%s\" stroke-linejoin=\"round\" "
            "stroke-linecap=\"round\"%s>\n",
            ts_number_text(round(width * scale * 1e4) / 1e4).text, units,
            ts_number_text(round(height * scale * 1e4) / 1e4).text, units,
            length_text(data, left).text,
            length_text(data, data->frame->y_down ? top : -top - height).text,
            length_text(data, width).text, length_text(data, height).text, title,
            length_text(data, fmax(width, height) / 500).text,
            data->frame->y_down ? "" : " transform=\"scale(1 -1)\"");
}

static void write_commands(const TsLineData *data, const TsLine *line, FILE *stream)
{
    const TsPoint *points = ts_lines_points(data->lines, line);
    for (guint i = 0; i < line->count; i++)
        fprintf(stream, "%c%s %s", i ? 'L' : 'M', length_text(data, points[i].x).text,
                length_text(data, points[i].y).text);
    /* Closing a lone point makes it show as a dot. */
    if (line->closed || line->count == 1)
        fputc('Z', stream);
}

/* A level set is one path, so that filling it leaves its holes open. Each branch of a medial axis
 * is a path of its own, with its radii. */
void ts_write_lines_svg(const TsLineData *data, FILE *stream)
{
    write_opening(data, stream);
    guint count = data->lines->lines->len;
    for (guint i = 0; i < count; i++) {
        const TsLine *line = ts_lines_get(data->lines, i);
        fputs(data->radii || i == 0 ? "<path d=\"" : "\n", stream);
        write_commands(data, line, stream);
        for (guint j = 0; data->radii && j < line->count; j++)
            fprintf(stream, "%s%s", j ? " " : "\" data-radii=\"",
                    length_text(data, data->radii[line->start + j]).text);
        if (data->radii || i == count - 1)
            fputs("\"/>\n", stream);
    }
    fputs("</g>\n</svg>\n", stream);
}
