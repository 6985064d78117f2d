#include "core/geometry/lines.h"

TsLines *ts_lines_new(void)
{
    TsLines *lines = g_new(TsLines, 1);
    lines->points = g_array_new(FALSE, FALSE, sizeof(TsPoint));
    lines->lines = g_array_new(FALSE, FALSE, sizeof(TsLine));
    return lines;
}

void ts_lines_free(TsLines *lines)
{
    if (!lines)
        return;
    g_array_unref(lines->points);
    g_array_unref(lines->lines);
    g_free(lines);
}

void ts_lines_add(TsLines *lines, double x, double y)
{
    TsPoint point = {x, y};
    g_array_append_val(lines->points, point);
}

void ts_lines_end(TsLines *lines, bool closed)
{
    TsLine line = {.closed = closed};
    if (lines->lines->len > 0) {
        const TsLine *last = ts_lines_get(lines, lines->lines->len - 1);
        line.start = last->start + last->count;
    }
    line.count = lines->points->len - line.start;
    if (line.count > 0)
        g_array_append_val(lines->lines, line);
}

void ts_lines_make_last_slit(TsLines *lines)
{
    TsLine *line = &g_array_index(lines->lines, TsLine, lines->lines->len - 1);
    if (line->closed)
        ts_lines_add(lines, ts_lines_points(lines, line)->x, ts_lines_points(lines, line)->y);
    for (guint turn = lines->points->len - 1; turn > line->start + 1; turn--) {
        TsPoint point = g_array_index(lines->points, TsPoint, turn - 1);
        g_array_append_val(lines->points, point);
    }
    line->count = lines->points->len - line->start;
    line->closed = true;
}

bool ts_lines_is_slit(const TsLines *lines, const TsLine *line)
{
    const TsPoint *points = ts_lines_points(lines, line);
    bool retraces = line->closed && line->count % 2 == 0;
    for (guint i = 1, back = line->count - 1; retraces && i < back; i++, back--)
        retraces = points[i].x == points[back].x && points[i].y == points[back].y;
    return retraces;
}

void ts_lines_append(TsLines *lines, const TsLines *other)
{
    for (guint i = 0; i < other->lines->len; i++) {
        const TsLine *line = ts_lines_get(other, i);
        g_array_append_vals(lines->points, ts_lines_points(other, line), line->count);
        ts_lines_end(lines, line->closed);
    }
}

/* The point between `first` and `last` that is farthest from their chord, or 0 if none is beyond
 * the tolerance. */
static guint farthest_from_chord(const TsPoint *points, guint first, guint last, TsPoint end,
                                 double tolerance)
{
    TsPoint start = points[first];
    double dx = end.x - start.x, dy = end.y - start.y;
    double length2 = dx * dx + dy * dy, inverse = length2 > 0 ? 1 / length2 : 0;
    double worst = tolerance * tolerance;
    guint farthest = 0;
    for (guint i = first + 1; i < last; i++) {
        double x = points[i].x - start.x, y = points[i].y - start.y;
        double along = (x * dx + y * dy) * inverse;
        along = CLAMP(along, 0, 1);
        x -= along * dx;
        y -= along * dy;
        if (x * x + y * y > worst) {
            worst = x * x + y * y;
            farthest = i;
        }
    }
    return farthest;
}

TsLines *ts_lines_simplify(const TsLines *lines, double tolerance)
{
    /* Douglas–Peucker is quadratic on spirals and zigzags, so it gets a bounded run at a time. */
    enum {
        RUN = 2048
    };
    guint ends[RUN + 1];
    TsLines *simple = ts_lines_new();
    for (guint i = 0; i < lines->lines->len; i++) {
        const TsLine *line = ts_lines_get(lines, i);
        const TsPoint *points = ts_lines_points(lines, line);
        guint stop = line->closed ? line->count : line->count - 1;
        guint first = 0, depth = 0;
        while (first < stop) {
            if (depth == 0)
                ends[depth++] = MIN(first + RUN, stop);
            guint last = ends[depth - 1];
            guint split =
                farthest_from_chord(points, first, last, points[last % line->count], tolerance);
            if (split) {
                ends[depth++] = split;
            } else {
                ts_lines_add(simple, points[first].x, points[first].y);
                first = ends[--depth];
            }
        }
        if (!line->closed)
            ts_lines_add(simple, points[stop].x, points[stop].y);
        ts_lines_end(simple, line->closed);
    }
    return simple;
}
