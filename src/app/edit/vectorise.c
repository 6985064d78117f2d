#include "app/edit/vectorise.h"

#include <math.h>

#include "app/edit/editor.h"

#define MOST_EXACT_VERTICES 400
#define MOST_VERTICES 20000
#define FIT_SAMPLES 6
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

static double distance_to_chord(TsPoint at, TsPoint a, TsPoint b)
{
    double dx = b.x - a.x, dy = b.y - a.y;
    double along = fmin(fmax(((at.x - a.x) * dx + (at.y - a.y) * dy) / (dx * dx + dy * dy), 0), 1);
    return hypot(a.x + along * dx - at.x, a.y + along * dy - at.y);
}

/* Whether a segment strays from the points between `first` and `last`, which may wrap round. */
static bool strays(const TsPath *path, guint segment, const TsPoint *points, guint count,
                   guint first, guint last, double tolerance)
{
    for (int sample = 1; sample < FIT_SAMPLES; sample++) {
        TsPoint at = ts_path_evaluate(path, segment, (double)sample / FIT_SAMPLES);
        guint i = first;
        while (i < last &&
               distance_to_chord(at, points[i % count], points[(i + 1) % count]) > tolerance)
            i++;
        if (i == last)
            return true;
    }
    return false;
}

/* From the corners alone, each segment that strays is halved, until none does. */
TsPath *ts_vectorise_contour(const TsPoint *points, guint count, double longest_chord,
                             double tolerance)
{
    g_autofree bool *corner = g_new(bool, count), *kept = g_new(bool, count);
    g_autofree guint *places = g_new(guint, count + 1);
    TsPath *path = ts_path_new(TS_PATH_CLOSED);
    guint corners = 0;

    for (guint i = 0; i < count; i++) {
        TsPoint a = points[(i + count - 1) % count], b = points[i], c = points[(i + 1) % count];
        double turn = atan2(c.y - b.y, c.x - b.x) - atan2(b.y - a.y, b.x - a.x);
        kept[i] = corner[i] =
            fabs(remainder(turn, 2 * G_PI)) > SHARP_TURN / 2 ||
            MAX(hypot(b.x - a.x, b.y - a.y), hypot(c.x - b.x, c.y - b.y)) > longest_chord;
        corners += corner[i];
    }
    for (guint quarter = 0; corners < 3 && quarter < 4; quarter++)
        kept[quarter * count / 4] = true;

    for (bool split = true; split;) {
        g_array_set_size(path->vertices, 0);
        for (guint i = 0; i < count; i++) {
            places[path->vertices->len] = i;
            g_array_append_vals(path->vertices, &(TsVertex){points[i].x, points[i].y, !corner[i]},
                                kept[i]);
        }
        places[path->vertices->len] = places[0] + count;
        split = false;
        for (guint i = 0; i < path->vertices->len; i++)
            if (places[i + 1] > places[i] + 1 &&
                strays(path, i, points, count, places[i], places[i + 1], tolerance))
                split = kept[(places[i] + places[i + 1]) / 2 % count] = true;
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
    if (!ts_shape_trace(shape, NULL, error))
        return NULL;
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
