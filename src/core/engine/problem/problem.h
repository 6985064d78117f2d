/* What an engine is asked: the sums of docs/method.md at every node of a grid. */
#pragma once

#include "core/sources/sources.h"

/* An engine's outputs, and the sums behind them. With e = exp(−r/τ) and u = (X − Y)/r they are Σe,
 * Σe·r, Σe·u and Σe·[(I − uuᵀ)/r − uuᵀ/τ]. */
typedef enum {
    TS_SUM_S,
    TS_SUM_M,
    TS_SUM_X,
    TS_SUM_Y,
    TS_SUM_Z,
    TS_SUM_XX,
    TS_SUM_XY,
    TS_SUM_YY,
    TS_SUM_XZ,
    TS_SUM_YZ,
    TS_SUM_ZZ,
    TS_N_SUMS
} TsSum;

/* The axes that a sum is a derivative along, or −1. */
static const int ts_sum_axes[TS_N_SUMS][2] = {{-1, -1}, {-1, -1}, {0, -1}, {1, -1}, {2, -1}, {0, 0},
                                              {0, 1},   {1, 1},   {0, 2},  {1, 2},  {2, 2}};

/* The axes along which a sum's kernel is odd. */
static inline void ts_sum_parity(TsSum sum, bool odd[3])
{
    for (int axis = 0; axis < 3; axis++)
        odd[axis] = (ts_sum_axes[sum][0] == axis) != (ts_sum_axes[sum][1] == axis);
}

typedef struct TsKernels TsKernels;

/* Lengths are in cells. */
typedef struct {
    int dim;
    int n[3];
    double step[3];
    const TsSources *sources;
    double tau;
    int order; /* of the highest derivative wanted: 0, 1 or 2 */
    bool mean; /* whether M is wanted */
    bool wide; /* and it averages distances too far apart for float */
    /* The outputs are in the input's units, of which a cell has `cell`. Exactly the sums that
     * ts_problem_has() names have an array. */
    double cell;
    double *out[TS_N_SUMS];
    const TsKernels *kernels;
    TsTask *task;
} TsProblem;

static inline size_t ts_problem_nodes(const TsProblem *problem)
{
    return (size_t)problem->n[0] * problem->n[1] * problem->n[2];
}

static inline size_t ts_problem_index(const TsProblem *problem, int i, int j, int k)
{
    return ((size_t)k * problem->n[1] + j) * problem->n[0] + i;
}

bool ts_problem_has(const TsProblem *problem, TsSum sum);
int ts_problem_sum_count(const TsProblem *problem);

/* The accuracy contract on a sum, in cells. */
double ts_problem_tolerance(const TsProblem *problem, TsSum sum);

/* The relative error in φ that would use up the contract on one of the sums wanted. */
double ts_problem_relative_tolerance(const TsProblem *problem);

/* Turns `count` nodes from `first` into outputs. They come in cells, with S done and the other sums
 * divided by φ. */
void ts_problem_finish(const TsProblem *problem, size_t first, size_t count);

/* What ts_problem_finish() takes, at one point given in steps, summed in double. */
void ts_problem_sum_directly(const TsProblem *problem, double *const at[3], size_t count,
                             const double point[3], double sums[TS_N_SUMS]);

/* Recomputes in double the nodes so near a source that 1/r outruns the engines' precision. */
void ts_problem_mend_hessian(const TsProblem *problem);
