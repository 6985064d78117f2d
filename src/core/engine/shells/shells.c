/* The shells engine. No source is nearer to a node than R, so for the nodes with R from r₀ to
 * r₀ + width the kernel may be zero inside r₀ and exp(−(r − r₀)/τ) outside. Their φ is then within
 * exp(−width/τ) of 1, well above the FFT's rounding, whatever τ is. */
#include "core/engine/shells/shells.h"

#include <float.h>

#include "core/base/limit.h"
#include "core/engine/simd/kernels.h"
#include "core/engine/tiles/exact.h"

/* The share of the contract left to the FFT's rounding, and to the sources that are cut off. */
#define NOISE_SHARE 0.1
#define CUT_SHARE 0.1
/* Offsets beyond this would need transforms that no memory holds. */
#define MAX_SPAN 1e8
#define MAX_SHELLS 1e7
/* Starting FFTW and touching fresh memory. Only a process's first job pays all of it, but the
 * choice of engine, and so the last digits of a result, must not depend on what ran before. */
#define START_COST 7.5e6

typedef struct {
    const TsProblem *problem;
    const TsLattice *lattice;
    const double *distances;
    double *const *out;
    double nearest, width;

    /* The shell and the sum in hand. */
    int index;
    double radius, inner2, outer2;
    TsSum sum;
    double *table; /* on a cubic lattice, the kernel by squared radius in steps */
} Shells;

static double cutoff(const TsProblem *problem, const TsLattice *lattice)
{
    double neglect = CUT_SHARE * ts_problem_relative_tolerance(problem);
    return problem->tau * log(problem->sources->count / neglect) + lattice->guard + lattice->blur;
}

static void find_reach(const TsLattice *lattice, double radius, int reach[3])
{
    for (int axis = 0; axis < 3; axis++)
        reach[axis] = (int)fmin(radius / lattice->step[axis], MAX_SPAN);
}

/* An FFT convolution's error is about ε times the root mean square of its result, which is at most
 * min(‖k‖₁‖s‖₂, ‖k‖₂‖s‖₁)/√size. The shell is as wide as keeps that below its smallest φ. */
static double shell_width(const TsProblem *problem, const TsLattice *lattice, double farthest)
{
    const double *step = lattice->step;
    double tau = problem->tau, count = problem->sources->count;
    int reach[3];
    find_reach(lattice, farthest + cutoff(problem, lattice), reach);
    double size = ts_convolution_size(&lattice->layout, reach);
    double radius = fmax(farthest + tau, lattice->softening);
    double surface = problem->dim == 3 ? 4 * G_PI * radius * radius : 2 * G_PI * radius;
    double mass = CLAMP(surface * 2 * tau / (step[0] * step[1] * step[2]), 48, size);
    double result = fmin(mass * sqrt(count), sqrt(mass) * count) / sqrt(size);
    double noise = 2 * DBL_EPSILON * fmax(result, 1);
    double room = log(NOISE_SHARE * fmin(ts_problem_relative_tolerance(problem), 1e-3) / noise);
    return tau * room - lattice->guard - lattice->blur;
}

static inline double soften(double r2, double radius)
{
    if (r2 >= radius * radius)
        return sqrt(r2);
    double t = 1 - r2 / (radius * radius), core = TS_SOFTENING_CORE * radius;
    return sqrt(r2 + core * core * t * t * t * t * t);
}

static double weight_at(const Shells *shells, double r2)
{
    if (r2 < shells->inner2 || r2 > shells->outer2)
        return 0;
    return exp((shells->radius - soften(r2, shells->lattice->softening)) / shells->problem->tau);
}

static bool fill_kernel(int j, int k, int count, double *row, const void *data)
{
    const Shells *shells = data;
    const double *step = shells->lattice->step;
    double x[3] = {0, j * step[1], k * step[2]}, across2 = ts_dot(x, x);
    if (across2 > shells->outer2)
        return false;
    int first = (int)fmin(sqrt(fmax(shells->inner2 - across2, 0)) / step[0], count);
    int end = (int)fmin(sqrt(shells->outer2 - across2) / step[0] + 1, count);
    for (int i = first; i < end; i++)
        row[i] = shells->table ? shells->table[i * i + j * j + k * k]
                               : weight_at(shells, i * step[0] * i * step[0] + across2);
    if (shells->sum == TS_SUM_S)
        return first < end;

    int a = ts_sum_axes[shells->sum][0], b = ts_sum_axes[shells->sum][1];
    double inverse_tau = 1 / shells->problem->tau;
    for (int i = first; i < end; i++) {
        x[0] = i * step[0];
        double r = soften(x[0] * x[0] + across2, shells->lattice->softening);
        double inverse = r > 0 ? 1 / r : 0;
        if (a < 0)
            row[i] *= r - shells->radius;
        else if (b < 0)
            row[i] *= x[a] * inverse;
        else
            row[i] *=
                (a == b) * inverse - x[a] * x[b] * inverse * inverse * (inverse + inverse_tau);
    }
    return first < end;
}

static inline int shell_of(const Shells *shells, size_t node)
{
    return (int)((shells->distances[node] - shells->nearest) * (1 / shells->width));
}

static void take_row(int j, int k, const double *row, void *data)
{
    const Shells shells = *(const Shells *)data;
    const int *n = shells.lattice->layout.targets;
    size_t first = ((size_t)k * n[1] + j) * n[0];
    double *out = shells.out[shells.sum] + first;
    /* Later shells overwrite the nodes that are theirs. */
    double nearest = shells.nearest;
    const double *distances = shells.distances + first;
    for (int i = 0; i < n[0]; i++) {
        double fresh = row[i], old = out[i];
        out[i] = (distances[i] - nearest) * (1 / shells.width) >= shells.index ? fresh : old;
    }
}

static void take_logarithms(size_t start, size_t end, void *data)
{
    const Shells shells = *(const Shells *)data;
    double *const *out = shells.out, tau = shells.problem->tau;
    for (int sum = TS_SUM_M; sum < TS_N_SUMS; sum++)
        for (size_t i = start; out[sum] && i < end; i++)
            out[sum][i] /= out[TS_SUM_S][i];
    double spread = tau * log(shells.problem->sources->count);
    for (size_t i = start; i < end; i++) {
        double radius = shells.nearest + shell_of(&shells, i) * shells.width;
        double s = radius - tau * log(out[TS_SUM_S][i]);
        if (shells.lattice->blur == 0)
            s = CLAMP(s, shells.distances[i] - spread, shells.distances[i]);
        out[TS_SUM_S][i] = s;
        if (out[TS_SUM_M])
            out[TS_SUM_M][i] += radius;
    }
}

static bool is_cubic(const TsProblem *problem, const TsLattice *lattice)
{
    return problem->dim == 3 && lattice->step[0] == lattice->step[1] &&
           lattice->step[0] == lattice->step[2];
}

static void run_shell(Shells *shells, TsConvolver *convolver, double farthest)
{
    const TsProblem *problem = shells->problem;
    const TsLattice *lattice = shells->lattice;
    shells->radius = shells->nearest + shells->index * shells->width;
    double inner = shells->radius - lattice->guard - 1e-9 * (1 + shells->radius);
    double outer = fmax(fmin(shells->radius + shells->width, farthest), lattice->softening) +
                   cutoff(problem, lattice);
    shells->inner2 = inner > 0 ? inner * inner : 0;
    shells->outer2 = outer * outer;
    int reach[3];
    find_reach(lattice, outer, reach);

    /* In 3D, far fewer radii occur than nodes. */
    double squares = 1, nodes = 1;
    for (int axis = 0; axis < 3; axis++) {
        double most = MIN(reach[axis], ts_convolution_span(&lattice->layout, axis));
        squares += most * most;
        nodes *= most + 1;
    }
    g_autofree double *table = NULL;
    if (is_cubic(problem, lattice) && 4 * squares < nodes) {
        table = g_new(double, (size_t)squares);
        for (size_t i = 0; i < (size_t)squares; i++)
            table[i] = weight_at(shells, i * lattice->step[0] * lattice->step[0]);
    }
    shells->table = table;

    for (shells->sum = 0; shells->sum < TS_N_SUMS; shells->sum++) {
        TsKernel kernel = {.fill = fill_kernel, .data = shells};
        ts_sum_parity(shells->sum, kernel.odd);
        if (shells->out[shells->sum])
            ts_convolver_run(convolver, &kernel, reach, take_row, shells, problem->task);
    }
}

bool ts_shells_convolve(const TsProblem *problem, const TsLattice *lattice, const double *weights,
                        const double *distances, double *const *out, GError **error)
{
    const int *n = lattice->layout.targets;
    size_t count = (size_t)n[0] * n[1] * n[2];
    double nearest = INFINITY, farthest = 0;
    for (size_t i = 0; i < count; i++) {
        nearest = MIN(nearest, distances[i]);
        farthest = MAX(farthest, distances[i]);
    }
    Shells shells = {
        problem, lattice, distances,
        out,     nearest, .width = fmax(shell_width(problem, lattice, farthest), problem->tau)};
    size_t total = (size_t)((farthest - nearest) * (1 / shells.width)) + 1;

    /* Shells thinner than a step may hold no node. */
    g_autofree bool *occupied = ts_alloc0(total, sizeof *occupied, error);
    if (!occupied)
        return false;
    bool thin = shells.width < fmax(lattice->step[0], fmax(lattice->step[1], lattice->step[2]));
    for (size_t i = 0; i < (thin ? count : total); i++)
        occupied[thin ? (size_t)shell_of(&shells, i) : i] = true;

    int reach[3];
    find_reach(lattice, fmax(farthest, lattice->softening) + cutoff(problem, lattice), reach);
    g_autoptr(TsConvolver) convolver =
        ts_convolver_new(&lattice->layout, reach, &weights, 1, problem->task, error);
    if (!convolver)
        return false;
    for (size_t index = 0; index < total && !ts_task_cancelled(problem->task); index++) {
        shells.index = index;
        if (occupied[index])
            run_shell(&shells, convolver, farthest);
        ts_task_advance(problem->task, 0.9 * (index + 1) / total);
    }
    ts_parallel_ranges(problem->task, count, 4096, take_logarithms, &shells);
    return ts_task_check(problem->task, error);
}

double ts_shells_cost(const TsProblem *problem, const TsLattice *lattice, double nearest,
                      double farthest)
{
    const TsConvolution *layout = &lattice->layout;
    double width = shell_width(problem, lattice, farthest), sums = ts_problem_sum_count(problem);
    if (width < 4 * problem->tau || (farthest - nearest) / width > MAX_SHELLS)
        return INFINITY;
    int reach[3];
    find_reach(lattice, farthest + cutoff(problem, lattice), reach);
    double targets = (double)layout->targets[0] * layout->targets[1] * layout->targets[2];
    double inputs = (double)layout->n[0] * layout->n[1] * layout->n[2], orthant = 1;
    for (int axis = 0; axis < 3; axis++)
        orthant *= MIN(reach[axis], ts_convolution_span(layout, axis)) + 1;

    double count = floor((farthest - nearest) / width) + 1;
    double outermost = ts_convolution_cost(layout, reach);
    find_reach(lattice,
               fmin(nearest + width * (count + 1) / 2, farthest) + cutoff(problem, lattice), reach);
    double typical = ts_convolution_cost(layout, reach) + 1.5 * targets + 30e3;
    /* Kernels overlap, so each node of the orthant is filled in for up to three shells. */
    double kernels = orthant * fmin(count, 2.5) * (is_cubic(problem, lattice) ? 1 : 4);
    return sums * (count * typical + kernels + 2 * targets) + 0.6 * outermost + 14 * targets +
           3 * inputs + START_COST;
}

bool ts_lattice_of_nodes(const TsProblem *problem, TsLattice *lattice)
{
    const TsBounds *bounds = &problem->sources->bounds;
    *lattice = (TsLattice){0};
    for (int axis = 0; axis < 3; axis++) {
        if (fmax(bounds->high[axis], problem->n[axis]) - fmin(bounds->low[axis], 0) > 3 * MAX_SPAN)
            return false;
        lattice->step[axis] = problem->step[axis];
        lattice->layout.low[axis] = (int)bounds->low[axis];
        lattice->layout.n[axis] = (int)(bounds->high[axis] - bounds->low[axis]) + 1;
        lattice->layout.targets[axis] = problem->n[axis];
    }
    const int *n = lattice->layout.n;
    return problem->sources->on_nodes && (double)n[0] * n[1] * n[2] < 4 * TS_MAX_NODES;
}

double *ts_lattice_source_image(const TsProblem *problem, const TsLattice *lattice, GError **error)
{
    const int *low = lattice->layout.low, *n = lattice->layout.n;
    double *const *at = problem->sources->at;
    double *image = ts_alloc0((size_t)n[0] * n[1] * n[2], sizeof *image, error);
    for (size_t k = 0; image && k < problem->sources->count; k++)
        image[(size_t)(((at[2][k] - low[2]) * n[1] + at[1][k] - low[1]) * n[0] + at[0][k] -
                       low[0])] = 1;
    return image;
}

static void finish_range(size_t start, size_t end, void *data)
{
    ts_problem_finish(data, start, end - start);
}

bool ts_shells_run(const TsProblem *problem, const TsLattice *lattice, GError **error)
{
    size_t count = ts_problem_nodes(problem);
    g_autofree double *distances = ts_alloc(count, sizeof *distances, error);
    g_autofree double *image = distances ? ts_lattice_source_image(problem, lattice, error) : NULL;
    TsProblem exact = *problem;
    exact.cell = 1;
    exact.out[TS_SUM_S] = distances;
    if (!image || !ts_exact_run(&exact, error) ||
        !ts_shells_convolve(problem, lattice, image, distances, problem->out, error))
        return false;
    ts_parallel_ranges(problem->task, count, 4096, finish_range, (void *)problem);
    return ts_task_check(problem->task, error);
}
