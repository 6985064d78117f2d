/* SVG through librsvg. The shape is its paint, which is painted several times finer than the grid
 * and traced along its antialiased edge; or else its paths' own curves. */
#include <math.h>

#include "io/base/format.h"
#include "io/svg/aside.h"
#include "io/svg/clip-check.h"
#include "io/svg/curves.h"
#include "io/svg/join.h"
#include "io/svg/rewrite.h"
#include "io/svg/svg-write.h"

#define PIXELS_PER_NODE 6
#define FEWEST_PIXELS 3072
#define MOST_PIXELS 8192
#define SURVEY_PIXELS 1024 /* for finding paint off the page */
#define LARGEST_ICON 100   /* in units: a larger viewBox with no size is taken to be in pixels */

/* Whatever was left out may be the reason. */
static void *fail_blank(const TsSvgDrawing *drawing, GError **error)
{
    TsForeground asked = drawing->reader->options->foreground;
    g_autoptr(GString) text = g_string_new(
        asked == TS_FOREGROUND_LIGHT  ? _("The SVG paints no light parts.")
        : asked == TS_FOREGROUND_DARK ? _("The SVG paints no dark parts.")
                                      : _("The SVG paints nothing, and so has no shape."));
    GPtrArray *notices = drawing->reader->input->notices;
    ts_svg_name_features(drawing->contents.features, true, notices);
    for (guint i = 0; i < notices->len; i++) {
        g_autofree char *message = ts_notice_message(notices->pdata[i]);
        g_string_append_printf(text, " %s", message);
    }
    ts_fail(error, TS_ERROR_INVALID, "%s", text->str);
    return NULL;
}

/* The box that counts, for a drawing with these bounds. What overshoots by less than a cell is cut
 * off unremarked, and a drawing that misses its page altogether is kept. */
static RsvgRectangle choose_box(const TsSvgDrawing *drawing, const RsvgRectangle *bounds)
{
    TsReader *reader = drawing->reader;
    const RsvgRectangle *page = &drawing->page;
    RsvgRectangle whole = ts_box_union(page, bounds);
    TsPage asked = reader->options->page;
    if (asked == TS_PAGE_IGNORE)
        return whole;
    if (ts_box_overhang(bounds, page) <= ts_svg_default_cell(page))
        return *page;
    reader->input->used.page = TS_PAGE_CLIP;
    double cell = ts_svg_default_cell(page);
    bool misses = page->width + bounds->width - whole.width < fmin(cell, bounds->width / 2) ||
                  page->height + bounds->height - whole.height < fmin(cell, bounds->height / 2);
    if (misses && !asked) {
        reader->input->used.page = TS_PAGE_IGNORE;
        ts_notices_add(reader->input->notices, TS_NO_REMEDY,
                       _("The whole drawing lies off its page, so it was read as with --page "
                         "ignore."));
        return whole;
    }
    if (misses || !asked)
        ts_notices_add(reader->input->notices, (TsRemedy){"page", "ignore", _("Include it")},
                       _("Paint lies off the page, and was left out."));
    return *page;
}

static TsLines *place_curves(const TsSvgDrawing *drawing, const TsLines *curves, RsvgRectangle *box,
                             GError **error)
{
    RsvgRectangle bounds = ts_box_of_points(curves, 0);
    *box = choose_box(drawing, &bounds);
    /* An outline drawn along the page's edge may overshoot it by its rounding. */
    double slack = ts_box_overhang(&bounds, box) <= ts_svg_default_cell(box) ? INFINITY : 0;
    g_autoptr(TsLines) lines =
        ts_cut_to_box(curves, (TsPoint){box->x - slack, box->y - slack},
                      (TsPoint){box->x + box->width + slack, box->y + box->height + slack});
    if (drawing->reader->options->as != TS_READ_AS_CURVE)
        ts_reader_guess(drawing->reader, "as", "curve",
                        _("The drawing has only hairlines, so each is a curve."));
    return ts_svg_retrace_cuts(lines, drawing->reader->task, error);
}

/* Elements may reach off the page and paint nothing there, or only the background. */
static bool find_painted_box(TsSvgDrawing *drawing, RsvgRectangle *box, GError **error)
{
    const RsvgRectangle *reach = &drawing->reach;
    const TsReadOptions *options = drawing->reader->options;
    double least = options->page == TS_PAGE_IGNORE ? 0.1 : 1;
    *box = drawing->page;
    if (ts_box_overhang(reach, box) <= least * ts_svg_default_cell(box))
        return true;
    g_auto(TsCoverage) coverage = {0};
    cairo_rectangle_int_t pixels;
    if (!ts_svg_drawing_cover(drawing, NULL, reach, SURVEY_PIXELS,
                              &(TsForeground){options->foreground}, &coverage, error))
        return false;
    if (!ts_coverage_bounds(&coverage, &pixels))
        return true;
    double dx = reach->width / coverage.width, dy = reach->height / coverage.height;
    RsvgRectangle bounds = {reach->x + pixels.x * dx, reach->y + pixels.y * dy, pixels.width * dx,
                            pixels.height * dy};
    if (options->page == TS_PAGE_IGNORE || ts_box_overhang(&bounds, box) > fmax(dx, dy))
        *box = choose_box(drawing, &bounds);
    return true;
}

static TsLines *trace_paint(TsSvgDrawing *drawing, RsvgRectangle *box, GError **error)
{
    TsReader *reader = drawing->reader;
    const TsReadOptions *options = reader->options;
    if (!find_painted_box(drawing, box, error))
        return NULL;
    double nodes = options->cell > 0 ? ts_box_longest(box) / options->cell : options->detail;
    TsForeground foreground = options->foreground;
    g_auto(TsCoverage) coverage = {0};
    if (!ts_svg_drawing_cover(drawing, NULL, box,
                              CLAMP(PIXELS_PER_NODE * nodes, FEWEST_PIXELS, MOST_PIXELS),
                              &foreground, &coverage, error) ||
        !ts_svg_check_clips(drawing, box, error))
        return NULL;
    TsLines *lines = ts_coverage_trace(&coverage, reader->task, error);
    for (guint i = 0; lines && i < lines->points->len; i++) {
        TsPoint *point = &g_array_index(lines->points, TsPoint, i);
        *point = (TsPoint){box->x + CLAMP(point->x / coverage.width, 0, 1) * box->width,
                           box->y + CLAMP(point->y / coverage.height, 0, 1) * box->height};
    }

    reader->input->used.foreground = foreground;
    if (!options->foreground)
        ts_reader_guess(reader, "foreground", ts_foreground_name(foreground), "%s",
                        foreground == TS_FOREGROUND_ALPHA
                            ? _("All that is painted is the shape.")
                            : _("The painted background is not part of the shape."));
    return lines;
}

/* Sizes are often rounded, so a unit within 0.01% of a millimetre, say, is called that. */
static void set_units(TsFrame *frame, double unit_pixels)
{
    static const struct {
        const char *name;
        double millimetres;
    } units[] = {{"mm", 1}, {"cm", 10}, {"in", 25.4}};
    frame->unit_mm = unit_pixels * 25.4 / 96;
    for (size_t i = 0; i < G_N_ELEMENTS(units); i++) {
        if (fabs(frame->unit_mm / units[i].millimetres - 1) < 1e-4) {
            frame->unit_mm = units[i].millimetres;
            ts_frame_set_units(frame, units[i].name);
        }
    }
}

static TsShape *read_drawing(TsReader *reader, GError **error)
{
    g_auto(TsSvgDrawing) drawing = {0};
    if (!ts_svg_drawing_open(&drawing, reader, error))
        return NULL;
    RsvgRectangle box = drawing.page;
    if (!(fmin(box.width, box.height) > 1e-30 && isfinite(box.width + box.height)))
        return fail_blank(&drawing, error);
    double unit_pixels = ts_svg_unit_pixels(xmlDocGetRootElement(drawing.contents.document));
    if (unit_pixels == 0 && ts_box_longest(&box) > LARGEST_ICON)
        unit_pixels = 1;

    g_autoptr(TsLines) curves = NULL;
    if (!ts_svg_find_curves(&drawing, &curves, error))
        return NULL;
    if (reader->options->as != TS_READ_AS_POINTS)
        reader->input->used.as = curves ? TS_READ_AS_CURVE : TS_READ_AS_PAINT;
    reader->input->used.page = reader->options->page;
    g_autoptr(TsLines) lines =
        curves ? place_curves(&drawing, curves, &box, error) : trace_paint(&drawing, &box, error);
    if (!lines)
        return NULL;
    if (lines->lines->len == 0)
        return fail_blank(&drawing, error);
    ts_svg_name_features(drawing.contents.features, !curves, reader->input->notices);

    TsFrame frame = {.y_down = true,
                     .has_extent = true,
                     .low = {box.x, box.y},
                     .high = {box.x + box.width, box.y + box.height},
                     .outline = curves ? TS_OUTLINE_EVEN_ODD : TS_OUTLINE_AUTO};
    set_units(&frame, unit_pixels);
    return ts_shape_from_lines(NULL, lines, NULL, 0, &frame, error);
}

static TsShape *read_svg(TsReader *reader, GError **error)
{
    return ts_read_aside(read_drawing, reader, error);
}

static TsMatch probe_svg(const TsProbe *probe)
{
    return *probe->text == '<' && (strstr(probe->text, "<svg") || strstr(probe->text, ":svg"))
               ? TS_MATCH_START
               : TS_MATCH_NONE;
}

const TsFormat ts_svg_format = {"svg",
                                "svg svgz",
                                probe_svg,
                                .read = read_svg,
                                .write_lines = ts_write_lines_svg,
                                .written_as = "svg",
                                .title = N_("SVG drawing")};
