/* Picks the cheapest way to solve a problem, by the engines' own estimates. */
#include "core/engine/planner.h"

#include <string.h>

#include "core/base/limit.h"
#include "core/engine/problem/edt.h"
#include "core/engine/shells/coarse.h"
#include "core/engine/tiles/boxes.h"

/* Cells of about equal sides, except along axes that are too thin for two. */
static void divide_span(const double span[3], double cells, int n[3])
{
    double side = 0;
    for (int round = 0; round < 3; round++) {
        double volume = 1, axes = 0;
        for (int axis = 0; axis < 3; axis++) {
            volume *= span[axis] > side ? span[axis] : 1;
            axes += span[axis] > side;
        }
        side = axes > 0 ? fmax(pow(volume / cells, 1 / axes), 1) : side;
    }
    for (int axis = 0; axis < 3; axis++)
        n[axis] = span[axis] > side ? (int)(span[axis] / side + 0.5) + 1 : 1;
}

/* About the range of R over the grid, from a transform of a few cells. */
static void estimate_range(const TsProblem *problem, double *nearest, double *farthest)
{
    const TsSources *sources = problem->sources;
    double cells = CLAMP(ts_problem_nodes(problem) / 1024, 400, 16384);
    double low[3], span[3], per_step[3], step[3];
    int n[3];
    for (int axis = 0; axis < 3; axis++) {
        low[axis] = fmin(sources->bounds.low[axis], 0);
        span[axis] = (fmax(sources->bounds.high[axis], problem->n[axis] - 1) - low[axis]) *
                     problem->step[axis];
    }
    divide_span(span, cells, n);
    for (int axis = 0; axis < 3; axis++) {
        step[axis] = span[axis] / MAX(n[axis] - 1, 1);
        per_step[axis] = n[axis] > 1 ? problem->step[axis] / step[axis] : 0;
    }
    g_autofree double *values = g_new(double, ts_volume(n));
    for (size_t i = 0; i < ts_volume(n); i++)
        values[i] = INFINITY;
    for (size_t k = 0, stride = sources->count / (16 * cells) + 1; k < sources->count;
         k += stride) {
        int index = 0;
        for (int axis = 2; axis >= 0; axis--)
            index =
                index * n[axis] + (int)((sources->at[axis][k] - low[axis]) * per_step[axis] + 0.5);
        values[index] = 0;
    }
    ts_edt(values, n, step, 1, &(TsTask){.threads = 1}, NULL);

    int first[3], last[3];
    for (int axis = 0; axis < 3; axis++) {
        first[axis] = (int)(-low[axis] * per_step[axis] + 0.5);
        last[axis] = (int)((problem->n[axis] - 1 - low[axis]) * per_step[axis] + 0.5);
    }
    *nearest = INFINITY;
    *farthest = 0;
    for (int k = first[2]; k <= last[2]; k++) {
        for (int j = first[1]; j <= last[1]; j++) {
            for (int i = first[0]; i <= last[0]; i++) {
                *nearest = fmin(*nearest, values[(k * n[1] + j) * n[0] + i]);
                *farthest = fmax(*farthest, values[(k * n[1] + j) * n[0] + i]);
            }
        }
    }
    /* Gaps smaller than a cell do not show, but among many sources they are narrow. */
    double apart = pow((double)ts_problem_nodes(problem) / sources->count, 1.0 / problem->dim);
    *farthest = fmax(*farthest, fmin(ts_length(step) / 3, 3 * apart));
}

typedef struct {
    double cost;
    TsWork work;
    bool coarse;
    TsCoarsePlan plan; /* without `coarse`, only its lattice counts */
} ShellsChoice;

static void consider(const TsProblem *problem, ShellsChoice *best, ShellsChoice *other)
{
    static const int everywhere[3] = {G_MAXINT, G_MAXINT, G_MAXINT};
    other->cost = ts_work_price(&other->work, problem->kernels->prices);
    if (other->cost < best->cost &&
        ts_check_memory(1.5 * ts_convolution_memory(&other->plan.lattice.layout, everywhere, 1),
                        NULL))
        *best = *other;
}

static ShellsChoice choose_shells(const TsProblem *problem)
{
    static const double spacings[] = {16, 12, 8, 6, 5, 4, 3, 2, 1, 0.5, 0.25};
    ShellsChoice best = {.cost = INFINITY}, other = {.coarse = true};
    double nearest, farthest;
    estimate_range(problem, &nearest, &farthest);
    for (size_t i = 0; i < G_N_ELEMENTS(spacings); i++) {
        if (ts_coarse_plan(problem, spacings[i], &other.plan) &&
            ts_coarse_work(problem, &other.plan, nearest, farthest, &other.work))
            consider(problem, &best, &other);
    }
    other.coarse = false;
    if (ts_lattice_of_nodes(problem, &other.plan.lattice) &&
        ts_shells_work(problem, &other.plan.lattice, nearest, farthest, &other.work))
        consider(problem, &best, &other);
    return best;
}

/* Makes a slice's thin axis z, since vectors run along x. The arrays' order stays as it is. */
static TsProblem lay_flat(const TsProblem *problem, TsSources *sources)
{
    TsProblem flat = *problem;
    int thin = problem->n[0] == 1 ? 0 : 1;
    if (problem->dim < 3 || problem->n[thin] > 1)
        return flat;
    const int from[3] = {1 - thin, 2, thin};
    *sources = *problem->sources;
    flat.sources = sources;
    for (int axis = 0; axis < 3; axis++) {
        flat.n[axis] = problem->n[from[axis]];
        flat.step[axis] = problem->step[from[axis]];
        sources->at[axis] = problem->sources->at[from[axis]];
        sources->bounds.low[axis] = problem->sources->bounds.low[from[axis]];
        sources->bounds.high[axis] = problem->sources->bounds.high[from[axis]];
        flat.out[TS_SUM_X + axis] = problem->out[TS_SUM_X + from[axis]];
    }
    for (int sum = TS_SUM_XX; sum < TS_N_SUMS; sum++) {
        int a = from[ts_sum_axes[sum][0]], b = from[ts_sum_axes[sum][1]];
        for (int old = TS_SUM_XX; old < TS_N_SUMS; old++)
            if (ts_sum_axes[old][0] == MIN(a, b) && ts_sum_axes[old][1] == MAX(a, b))
                flat.out[sum] = problem->out[old];
    }
    return flat;
}

static TsProblem prepare(const TsProblem *given, TsSources *turned)
{
    TsProblem flat = lay_flat(given, turned);
    /* Float holds r − R to a few parts in 10⁷, and M must be right to 0.001 at every τ. */
    double span[3];
    for (int axis = 0; axis < 3; axis++)
        span[axis] =
            (flat.sources->bounds.high[axis] - flat.sources->bounds.low[axis]) * flat.step[axis];
    flat.wide = flat.mean && fmin(ts_length(span) / 2, 3 * flat.tau) > 1000;
    return flat;
}

bool ts_engine_estimate(const TsProblem *given, TsEngine engine, TsWork *work)
{
    TsSources turned;
    TsProblem problem = prepare(given, &turned);
    if (engine == TS_ENGINE_SHELLS) {
        ShellsChoice shells = choose_shells(&problem);
        *work = shells.work;
        return shells.cost < INFINITY;
    }
    g_auto(TsBoxes) boxes;
    ts_boxes_init(&boxes, &problem);
    *work = ts_tiles_work(&boxes);
    return true;
}

bool ts_engine_run(const TsProblem *given, TsEngine wanted, TsEngine *used, bool *coarse,
                   GError **error)
{
    TsSources turned;
    TsProblem flat = prepare(given, &turned), *problem = &flat;
    ShellsChoice shells = {.cost = INFINITY};
    if (wanted != TS_ENGINE_TILES)
        shells = choose_shells(problem);
    g_auto(TsBoxes) boxes;
    ts_boxes_init(&boxes, problem);
    bool tiles = shells.cost == INFINITY ||
                 (wanted == TS_ENGINE_AUTO && ts_tiles_cheaper(&boxes, shells.cost));
    *used = tiles ? TS_ENGINE_TILES : TS_ENGINE_SHELLS;
    *coarse = !tiles && shells.coarse;
    if (!(tiles           ? ts_tiles_run(&boxes, error)
          : shells.coarse ? ts_coarse_run(problem, &shells.plan, error)
                          : ts_shells_run(problem, &shells.plan.lattice, error)))
        return false;
    ts_problem_mend_hessian(problem);
    return ts_task_check(problem->task, error);
}
