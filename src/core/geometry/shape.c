#include "core/geometry/shape.h"

#include <pthread.h>

#include "core/base/limit.h"
#include "core/base/vector.h"
#include "core/geometry/contour-level.h"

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
    shape->n_inside = given->n_inside;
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

/* In 1D the outline is the points where the level crosses zero. */
static void trace_crossings(TsShape *shape)
{
    TsSamples samples = ts_samples_of_image(&shape->lattice, shape->levels, shape->open_border);
    GArray *points = g_array_new(FALSE, FALSE, 3 * sizeof(double));
    for (int i = 0; i + 1 < samples.grid.n[0]; i++) {
        double here = ts_samples_at(&samples, i, 0, 0), next = ts_samples_at(&samples, i + 1, 0, 0);
        if ((here > 0) == (next > 0))
            continue;
        double point[3] = {ts_grid_coordinate(&samples.grid, 0, i + here / (here - next))};
        g_array_append_vals(points, point, 1);
    }
    g_free(shape->points);
    shape->n_points = points->len;
    shape->points = (double *)g_array_free(points, FALSE);
}

typedef struct {
    float *levels;
    atomic_size_t inside;
} Survey;

/* Replaces what is not finite, and counts the pixels inside. */
static void survey_levels(size_t start, size_t end, void *data)
{
    Survey *survey = data;
    float *levels = survey->levels;
    unsigned inside = 0, wild = 0;
    for (size_t i = start; i < end; i++) {
        inside += levels[i] > 0;
        wild += !(fabsf(levels[i]) <= G_MAXFLOAT);
    }
    for (size_t i = start; wild && i < end; i++)
        if (!isfinite(levels[i]))
            levels[i] = levels[i] > 0 ? 1 : -1;
    survey->inside += inside;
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

bool ts_shape_follow_levels(TsShape *shape, GError **error)
{
    shape->untraced = shape->dim > 1;
    if (shape->dim == 1)
        trace_crossings(shape);
    return ts_check_elements((double)shape->n_points, error);
}

bool ts_shape_trace(const TsShape *shape, TsTask *task, GError **error)
{
    if (!shape->untraced)
        return true;
    TsSamples samples = ts_samples_of_image(&shape->lattice, shape->levels, shape->open_border);
    g_autoptr(TsLines) lines = shape->dim == 2 ? ts_samples_lines(&samples, task, error) : NULL;
    g_autoptr(TsMesh) mesh =
        shape->dim == 3 ? ts_samples_surface(&samples, true, task, error) : NULL;
    if (!lines && !mesh)
        return false;
    if (shape->open_border && lines)
        keep_in_frame(&shape->frame, (double *)lines->points->data, lines->points->len, 2);
    if (shape->open_border && mesh)
        keep_in_frame(&shape->frame, mesh->vertices, mesh->n_vertices, 3);

    /* Threads that race both trace it, and the first one's stays. */
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    TsShape *own = (TsShape *)shape;
    pthread_mutex_lock(&lock);
    if (own->untraced) {
        own->lines = g_steal_pointer(&lines);
        own->mesh = g_steal_pointer(&mesh);
        own->untraced = false;
    }
    pthread_mutex_unlock(&lock);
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
    Survey survey = {levels, 0};
    ts_parallel_ranges(task, ts_grid_count(lattice), 1 << 17, survey_levels, &survey);
    if (!ts_task_check(task, error))
        return NULL;
    if (survey.inside == 0)
        return ts_refuse_empty_shape(error);
    shape->n_inside = survey.inside;
    shape->meets_border = meets_border(shape);
    return ts_shape_follow_levels(shape, error) ? g_steal_pointer(&shape) : NULL;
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
    if ((base && !ts_shape_trace(base, NULL, error)) ||
        !ts_check_elements((double)n_vertices + n_points, error) ||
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
