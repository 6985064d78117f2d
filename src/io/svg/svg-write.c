/* Lines as SVG, in the input's coordinates. SVG has y down, so a y-up input is drawn inside a group
 * that mirrors it. */
#include <math.h>

#include "core/base/number.h"
#include "io/svg/svg-write.h"

#define LONG_SIDE 800.0 /* in CSS pixels, where the input has no size on paper */
#define PIXEL_MM (25.4 / 96)
#define WIDEST_CUT_MM 0.1 /* cutters engrave a wider stroke */

/* The page's unit, and how many of it make one of the input's. */
typedef struct {
    const char *unit;
    double scale;
    double unit_mm; /* 0 if the page is measured in pixels */
} Paper;

static Paper choose_paper(const TsFrame *frame, double longest)
{
    static const struct {
        const char *name;
        double millimetres;
        bool in_svg;
    } units[] = {{"px", 0, true},      {"mm", 1, true},         {"cm", 10, true},
                 {"in", 25.4, true},   {"pt", 25.4 / 72, true}, {"inch", 25.4, false},
                 {"ft", 304.8, false}, {"m", 1000, false},      {"µm", 1e-3, false}};
    for (size_t i = 0; i < G_N_ELEMENTS(units); i++) {
        double millimetres = units[i].millimetres;
        if (!g_str_equal(frame->units, units[i].name))
            continue;
        if (units[i].in_svg)
            return (Paper){units[i].name, 1, millimetres};
        /* No program could show a cell or a race track at its true size. */
        if (longest * millimetres >= 5 && longest * millimetres <= 5000)
            return (Paper){"mm", millimetres, millimetres};
    }
    if (fabs(frame->unit_mm - PIXEL_MM) < 1e-9)
        return (Paper){"", 1, 0};
    if (frame->unit_mm > 0)
        return (Paper){"mm", frame->unit_mm, frame->unit_mm};
    return (Paper){"", LONG_SIDE / longest, 0};
}

/* Nine digits hide the rounding of the grid, and keep the scale. */
static TsNumberText page_text(double value)
{
    TsNumberText number;
    g_ascii_formatd(number.text, sizeof number.text, "%.9g", value);
    return number;
}

/* Rounded to a power of ten near a ten-thousandth of a cell. */
static TsNumberText length_text(const TsLineData *data, double value)
{
    return ts_number_text(ts_round_length(value, ts_grid_cell(data->grid), 4));
}

static void write_opening(const TsLineData *data, FILE *stream)
{
    const TsGrid *grid = data->grid;
    double width = grid->n[0] * grid->spacing[0], height = grid->n[1] * grid->spacing[1];
    double left = ts_grid_coordinate(grid, 0, -0.5), top = ts_grid_coordinate(grid, 1, -0.5);
    Paper paper = choose_paper(data->frame, fmax(width, height));
    double stroke = fmax(width, height) / 500;
    if (paper.unit_mm > 0)
        stroke = fmin(stroke, WIDEST_CUT_MM / paper.unit_mm);
    g_autofree char *title = g_markup_escape_text(data->title, -1);
    fprintf(stream,
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%s%s\" height=\"%s%s\" "
            "viewBox=\"%s %s %s %s\">\n<title>%s</title>\n"
            "<g fill=\"none\" stroke=\"#000\" stroke-width=\"%s\" stroke-linejoin=\"round\" "
            "stroke-linecap=\"round\"%s>\n",
            page_text(width * paper.scale).text, paper.unit, page_text(height * paper.scale).text,
            paper.unit, length_text(data, left).text,
            length_text(data, data->frame->y_down ? top : -top - height).text,
            page_text(width).text, page_text(height).text, title, length_text(data, stroke).text,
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
