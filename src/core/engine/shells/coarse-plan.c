/* Chooses a coarse lattice and its stencils so that the contract holds, and estimates the cost. */
#include "core/engine/shells/coarse.h"

#include "core/base/limit.h"

#define MAX_FACTOR 64
/* The share of the contract that the table's errors may take. They are for 2D; 3D adds a little. */
#define ERROR_SHARE 0.5

/* With this many taps, this softening radius in lattice steps, and a step of up to `ratio` × τ, the
 * worst errors on a unit lattice are these. build-aux/coarse-errors prints the rows, cheapest
 * first. */
typedef struct {
    int taps, radius;
    double ratio, s, mean, gradient, hessian;
} Stencil;

static const Stencil stencils[] = {
    {8, 6, 0.25, 8.3e-04, 8.2e-04, 2.8e-03, 1.1e-02},
    {8, 6, 0.5, 8.3e-04, 2.9e-03, 3.4e-03, 1.4e-02},
    {8, 6, 0.8, 2.9e-03, 1.2e-02, 5.6e-03, 3.1e-02},
    {8, 6, 1, 5.6e-03, 3.2e-02, 1.0e-02, 7.1e-02},
    {8, 7, 0.25, 4.1e-04, 4.0e-04, 1.1e-03, 4.6e-03},
    {8, 7, 0.5, 5.1e-04, 1.9e-03, 1.4e-03, 7.1e-03},
    {8, 7, 0.8, 1.5e-03, 7.5e-03, 2.5e-03, 1.7e-02},
    {8, 7, 1, 3.3e-03, 2.3e-02, 4.3e-03, 2.7e-02},
    {8, 8, 0.25, 2.1e-04, 2.0e-04, 4.7e-04, 1.9e-03},
    {8, 8, 0.5, 2.7e-04, 1.2e-03, 6.8e-04, 3.0e-03},
    {8, 8, 0.8, 1.1e-03, 5.7e-03, 1.5e-03, 8.5e-03},
    {8, 8, 1, 2.7e-03, 2.3e-02, 2.8e-03, 2.0e-02},
    {10, 8, 0.25, 1.0e-04, 1.0e-04, 2.0e-04, 1.2e-03},
    {10, 8, 0.5, 1.2e-04, 4.3e-04, 3.0e-04, 2.2e-03},
    {10, 8, 0.8, 3.5e-04, 2.4e-03, 8.0e-04, 5.1e-03},
    {10, 8, 1, 1.2e-03, 8.4e-03, 1.6e-03, 1.1e-02},
    {12, 8, 0.25, 6.2e-05, 6.2e-05, 9.9e-05, 7.9e-04},
    {12, 8, 0.5, 6.4e-05, 1.8e-04, 2.1e-04, 1.5e-03},
    {12, 8, 0.8, 2.5e-04, 1.3e-03, 6.4e-04, 4.3e-03},
    {12, 8, 1, 6.0e-04, 4.9e-03, 1.2e-03, 9.6e-03},
    {10, 10, 0.25, 2.3e-05, 3.7e-05, 3.1e-05, 2.3e-04},
    {10, 10, 0.5, 3.4e-05, 1.4e-04, 7.7e-05, 3.6e-04},
    {10, 10, 0.8, 1.5e-04, 1.2e-03, 2.6e-04, 1.5e-03},
    {10, 10, 1, 6.6e-04, 7.0e-03, 5.3e-04, 3.7e-03},
    {12, 10, 0.25, 1.6e-05, 2.5e-05, 1.5e-05, 1.1e-04},
    {12, 10, 0.5, 2.4e-05, 6.1e-05, 3.8e-05, 2.3e-04},
    {12, 10, 0.8, 8.3e-05, 5.1e-04, 1.2e-04, 9.0e-04},
    {12, 10, 1, 2.4e-04, 2.5e-03, 2.9e-04, 2.0e-03},
    {14, 11, 0.25, 9.6e-06, 1.4e-05, 3.2e-06, 2.7e-05},
    {14, 11, 0.5, 1.4e-05, 3.8e-05, 1.0e-05, 6.7e-05},
    {14, 11, 0.8, 3.3e-05, 2.3e-04, 3.3e-05, 2.7e-04},
    {14, 11, 1, 1.1e-04, 9.0e-04, 1.2e-04, 8.2e-04},
    {16, 13, 0.25, 4.4e-06, 6.6e-06, 3.4e-07, 2.6e-06},
    {16, 13, 0.5, 7.0e-06, 1.9e-05, 1.3e-06, 8.2e-06},
    {16, 13, 0.8, 1.7e-05, 8.9e-05, 5.6e-06, 4.0e-05},
    {16, 13, 1, 5.0e-05, 3.5e-04, 2.2e-05, 1.5e-04},
};

static const Stencil *choose_stencil(const TsProblem *problem, double step, bool gathers)
{
    double share = problem->dim == 3 ? ERROR_SHARE / 1.25 : ERROR_SHARE;
    if (!gathers)
        share *= 1.8; /* spreading alone makes half of the error */
    for (const Stencil *row = stencils; row < stencils + G_N_ELEMENTS(stencils); row++) {
        const double errors[TS_N_SUMS] = {[TS_SUM_S] = row->s * step,
                                          [TS_SUM_M] = row->mean * step,
                                          [TS_SUM_X] = row->gradient,
                                          [TS_SUM_XX] = row->hessian / step};
        bool fits = step <= row->ratio * problem->tau * (1 + 1e-9);
        /* The looser contract on S at large τ goes unused, so that S keeps close to its bounds. */
        for (int sum = 0; sum < TS_N_SUMS; sum++)
            fits &= !ts_problem_has(problem, sum) ||
                    errors[sum] <= share * fmin(ts_problem_tolerance(problem, sum),
                                                sum == TS_SUM_S ? 1e-3 : INFINITY);
        if (fits)
            return row;
    }
    return NULL;
}

bool ts_coarse_plan(const TsProblem *problem, double spacing, TsCoarsePlan *plan)
{
    const TsSources *sources = problem->sources;
    *plan = (TsCoarsePlan){0};
    TsLattice *lattice = &plan->lattice;
    double widest = 0, diagonal2 = 0;
    bool spreads[3], gathers = false;
    for (int axis = 0; axis < 3; axis++) {
        double factor = CLAMP(floor(spacing / problem->step[axis] + 1e-9), 1, MAX_FACTOR);
        plan->factor[axis] = axis < problem->dim ? (int)factor : 1;
        lattice->step[axis] = plan->factor[axis] * problem->step[axis];
        spreads[axis] = axis < problem->dim && (plan->factor[axis] > 1 || !sources->on_nodes);
        gathers |= plan->factor[axis] > 1;
        if (spreads[axis]) {
            widest = fmax(widest, lattice->step[axis]);
            diagonal2 += lattice->step[axis] * lattice->step[axis];
        }
    }
    const Stencil *stencil = widest > 0 ? choose_stencil(problem, widest, gathers) : NULL;
    if (!stencil)
        return false;
    int taps = stencil->taps;
    lattice->softening = stencil->radius * widest;
    lattice->blur = sqrt(diagonal2) / 2;
    lattice->guard = (taps / 2.0 + 1) * widest + lattice->blur;

    TsConvolution *layout = &lattice->layout;
    double cover = 1;
    for (int axis = 0; axis < 3; axis++) {
        int spread = plan->spread_taps[axis] = spreads[axis] ? taps : 1;
        plan->gather_taps[axis] = plan->factor[axis] > 1 && problem->n[axis] > 1 ? taps : 1;
        layout->targets[axis] =
            (problem->n[axis] - 1) / plan->factor[axis] + plan->gather_taps[axis];
        double low = floor(ts_lattice_position(plan, axis, sources->bounds.low[axis]));
        double high = floor(ts_lattice_position(plan, axis, sources->bounds.high[axis]));
        cover *= fmax(high, layout->targets[axis]) - fmin(low, 0);
        if (cover > TS_MAX_NODES)
            return false;
        layout->low[axis] = (int)low - (spread - 1) / 2;
        layout->n[axis] = (int)(high - low) + spread;
    }
    return true;
}

bool ts_coarse_work(const TsProblem *problem, const TsCoarsePlan *plan, double nearest,
                    double farthest, TsWork *work)
{
    const TsLattice *lattice = &plan->lattice;
    const TsBounds *bounds = &problem->sources->bounds;
    double sums = ts_problem_sum_count(problem), count = problem->sources->count;
    /* The nodes of a tip, in whole vectors along x, and the share of the tips that meet the grid.
     */
    double tip = problem->dim == 3 ? 0.62 : 0.85, within = 1;
    for (int axis = 0; axis < problem->dim; axis++) {
        double across = 2 * lattice->softening / problem->step[axis];
        tip *= fmin(across, problem->n[axis]) + (axis == 0 ? 14 : 0);
        within *=
            fmin((problem->n[axis] + across) / (bounds->high[axis] - bounds->low[axis] + 1), 1);
    }
    double margin = lattice->blur + ts_lattice_lead(plan, 0) * lattice->step[0];
    if (!ts_shells_work(problem, lattice, nearest, farthest + margin, work))
        return false;
    work->of[TS_WORK_SOURCE] = count;
    work->of[TS_WORK_TAP] = count * ts_volume(plan->spread_taps);
    /* Between the nodes, the exponentials take as long as two sums. */
    if (problem->sources->on_nodes)
        work->of[TS_WORK_STAMP] = count * within * tip * sums;
    else
        work->of[TS_WORK_TIP] = count * within * tip * (sums + 2);
    /* Patches of the lattice overlap, so its nodes weigh more than the grid's. */
    work->of[TS_WORK_GATHER] =
        (sums + 0.5) * (ts_problem_nodes(problem) + 4.0 * ts_volume(lattice->layout.targets));
    return true;
}
