#include "io/svg/curves.h"

#include <math.h>

#include "core/geometry/solid.h"
#include "io/svg/join.h"
#include "io/svg/marks.h"

#define DOUBTFUL_CELLS 4 /* the stroke of an icon is over 10 cells wide */
#define LABEL_SHARE 0.02 /* of the strokes' bounds, that mere labels may cover */
#define LABEL_PIXELS 1024

/* What is drawn, in sum. */
typedef struct {
    bool filled, clipped;
    int white_fills;
    double widest;
    RsvgRectangle bounds;
    double hairline_area; /* of the bounds of the unfilled strokes that are under a cell wide */
} Tally;

double ts_svg_default_cell(const RsvgRectangle *box)
{
    return 1.2 * ts_box_longest(box) / (TS_FLAT_NODES - 1);
}

static double default_cell(const TsSvgDrawing *drawing)
{
    bool whole = drawing->reader->options->page == TS_PAGE_IGNORE;
    return ts_svg_default_cell(whole ? &drawing->reach : &drawing->page);
}

static Tally tally_marks(const TsMarks *marks, double cell)
{
    Tally tally = {0};
    RsvgRectangle hairlines = {0};
    const TsMark *all = (const TsMark *)(void *)marks->marks->data;
    for (guint i = 0, thin = 0; i < marks->marks->len; i++) {
        const TsMark *mark = &all[i];
        tally.filled |= mark->filled;
        tally.white_fills += mark->filled && mark->white;
        tally.clipped |= mark->clipped;
        tally.widest = fmax(tally.widest, mark->stroke);
        tally.bounds = i ? ts_box_union(&tally.bounds, &mark->bounds) : mark->bounds;
        /* cairo may write the stroke round a fill as a path of its own. */
        bool edges_fill = i && all[i - 1].filled &&
                          ts_box_overhang(&mark->bounds, &all[i - 1].bounds) < cell &&
                          ts_box_overhang(&all[i - 1].bounds, &mark->bounds) < cell;
        if (!mark->filled && !edges_fill && mark->stroke < cell)
            hairlines = thin++ ? ts_box_union(&hairlines, &mark->bounds) : mark->bounds;
    }
    tally.hairline_area = hairlines.width * hairlines.height;
    return tally;
}

/* The area that text and images cover. */
static bool measure_labels(TsSvgDrawing *drawing, double *area, GError **error)
{
    if (!(drawing->contents.features & (TS_SVG_TEXT | TS_SVG_IMAGES)))
        return true;
    g_auto(TsCoverage) coverage = {0};
    if (!ts_svg_drawing_cover(drawing,
                              "path, rect, circle, ellipse, line, polyline, polygon { fill: none "
                              "!important; stroke: none !important; marker: none !important; }",
                              &drawing->reach, LABEL_PIXELS, &(TsForeground){TS_FOREGROUND_ALPHA},
                              &coverage, error))
        return false;
    *area = ts_coverage_area(&coverage) * pow(ts_box_longest(&drawing->reach) / LABEL_PIXELS, 2);
    return true;
}

static TsLines *join_marks(const TsMarks *marks, double size)
{
    g_autoptr(TsLines) strokes = ts_lines_new();
    for (guint i = 0; i < marks->marks->len; i++) {
        const TsMark *mark = &g_array_index(marks->marks, TsMark, i);
        for (guint j = 0; j < mark->count; j++) {
            const TsLine *line = ts_lines_get(marks->lines, mark->first + j);
            g_array_append_vals(strokes->points, ts_lines_points(marks->lines, line), line->count);
            ts_lines_end(strokes, line->closed);
        }
    }
    return ts_join_strokes(strokes, size);
}

static TsRemedy as_paint(void)
{
    return (TsRemedy){"as", "paint", _("Read what is painted")};
}

/* A score line is open on purpose; an outline with a gap is not. */
static bool has_gap(const TsLines *curves, const TsLine *line)
{
    const TsPoint *first = ts_lines_points(curves, line), *last = first + line->count - 1;
    double length = 0;
    for (const TsPoint *point = first; !line->closed && point < last; point++)
        length += hypot(point[1].x - point->x, point[1].y - point->y);
    return hypot(last->x - first->x, last->y - first->y) < 0.1 * length;
}

static void report_open_curves(TsReader *reader, const TsLines *curves)
{
    guint open = 0, gapped = 0;
    for (guint i = 0; i < curves->lines->len; i++) {
        open += !ts_lines_get(curves, i)->closed;
        gapped += has_gap(curves, ts_lines_get(curves, i));
    }
    if (gapped)
        ts_notices_add(reader->input->notices, TS_NO_REMEDY,
                       ngettext("%u curve does not quite close, so its inside may be wrong. Join "
                                "its ends.",
                                "%u curves do not quite close, so their insides may be wrong. Join "
                                "their ends.",
                                gapped),
                       gapped);
    else if (open == curves->lines->len && reader->options->as != TS_READ_AS_CURVE)
        ts_notices_add(reader->input->notices, as_paint(),
                       _("The thin strokes were read as curves, and none of them is closed."));
    else if (open)
        ts_reader_guess(reader, "curves", "open",
                        ngettext("%u curve is open.", "%u curves are open.", open), open);
}

static bool enters(const TsSolid *parts, const TsPoint *points, guint count)
{
    for (guint i = 1; i < count; i++) {
        double middle[3] = {(points[i - 1].x + points[i].x) / 2 - parts->origin[0],
                            (points[i - 1].y + points[i].y) / 2 - parts->origin[1]};
        if (ts_depth_is_inside(ts_solid_depth(parts, middle), true))
            return true;
    }
    return false;
}

TsLines *ts_svg_retrace_cuts(const TsLines *curves, TsTask *task, GError **error)
{
    g_autoptr(TsLines) closed = ts_lines_new(), all = ts_lines_new();
    for (guint i = 0; i < curves->lines->len; i++) {
        const TsLine *line = ts_lines_get(curves, i);
        g_array_append_vals(closed->points, ts_lines_points(curves, line),
                            line->closed * line->count);
        ts_lines_end(closed, true);
    }
    if (closed->lines->len == 0 || closed->lines->len == curves->lines->len) {
        ts_lines_append(all, curves);
        return g_steal_pointer(&all);
    }
    g_autoptr(TsShape) shape = ts_shape_from_lines(NULL, closed, NULL, 0, NULL, error);
    const TsSolid *parts = shape ? ts_shape_solid(shape, task, error) : NULL;
    if (!parts)
        return NULL;
    for (guint i = 0; i < curves->lines->len; i++) {
        const TsLine *line = ts_lines_get(curves, i);
        const TsPoint *points = ts_lines_points(curves, line);
        bool cuts = !line->closed && !has_gap(curves, line) && enters(parts, points, line->count);
        g_array_append_vals(all->points, points, line->count);
        ts_lines_end(all, line->closed);
        if (cuts)
            ts_lines_make_last_slit(all);
    }
    return g_steal_pointer(&all);
}

static void report_doubt(TsReader *reader, const Tally *tally, double cell)
{
    TsRemedy as_curves = {"as", "curve", _("Read the paths as curves")};
    if (tally->hairline_area > 0.5 * tally->bounds.width * tally->bounds.height)
        ts_notices_add(reader->input->notices, as_curves,
                       _("The drawing has hairlines beside other paint, so they were read as thin "
                         "paint, and what they enclose is not inside."));
    else if (tally->white_fills > 1 && tally->widest > 0 && tally->widest < cell)
        ts_notices_add(reader->input->notices, as_curves,
                       _("The drawing has hairlines round white fills. White was read as paint, so "
                         "holes may be filled."));
    else if (!tally->filled && tally->widest > 0 && tally->widest < DOUBTFUL_CELLS * cell)
        ts_notices_add(reader->input->notices, as_curves,
                       _("The drawing has only thin strokes. They were read as paint, and what "
                         "they enclose is not inside."));
}

/* Widening shows the strokes of width 0. Asked for curves, a file with no paint has its paths. */
static bool record_hidden(TsSvgDrawing *drawing, TsMarks *marks, bool asked, GError **error)
{
    if ((drawing->contents.features & TS_SVG_ZERO_STROKES) &&
        !ts_marks_record(marks, drawing, "* { stroke-width: 0.001% !important; }", error))
        return false;
    return !asked || marks->marks->len > 0 ||
           ts_marks_record(marks, drawing,
                           "* { stroke: black !important; stroke-opacity: 1 !important; }", error);
}

bool ts_svg_find_curves(TsSvgDrawing *drawing, TsLines **curves, GError **error)
{
    TsReader *reader = drawing->reader;
    const TsReadOptions *options = reader->options;
    bool asked = options->as == TS_READ_AS_CURVE;
    if (!asked && (options->as == TS_READ_AS_PAINT || options->foreground ||
                   !(drawing->contents.features & TS_SVG_STROKES)))
        return true;

    g_auto(TsMarks) marks = {0};
    if (!ts_marks_record(&marks, drawing, NULL, error))
        return false;
    double cell = default_cell(drawing), labels = 0;
    Tally tally = tally_marks(&marks, cell);
    bool thin = !tally.filled && tally.widest < cell;
    if ((asked || thin) &&
        !(record_hidden(drawing, &marks, asked, error) && measure_labels(drawing, &labels, error)))
        return false;
    tally = tally_marks(&marks, cell);
    if (!asked && (!thin || marks.marks->len == 0 ||
                   labels > LABEL_SHARE * tally.bounds.width * tally.bounds.height)) {
        report_doubt(reader, &tally, cell);
        return true;
    }
    if (marks.marks->len == 0)
        return ts_fail(error, TS_ERROR_INVALID,
                       _("The SVG has no paths. Read its text or images with --as paint."));

    *curves = join_marks(
        &marks, fmax(ts_box_longest(&tally.bounds), 0.1 * ts_box_longest(&drawing->reach)));
    report_open_curves(reader, *curves);
    if (labels > 0)
        ts_notices_add(reader->input->notices, as_paint(),
                       _("The paths were read as curves, and text and images were left out."));
    if (tally.clipped || (drawing->contents.features & TS_SVG_MASKS))
        ts_notices_add(reader->input->notices, as_paint(),
                       _("The paths were read as whole curves, also where a clip or mask hides "
                         "them."));
    return true;
}
