#include "app/edit/hit.h"

#define SEGMENT_SAMPLES 16

TsSelection ts_hit_vertex(const TsEditor *editor, const TsPointer *pointer)
{
    TsSelection found = TS_NO_SELECTION;
    double nearest = TS_REACH * pointer->pixel;

    for (guint p = 0; p < editor->document->paths->len; p++) {
        const TsPath *path = g_ptr_array_index(editor->document->paths, p);
        for (guint v = 0; v < path->vertices->len; v++) {
            double gap = ts_point_distance(ts_path_position(path, v), pointer->at);
            if (gap <= nearest) {
                nearest = gap;
                found = (TsSelection){(int)p, (int)v};
            }
        }
    }
    return found;
}

/* The distance from a point to a segment of a path, and the parameter `t` of the nearest place. */
static double distance_to_segment(const TsPath *path, guint index, TsPoint at, double *t)
{
    double nearest = INFINITY;
    TsPoint a = ts_path_position(path, index);

    for (int i = 0; i < SEGMENT_SAMPLES; i++) {
        TsPoint b = ts_path_evaluate(path, index, (i + 1.0) / SEGMENT_SAMPLES);
        double dx = b.x - a.x, dy = b.y - a.y;
        double along = ((at.x - a.x) * dx + (at.y - a.y) * dy) / (dx * dx + dy * dy);
        along = fmin(fmax(along, 0), 1);
        double gap = ts_point_distance((TsPoint){a.x + along * dx, a.y + along * dy}, at);
        if (gap < nearest) {
            nearest = gap;
            *t = (i + along) / SEGMENT_SAMPLES;
        }
        a = b;
    }
    return nearest;
}

TsSelection ts_hit_segment(const TsEditor *editor, const TsPointer *pointer, double *t)
{
    TsSelection found = TS_NO_SELECTION;
    double nearest = TS_REACH * pointer->pixel;

    for (guint p = 0; p < editor->document->paths->len; p++) {
        const TsPath *path = g_ptr_array_index(editor->document->paths, p);
        for (guint s = 0; s < ts_path_segment_count(path); s++) {
            /* A segment strays from its ends by less than its length. */
            TsPoint from = ts_path_position(path, s),
                    to = ts_path_position(path, (s + 1) % path->vertices->len);
            if (ts_point_distance(from, pointer->at) > 2 * ts_point_distance(from, to) + nearest)
                continue;
            double along = 0, gap = distance_to_segment(path, s, pointer->at, &along);
            if (gap <= nearest) {
                nearest = gap;
                *t = along;
                found = (TsSelection){(int)p, (int)s};
            }
        }
    }
    return found;
}

int ts_hit_path(const TsEditor *editor, const TsPointer *pointer)
{
    int path = ts_hit_vertex(editor, pointer).path;
    return path >= 0 ? path : ts_hit_segment(editor, pointer, &(double){0}).path;
}

int ts_hit_inside(const TsEditor *editor, TsPoint at)
{
    double smallest = INFINITY;
    int found = -1;

    for (guint p = 0; p < ts_editor_count_paths(editor); p++) {
        g_autoptr(TsLines) lines = ts_lines_new();
        if (ts_editor_path(editor, p)->kind == TS_PATH_CLOSED)
            ts_path_flatten(ts_editor_path(editor, p), lines);
        const TsPoint *points = (const TsPoint *)(void *)lines->points->data;
        double area = 0;
        int winding = 0;
        for (guint i = 0, before = lines->points->len - 1; i < lines->points->len; before = i++) {
            TsPoint a = {points[before].x - at.x, points[before].y - at.y},
                    b = {points[i].x - at.x, points[i].y - at.y};
            double turn = a.x * b.y - a.y * b.x;
            winding += (a.y <= 0 && b.y > 0 && turn > 0) - (a.y > 0 && b.y <= 0 && turn < 0);
            area += turn;
        }
        if (winding != 0 && fabs(area) <= smallest) {
            smallest = fabs(area);
            found = (int)p;
        }
    }
    return found;
}

/* Their bounds overlap, and the box has corners on both sides of the line. */
static bool chord_meets(TsPoint a, TsPoint b, TsBounds box)
{
    TsPoint middle = ts_bounds_middle(box), half = {box.high.x - middle.x, box.high.y - middle.y};
    double dx = b.x - a.x, dy = b.y - a.y;

    return MAX(a.x, b.x) >= box.low.x && MIN(a.x, b.x) <= box.high.x &&
           MAX(a.y, b.y) >= box.low.y && MIN(a.y, b.y) <= box.high.y &&
           fabs(dx * (middle.y - a.y) - dy * (middle.x - a.x)) <=
               fabs(dx) * half.y + fabs(dy) * half.x;
}

bool ts_path_meets(const TsPath *path, TsBounds box)
{
    for (guint i = 0; i < path->vertices->len; i++)
        if (ts_bounds_hold(box, ts_path_position(path, i)))
            return true;
    for (guint i = 0; i < ts_path_segment_count(path); i++) {
        TsPoint a = ts_path_position(path, i);
        for (int sample = 1; sample <= SEGMENT_SAMPLES; sample++) {
            TsPoint b = ts_path_evaluate(path, i, (double)sample / SEGMENT_SAMPLES);
            if (chord_meets(a, b, box))
                return true;
            a = b;
        }
    }
    return false;
}
