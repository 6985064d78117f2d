/* Editable paths: straight segments between corners, cubics through smooth vertices. */
#include <math.h>

#include "io/base/document.h"

/* A flattened cubic strays from the true one by at most this fraction of the path's size. */
#define FLATNESS 2e-5

TsPath *ts_path_new(TsPathKind kind)
{
    TsPath *path = g_new(TsPath, 1);
    *path = (TsPath){kind, g_array_new(FALSE, FALSE, sizeof(TsVertex)), false};
    return path;
}

TsPath *ts_path_copy(const TsPath *path)
{
    TsPath *copy = ts_path_new(path->kind);
    copy->wall = path->wall;
    g_array_append_vals(copy->vertices, path->vertices->data, path->vertices->len);
    return copy;
}

void ts_path_free(TsPath *path)
{
    if (!path)
        return;
    g_array_unref(path->vertices);
    g_free(path);
}

/* Indices wrap round a closed path. The ends of an open one repeat, and count as corners. */
static TsVertex vertex_at(const TsPath *path, gint64 index)
{
    gint64 count = path->vertices->len;
    if (path->kind == TS_PATH_CLOSED)
        return g_array_index(path->vertices, TsVertex, (index + count) % count);
    TsVertex vertex = g_array_index(path->vertices, TsVertex, CLAMP(index, 0, count - 1));
    vertex.smooth = vertex.smooth && index > 0 && index < count - 1;
    return vertex;
}

static TsPoint mix(TsPoint a, TsPoint b, double t)
{
    return (TsPoint){(1 - t) * a.x + t * b.x, (1 - t) * a.y + t * b.y};
}

/* The control point beside `at`, along the chord of its neighbours. The cap on its length keeps a
 * short segment between long ones from looping. */
static TsPoint handle(TsVertex from, TsVertex at, TsVertex to, double factor)
{
    double reach = hypot(to.x - from.x, to.y - from.y);
    double longest = hypot(to.x - at.x, to.y - at.y) * 2 / 3;
    if (factor * reach > longest)
        factor = longest / reach;
    return (TsPoint){at.x + factor * (to.x - from.x), at.y + factor * (to.y - from.y)};
}

/* The Bézier points of a segment. Returns false if it is straight.
 *
 * Points θ apart on an ellipse have d − a = (1 + 2 cos θ)(c − b), and the cubic closest to their
 * arc has handles of (4/3) tan(θ/4) / (2 sin θ) times the neighbours' chord. As θ → 0 that is the
 * 1/6 of a Catmull–Rom spline. */
static bool segment_controls(const TsPath *path, gint64 index, TsPoint controls[4])
{
    TsVertex a = vertex_at(path, index - 1), b = vertex_at(path, index);
    TsVertex c = vertex_at(path, index + 1), d = vertex_at(path, index + 2);
    controls[0] = controls[1] = (TsPoint){b.x, b.y};
    controls[2] = controls[3] = (TsPoint){c.x, c.y};
    double dx = c.x - b.x, dy = c.y - b.y, squared = dx * dx + dy * dy;
    if ((!b.smooth && !c.smooth) || squared == 0)
        return false;

    double factor = 1.0 / 6;
    double cosine = (((d.x - a.x) * dx + (d.y - a.y) * dy) / squared - 1) / 2;
    if (b.smooth && c.smooth && cosine < 0.999999) {
        double angle = acos(fmax(cosine, -0.5));
        factor = 2 * tan(angle / 4) / (3 * sin(angle));
    }
    if (b.smooth)
        controls[1] = handle(a, b, c, factor);
    if (c.smooth)
        controls[2] = handle(d, c, b, factor);
    if (!b.smooth)
        controls[1] = mix(controls[0], controls[2], 0.5);
    if (!c.smooth)
        controls[2] = mix(controls[3], controls[1], 0.5);
    return true;
}

static TsPoint cubic_at(const TsPoint controls[4], double t)
{
    TsPoint middle = mix(controls[1], controls[2], t);
    return mix(mix(mix(controls[0], controls[1], t), middle, t),
               mix(middle, mix(controls[2], controls[3], t), t), t);
}

TsPoint ts_path_evaluate(const TsPath *path, guint index, double t)
{
    g_return_val_if_fail(index < path->vertices->len, ((TsPoint){0, 0}));
    TsPoint controls[4];
    if (segment_controls(path, index, controls))
        return cubic_at(controls, t);
    return mix(controls[0], controls[3], t);
}

static double path_size(const TsPath *path)
{
    TsPoint low = {INFINITY, INFINITY}, high = {-INFINITY, -INFINITY};
    for (guint i = 0; i < path->vertices->len; i++) {
        TsVertex vertex = vertex_at(path, i);
        low = (TsPoint){fmin(low.x, vertex.x), fmin(low.y, vertex.y)};
        high = (TsPoint){fmax(high.x, vertex.x), fmax(high.y, vertex.y)};
    }
    return fmax(high.x - low.x, high.y - low.y);
}

/* n chords stray from a cubic by at most 3/4 of its largest second difference, over n². */
static int chord_count(const TsPoint p[4], double tolerance)
{
    double bend = fmax(hypot(p[0].x - 2 * p[1].x + p[2].x, p[0].y - 2 * p[1].y + p[2].y),
                       hypot(p[1].x - 2 * p[2].x + p[3].x, p[1].y - 2 * p[2].y + p[3].y));
    return (int)fmin(fmax(ceil(sqrt(0.75 * bend / tolerance)), 1), 256);
}

void ts_path_flatten(const TsPath *path, TsLines *lines)
{
    if (path->kind == TS_PATH_POINTS)
        return;
    double tolerance = FLATNESS * path_size(path);
    for (guint i = 0; i < path->vertices->len; i++) {
        TsPoint controls[4];
        int chords = segment_controls(path, i, controls) ? chord_count(controls, tolerance) : 1;
        ts_lines_add(lines, controls[0].x, controls[0].y);
        for (int chord = 1; chord < chords; chord++) {
            TsPoint point = cubic_at(controls, (double)chord / chords);
            ts_lines_add(lines, point.x, point.y);
        }
    }
    ts_lines_end(lines, path->kind == TS_PATH_CLOSED);
}
