/* Gauss–Seidel passes in every diagonal direction, with Godunov's upwind update (Zhao, "A fast
 * sweeping method for eikonal equations", 2005), until nothing changes. */
#include "core/fields/sweep.h"

#include "core/base/limit.h"

/* Nodes are skipped until a neighbour changes. */
enum {
    SETTLED,
    STALE,
    SEED
};

typedef struct {
    double value, spacing;
} Upwind;

/* The largest root of Σ max(u − value, 0)² / spacing² = 1. */
static double solve(Upwind *sides, int count)
{
    for (int i = 1; i < count; i++) {
        for (int j = i; j > 0 && sides[j].value < sides[j - 1].value; j--) {
            Upwind lower = sides[j];
            sides[j] = sides[j - 1];
            sides[j - 1] = lower;
        }
    }
    double base = sides[0].value, rise = sides[0].spacing;
    double a = 1 / (rise * rise), b = 0, c = -1;
    for (int i = 1; i < count && base + rise > sides[i].value; i++) {
        double weight = 1 / (sides[i].spacing * sides[i].spacing), above = sides[i].value - base;
        a += weight;
        b += weight * above;
        c += weight * above * above;
        rise = (b + sqrt(fabs(b * b - a * c))) / a;
    }
    return base + rise;
}

static bool update(const TsGrid *grid, const int node[3], double *values, uint8_t *states)
{
    size_t index = ts_grid_index(grid, node[0], node[1], node[2]);
    if (states[index] != STALE)
        return false;
    states[index] = SETTLED;
    const size_t strides[3] = {1, grid->n[0], (size_t)grid->n[0] * grid->n[1]};
    size_t around[3][2] = {0};
    int dim = ts_axes(grid->dim);
    Upwind sides[3] = {0};
    for (int axis = 0; axis < dim; axis++) {
        around[axis][0] = node[axis] > 0 ? index - strides[axis] : index;
        around[axis][1] = node[axis] + 1 < grid->n[axis] ? index + strides[axis] : index;
        sides[axis] =
            (Upwind){MIN(values[around[axis][0]], values[around[axis][1]]), grid->spacing[axis]};
    }
    double value = solve(sides, dim);
    if (!(value < values[index] * (1 - 1e-12)))
        return false;
    values[index] = value;
    for (int axis = 0; axis < dim; axis++)
        for (int side = 0; side < 2; side++)
            if (states[around[axis][side]] == SETTLED && values[around[axis][side]] > value)
                states[around[axis][side]] = STALE;
    return true;
}

static void seed(const TsGrid *grid, const TsSources *sources, const double *exact, double *values,
                 uint8_t *states)
{
    double reach = 0;
    for (int axis = 0; axis < grid->dim && !sources->on_nodes; axis++)
        reach = fmax(reach, grid->spacing[axis]);
    bool any_outside = false;
    for (int axis = 0; axis < 3; axis++)
        any_outside |=
            sources->bounds.low[axis] < 0 || sources->bounds.high[axis] > grid->n[axis] - 1;
    for (size_t i = 0; i < ts_grid_count(grid); i++) {
        bool known = exact[i] <= reach;
        if (any_outside) {
            int node[3];
            ts_grid_node(grid, i, node);
            for (int axis = 0; axis < grid->dim; axis++)
                known |= node[axis] == 0 || node[axis] == grid->n[axis] - 1;
        }
        values[i] = known ? exact[i] : INFINITY;
        states[i] = known ? SEED : STALE;
    }
}

bool ts_sweep_compute(const TsGrid *grid, const TsSources *sources, const double *exact,
                      double *out, TsTask *task, GError **error)
{
    g_autofree uint8_t *states = ts_alloc(ts_grid_count(grid), 1, error);
    if (!states)
        return false;
    seed(grid, sources, exact, out, states);
    const int *n = grid->n;
    bool changed = true;
    for (unsigned pass = 0; changed; pass++) {
        changed = false;
        for (int row = 0; row < n[1] * n[2] && !ts_task_cancelled(task); row++) {
            int j = row % n[1], k = row / n[1];
            int node[3] = {0, pass & 2 ? n[1] - 1 - j : j, pass & 4 ? n[2] - 1 - k : k};
            for (int i = 0; i < n[0]; i++) {
                node[0] = pass & 1 ? n[0] - 1 - i : i;
                changed |= update(grid, node, out, states);
            }
        }
    }
    return ts_task_check(task, error);
}
