/* From a scene and a τ to the fields asked for. */
#include "core/fields/scene-private.h"

#include "core/base/limit.h"
#include "core/engine/planner.h"
#include "core/engine/shells/digits.h"
#include "core/fields/derived.h"
#include "core/fields/medial.h"
#include "core/geometry/tree.h"

static void clear_result(void *data)
{
    TsResult *result = data;
    ts_scene_unref(result->scene);
    for (int field = 0; field < TS_N_FIELDS; field++)
        g_bytes_unref(result->storage[field]);
}

TsResult *ts_result_ref(TsResult *result)
{
    return g_atomic_rc_box_acquire(result);
}

void ts_result_unref(TsResult *result)
{
    if (result)
        g_atomic_rc_box_release_full(result, clear_result);
}

static bool check_fields(const TsShape *shape, TsFieldSet fields, GError **error)
{
    TsFieldSet missing = fields & ~ts_fields_of_shape(shape);
    if (!missing)
        return true;
    const TsFieldInfo *info = ts_field_info(__builtin_ctz(missing));
    if (shape->dim < info->min_dim)
        return ts_fail(error, TS_ERROR_INVALID, _("The input is in %dD, so it has no field “%s”."),
                       shape->dim, info->name);
    return ts_fail(
        error, TS_ERROR_INVALID,
        _("Loose points have no inside, so they have no field “%s”. Ask for “distance”, or "
          "give a curve or a surface."),
        info->name);
}

static TsNeeds needs_of(TsFieldSet fields, TsFieldSet *derived)
{
    TsNeeds needs = {0};
    *derived = 0;
    for (int field = 0; field < TS_N_FIELDS; field++)
        if (fields & TS_FIELD_BIT(field) && ts_derive_needs(field, &needs))
            *derived |= TS_FIELD_BIT(field);
    return needs;
}

double ts_fields_memory(const TsShape *shape, const TsGrid *grid, TsFieldSet fields)
{
    TsFieldSet derived;
    TsNeeds needs = needs_of(fields, &derived);
    TsProblem problem = {.dim = grid->dim, .order = needs.order, .mean = needs.mean};
    double arrays = needs.sums * ts_problem_sum_count(&problem) + needs.exact + needs.inside +
                    needs.outline_distance;
    for (int field = 0; field < TS_N_FIELDS; field++)
        arrays += fields & TS_FIELD_BIT(field) && ts_field_sum(field) == TS_N_SUMS;
    /* The winding number's transform holds about four arrays for each component. */
    bool signs =
        needs.inside || fields & (TS_FIELD_BIT(TS_FIELD_INSIDE) | TS_FIELD_BIT(TS_FIELD_MEDIAL));
    if (fields & TS_FIELD_BIT(TS_FIELD_WINDING) ||
        (signs && ts_shape_has_inside(shape) && !shape->closed))
        arrays = fmax(arrays, 3 * grid->dim + 3);
    return 8 * arrays * ts_grid_count(grid);
}

/* Arrays in use while a result is made; those not handed to it are then dropped. */
typedef struct {
    GBytes *sums[TS_N_SUMS], *fixed[TS_N_FIELDS];
} Workings;

static void workings_clear(Workings *workings)
{
    for (int sum = 0; sum < TS_N_SUMS; sum++)
        g_bytes_unref(workings->sums[sum]);
    for (int field = 0; field < TS_N_FIELDS; field++)
        g_bytes_unref(workings->fixed[field]);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Workings, workings_clear)

static bool solve(TsResult *result, TsProblem *problem, Workings *workings, GError **error)
{
    for (int sum = 0; sum < TS_N_SUMS; sum++) {
        if (ts_problem_has(problem, sum) &&
            !(workings->sums[sum] = ts_field_storage(&result->grid, error)))
            return false;
        problem->out[sum] = ts_field_values(workings->sums[sum]);
    }
    if (result->settings.precision) {
        result->engine = TS_ENGINE_DIGITS;
        return ts_digits_run(problem, result->settings.precision, &result->unresolved, error);
    }
    ts_task_stage(problem->task, 0.1, 0.95);
    return ts_engine_run(problem, result->settings.engine, &result->engine, error);
}

static bool fill_result(TsResult *result, TsFieldSet fields, TsProblem *problem, GError **error)
{
    TsScene *scene = result->scene;
    TsFieldSet derived;
    TsNeeds needs = needs_of(fields, &derived);
    problem->order = needs.order;
    problem->mean = needs.mean;
    result->tolerance = ts_digits_tolerance(problem);

    /* Fixed fields first, so that their workspace is gone before the engine's arrays come. */
    g_auto(Workings) workings = {0};
    ts_task_stage(problem->task, 0, 0);
    for (int field = 0; field < TS_N_FIELDS; field++) {
        bool wanted =
            (fields & ~derived & TS_FIELD_BIT(field) && ts_field_sum(field) == TS_N_SUMS) ||
            (field == TS_FIELD_EXACT && needs.exact) ||
            (field == TS_FIELD_EXACT_SIGNED && needs.outline_distance) ||
            (field == TS_FIELD_INSIDE && needs.inside &&
             ts_shape_has_inside(ts_scene_shape(scene)));
        if (wanted && !(workings.fixed[field] = ts_scene_fixed_field(
                            scene, field, &result->settings, problem->task, error)))
            return false;
    }
    if (needs.sums && !solve(result, problem, &workings, error))
        return false;

    TsIngredients ingredients = {problem,
                                 ts_field_values(workings.fixed[TS_FIELD_EXACT]),
                                 ts_field_values(workings.fixed[TS_FIELD_INSIDE]),
                                 ts_field_values(workings.fixed[TS_FIELD_EXACT_SIGNED]),
                                 ts_scene_source_dim(scene),
                                 ts_scene_is_filled(scene),
                                 result->settings.negative_inside};
    for (int field = 0; field < TS_N_FIELDS; field++) {
        GBytes **storage = &result->storage[field];
        TsSum sum = ts_field_sum(field);
        if (derived & TS_FIELD_BIT(field)) {
            if (!(*storage = ts_field_storage(&result->grid, error)))
                return false;
            ts_derive(field, &ingredients, ts_field_values(*storage));
        } else if (fields & TS_FIELD_BIT(field)) {
            *storage = g_bytes_ref(sum == TS_N_SUMS ? workings.fixed[field] : workings.sums[sum]);
        }
        result->fields[field] = ts_field_values(*storage);
    }
    ts_task_stage(problem->task, 1, 1);
    return ts_task_check(problem->task, error);
}

TsResult *ts_scene_compute(TsScene *scene, const TsSettings *settings, TsFieldSet fields,
                           TsTask *task, GError **error)
{
    gint64 start = g_get_monotonic_time();
    const TsShape *shape = ts_scene_shape(scene);
    TsProblem problem;
    if (!check_fields(shape, fields, error) ||
        !ts_check_memory(ts_fields_memory(shape, ts_scene_grid(scene), fields), error) ||
        !ts_scene_problem(scene, settings->cpu, task, &problem, error))
        return NULL;
    problem.tau = settings->tau_in_cells ? settings->tau : settings->tau / problem.cell;
    if (!(problem.tau >= TS_MIN_TAU_CELLS * (1 - 1e-9) &&
          problem.tau <= TS_MAX_TAU_CELLS * (1 + 1e-9))) {
        ts_fail(error, TS_ERROR_INVALID,
                _("τ is %g cells, outside the range of 0.001 to 10,000. On this grid, use a τ from "
                  "%g to %g."),
                problem.tau, TS_MIN_TAU_CELLS * problem.cell, TS_MAX_TAU_CELLS * problem.cell);
        return NULL;
    }

    g_autoptr(TsResult) result = g_atomic_rc_box_new0(TsResult);
    result->scene = ts_scene_ref(scene);
    result->grid = *ts_scene_grid(scene);
    result->settings = *settings;
    result->tau = settings->tau_in_cells ? settings->tau * problem.cell : settings->tau;
    result->engine = TS_ENGINE_NONE;
    if (!fill_result(result, fields, &problem, error))
        return NULL;
    result->compute_ms = (g_get_monotonic_time() - start) / 1000.0;
    return g_steal_pointer(&result);
}

int ts_result_bits_needed(const TsResult *result, TsTask *task)
{
    double farthest = ts_scene_farthest(result->scene, task);
    if (isnan(farthest))
        return 0;
    return ts_digits_needed(farthest, result->tau / ts_scene_cell(result->scene),
                            ts_scene_source_count(result->scene), result->tolerance);
}

double ts_percent_error(const double *values, const double *exact, size_t count)
{
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        if (exact[i] > 0)
            sum += fabs(values[i] - exact[i]) / exact[i];
    return 100 * sum / count;
}

TsLines *ts_result_medial_lines(const TsResult *result, GArray **radii)
{
    TsLines *lines = ts_medial_branches(&result->grid, result->fields[TS_FIELD_MEDIAL]);
    if (!radii)
        return lines;
    /* Finding the axis built the tree. */
    const TsTree *tree = ts_shape_tree(ts_scene_shape(result->scene), NULL, NULL);
    *radii = g_array_sized_new(FALSE, FALSE, sizeof(double), lines->points->len);
    size_t hint = 0;
    for (guint i = 0; i < lines->points->len; i++) {
        TsPoint point = g_array_index(lines->points, TsPoint, i);
        double nearest[3],
            radius = ts_tree_nearest(tree, (double[]){point.x, point.y, 0}, &hint, nearest);
        g_array_append_val(*radii, radius);
    }
    return lines;
}
