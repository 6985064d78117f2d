#include "core/geodesic/relaxation.h"

#include <math.h>
#include <string.h>

#include "core/base/limit.h"

/* A start's strength, and below what φ is dropped, short of the slow denormals. */
#define SOURCE 1e290
#define FAINTEST 1e-290
#define RANGE_IN_FOLDS 1200
/* A round of sweeps cuts the error by this many factors of e; the first, by as many more as φ
 * falls. */
#define ROUND_FOLDS 20
#define SPAN 256

/* Consecutive nodes that have the same neighbours. */
typedef struct {
    uint32_t first, count, neighbours;
} Run;

typedef struct {
    const TsStencil *stencil;
    GArray *runs;
    const double *inverses; /* of each node's diagonal; NULL if all are `inverse` */
    double inverse;
    double *phi, *residuals;
    const double *now; /* the correction to φ */
    double *next;      /* it comes holding the one before `now` */
    double weight, tolerance;
    atomic_bool unsettled;
} Sweep;

/* A start is a run of its own, with this bit among its neighbours. */
#define IS_START (1u << 31)

/* Bounds the spectrum of Jacobi's matrix, by the lowest mode of the whole box. */
static double spectral_radius(const TsStencil *stencil)
{
    const TsMedium *medium = stencil->medium;
    double sum = 0;
    for (int i = 0; i < stencil->count; i++) {
        double term = stencil->weights[i];
        for (int part = 0; part < 2 && stencil->ways[i][part] >= 0; part++) {
            int axis = stencil->ways[i][part] / 2;
            term *= cos(G_PI / (medium->grid.n[axis] + 1));
        }
        sum += term;
    }
    return sum / ts_stencil_diagonal(stencil, medium->fastest);
}

double ts_relaxation_sweeps(const TsStencil *stencil, double folds)
{
    return folds < RANGE_IN_FOLDS ? (folds + ROUND_FOLDS) / acosh(1 / spectral_radius(stencil)) + 1
                                  : INFINITY;
}

static GArray *find_runs(const TsStencil *stencil, const TsPlace *starts, int n_starts,
                         const double *times)
{
    g_autoptr(GHashTable) start_nodes = g_hash_table_new(NULL, NULL);
    double latest = 0;
    for (int s = 0; s < n_starts; s++) {
        g_hash_table_add(start_nodes, GSIZE_TO_POINTER(starts[s].node));
        latest = fmax(latest, times[starts[s].node]);
    }
    GArray *runs = g_array_new(FALSE, FALSE, sizeof(Run));
    Run *run = NULL;
    for (size_t node = 0; node < ts_grid_count(&stencil->medium->grid); node++) {
        if (isinf(times[node]))
            continue;
        uint32_t neighbours = ts_stencil_neighbours(stencil, node);
        if (times[node] <= latest && g_hash_table_contains(start_nodes, GSIZE_TO_POINTER(node)))
            neighbours |= IS_START;
        if (!run || run->first + run->count != node || run->neighbours != neighbours ||
            run->count == SPAN) {
            g_array_append_vals(runs, &(Run){(uint32_t)node, 0, neighbours}, 1);
            run = &g_array_index(runs, Run, runs->len - 1);
        }
        run->count++;
    }
    return runs;
}

/* Jacobi's step on a run: the weighted sum of the neighbours and a start's `source`, over the
 * diagonal. */
static void average(const Sweep *sweep, const Run *run, const double *values, double source,
                    double *restrict sums)
{
    const TsStencil *stencil = sweep->stencil;
    size_t count = run->count;
    for (size_t i = 0; i < count; i++)
        sums[i] = run->neighbours & IS_START ? source * sweep->inverse : 0;
    for (uint32_t bits = run->neighbours & ~IS_START; bits;) {
        const double *rows[6];
        double weights[6];
        for (int k = 0; k < 6; k++, bits &= bits ? bits - 1 : 0) {
            rows[k] = values + run->first + (bits ? stencil->offsets[__builtin_ctz(bits)] : 0);
            weights[k] = bits ? stencil->weights[__builtin_ctz(bits)] * sweep->inverse : 0;
        }
        for (size_t i = 0; i < count; i++)
            sums[i] += (weights[0] * rows[0][i] + weights[1] * rows[1][i]) +
                       (weights[2] * rows[2][i] + weights[3] * rows[3][i]) +
                       (weights[4] * rows[4][i] + weights[5] * rows[5][i]);
    }
    for (size_t i = 0; sweep->inverses && i < count; i++)
        sums[i] *= sweep->inverses[run->first + i];
}

static void sweep_runs(size_t start, size_t end, void *data)
{
    const Sweep *sweep = data;
    double sums[SPAN], weight = sweep->weight;
    for (size_t r = start; r < end; r++) {
        const Run *run = &g_array_index(sweep->runs, Run, r);
        const double *residuals = sweep->residuals + run->first;
        double *next = sweep->next + run->first;
        average(sweep, run, sweep->now, 0, sums);
        for (size_t i = 0, count = run->count; i < count; i++) {
            double value = next[i] + weight * (sums[i] + residuals[i] - next[i]);
            next[i] = fabs(value) < FAINTEST ? 0 : value;
        }
    }
}

/* A residual that is small enough counts as 0. Else the rounding of its correction would travel on
 * as a wave, which fades more slowly than φ does in a narrow part, and would drown φ there. */
static void find_residuals(size_t start, size_t end, void *data)
{
    Sweep *sweep = data;
    bool settled = true;
    double sums[SPAN];
    for (size_t r = start; r < end; r++) {
        const Run *run = &g_array_index(sweep->runs, Run, r);
        average(sweep, run, sweep->phi, SOURCE, sums);
        for (size_t i = 0, count = run->count; i < count; i++) {
            double phi = sweep->phi[run->first + i], residual = sums[i] - phi;
            double allowed = sweep->tolerance * phi;
            settled &= fabs(residual) < allowed && allowed > FAINTEST;
            sweep->residuals[run->first + i] = fabs(residual) < allowed / 8 ? 0 : residual;
        }
    }
    if (!settled)
        sweep->unsettled = true;
}

bool ts_relax(const TsStencil *stencil, const TsPlace *starts, int n_starts, double most_sweeps,
              double *logs, TsTask *task, GError **error)
{
    const TsMedium *medium = stencil->medium;
    size_t count = ts_grid_count(&medium->grid);
    g_autofree double *arrays =
        ts_alloc0(count, (medium->slowness ? 4 : 3) * sizeof(double), error);
    if (!arrays)
        return false;
    for (size_t i = 0; medium->slowness && i < count; i++)
        arrays[3 * count + i] = 1 / ts_stencil_diagonal(stencil, medium->slowness[i]);
    g_autoptr(GArray) runs = find_runs(stencil, starts, n_starts, logs);
    double radius = spectral_radius(stencil), latest = 0;
    for (size_t i = 0; i < count; i++) {
        latest = isinf(logs[i]) ? latest : MAX(latest, logs[i]);
        logs[i] = 0;
    }
    double first_round =
        ts_relaxation_sweeps(stencil, latest * stencil->rate / ts_grid_cell(&medium->grid));
    most_sweeps = fmin(most_sweeps, 2 * ts_relaxation_sweeps(stencil, RANGE_IN_FOLDS - 1));

    /* A relative residual adds up along a random walk from the start, of about 1 / (1 − radius)
     * steps for each fold. This leaves log φ within about 1e-3. */
    Sweep sweep = {stencil,
                   runs,
                   medium->slowness ? arrays + 3 * count : NULL,
                   medium->slowness ? 1 : 1 / ts_stencil_diagonal(stencil, medium->slowest),
                   logs,
                   arrays + 2 * count,
                   .tolerance = fmax(1e-6 * (1 - radius), 1e-12)};
    for (int done = 0; !ts_task_cancelled(task);) {
        sweep.unsettled = false;
        ts_parallel_ranges(task, runs->len, 1024, find_residuals, &sweep);
        if (!sweep.unsettled)
            break;
        if (done > most_sweeps)
            return ts_fail(error, TS_ERROR_LIMIT, _("The iteration does not settle."));
        int length = (int)(done ? ts_relaxation_sweeps(stencil, 0) : first_round);
        memset(arrays, 0, 2 * count * sizeof *arrays);
        sweep.weight = 1;
        for (int step = 0; step < length && !ts_task_cancelled(task); step++) {
            sweep.now = arrays + step % 2 * count;
            sweep.next = arrays + (step + 1) % 2 * count;
            ts_parallel_ranges(task, runs->len, 1024, sweep_runs, &sweep);
            sweep.weight = 1 / (1 - radius * radius * (step ? sweep.weight : 2) / 4);
            ts_task_advance(task, 1 - exp(-++done / first_round));
        }
        for (size_t i = 0; i < count; i++)
            logs[i] += arrays[length % 2 * count + i];
    }
    for (size_t i = 0; i < count; i++)
        logs[i] = log(logs[i]);
    return ts_task_check(task, error);
}
