#include "core/query/points.h"

#include <string.h>

#include "core/base/limit.h"
#include "core/engine/outline/sites.h"
#include "core/engine/simd/kernels.h"
#include "core/fields/object-fields.h"
#include "core/fields/scene-private.h"
#include "core/query/curve-order.h"
#include "core/query/point-tree.h"
#include "core/sign/points.h"

/* Points are sorted and answered this many at a time, which bounds the memory. */
#define BATCH (1 << 20)
#define SPAN 64
#define FARTHEST 1e100

struct TsLocator {
    TsShape *shape;
    TsScene *scene;
    _Atomic(TsPointTree *) sources;
};

static void clear_locator(void *data)
{
    TsLocator *locator = data;
    ts_point_tree_free(locator->sources);
    ts_scene_unref(locator->scene);
    ts_shape_unref(locator->shape);
}

TsLocator *ts_locator_ref(TsLocator *locator)
{
    return g_atomic_rc_box_acquire(locator);
}

void ts_locator_unref(TsLocator *locator)
{
    if (locator)
        g_atomic_rc_box_release_full(locator, clear_locator);
}

TsLocator *ts_locator_new(TsShape *shape, const TsSettings *settings, TsTask *task, GError **error)
{
    g_autoptr(TsScene) scene = NULL;
    if (shape->dim <= 3 && !(scene = ts_scene_new(shape, settings, task, error)))
        return NULL;
    TsLocator *locator = g_atomic_rc_box_new0(TsLocator);
    locator->shape = ts_shape_ref(scene ? ts_scene_shape(scene) : shape);
    locator->scene = scene ? ts_scene_new_whole(scene) : NULL;
    return locator;
}

TsScene *ts_locator_scene(const TsLocator *locator)
{
    return locator->scene;
}

static TsPointTree *plant_sources(const TsLocator *locator, TsTask *task, GError **error)
{
    const TsShape *shape = locator->shape;
    if (!locator->scene)
        return ts_point_tree_new(shape->dim, shape->points, shape->dim, shape->n_points, task,
                                 error);
    const TsGrid *grid = ts_scene_grid(locator->scene);
    const TsSources *sources = ts_scene_sources(locator->scene, task, error);
    g_autofree double *places =
        sources ? ts_alloc(sources->count, 3 * sizeof *places, error) : NULL;
    if (!places)
        return NULL;
    for (size_t i = 0; i < sources->count; i++)
        for (int axis = 0; axis < 3; axis++)
            places[3 * i + axis] = ts_grid_coordinate(grid, axis, sources->at[axis][i]);
    return ts_point_tree_new(shape->dim, places, 3, sources->count, task, error);
}

static const TsPointTree *sources_of(TsLocator *locator, TsTask *task, GError **error)
{
    TsPointTree *known = locator->sources,
                *made = known ? NULL : plant_sources(locator, task, error);
    if (made && !atomic_compare_exchange_strong(&locator->sources, &known, made))
        ts_point_tree_free(made);
    return locator->sources;
}

/* Some of the points, in the order of a curve, and arrays of values in the same order. */
typedef struct {
    TsLocator *locator;
    const TsSettings *settings;
    TsTask *task;
    size_t count;
    int pitch; /* from point to point: at least 3, with zeros for the axes that they lack */
    double *points;
    TsFieldSet wanted; /* with what the wanted ones use */
    double *fields[TS_N_FIELDS];
    double *gradient[TS_MAX_DIMENSIONS];
    TsProblem problem; /* its `out` has the sums */
    TsPointSumming summing;
    const TsPointTree *sources;
    const TsSites *outline;
    TsSides sides;
    const TsObjectMap *objects;
    atomic_bool unowned; /* some point is nearest to a stray part, which is no object */
    GPtrArray *arrays;
} Batch;

static double *new_array(Batch *batch, int width, GError **error)
{
    double *array = ts_alloc(batch->count, width * sizeof *array, error);
    g_ptr_array_add(batch->arrays, array);
    return array;
}

static void sum_range(size_t start, size_t end, void *data)
{
    const Batch *batch = data;
    const TsProblem *problem = &batch->problem;
    for (size_t i = start; i < end && !ts_task_cancelled(batch->task); i++) {
        const double *point = batch->points + i * batch->pitch;
        double nearest[TS_MAX_DIMENSIONS] = {0};
        double least = ts_point_tree_nearest(batch->sources, point, nearest);
        if (batch->fields[TS_FIELD_EXACT])
            batch->fields[TS_FIELD_EXACT][i] = least;
        for (int axis = 0; axis < 3; axis++)
            if (batch->fields[TS_FIELD_NEAREST_X + axis])
                batch->fields[TS_FIELD_NEAREST_X + axis][i] = nearest[axis];
        if (!problem->out[TS_SUM_S])
            continue;
        TsPointSums sums;
        ts_point_tree_sum(batch->sources, &batch->summing, point, least, &sums);
        problem->out[TS_SUM_S][i] = sums.smooth;
        if (problem->mean)
            problem->out[TS_SUM_M][i] = sums.mean;
        for (int axis = 0; problem->order > 0 && axis < problem->dim; axis++)
            batch->gradient[axis][i] = sums.gradient[axis];
        for (int sum = TS_SUM_XX; sum < TS_N_SUMS; sum++)
            if (problem->out[sum])
                problem->out[sum][i] = sums.hessian[ts_sum_axes[sum][0]][ts_sum_axes[sum][1]];
    }
}

/* The engine's sums, and R. */
static bool find_sums(Batch *batch, unsigned sums, GError **error)
{
    const TsSettings *settings = batch->settings;
    TsProblem *problem = &batch->problem;
    TsScene *scene = batch->locator->scene;
    if (sums && !scene && settings->tau_in_cells)
        return ts_fail(error, TS_ERROR_USAGE,
                       _("Above three dimensions there are no cells, so give τ with --tau."));
    /* Without a grid, τ is the only length to be accurate to. */
    double cell = scene ? ts_scene_cell(scene) : settings->tau;
    double tau = settings->tau * (settings->tau_in_cells ? cell : 1);
    if (sums && !(tau > 1 / FARTHEST && tau < FARTHEST))
        return ts_fail(error, TS_ERROR_USAGE, _("--tau is too far from 1 to compute with."));
    *problem = (TsProblem){.dim = batch->locator->shape->dim,
                           .tau = tau / cell,
                           .cell = cell,
                           .order = sums & TS_NEEDS_HESSIAN    ? 2
                                    : sums & TS_NEEDS_GRADIENT ? 1
                                                               : 0,
                           .mean = sums & TS_NEEDS_MEAN,
                           .task = batch->task};
    batch->summing =
        (TsPointSumming){tau, ts_problem_relative_tolerance(problem) / 8, scene ? 1e-7 * cell : 0,
                         problem->order, ts_kernels_get(settings->cpu, error)};
    if (!batch->summing.kernels)
        return false;
    for (int sum = 0; sums && sum < TS_N_SUMS; sum++)
        if (ts_problem_has(problem, sum) && !(problem->out[sum] = new_array(batch, 1, error)))
            return false;
    for (int axis = 0; problem->order > 0 && axis < problem->dim; axis++)
        if (!(batch->gradient[axis] =
                  axis < 3 ? problem->out[TS_SUM_X + axis] : new_array(batch, 1, error)))
            return false;
    if (!(batch->sources = sources_of(batch->locator, batch->task, error)))
        return false;
    ts_parallel_ranges(batch->task, batch->count, SPAN, sum_range, batch);
    return ts_task_check(batch->task, error);
}

static void outline_range(size_t start, size_t end, void *data)
{
    Batch *batch = data;
    double *const *fields = batch->fields;
    for (size_t i = start; i < end && !ts_task_cancelled(batch->task); i++) {
        const double *point = batch->points + 3 * i;
        if (fields[TS_FIELD_WINDING])
            fields[TS_FIELD_WINDING][i] = ts_sides_winding(&batch->sides, point);
        if (!fields[TS_FIELD_INSIDE])
            continue;
        bool inside = ts_sides_inside(&batch->sides, point);
        fields[TS_FIELD_INSIDE][i] = inside;
        double nearest[3] = {0};
        uint32_t element;
        double distance =
            batch->outline ? ts_sites_nearest(batch->outline, point, nearest, &element) : 0;
        if (fields[TS_FIELD_EXACT_SIGNED])
            fields[TS_FIELD_EXACT_SIGNED][i] = inside ? distance : -distance;
        if (!batch->objects)
            continue;
        uint32_t id = inside ? ts_object_at(batch->objects, point) : 0;
        if (fields[TS_FIELD_LABEL])
            fields[TS_FIELD_LABEL][i] = batch->objects->labels[id];
        if (!fields[TS_FIELD_NEAREST_LABEL])
            continue;
        id = id ? id : ts_object_at(batch->objects, nearest);
        fields[TS_FIELD_NEAREST_LABEL][i] = batch->objects->labels[id];
        if (id == 0)
            batch->unowned = true;
    }
}

/* Gives each such point the object that the grid gives the nearest node. */
static bool own_the_rest(Batch *batch, GError **error)
{
    TsScene *scene = batch->locator->scene;
    g_autoptr(GBytes) territories =
        ts_scene_fixed_field(scene, TS_FIELD_NEAREST_LABEL, batch->settings, batch->task, error);
    double *labels = batch->fields[TS_FIELD_NEAREST_LABEL];
    for (size_t i = 0; territories && i < batch->count; i++) {
        if (labels[i] != 0)
            continue;
        size_t nodes[8];
        double weights[8];
        int best = 0;
        for (int corner =
                 ts_cell_corners(ts_scene_grid(scene), batch->points + 3 * i, nodes, weights);
             corner-- > 1;)
            best = weights[corner] > weights[best] ? corner : best;
        labels[i] = ts_field_values(territories)[nodes[best]];
    }
    return territories != NULL;
}

#define BIT(name) TS_FIELD_BIT(TS_FIELD_##name)
#define FROM_SOURCES (BIT(EXACT) | BIT(NEAREST_X) | BIT(NEAREST_Y) | BIT(NEAREST_Z))
#define FROM_OBJECTS (BIT(LABEL) | BIT(NEAREST_LABEL))
#define FROM_OUTLINE (BIT(WINDING) | BIT(INSIDE) | BIT(EXACT_SIGNED) | FROM_OBJECTS)

static bool find_from_outline(Batch *batch, GError **error)
{
    const TsShape *shape = batch->locator->shape;
    if (!ts_sides_prepare(&batch->sides, shape, batch->task, error) ||
        (batch->wanted & (BIT(EXACT_SIGNED) | BIT(NEAREST_LABEL)) &&
         !(batch->outline = ts_shape_sites(shape, batch->task, error))) ||
        (batch->wanted & FROM_OBJECTS &&
         !(batch->objects = ts_scene_objects(batch->locator->scene, batch->task, error))))
        return false;
    ts_parallel_ranges(batch->task, batch->count, 4 * SPAN, outline_range, batch);
    return ts_task_check(batch->task, error) && (!batch->unowned || own_the_rest(batch, error));
}

bool ts_field_is_at_points(TsField field)
{
    const TsFieldInfo *info = ts_field_info(field);
    return TS_FIELD_BIT(field) & (FROM_SOURCES | FROM_OUTLINE) ||
           (info->sums && !(info->uses & ~(FROM_SOURCES | FROM_OUTLINE)));
}

/* A field that follows from the sums node by node takes the points for a row of nodes. */
static bool derive(Batch *batch, TsField field, GError **error)
{
    const TsFieldInfo *info = ts_field_info(field);
    if (!info->make)
        return (batch->fields[field] = batch->problem.out[info->part]);
    TsGrid row = ts_grid_unit(batch->problem.dim, (int)batch->count, 1, 1);
    TsMaking making = {.scene = batch->locator->scene,
                       .shape = batch->locator->shape,
                       .grid = &row,
                       .settings = batch->settings,
                       .part = info->part,
                       .tau = batch->summing.tau,
                       .solved = &batch->problem,
                       .kernels = batch->summing.kernels,
                       .task = batch->task};
    for (int other = 0; other < TS_N_FIELDS; other++)
        making.used[other] = batch->fields[other];
    return (batch->fields[field] = new_array(batch, 1, error)) &&
           info->make(&making, batch->fields[field], error);
}

static bool fill_batch(Batch *batch, GError **error)
{
    unsigned sums = 0;
    for (TsFieldSet rest = batch->wanted; rest; rest &= rest - 1) {
        TsField field = __builtin_ctzll(rest);
        sums |= ts_field_info(field)->sums;
        if (!ts_field_info(field)->sums && !(batch->fields[field] = new_array(batch, 1, error)))
            return false;
    }
    if (((sums || batch->wanted & FROM_SOURCES) && !find_sums(batch, sums, error)) ||
        (batch->wanted & FROM_OUTLINE && !find_from_outline(batch, error)))
        return false;
    for (TsFieldSet rest = batch->wanted & ~(FROM_SOURCES | FROM_OUTLINE); rest; rest &= rest - 1)
        if (!derive(batch, __builtin_ctzll(rest), error))
            return false;
    return true;
}

/* `values` has columns that lie `stride` apart. */
static bool answer(Batch *batch, const TsColumns *columns, const double *points, double *values,
                   size_t stride, GError **error)
{
    const TsShape *shape = batch->locator->shape;
    g_autofree uint32_t *order = ts_curve_order(shape->dim, points, batch->count, error);
    if (!order || !(batch->points = new_array(batch, batch->pitch, error)))
        return false;
    for (size_t i = 0; i < batch->count; i++)
        for (int axis = 0; axis < batch->pitch; axis++)
            batch->points[i * batch->pitch + axis] =
                axis < shape->dim ? points[(size_t)order[i] * shape->dim + axis] : 0;
    if (!fill_batch(batch, error))
        return false;
    for (int c = 0; c < columns->count; c++) {
        TsColumn column = columns->of[c];
        const double *found =
            column.axis < 0 ? batch->fields[column.field] : batch->gradient[column.axis];
        bool flip = ts_field_info(column.field)->flips && batch->settings->negative_inside &&
                    ts_shape_has_inside(shape);
        for (size_t i = 0; i < batch->count; i++)
            values[c * stride + order[i]] = flip ? -found[i] : found[i];
    }
    return true;
}

static bool check(const TsShape *shape, const TsSettings *settings, TsFieldSet fields,
                  GError **error)
{
    if (settings->precision)
        return ts_fail(error, TS_ERROR_USAGE,
                       _("A --precision in bits needs a grid. Points are always resolved."));
    TsFieldSet beyond =
        fields & ~(BIT(DISTANCE) | BIT(EXACT) | BIT(GRAD_X) | BIT(GRAD_Y) | BIT(GRAD_Z));
    if (shape->dim > 3 && beyond)
        return ts_fail(error, TS_ERROR_INVALID,
                       _("In %d dimensions there is no field “%s”. There are “distance”, “exact” "
                         "and “gradient”."),
                       shape->dim, ts_field_info(__builtin_ctzll(beyond))->name);
    return ts_fields_check(shape, fields, error);
}

bool ts_points_check(const double *points, size_t count, int dim, GError **error)
{
    for (size_t i = 0; i < count * dim; i++)
        if (!(fabs(points[i]) < FARTHEST))
            return ts_fail(
                error, TS_ERROR_INVALID,
                _("Point %zu, counting from 0, has a coordinate that is NaN, infinite or huge."),
                i / dim);
    return true;
}

bool ts_locator_query(TsLocator *locator, const TsSettings *settings, const TsColumns *columns,
                      const double *points, size_t count, double *values, TsTask *task,
                      GError **error)
{
    int dim = locator->shape->dim;
    TsFieldSet asked = 0, used = 0;
    for (int c = 0; c < columns->count; c++) {
        asked |= TS_FIELD_BIT(columns->of[c].field);
        used |= ts_field_info(columns->of[c].field)->uses;
    }
    if (!check(locator->shape, settings, asked, error) ||
        !ts_points_check(points, count, dim, error))
        return false;
    used |= asked & BIT(EXACT_SIGNED) ? BIT(INSIDE) : 0;

    size_t most = BATCH / (1 + dim / 8);
    for (size_t first = 0; first < count; first += most) {
        g_autoptr(GPtrArray) arrays = g_ptr_array_new_with_free_func(g_free);
        Batch batch = {locator,
                       settings,
                       task,
                       MIN(most, count - first),
                       MAX(dim, 3),
                       .wanted = asked | (used & ts_fields_of_shape(locator->shape)),
                       .arrays = arrays};
        ts_task_stage(task, (double)first / count, (double)(first + batch.count) / count);
        if (!answer(&batch, columns, points + first * dim, values + first, count, error))
            return false;
    }
    return true;
}

bool ts_columns_parse(const char *names, int dim, TsColumns *columns, GError **error)
{
    g_auto(GStrv) words = g_strsplit(*names ? names : ",", ",", -1);
    columns->count = 0;
    for (char **word = words; *word; word++) {
        TsField field = TS_FIELD_GRAD_X;
        bool is_gradient = g_str_equal(g_strstrip(*word), TS_GRADIENT_NAME);
        if (!is_gradient && !ts_field_parse(*word, &field, error))
            return false;
        if (!ts_field_is_at_points(field))
            return ts_fail(error, TS_ERROR_USAGE,
                           _("The field “%s” exists only on a grid, so compute it instead."),
                           *word);
        if (columns->count + (is_gradient ? dim : 1) > TS_MAX_COLUMNS)
            return ts_fail(error, TS_ERROR_USAGE, _("Name each field once."));
        for (int axis = 0; axis < (is_gradient ? dim : 1); axis++)
            columns->of[columns->count++] = (TsColumn){field, is_gradient ? axis : -1};
    }
    return true;
}
