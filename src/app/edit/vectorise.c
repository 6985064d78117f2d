#include "app/edit/vectorise.h"

#include <math.h>

#include "app/edit/editor.h"

#define MOST_EXACT_VERTICES 400
#define MOST_VERTICES 20000
#define SHARP_TURN (55 * G_PI / 180)

static bool turns_gently(const TsPath *path, guint index)
{
    guint count = path->vertices->len;
    const TsVertex *a = ts_path_vertex(path, (index + count - 1) % count);
    const TsVertex *b = ts_path_vertex(path, index);
    const TsVertex *c = ts_path_vertex(path, (index + 1) % count);
    double turn = atan2(c->y - b->y, c->x - b->x) - atan2(b->y - a->y, b->x - a->x);

    if (path->kind == TS_PATH_OPEN && (index == 0 || index == count - 1))
        return false;
    return fabs(remainder(turn, 2 * G_PI)) < SHARP_TURN;
}

/* How far a segment bows from the middle of its chord, across the chord. */
static double bulge(const TsPath *path, guint index)
{
    const TsVertex *a = ts_path_vertex(path, index);
    const TsVertex *b = ts_path_vertex(path, (index + 1) % path->vertices->len);
    TsPoint middle = ts_path_evaluate(path, index, 0.5);
    double dx = b->x - a->x, dy = b->y - a->y;

    return fabs(dx * (middle.y - a->y) - dy * (middle.x - a->x)) / hypot(dx, dy);
}

static TsPath *path_through(const TsPoint *points, guint count, TsPathKind kind)
{
    TsPath *path = ts_path_new(kind);

    for (guint i = 0; i < count; i++) {
        TsVertex vertex = {points[i].x, points[i].y, false};
        g_array_append_val(path->vertices, vertex);
    }
    return path;
}

TsPath *ts_vectorise_line(const TsPoint *points, guint count, bool closed, double tolerance)
{
    g_autoptr(TsLines) dense = ts_lines_new();

    for (guint i = 0; i < count; i++)
        ts_lines_add(dense, points[i].x, points[i].y);
    ts_lines_end(dense, closed);

    g_autoptr(TsLines) sparse = ts_lines_simplify(dense, tolerance);
    const TsLines *kept = sparse->points->len < (closed ? 3U : 2U) ? dense : sparse;
    TsPath *path = path_through((const TsPoint *)(void *)kept->points->data, kept->points->len,
                                closed ? TS_PATH_CLOSED : TS_PATH_OPEN);

    for (guint i = 0; i < path->vertices->len; i++)
        ts_path_vertex(path, i)->smooth = turns_gently(path, i);
    /* The line lies within the tolerance of each chord, so a segment that bows further is wrong. */
    for (guint i = 0; i < ts_path_segment_count(path); i++) {
        if (bulge(path, i) > 1.5 * tolerance) {
            ts_path_vertex(path, i)->smooth = false;
            ts_path_vertex(path, (i + 1) % path->vertices->len)->smooth = false;
        }
    }
    return path;
}

static double tolerance_for(const TsShape *shape)
{
    const TsFrame *frame = &shape->frame;
    double fine = MAX(frame->high[0] - frame->low[0], frame->high[1] - frame->low[1]) / 1000;

    /* Just enough to pass over the stairs of a binary image. */
    return shape->has_lattice ? MAX(fine, 0.75 * ts_grid_cell(&shape->lattice)) : fine;
}

GPtrArray *ts_vectorise_shape(const TsShape *shape, GError **error)
{
    g_autoptr(GPtrArray) paths = g_ptr_array_new_with_free_func((GDestroyNotify)ts_path_free);
    const TsLines *lines = shape->lines;
    size_t vertices = shape->n_points;

    for (guint i = 0; lines && i < lines->lines->len && vertices <= MOST_VERTICES; i++) {
        const TsLine *line = ts_lines_get(lines, i);
        const TsPoint *points = ts_lines_points(lines, line);
        bool exact = !shape->has_lattice && lines->points->len <= MOST_EXACT_VERTICES;
        TsPath *path =
            exact ? path_through(points, line->count, line->closed ? TS_PATH_CLOSED : TS_PATH_OPEN)
                  : ts_vectorise_line(points, line->count, line->closed, tolerance_for(shape));
        vertices += path->vertices->len;
        g_ptr_array_add(paths, path);
    }
    if (vertices > MOST_VERTICES) {
        ts_fail(error, TS_ERROR_LIMIT,
                _("This shape needs more than %d vertices, too many to edit. You can still draw "
                  "on it."),
                MOST_VERTICES);
        return NULL;
    }

    if (shape->n_points > 0) {
        TsPath *path = ts_path_new(TS_PATH_POINTS);
        for (size_t i = 0; i < shape->n_points; i++) {
            TsVertex vertex = {shape->points[3 * i], shape->points[3 * i + 1], false};
            g_array_append_val(path->vertices, vertex);
        }
        g_ptr_array_add(paths, path);
    }
    return g_steal_pointer(&paths);
}
