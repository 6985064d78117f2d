/* From a scene and a τ to the fields asked for. */
#include "core/fields/scene-private.h"

#include "core/base/limit.h"
#include "core/base/notice.h"
#include "core/engine/planner.h"
#include "core/engine/shells/digits.h"
#include "core/engine/simd/kernels.h"
#include "core/fields/geodesics.h"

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

bool ts_fields_check(const TsShape *shape, TsFieldSet fields, GError **error)
{
    TsFieldSet missing = fields & ~ts_fields_of_shape(shape);
    if (!missing)
        return true;
    const TsFieldInfo *info = ts_field_info(__builtin_ctzll(missing));
    if (shape->dim < info->min_dim)
        return ts_fail(error, TS_ERROR_INVALID, _("The input is in %dD, so it has no field “%s”."),
                       shape->dim, info->name);
    return ts_fail(
        error, TS_ERROR_INVALID,
        _("Loose points have no inside, so they have no field “%s”. Ask for “distance”, or "
          "give a curve or a surface."),
        info->name);
}

/* The fields, and all that they use. */
static TsFieldSet with_used(const TsShape *shape, const TsGrid *grid, TsFieldSet fields)
{
    TsFieldSet before = 0;
    while (fields != before) {
        before = fields;
        for (int field = 0; field < TS_N_FIELDS; field++)
            if (fields & TS_FIELD_BIT(field))
                fields |= ts_field_uses(field, shape, grid);
    }
    return fields;
}

/* Sets the sums that the fields need, and returns whether there are any. */
static bool ask_for_sums(TsFieldSet fields, TsProblem *problem)
{
    unsigned sums = 0;
    for (int field = 0; field < TS_N_FIELDS; field++)
        if (fields & TS_FIELD_BIT(field))
            sums |= ts_field_info(field)->sums;
    problem->order = sums & TS_NEEDS_HESSIAN ? 2 : sums & TS_NEEDS_GRADIENT ? 1 : 0;
    problem->mean = sums & TS_NEEDS_MEAN;
    return sums != 0;
}

/* Whether a field may take over the array of S, which nothing else then needs. */
static bool may_overwrite_s(TsField field, TsFieldSet fields)
{
    bool may = ts_field_info(field)->overwrites_s;
    for (int other = 0; other < TS_N_FIELDS; other++) {
        const TsFieldInfo *info = ts_field_info(other);
        if (other != (int)field && fields & TS_FIELD_BIT(other) && info->sums)
            may &= !info->make && info->part != TS_SUM_S;
    }
    return may;
}

double ts_fields_memory(const TsShape *shape, const TsGrid *grid, TsFieldSet fields)
{
    TsProblem problem = {.dim = grid->dim};
    double arrays = ask_for_sums(fields, &problem) ? ts_problem_sum_count(&problem) : 0, peak = 0;
    fields = with_used(shape, grid, fields);
    for (int field = 0; field < TS_N_FIELDS; field++) {
        const TsFieldInfo *info = ts_field_info(field);
        if (!(fields & TS_FIELD_BIT(field)) || !info->make)
            continue;
        arrays += !may_overwrite_s(field, fields);
        if (info->workspace)
            peak = fmax(peak, 1 + info->workspace(shape, grid));
    }
    return 8 * fmax(arrays, peak) * ts_grid_count(grid);
}

/* Arrays in use while a result is made; those not handed to it are then dropped. */
typedef struct {
    GBytes *of[TS_N_SUMS];
} Sums;

static void sums_clear(Sums *sums)
{
    for (int sum = 0; sum < TS_N_SUMS; sum++)
        g_bytes_unref(sums->of[sum]);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Sums, sums_clear)

static bool solve(TsResult *result, TsProblem *problem, Sums *sums, GError **error)
{
    for (int sum = 0; sum < TS_N_SUMS; sum++) {
        if (ts_problem_has(problem, sum) &&
            !(sums->of[sum] = ts_field_storage(&result->grid, error)))
            return false;
        problem->out[sum] = ts_field_values(sums->of[sum]);
    }
    if (result->settings.precision) {
        result->engine = TS_ENGINE_DIGITS;
        return ts_digits_run(problem, result->settings.precision, &result->unresolved, error);
    }
    ts_task_stage(problem->task, 0.1, 0.95);
    return ts_engine_run(problem, result->settings.engine, &result->engine, &result->coarse, error);
}

/* Takes `values`. An array that the scene keeps is left as it is. */
static GBytes *negate(GBytes *values, const TsGrid *grid, bool is_kept, GError **error)
{
    g_autoptr(GBytes) taken = values;
    GBytes *negated = is_kept ? ts_field_storage(grid, error) : g_bytes_ref(taken);
    const double *from = ts_field_values(taken);
    double *to = ts_field_values(negated);
    for (size_t i = 0, count = ts_grid_count(grid); to && i < count; i++)
        to[i] = -from[i];
    return negated;
}

static GBytes *make_field(const TsResult *result, TsField field, TsFieldSet all,
                          const TsProblem *solved, const Sums *sums, GError **error)
{
    const TsFieldInfo *info = ts_field_info(field);
    const TsSettings *settings = &result->settings;
    TsScene *scene = result->scene;
    if (!info->make)
        return g_bytes_ref(sums->of[info->part]);
    GBytes *spare = may_overwrite_s(field, all) ? sums->of[TS_SUM_S] : NULL;
    GBytes *values =
        info->is_fixed || info->is_borrowed
            ? ts_scene_fixed_field(scene, field, settings, solved->task, error)
            : ts_scene_make_field(scene, field, settings, solved, spare, solved->task, error);
    bool flip =
        info->flips && settings->negative_inside && ts_shape_has_inside(ts_scene_shape(scene));
    return values && flip ? negate(values, &result->grid, info->is_fixed, error) : values;
}

/* `tau` is in cells. */
static bool fill_result(TsResult *result, TsFieldSet fields, double tau, TsTask *task,
                        GError **error)
{
    TsScene *scene = result->scene;
    TsProblem problem = {.dim = result->grid.dim, .task = task};
    ts_task_stage(task, 0, 0);
    bool needs_sums = ask_for_sums(fields, &problem);
    if (needs_sums && !ts_scene_problem(scene, result->settings.cpu, task, &problem, error))
        return false;
    ask_for_sums(fields, &problem);
    problem.tau = tau;
    result->tolerance = ts_digits_tolerance(&problem);

    /* Fixed fields first, so that their workspace is gone before the engine's arrays come. */
    TsFieldSet first = needs_sums ? with_used(ts_scene_shape(scene), &result->grid, fields) : 0;
    for (int field = 0; field < TS_N_FIELDS; field++) {
        if (!(first & TS_FIELD_BIT(field)) || !ts_field_info(field)->is_fixed)
            continue;
        g_autoptr(GBytes) kept = ts_scene_fixed_field(scene, field, &result->settings, task, error);
        if (!kept)
            return false;
    }
    g_auto(Sums) sums = {0};
    if (needs_sums && !solve(result, &problem, &sums, error))
        return false;
    if (!needs_sums)
        ts_task_stage(task, 0, 0.95);
    for (int field = 0; field < TS_N_FIELDS; field++) {
        if (fields & TS_FIELD_BIT(field) &&
            !(result->storage[field] = make_field(result, field, fields, &problem, &sums, error)))
            return false;
        result->fields[field] = ts_field_values(result->storage[field]);
    }
    ts_task_stage(task, 1, 1);
    return ts_task_check(task, error);
}

TsResult *ts_scene_compute(TsScene *scene, const TsSettings *settings, TsFieldSet fields,
                           TsTask *task, GError **error)
{
    gint64 start = g_get_monotonic_time();
    const TsShape *shape = ts_scene_shape(scene);
    const TsKernels *kernels = NULL;
    if (!ts_fields_check(shape, fields, error) ||
        !ts_check_memory(ts_fields_memory(shape, ts_scene_grid(scene), fields), error) ||
        !(kernels = ts_kernels_get(settings->cpu, error)))
        return NULL;
    double cell = ts_scene_cell(scene);
    double tau = settings->tau_in_cells ? settings->tau : settings->tau / cell;
    if (!(tau >= TS_MIN_TAU_CELLS * (1 - 1e-9) && tau <= TS_MAX_TAU_CELLS * (1 + 1e-9))) {
        ts_fail(error, TS_ERROR_INVALID,
                _("τ is %g cells, outside the range of 0.001 to 10,000. On this grid, use a τ from "
                  "%g to %g."),
                tau, TS_MIN_TAU_CELLS * cell, TS_MAX_TAU_CELLS * cell);
        return NULL;
    }

    g_autoptr(TsResult) result = g_atomic_rc_box_new0(TsResult);
    result->scene = ts_scene_widened(scene, settings);
    result->grid = *ts_scene_grid(scene);
    result->settings = *settings;
    result->tau = settings->tau_in_cells ? settings->tau * cell : settings->tau;
    result->engine = TS_ENGINE_NONE;
    result->cpu = kernels->name;
    if (!fill_result(result, fields, tau, task, error))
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

void ts_result_note(const TsResult *result, GPtrArray *notices)
{
    ts_geodesic_note(result, notices);
    if (result->unresolved == 0)
        return;
    int needed = ts_result_bits_needed(result, NULL);
    ts_notices_add(
        notices, TS_NO_REMEDY,
        needed <= TS_MAX_PRECISION
            ? _("%zu of %zu nodes are unresolved (NaN) at %d bits. All are resolved at %d "
                "bits, or with --precision auto.")
            : _("%zu of %zu nodes are unresolved (NaN) at %d bits. They need %d bits, "
                "which is over the limit, so use --precision auto."),
        result->unresolved, ts_grid_count(&result->grid), result->settings.precision, needed);
}

double ts_percent_error(const double *values, const double *exact, size_t count)
{
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        if (exact[i] > 0)
            sum += fabs(values[i] - exact[i]) / exact[i];
    return 100 * sum / count;
}
