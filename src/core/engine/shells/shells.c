/* The shells engine. No source is nearer to a node than R, so for the nodes with R from r₀ to
 * r₀ + width the kernel may be zero inside r₀ and exp(−(r − r₀)/τ) outside. Their φ is then within
 * exp(−width/τ) of 1, well above the FFT's rounding, whatever τ is. */
#include "core/engine/shells/shells.h"

#include <float.h>
#include <string.h>

#include "core/base/limit.h"
#include "core/engine/simd/kernels.h"
#include "core/engine/tiles/exact.h"

/* The share of the contract left to the FFT's rounding, and to the sources that are cut off. */
#define NOISE_SHARE 0.1
#define CUT_SHARE 0.1
/* Offsets beyond this would need transforms that no memory holds. */
#define MAX_SPAN 1e8
#define MAX_SHELLS 1e7
/* In τ, for each dimension of the outline: about how far past its width a shell resolves nodes. */
#define GAIN_PER_DIMENSION 2
#define MOST_GAIN 8
/* A long grid is cut into pieces of at least this many nodes, this length, and this many reaches.
 */
#define PIECE_NODES 131072
#define PIECE_LENGTH 384
#define PIECE_REACHES 6
#define MOST_PIECES 64

typedef enum {
    WAITING,
    IN_HAND, /* the shell in hand resolves it */
    DONE
} NodeState;

typedef struct {
    const TsProblem *problem;
    const TsLattice *lattice;
    double *const *out;
    size_t pitch; /* of its rows */
    double width;
    uint8_t *states;
    double *least; /* for each row, the least R of its waiting nodes */

    /* The shell and the sum in hand. */
    double radius, inner2, outer2;
    TsSum sum, last_sum;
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

/* A node past the shell is taken too if many sources lift its φ as high as one in the shell would.
 * Beside a smooth surface that gains about 5τ for each shell. */
static void take_nodes(const Shells *shells, size_t row, const double *phi)
{
    int count = shells->lattice->layout.targets[0];
    double *s = shells->out[TS_SUM_S] + row * shells->pitch, least = INFINITY;
    uint8_t *states = shells->states + row * count;
    double end = shells->radius + shells->width,
           enough = exp(-shells->width / shells->problem->tau);
    for (int i = 0; i < count; i++) {
        if (states[i] != WAITING)
            continue;
        if (s[i] <= end || phi[i] >= enough) {
            states[i] = IN_HAND;
            s[i] = phi[i];
        } else {
            least = MIN(least, s[i]);
        }
    }
    shells->least[row] = least;
}

static void take_row(int j, int k, const double *values, void *data)
{
    const Shells shells = *(const Shells *)data;
    const int *n = shells.lattice->layout.targets;
    size_t row = (size_t)k * n[1] + j;
    double *s = shells.out[TS_SUM_S] + row * shells.pitch;
    double *out = shells.out[shells.sum] + row * shells.pitch;
    uint8_t *states = shells.states + row * n[0];
    double offset = shells.sum == TS_SUM_M ? shells.radius : 0, tau = shells.problem->tau;
    if (shells.sum == TS_SUM_S)
        take_nodes(&shells, row, values);
    for (int i = 0; shells.sum != TS_SUM_S && i < n[0]; i++)
        if (states[i] == IN_HAND)
            out[i] = values[i] / s[i] + offset;
    for (int i = 0; shells.sum == shells.last_sum && i < n[0]; i++) {
        if (states[i] == IN_HAND) {
            s[i] = shells.radius - tau * log(s[i]);
            states[i] = DONE;
        }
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

static void survey_rows(size_t start, size_t end, void *data)
{
    const Shells *shells = data;
    const int *n = shells->lattice->layout.targets;
    for (size_t row = start; row < end; row++) {
        const double *distances = shells->out[TS_SUM_S] + row * shells->pitch;
        double least = INFINITY, most = 0;
        for (int i = 0; i < n[0]; i++) {
            least = MIN(least, distances[i]);
            most = MAX(most, distances[i]);
        }
        shells->least[row] = least;
        shells->least[(size_t)n[1] * n[2] + row] = most;
        memset(shells->states + row * n[0], WAITING, n[0]);
    }
}

bool ts_shells_convolve(const TsProblem *problem, const TsLattice *lattice, const double *weights,
                        double *const *out, GError **error)
{
    const int *n = lattice->layout.targets;
    size_t rows = (size_t)n[1] * n[2];
    g_autofree uint8_t *states = ts_alloc(rows, n[0], error);
    g_autofree double *extremes = states ? ts_alloc(2 * rows, sizeof *extremes, error) : NULL;
    g_autofree bool *wanted = extremes ? ts_alloc(rows, sizeof *wanted, error) : NULL;
    if (!wanted)
        return false;
    Shells shells = {problem,          lattice,          out, weights ? n[0] : problem->n[0],
                     .states = states, .least = extremes};
    ts_parallel_ranges(problem->task, rows, 1 + 65536 / n[0], survey_rows, &shells);
    if (!ts_task_check(problem->task, error))
        return false;
    double farthest = 0;
    for (size_t row = 0; row < rows; row++)
        farthest = MAX(farthest, extremes[rows + row]);
    shells.width = fmax(shell_width(problem, lattice, farthest), problem->tau);
    for (int sum = 0; sum < TS_N_SUMS; sum++)
        shells.last_sum = out[sum] ? (TsSum)sum : shells.last_sum;

    int reach[3];
    find_reach(lattice, fmax(farthest, lattice->softening) + cutoff(problem, lattice), reach);
    g_autoptr(TsConvolver) convolver =
        weights ? ts_convolver_new(&lattice->layout, reach, &weights, 1, problem->task, error)
                : ts_lattice_convolver(problem, lattice, reach, error);
    if (!convolver)
        return false;
    ts_convolver_want_rows(convolver, wanted);
    while (ts_task_check(problem->task, error)) {
        shells.radius = INFINITY;
        for (size_t row = 0; row < rows; row++)
            shells.radius = MIN(shells.radius, shells.least[row]);
        if (shells.radius == INFINITY)
            return true;
        double hope = shells.radius + shells.width + MOST_GAIN * problem->tau;
        for (size_t row = 0; row < rows; row++)
            wanted[row] = shells.least[row] <= hope;
        ts_task_advance(problem->task, 0.9 * shells.radius / (farthest + shells.width));
        run_shell(&shells, convolver, farthest);
    }
    return false;
}

static void count_runs(const TsConvolution *layout, const int reach[3], double runs, TsWork *work)
{
    double lines, points;
    ts_convolution_count(layout, reach, &lines, &points);
    work->of[TS_WORK_FFT_LINE] += runs * lines;
    work->of[TS_WORK_FFT_POINT] += runs * points;
}

bool ts_shells_work(const TsProblem *problem, const TsLattice *lattice, double nearest,
                    double farthest, TsWork *work)
{
    const TsConvolution *layout = &lattice->layout;
    double width = shell_width(problem, lattice, farthest), sums = ts_problem_sum_count(problem);
    if (width < 4 * problem->tau || (farthest - nearest) / width > MAX_SHELLS)
        return false;
    width += (problem->dim - 1) * GAIN_PER_DIMENSION * problem->tau;
    int reach[3];
    find_reach(lattice, farthest + cutoff(problem, lattice), reach);
    double targets = (double)layout->targets[0] * layout->targets[1] * layout->targets[2];
    double inputs = (double)layout->n[0] * layout->n[1] * layout->n[2];
    double orthant = 1, count = floor((farthest - nearest) / width) + 1;
    /* Thin shells that would hold no node are skipped. */
    if (lattice->blur == 0 && lattice->step[0] == lattice->step[1])
        count =
            fmin(count, 0.4 * (farthest * farthest - nearest * nearest) * (problem->dim - 1) + 2);
    for (int axis = 0; axis < 3; axis++)
        orthant *= MIN(reach[axis], ts_convolution_span(layout, axis)) + 1;

    /* Kernels overlap, so each node of the orthant is filled in for up to three shells. A cubic
     * lattice looks most of them up. */
    *work = (TsWork){{[TS_WORK_START] = 1,
                      [TS_WORK_KERNEL_NODE] = sums * orthant * fmin(count, 2.5) *
                                              (is_cubic(problem, lattice) ? 0.25 : 1),
                      [TS_WORK_SHELL_TARGET] = sums * (count + 1) * targets,
                      [TS_WORK_TARGET] = fmax(targets, inputs)}};
    /* The input is transformed along x once. */
    double length = ts_convolution_span(layout, 0) + MIN(reach[0], layout->n[0]) + 1.0;
    work->of[TS_WORK_FFT_POINT] = 0.8 * layout->n[1] * layout->n[2] * length * log2(length);
    find_reach(lattice,
               fmin(nearest + width * (count + 1) / 2, farthest) + cutoff(problem, lattice), reach);
    count_runs(layout, reach, sums * count, work);
    return true;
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

TsConvolver *ts_lattice_convolver(const TsProblem *problem, const TsLattice *lattice,
                                  const int reach[3], GError **error)
{
    const int *low = lattice->layout.low, *n = lattice->layout.n;
    double *const *at = problem->sources->at;
    g_autofree uint8_t *image = ts_alloc0((size_t)n[0] * n[1] * n[2], sizeof *image, error);
    for (size_t k = 0; image && k < problem->sources->count; k++) {
        double node[3];
        bool within = true;
        for (int axis = 0; axis < 3; axis++) {
            node[axis] = at[axis][k] - lattice->first[axis] - low[axis];
            within &= (node[axis] >= 0) & (node[axis] < n[axis]);
        }
        if (within)
            image[(size_t)((node[2] * n[1] + node[1]) * n[0] + node[0])] = 1;
    }
    return image ? ts_convolver_of_flags(&lattice->layout, reach, image, problem->task, error)
                 : NULL;
}

static void finish_range(size_t start, size_t end, void *data)
{
    ts_problem_finish(data, start, end - start);
}

/* Short transforms stay in the cache, and each piece takes only as many shells as it needs. */
static bool convolve_pieces(const TsProblem *problem, const TsLattice *whole, GError **error)
{
    int slowest = problem->n[2] > 1 ? 2 : 1, reach[3];
    int axis = problem->n[0] > problem->n[slowest] ? 0 : slowest, length = problem->n[axis];
    size_t count = ts_problem_nodes(problem), across = axis == 0 ? 1 : count / length;
    /* A grid that is not long gains less than the overlaps cost. */
    double pieces = (double)length * length < 4.0 * count
                        ? 1
                        : fmin(fmin((double)count / PIECE_NODES, (double)length / PIECE_LENGTH),
                               MOST_PIECES),
           farthest = 0;
    for (size_t i = 0; pieces >= 4 && i < count; i++)
        farthest = MAX(farthest, problem->out[TS_SUM_S][i]);
    find_reach(whole, farthest + cutoff(problem, whole), reach);
    pieces = floor(fmin(pieces, length / (PIECE_REACHES * (reach[axis] + 1.0))));
    if (pieces < 4)
        return ts_shells_convolve(problem, whole, NULL, problem->out, error);

    for (int piece = 0; piece < pieces; piece++) {
        int first = (int)(length * (double)piece / pieces),
            end = (int)(length * (piece + 1.0) / pieces);
        int low = MAX(whole->layout.low[axis], first - reach[axis] - 1);
        int high = MIN(whole->layout.low[axis] + whole->layout.n[axis], end + reach[axis] + 1);
        TsLattice lattice = *whole;
        lattice.first[axis] = first;
        lattice.layout.targets[axis] = end - first;
        lattice.layout.low[axis] = low - first;
        lattice.layout.n[axis] = high - low;
        double *out[TS_N_SUMS];
        for (int sum = 0; sum < TS_N_SUMS; sum++)
            out[sum] = problem->out[sum] ? problem->out[sum] + first * across : NULL;
        if (!ts_shells_convolve(problem, &lattice, NULL, out, error))
            return false;
    }
    return true;
}

bool ts_shells_run(const TsProblem *problem, const TsLattice *lattice, GError **error)
{
    size_t count = ts_problem_nodes(problem);
    TsProblem exact = *problem;
    exact.cell = 1;
    if (!ts_exact_run(&exact, error) || !convolve_pieces(problem, lattice, error))
        return false;
    ts_parallel_ranges(problem->task, count, 4096, finish_range, (void *)problem);
    return ts_task_check(problem->task, error);
}
