#include "core/engine/problem/problem.h"

#include <string.h>

bool ts_problem_has(const TsProblem *problem, TsSum sum)
{
    const int *axes = ts_sum_axes[sum];
    if (sum == TS_SUM_M)
        return problem->mean;
    return (axes[0] >= 0) + (axes[1] >= 0) <= problem->order &&
           MAX(axes[0], axes[1]) < problem->dim;
}

int ts_problem_sum_count(const TsProblem *problem)
{
    int count = 0;
    for (int sum = 0; sum < TS_N_SUMS; sum++)
        count += ts_problem_has(problem, sum);
    return count;
}

double ts_problem_tolerance(const TsProblem *problem, TsSum sum)
{
    if (sum == TS_SUM_S)
        return fmax(1e-3, 1e-5 * problem->tau);
    return sum >= TS_SUM_XX ? 1e-3 * fmax(1, 1 / problem->tau) : 1e-3;
}

double ts_problem_relative_tolerance(const TsProblem *problem)
{
    double tolerance = fmin(ts_problem_tolerance(problem, TS_SUM_S) / problem->tau, 0.25);
    /* A neglected source lies some 20 τ beyond the mean, and its u may differ by 2. */
    if (problem->mean)
        tolerance = fmin(tolerance, 1e-3 / (20 * problem->tau));
    if (problem->order > 0)
        tolerance = fmin(tolerance, problem->order == 1 ? 5e-4 : 1e-4);
    return tolerance;
}

/* |∇S| ≤ 1 holds exactly, so rounding may not break it. Near 1, 2/(1 + s) is just under 1/√s. */
static inline void limit_length(double *const *parts, int dim, size_t first, size_t count)
{
    double *restrict x = parts[0], *restrict y = parts[1], *restrict z = parts[2];
    for (size_t i = first; i < first + count; i++) {
        double square = x[i] * x[i] + (dim > 1 ? y[i] * y[i] : 0) + (dim > 2 ? z[i] * z[i] : 0);
        /* Only choices between ready values, so that the loop runs on vectors. */
        double excess = square - 1, over = excess > 0 ? excess : 0;
        double factor = 1 / (1 + over / 2 + MIN(4 * over, 0x1p-51));
        x[i] *= factor;
        if (dim > 1)
            y[i] *= factor;
        if (dim > 2)
            z[i] *= factor;
    }
}

void ts_problem_finish(const TsProblem *problem, size_t first, size_t count)
{
    double *const *out = problem->out;
    double cell = problem->cell;
    for (int sum = TS_SUM_S; sum <= TS_SUM_M && cell != 1; sum++)
        for (size_t i = first; out[sum] && i < first + count; i++)
            out[sum][i] *= cell;
    if (problem->order == 0)
        return;
    if (problem->dim == 3)
        limit_length(out + TS_SUM_X, 3, first, count);
    else if (problem->dim == 2)
        limit_length(out + TS_SUM_X, 2, first, count);
    else
        limit_length(out + TS_SUM_X, 1, first, count);
    double inverse_tau = 1 / problem->tau, inverse_cell = 1 / cell;
    for (int sum = TS_SUM_XX; sum < TS_N_SUMS; sum++) {
        const double *a = out[TS_SUM_X + ts_sum_axes[sum][0]];
        const double *b = out[TS_SUM_X + ts_sum_axes[sum][1]];
        for (size_t i = first; out[sum] && a && b && i < first + count; i++)
            out[sum][i] = (out[sum][i] + a[i] * b[i] * inverse_tau) * inverse_cell;
    }
}

void ts_problem_sum_directly(const TsProblem *problem, double *const at[3], size_t count,
                             const double point[3], double sums[TS_N_SUMS])
{
    double tau = problem->tau, nearest = INFINITY;
    memset(sums, 0, TS_N_SUMS * sizeof *sums);
    for (size_t k = 0; k < count; k++) {
        double u[3] = {0};
        for (int axis = 0; axis < ts_axes(problem->dim); axis++)
            u[axis] = (point[axis] - at[axis][k]) * problem->step[axis];
        if (ts_dot(u, u) > (nearest + 40 * tau) * (nearest + 40 * tau))
            continue;
        /* The weights are relative to the nearest source so far. */
        for (int sum = 0; k > 0 && ts_length(u) < nearest && sum < TS_N_SUMS; sum++)
            sums[sum] *= exp((ts_length(u) - nearest) / tau);
        nearest = fmin(nearest, ts_length(u));
        double r = ts_length(u), weight = exp((nearest - r) / tau), inverse = r > 0 ? 1 / r : 0;
        sums[TS_SUM_S] += weight;
        sums[TS_SUM_M] += weight * r;
        for (int axis = 0; axis < 3; axis++)
            sums[TS_SUM_X + axis] += weight * (u[axis] *= inverse);
        for (int sum = TS_SUM_XX; sum < TS_N_SUMS; sum++) {
            int a = ts_sum_axes[sum][0], b = ts_sum_axes[sum][1];
            sums[sum] += weight * ((a == b) * inverse - u[a] * u[b] * (inverse + 1 / tau));
        }
    }
    for (int sum = TS_SUM_M; sum < TS_N_SUMS; sum++)
        sums[sum] /= sums[TS_SUM_S];
    sums[TS_SUM_S] = nearest - tau * log(sums[TS_SUM_S]);
}

/* A source nearer than this to a node adds over 25 to H, which must be right to 0.001. */
#define TOO_NEAR 0.04

typedef struct {
    const TsProblem *problem;
    GArray *nodes;
} Mending;

static void mend_node(size_t index, G_GNUC_UNUSED int worker, void *data)
{
    const Mending *mending = data;
    const TsProblem *problem = mending->problem;
    const double *node = (const double *)mending->nodes->data + 3 * index;
    double sums[TS_N_SUMS];
    ts_problem_sum_directly(problem, problem->sources->at, problem->sources->count, node, sums);
    size_t place = ts_problem_index(problem, node[0], node[1], node[2]);
    for (int sum = 0; sum < TS_N_SUMS; sum++)
        if (problem->out[sum])
            problem->out[sum][place] = sums[sum];
    ts_problem_finish(problem, place, 1);
}

void ts_problem_mend_hessian(const TsProblem *problem)
{
    const TsSources *sources = problem->sources;
    if (problem->order < 2 || sources->on_nodes)
        return;
    g_autoptr(GArray) nodes = g_array_new(FALSE, FALSE, 3 * sizeof(double));
    g_autoptr(GHashTable) listed = g_hash_table_new(NULL, NULL);
    for (size_t k = 0; k < sources->count; k++) {
        double node[3], offset[3];
        for (int axis = 0; axis < 3; axis++) {
            node[axis] = CLAMP(rint(sources->at[axis][k]), 0, problem->n[axis] - 1);
            offset[axis] = (node[axis] - sources->at[axis][k]) * problem->step[axis];
        }
        /* What counts is weight / distance, and the engine's S gives the weight. */
        double distance = ts_length(offset);
        size_t index = ts_problem_index(problem, node[0], node[1], node[2]);
        if (distance == 0 || distance >= TOO_NEAR)
            continue;
        double weight =
            exp((problem->out[TS_SUM_S][index] / problem->cell - distance) / problem->tau);
        if (distance < TOO_NEAR * weight && g_hash_table_add(listed, GSIZE_TO_POINTER(index + 1)))
            g_array_append_vals(nodes, node, 1);
    }
    ts_parallel_for(problem->task, nodes->len, mend_node, &(Mending){problem, nodes});
}
