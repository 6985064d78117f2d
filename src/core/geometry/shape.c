#include "core/geometry/shape.h"

#include <string.h>

#include "core/base/limit.h"
#include "core/base/vector.h"

/* Squares and cubes of coordinates must stay finite. */
#define MAX_COORDINATE 1e90

static void clear_shape(void *data)
{
    TsShape *shape = data;
    for (size_t i = 0; i < G_N_ELEMENTS(shape->outlined); i++)
        if (shape->outlined[i] && shape->outlined[i] != shape)
            g_atomic_rc_box_release_full(shape->outlined[i], clear_shape);
    if (!shape->given) {
        g_free(shape->levels);
        g_free(shape->labels);
        g_free(shape->repairs);
    }
    ts_lines_free(shape->lines);
    ts_mesh_free(shape->mesh);
    g_free(shape->points);
    g_free(shape->normals);
    g_free(shape->areas);
    if (shape->solid)
        shape->free_solid(shape->solid);
    if (shape->tree)
        shape->free_tree(shape->tree);
    if (shape->sites)
        shape->free_sites(shape->sites);
}

TsShape *ts_shape_ref(TsShape *shape)
{
    g_atomic_rc_box_acquire(ts_shape_given(shape));
    return shape;
}

void ts_shape_unref(TsShape *shape)
{
    if (shape)
        g_atomic_rc_box_release_full(ts_shape_given(shape), clear_shape);
}

static TsShape *borrow(TsShape *given)
{
    TsShape *shape = ts_shape_allocate(given->dim, &given->frame);
    shape->given = given;
    shape->has_lattice = given->has_lattice;
    shape->lattice = given->lattice;
    shape->levels = given->levels;
    shape->labels = given->labels;
    shape->fractional = given->fractional;
    shape->meets_border = given->meets_border;
    shape->closed = given->closed;
    shape->repairs = given->repairs;
    shape->n_points = given->n_points;
    shape->points = g_memdup2(given->points, 3 * given->n_points * sizeof *given->points);
    return shape;
}

TsShape *ts_shape_derive(TsShape *given, TsDerived kind, TsDeriver derive, TsTask *task,
                         GError **error)
{
    if (!given->outlined[kind]) {
        TsShape *derived = borrow(given), *none = NULL;
        bool same = false;
        derived->even_odd = kind == TS_DERIVED_EVEN_ODD;
        derived->open_border = kind == TS_DERIVED_OPEN || kind == TS_DERIVED_SEPARATE_OPEN;
        bool made = derive(derived, &same, task, error);
        /* Threads that race both derive it, and the first one's stays. */
        if (!made ||
            !atomic_compare_exchange_strong(&given->outlined[kind], &none,
                                            same ? given : derived) ||
            same)
            g_atomic_rc_box_release_full(derived, clear_shape);
        if (!made)
            return NULL;
    }
    return ts_shape_ref(given->outlined[kind]);
}

bool ts_shape_has_trait(const TsShape *shape, TsTrait trait)
{
    shape = ts_shape_given(shape);
    switch (trait) {
    case TS_TRAIT_INSIDE:
        return ts_shape_has_inside(shape);
    case TS_TRAIT_PARTS:
        return !shape->levels && (shape->lines || shape->mesh);
    case TS_TRAIT_BORDER:
        return shape->meets_border;
    default:
        return shape->labels != NULL;
    }
}

bool ts_shape_has_inside(const TsShape *shape)
{
    shape = ts_shape_given(shape);
    return shape->levels || shape->lines || shape->mesh || shape->normals;
}

TsShape *ts_shape_allocate(int dim, const TsFrame *frame)
{
    TsShape *shape = g_atomic_rc_box_new0(TsShape);
    shape->dim = dim;
    if (frame)
        shape->frame = *frame;
    return shape;
}

bool ts_check_coordinates(const double *values, size_t count, int dim, GError **error)
{
    for (size_t i = 0; i < count * dim; i++)
        if (!(fabs(values[i]) <= MAX_COORDINATE))
            return ts_fail(error, TS_ERROR_INVALID,
                           isnan(values[i]) ? _("Vertex %zu has a coordinate that is NaN.")
                                            : _("Vertex %zu has an infinite or huge coordinate."),
                           i / dim + 1);
    return true;
}

void *ts_refuse_empty_shape(GError **error)
{
    ts_fail(error, TS_ERROR_INVALID, _("The shape is empty."));
    return NULL;
}

void ts_shape_measure_frame(TsShape *shape)
{
    TsBounds bounds = ts_bounds_empty();
    if (shape->frame.has_extent) {
        ts_bounds_add(&bounds, shape->frame.low);
        ts_bounds_add(&bounds, shape->frame.high);
    }
    for (size_t i = 0; i < shape->n_points; i++)
        ts_bounds_add(&bounds, shape->points + 3 * i);
    for (size_t i = 0; shape->mesh && i < 3 * shape->mesh->n_triangles; i++)
        ts_bounds_add(&bounds, shape->mesh->vertices + 3 * (size_t)shape->mesh->triangles[i]);
    for (guint i = 0; shape->lines && i < shape->lines->points->len; i++) {
        TsPoint point = g_array_index(shape->lines->points, TsPoint, i);
        ts_bounds_add(&bounds, (double[]){point.x, point.y, 0});
    }
    memcpy(shape->frame.low, bounds.low, sizeof bounds.low);
    memcpy(shape->frame.high, bounds.high, sizeof bounds.high);
}

/* The levels with a ring of background around them, set so that the outline runs along the image's
 * edge. Past an open border the ring repeats the pixels instead. */
static double *pad_levels(const TsShape *shape, TsGrid *padded, GError **error)
{
    const TsGrid *lattice = &shape->lattice;
    *padded = *lattice;
    for (int axis = 0; axis < shape->dim; axis++) {
        padded->n[axis] += 2;
        padded->origin[axis] -= padded->spacing[axis];
    }
    double *values = ts_alloc(ts_grid_count(padded), sizeof *values, error);
    if (!values)
        return NULL;
    double *out = values;
    for (int k = -(shape->dim > 2); k < lattice->n[2] + (shape->dim > 2); k++) {
        for (int j = -(shape->dim > 1); j < lattice->n[1] + (shape->dim > 1); j++) {
            int row_j = CLAMP(j, 0, lattice->n[1] - 1), row_k = CLAMP(k, 0, lattice->n[2] - 1);
            const float *row = shape->levels + ts_grid_index(lattice, 0, row_j, row_k);
            for (int i = -1; i <= lattice->n[0]; i++) {
                int column = CLAMP(i, 0, lattice->n[0] - 1);
                bool beyond = column != i || row_j != j || row_k != k;
                beyond &= !shape->open_border;
                *out++ = row[column] > 0 && !beyond ? row[column] : -fabsf(row[column]);
            }
        }
    }
    return values;
}

/* In 1D the outline is the points where the level crosses zero. */
static void trace_crossings(TsShape *shape, const TsGrid *padded, const double *values)
{
    GArray *points = g_array_new(FALSE, FALSE, 3 * sizeof(double));
    for (int i = 0; i + 1 < padded->n[0]; i++) {
        if ((values[i] > 0) == (values[i + 1] > 0))
            continue;
        double point[3] = {
            ts_grid_coordinate(padded, 0, i + values[i] / (values[i] - values[i + 1]))};
        g_array_append_vals(points, point, 1);
    }
    g_free(shape->points);
    shape->n_points = points->len;
    shape->points = (double *)g_array_free(points, FALSE);
}

/* Replaces what is not finite, and counts the pixels inside and the edges between the two sides. */
static size_t survey_levels(TsShape *shape, size_t *edges)
{
    size_t count = ts_grid_count(&shape->lattice), width = shape->lattice.n[0], inside = 0;
    float *levels = shape->levels;
    for (size_t i = 0; i < count; i++) {
        if (!isfinite(levels[i]))
            levels[i] = levels[i] > 0 ? 1 : -1;
        inside += levels[i] > 0;
        *edges += i >= 1 && (levels[i] > 0) != (levels[i - 1] > 0);
        *edges += i >= width && (levels[i] > 0) != (levels[i - width] > 0);
    }
    return inside;
}

static bool meets_border(const TsShape *shape)
{
    const int *n = shape->lattice.n;
    for (int row = 0; row < n[1] * n[2]; row++) {
        int j = row % n[1], k = row / n[1];
        bool outer = (shape->dim > 1 && (j == 0 || j == n[1] - 1)) ||
                     (shape->dim > 2 && (k == 0 || k == n[2] - 1));
        for (int i = 0; i < n[0]; i += outer ? 1 : MAX(n[0] - 1, 1))
            if (shape->levels[(size_t)row * n[0] + i] > 0)
                return true;
    }
    return false;
}

static void keep_in_frame(const TsFrame *frame, double *coordinates, size_t count, int dim)
{
    for (size_t i = 0; i < count; i++, coordinates += dim)
        for (int axis = 0; axis < dim; axis++)
            coordinates[axis] = CLAMP(coordinates[axis], frame->low[axis], frame->high[axis]);
}

bool ts_shape_trace_levels(TsShape *shape, TsTask *task, GError **error)
{
    TsGrid padded;
    g_autofree double *values = pad_levels(shape, &padded, error);
    if (!values || !ts_task_check(task, error))
        return false;
    if (shape->dim == 1)
        trace_crossings(shape, &padded, values);
    else if (shape->dim == 2)
        shape->lines = ts_contour_lines(&padded, values, 0);
    else if (!(shape->mesh = ts_contour_surface(&padded, values, 0, true, task, error)))
        return false;
    if (shape->open_border && shape->lines)
        keep_in_frame(&shape->frame, (double *)shape->lines->points->data,
                      shape->lines->points->len, 2);
    if (shape->open_border && shape->mesh)
        keep_in_frame(&shape->frame, shape->mesh->vertices, shape->mesh->n_vertices, 3);
    return true;
}

TsShape *ts_shape_from_levels(const TsGrid *lattice, float *levels, const TsFrame *frame,
                              TsTask *task, GError **error)
{
    g_autoptr(TsShape) shape = ts_shape_allocate(lattice->dim, frame);
    shape->levels = levels;
    shape->lattice = *lattice;
    shape->has_lattice = shape->closed = shape->frame.has_extent = true;
    for (int axis = 0; axis < 3; axis++) {
        bool used = axis < shape->dim;
        shape->frame.low[axis] = used ? ts_grid_coordinate(lattice, axis, -0.5) : 0;
        shape->frame.high[axis] =
            used ? ts_grid_coordinate(lattice, axis, lattice->n[axis] - 0.5) : 0;
        if (used && !(shape->frame.low[axis] < shape->frame.high[axis] &&
                      shape->frame.low[axis] >= -MAX_COORDINATE &&
                      shape->frame.high[axis] <= MAX_COORDINATE)) {
            ts_fail(error, TS_ERROR_INVALID, _("The pixel size or the origin is out of range."));
            return NULL;
        }
    }
    size_t edges = 0;
    if (survey_levels(shape, &edges) == 0)
        return ts_refuse_empty_shape(error);
    if (!ts_check_elements(edges, error))
        return NULL;

    shape->meets_border = meets_border(shape);
    return ts_shape_trace_levels(shape, task, error) ? g_steal_pointer(&shape) : NULL;
}

static bool all_closed(const TsLines *lines)
{
    for (guint i = 0; i < lines->lines->len; i++) {
        const TsLine *line = ts_lines_get(lines, i);
        const TsPoint *first = ts_lines_points(lines, line), *last = first + line->count - 1;
        if (!line->closed && (first->x != last->x || first->y != last->y))
            return false;
    }
    return true;
}

TsShape *ts_shape_from_lines(const TsShape *base, const TsLines *lines, const TsPoint *points,
                             size_t n_points, const TsFrame *frame, GError **error)
{
    if (base && base->dim != 2) {
        ts_fail(error, TS_ERROR_INVALID, _("Curves can be added only to a 2D shape."));
        return NULL;
    }
    size_t n_vertices = lines ? lines->points->len : 0;
    if (!ts_check_elements((double)n_vertices + n_points, error) ||
        (lines &&
         !ts_check_coordinates((const double *)lines->points->data, n_vertices, 2, error)) ||
        !ts_check_coordinates((const double *)points, n_points, 2, error))
        return NULL;

    g_autoptr(TsShape) shape = ts_shape_allocate(2, base ? &base->frame : frame);
    shape->lines = ts_lines_new();
    size_t inherited = base ? base->n_points : 0;
    shape->n_points = inherited + n_points;
    shape->points = g_new0(double, 3 * shape->n_points);
    if (base) {
        shape->has_lattice = base->has_lattice;
        shape->lattice = base->lattice;
        if (base->lines)
            ts_lines_append(shape->lines, base->lines);
        if (inherited)
            memcpy(shape->points, base->points, 3 * inherited * sizeof(double));
    }
    if (lines)
        ts_lines_append(shape->lines, lines);
    for (size_t i = 0; i < n_points; i++)
        memcpy(shape->points + 3 * (inherited + i), &points[i], sizeof points[i]);

    if (shape->lines->lines->len == 0)
        g_clear_pointer(&shape->lines, ts_lines_free);
    if (!shape->lines && shape->n_points == 0)
        return ts_refuse_empty_shape(error);
    shape->closed = shape->lines && all_closed(shape->lines);
    ts_shape_measure_frame(shape);
    return g_steal_pointer(&shape);
}
