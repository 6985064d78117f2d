#include "core/engine/tiles/exact.h"

#include <string.h>

#include "core/engine/problem/edt.h"
#include "core/engine/tiles/boxes.h"

static void fill_with_infinity(size_t start, size_t end, void *data)
{
    for (size_t i = start; i < end; i++)
        ((double *)data)[i] = INFINITY;
}

bool ts_exact_run(const TsProblem *problem, GError **error)
{
    const TsSources *sources = problem->sources;
    double *out = problem->out[TS_SUM_S];
    bool on_grid = sources->on_nodes;
    for (int axis = 0; axis < 3; axis++)
        on_grid &= sources->bounds.low[axis] >= 0 && sources->bounds.high[axis] < problem->n[axis];
    if (!on_grid) {
        TsProblem exact = *problem;
        exact.tau = exact.order = exact.mean = 0;
        memset(exact.out + TS_SUM_M, 0, (TS_N_SUMS - TS_SUM_M) * sizeof *exact.out);
        g_auto(TsBoxes) boxes;
        ts_boxes_init(&boxes, &exact);
        return ts_tiles_run(&boxes, error);
    }
    ts_parallel_ranges(problem->task, ts_problem_nodes(problem), 1 << 16, fill_with_infinity, out);
    for (size_t k = 0; k < sources->count; k++)
        out[ts_problem_index(problem, sources->at[0][k], sources->at[1][k], sources->at[2][k])] = 0;
    return ts_edt(out, problem->n, problem->step, problem->cell, problem->task, error);
}
