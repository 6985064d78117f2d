#include "io/list/list-order.h"

#include <math.h>

#define SAMPLED_SEGMENTS 2000
#define LOOK_AHEAD 32

static double distance(TsPoint a, TsPoint b)
{
    return hypot(a.x - b.x, a.y - b.y);
}

static bool same(TsPoint a, TsPoint b)
{
    return a.x == b.x && a.y == b.y;
}

static double turn(TsPoint a, TsPoint b, TsPoint c)
{
    return (b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x);
}

static bool cross(TsPoint a, TsPoint b, TsPoint c, TsPoint d)
{
    return turn(a, b, c) * turn(a, b, d) < 0 && turn(c, d, a) * turn(c, d, b) < 0;
}

/* Sorted points, and pixels in the order of a scan, go one way along an axis and to and fro along
 * the other. An outline that is sorted along x, such as an arch, turns back seldom. */
static bool is_sorted(const TsPoint *points, guint count)
{
    guint reversals[2] = {0, 0};
    double previous[2] = {0, 0};
    for (guint i = 1; i < count; i++) {
        double step[2] = {points[i].x - points[i - 1].x, points[i].y - points[i - 1].y};
        for (int axis = 0; axis < 2; axis++) {
            reversals[axis] += step[axis] * previous[axis] < 0;
            if (step[axis] != 0)
                previous[axis] = step[axis];
        }
    }
    return MIN(reversals[0], reversals[1]) == 0 && MAX(reversals[0], reversals[1]) >= 4;
}

/* In random order, two segments cross about one time in four. On a curve, near ones hardly do. */
static bool is_tangled(const TsPoint *points, guint count)
{
    guint crossings = 0, sampled = 0, stride = count / SAMPLED_SEGMENTS + 1;
    for (guint i = 0; i < count; i += stride, sampled++)
        for (guint j = i + 2; j < MIN(count, i + LOOK_AHEAD); j++)
            crossings += cross(points[i], points[i + 1], points[j], points[(j + 1) % count]);
    return 3 * crossings > sampled;
}

static bool line_is_curve(const TsPoint *points, guint count)
{
    if (count < 3)
        return false;
    TsPoint low = points[0], high = points[0];
    double length = 0, shortest = INFINITY, longest = 0, area = 0;
    for (guint i = 0; i < count; i++) {
        TsPoint point = points[i], next = points[(i + 1) % count];
        low = (TsPoint){MIN(low.x, point.x), MIN(low.y, point.y)};
        high = (TsPoint){MAX(high.x, point.x), MAX(high.y, point.y)};
        double step = distance(point, next);
        length += step;
        shortest = MIN(shortest, step);
        longest = MAX(longest, step);
        area += fabs(turn(points[0], point, next));
    }
    double size = distance(low, high);
    if (area <= 1e-12 * size * size)
        return false;
    bool returns = same(points[0], points[count - 1]), regular_star = longest < 1.02 * shortest;
    if (count <= 5 || returns || regular_star)
        return true;
    /* A noisy trace crosses itself, but in steps that are tiny beside the whole. */
    return !is_sorted(points, count) &&
           (length < 0.01 * size * count || !is_tangled(points, count));
}

bool ts_order_is_curve(const TsLines *lines)
{
    size_t on_curves = 0;
    for (guint i = 0; i < lines->lines->len; i++) {
        const TsLine *line = ts_lines_get(lines, i);
        if (line_is_curve(ts_lines_points(lines, line), line->count))
            on_curves += line->count;
    }
    return 2 * on_curves > lines->points->len;
}

/* The second line carries on from the first if the jump between them is an ordinary step, and
 * the step that would close the first is not. */
static bool carries_on(const TsLines *lines, const TsLine *first, const TsLine *second)
{
    const TsPoint *a = ts_lines_points(lines, first), *b = ts_lines_points(lines, second);
    TsPoint last = a[first->count - 1];
    if (first->count < 3)
        return true;
    double closing = distance(last, a[0]), jump = distance(last, b[0]);
    if (second->count < 3)
        return closing > 0;
    double step = fmax(distance(a[first->count - 2], last), distance(b[0], b[1])), longest = step;
    for (guint i = first->count - 1; i > 0 && i + LOOK_AHEAD > first->count; i--)
        longest = fmax(longest, distance(a[i - 1], a[i]));
    return jump <= 2 * step && jump < 0.6 * closing && closing > 1.5 * longest;
}

guint ts_order_mend_breaks(TsLines *lines)
{
    TsLine *all = (TsLine *)(void *)lines->lines->data;
    guint kept = 0, mended = 0;
    for (guint i = 0; i < lines->lines->len; i++) {
        if (kept > 0 && carries_on(lines, &all[kept - 1], &all[i])) {
            mended += MIN(all[kept - 1].count, all[i].count) >= 3;
            all[kept - 1].count += all[i].count;
        } else {
            all[kept++] = all[i];
        }
    }
    g_array_set_size(lines->lines, kept);
    return mended;
}

TsLines *ts_order_from_lednicer(const TsLines *lines)
{
    const TsPoint *points = (const TsPoint *)(void *)lines->points->data;
    guint count = lines->points->len;
    if (count < 7 || points[0].x < 3 || points[0].y < 3 || points[0].x != floor(points[0].x) ||
        points[0].x + points[0].y != count - 1)
        return NULL;
    guint upper = (guint)points[0].x;
    const TsPoint *top = points + 1, *bottom = top + upper;
    double chord = top[upper - 1].x - top[0].x;
    if (!(chord > 0) || distance(top[0], bottom[0]) > 0.05 * chord)
        return NULL;

    TsLines *outline = ts_lines_new();
    for (guint i = upper; i-- > 0;)
        ts_lines_add(outline, top[i].x, top[i].y);
    for (guint i = 0; i < count - 1 - upper; i++)
        ts_lines_add(outline, bottom[i].x, bottom[i].y);
    ts_lines_end(outline, true);
    return outline;
}

TsLines *ts_order_close(const TsLines *lines, GArray *loose)
{
    TsLines *closed = ts_lines_new();
    for (guint i = 0; i < lines->lines->len; i++) {
        const TsLine *line = ts_lines_get(lines, i);
        const TsPoint *points = ts_lines_points(lines, line);
        guint count = line->count;
        while (count > 1 && same(points[count - 1], points[0]))
            count--;
        if (count == 1) {
            g_array_append_val(loose, points[0]);
            continue;
        }
        for (guint j = 0; j < count; j++)
            if (j == 0 || !same(points[j], points[j - 1]))
                ts_lines_add(closed, points[j].x, points[j].y);
        ts_lines_end(closed, true);
    }
    return closed;
}
