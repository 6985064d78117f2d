/* Shells on a coarser lattice. Away from its source, the kernel is smooth on the scale of τ, so
 * with its tip softened it can be sampled up to τ apart. Sources are spread onto the lattice and
 * the sums interpolated back, both with Lagrange weights, and each source's tip is then restored
 * directly. This is the split of particle–mesh methods (Hockney and Eastwood, 1981). */
#include "core/engine/shells/coarse.h"

#include <string.h>

#include "core/base/limit.h"
#include "core/engine/problem/edt.h"
#include "core/engine/simd/kernels.h"

/* Weights of the points 1 − taps/2 … taps/2 for the position `part` in [0, 1). */
static void lagrange_weights(int taps, double part, double *weights)
{
    static const double inverses[TS_MAX_TAPS] = {
        1,       1.0 / 2,  1.0 / 3,  1.0 / 4,  1.0 / 5,  1.0 / 6,  1.0 / 7,  1.0 / 8,
        1.0 / 9, 1.0 / 10, 1.0 / 11, 1.0 / 12, 1.0 / 13, 1.0 / 14, 1.0 / 15, 1.0 / 16};
    int before = (taps - 1) / 2;
    double x = part + before, product = 1;
    for (int t = 0; t < taps; t++) {
        weights[t] = product;
        product *= (x - t) * inverses[t];
    }
    product = 1;
    for (int t = taps - 1; t >= 0; t--) {
        weights[t] *= product;
        product *= (t - x) * inverses[taps - t - 1];
    }
}

typedef struct {
    const TsProblem *problem;
    const TsCoarsePlan *plan;
    double *weights;         /* the sources, spread over the lattice */
    double *sums[TS_N_SUMS]; /* at the lattice's targets */
    int slabs;

    int block[3], blocks[3], patch[3];
    float *gather[3];  /* for each axis, [phase][tap] */
    size_t *first_tip; /* for each block, where its sources start in `tips` */
    uint32_t *tips;
    TsStamp stamp; /* unless sources are between the nodes */
    float *scratch;
    size_t scratch_size;
} Coarse;

static void coarse_clear(Coarse *coarse)
{
    g_free(coarse->weights);
    for (int sum = 0; sum < TS_N_SUMS; sum++)
        g_free(coarse->sums[sum]);
    for (int axis = 0; axis < 3; axis++)
        g_free(coarse->gather[axis]);
    g_free(coarse->first_tip);
    g_free(coarse->tips);
    g_free(coarse->stamp.block.sums[TS_SUM_S]);
    g_free(coarse->scratch);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Coarse, coarse_clear)

/* Each job owns a slab of the lattice, across its slowest axis. */
static void spread_slab(size_t slab, G_GNUC_UNUSED int worker, void *data)
{
    const Coarse *coarse = data;
    const TsCoarsePlan *plan = coarse->plan;
    const TsSources *sources = coarse->problem->sources;
    const int *n = plan->lattice.layout.n, *taps = plan->spread_taps;
    int slowest = n[2] > 1 ? 2 : 1, low[3] = {0}, high[3] = {n[0], n[1], n[2]};
    const size_t stride[3] = {1, n[0], (size_t)n[0] * n[1]};
    low[slowest] = n[slowest] * slab / coarse->slabs;
    high[slowest] = n[slowest] * (slab + 1) / coarse->slabs;

    for (size_t s = 0; s < sources->count && !ts_task_cancelled(coarse->problem->task); s++) {
        double weights[3][TS_MAX_TAPS];
        int first[3], own[3], axis = 2;
        for (; axis >= 0; axis--) {
            double at = ts_lattice_position(plan, axis, sources->at[axis][s]), below = floor(at);
            first[axis] = (int)below - (taps[axis] - 1) / 2 - plan->lattice.layout.low[axis];
            if (first[axis] >= high[axis] || first[axis] + taps[axis] <= low[axis])
                break;
            /* A source on a plane of the lattice stays there. */
            own[axis] = at == below ? 1 : taps[axis];
            first[axis] += at == below ? (taps[axis] - 1) / 2 : 0;
            lagrange_weights(own[axis], at - below, weights[axis]);
        }
        if (axis >= 0)
            continue;
        if (first[slowest] >= high[slowest] || first[slowest] + own[slowest] <= low[slowest])
            continue;
        int count[3];
        const double *used[3];
        for (axis = 0; axis < 3; axis++) {
            int start = MAX(low[axis], first[axis]);
            count[axis] = MIN(high[axis], first[axis] + own[axis]) - start;
            used[axis] = weights[axis] + (start - first[axis]);
            first[axis] = start;
        }
        coarse->problem->kernels->spread(coarse->weights + first[2] * stride[2] +
                                             first[1] * stride[1] + first[0],
                                         stride, count, used);
    }
}

/* R at the lattice's targets, to the sources rounded onto the lattice. */
static double *lattice_distances(const Coarse *coarse, GError **error)
{
    const TsSources *sources = coarse->problem->sources;
    const TsLattice *lattice = &coarse->plan->lattice;
    const int *targets = lattice->layout.targets;
    int low[3], n[3];
    for (int axis = 0; axis < 3; axis++) {
        low[axis] =
            MIN(lrint(ts_lattice_position(coarse->plan, axis, sources->bounds.low[axis])), 0);
        int high = lrint(ts_lattice_position(coarse->plan, axis, sources->bounds.high[axis]));
        n[axis] = MAX(high + 1, targets[axis]) - low[axis];
    }
    double *values = ts_alloc(ts_volume(n), sizeof *values, error);
    if (!values)
        return NULL;
    for (size_t i = 0; i < ts_volume(n); i++)
        values[i] = INFINITY;
    for (size_t s = 0; s < sources->count; s++) {
        size_t index = 0;
        for (int axis = 2; axis >= 0; axis--)
            index =
                index * n[axis] +
                (lrint(ts_lattice_position(coarse->plan, axis, sources->at[axis][s])) - low[axis]);
        values[index] = 0;
    }
    if (!ts_edt(values, n, lattice->step, 1, coarse->problem->task, error)) {
        g_free(values);
        return NULL;
    }
    for (int k = 0; k < targets[2]; k++)
        for (int j = 0; j < targets[1]; j++)
            memmove(values + ((size_t)k * targets[1] + j) * targets[0],
                    values + ((size_t)(k - low[2]) * n[1] + j - low[1]) * n[0] - low[0],
                    targets[0] * sizeof *values);
    return values;
}

static bool solve_lattice(Coarse *coarse, GError **error)
{
    const TsProblem *problem = coarse->problem;
    const TsLattice *lattice = &coarse->plan->lattice;
    if (!(coarse->sums[TS_SUM_S] = lattice_distances(coarse, error)) ||
        !(coarse->weights = ts_alloc0(ts_volume(lattice->layout.n), sizeof(double), error)))
        return false;
    for (int sum = TS_SUM_M; sum < TS_N_SUMS; sum++)
        if (problem->out[sum] && !(coarse->sums[sum] = ts_alloc(ts_volume(lattice->layout.targets),
                                                                sizeof(double), error)))
            return false;
    coarse->slabs = ts_task_threads(problem->task);
    ts_parallel_for(problem->task, coarse->slabs, spread_slab, coarse);
    return ts_task_check(problem->task, error) &&
           ts_shells_convolve(problem, lattice, coarse->weights, coarse->sums, error);
}

/* Lists each source under the blocks that its tip reaches. With no list yet, only counts. */
static void bin_tips(Coarse *coarse)
{
    const TsProblem *problem = coarse->problem;
    for (size_t s = 0; s < problem->sources->count; s++) {
        int low[3], high[3];
        for (int axis = 0; axis < 3; axis++) {
            double at = problem->sources->at[axis][s], per_block = 1.0 / coarse->block[axis];
            double reach = coarse->plan->lattice.softening / problem->step[axis];
            low[axis] = (int)CLAMP((at - reach + 1) * per_block, 0, coarse->blocks[axis]);
            high[axis] = (int)CLAMP((at + reach) * per_block + 1, 0, coarse->blocks[axis]);
        }
        for (int k = low[2]; k < high[2]; k++) {
            for (int j = low[1]; j < high[1]; j++) {
                for (int i = low[0]; i < high[0]; i++) {
                    size_t block = ((size_t)k * coarse->blocks[1] + j) * coarse->blocks[0] + i;
                    if (coarse->tips)
                        coarse->tips[coarse->first_tip[block + 1]++] = s;
                    else
                        coarse->first_tip[block + 2]++;
                }
            }
        }
    }
}

static int padded(int count)
{
    return (count + 15) / 16 * 16;
}

/* Floats for any pass between a block's patch of the lattice and its nodes. */
static size_t stage_size(const Coarse *coarse)
{
    const int *block = coarse->block, *patch = coarse->patch;
    return (size_t)padded(MAX(block[0], patch[0])) * MAX(block[1], patch[1]) *
           MAX(block[2], patch[2]);
}

static bool prepare_stamp(Coarse *coarse, GError **error)
{
    const TsProblem *problem = coarse->problem;
    TsStamp *stamp = &coarse->stamp;
    int *size = stamp->block.size, *centre = stamp->centre;
    double radius = coarse->plan->lattice.softening;
    for (int axis = 0; axis < 3; axis++) {
        centre[axis] =
            axis < problem->dim ? (int)(radius / problem->step[axis]) + (axis ? 1 : 17) : 0;
        size[axis] = 2 * centre[axis] + 1;
    }
    stamp->block.pitch = padded(size[0]);
    size_t floats = (size_t)size[1] * size[2] * stamp->block.pitch;
    float *next = ts_alloc0(floats * ts_problem_sum_count(problem), sizeof *next, error);
    if (!next)
        return false;
    for (int sum = 0; sum < TS_N_SUMS; next += problem->out[sum++] ? floats : 0)
        stamp->block.sums[sum] = problem->out[sum] ? next : NULL;
    problem->kernels->restore(problem, (double[]){centre[0], centre[1], centre[2]}, radius,
                              &stamp->block);

    stamp->radius = radius;
    for (int sum = 0; sum < TS_N_SUMS; sum++)
        stamp->sums = problem->out[sum] ? sum + 1 : stamp->sums;
    return true;
}

static bool prepare_blocks(Coarse *coarse, GError **error)
{
    const TsProblem *problem = coarse->problem;
    const TsCoarsePlan *plan = coarse->plan;
    for (int axis = 0; axis < 3; axis++) {
        /* φ may change by a factor of e in each τ, and must stay in float's range over a block. */
        int factor = plan->factor[axis], taps = plan->gather_taps[axis];
        int block = problem->dim == 3 ? (axis == 0 ? 64 : 32) : (axis == 0 ? 128 : 64);
        while (block > 1 &&
               block * problem->step[axis] > (problem->dim == 3 ? 33 : 65) * problem->tau)
            block /= 2;
        coarse->block[axis] = MIN(block, problem->n[axis]);
        coarse->blocks[axis] = (problem->n[axis] - 1) / coarse->block[axis] + 1;
        coarse->patch[axis] = (coarse->block[axis] + factor - 2) / factor + taps;
        coarse->gather[axis] = g_new(float, (size_t)factor *taps);
        for (int phase = 0; phase < factor; phase++) {
            double weights[TS_MAX_TAPS];
            lagrange_weights(taps, (double)phase / factor, weights);
            for (int t = 0; t < taps; t++)
                coarse->gather[axis][phase * taps + t] = weights[t];
        }
    }
    size_t blocks = ts_volume(coarse->blocks);
    coarse->first_tip = g_new0(size_t, blocks + 2);
    bin_tips(coarse);
    for (size_t block = 0; block < blocks; block++)
        coarse->first_tip[block + 2] += coarse->first_tip[block + 1];
    if (!(coarse->tips = ts_alloc(coarse->first_tip[blocks + 1], sizeof *coarse->tips, error)))
        return false;
    bin_tips(coarse);
    coarse->scratch_size = (3 + ts_problem_sum_count(problem)) * stage_size(coarse) +
                           (size_t)coarse->patch[0] * padded(coarse->block[0]);
    coarse->scratch =
        ts_alloc(ts_task_threads(problem->task) * coarse->scratch_size, sizeof(float), error);
    return coarse->scratch != NULL;
}

/* A block, and the patch of the lattice that it is interpolated from. */
typedef struct {
    TsBlock block;
    int first[3], patch_first[3], patch[3];
    float *phi, *stages[2];
    float *along_x; /* [patch node][block node], banded */
} Piece;

static const double *patch_row(const Coarse *coarse, const Piece *piece, TsSum sum, int row)
{
    const int *n = coarse->plan->lattice.layout.targets, *first = piece->patch_first;
    size_t k = first[2] + row / piece->patch[1], j = first[1] + row % piece->patch[1];
    return coarse->sums[sum] + (k * n[1] + j) * n[0] + first[0];
}

static void load_patch(const Coarse *coarse, Piece *piece)
{
    const int *patch = piece->patch;
    double low = INFINITY, high = -INFINITY;
    for (int row = 0; row < patch[1] * patch[2]; row++) {
        const double *s = patch_row(coarse, piece, TS_SUM_S, row);
        for (int i = 0; i < patch[0]; i += 3) {
            low = MIN(low, s[i]);
            high = MAX(high, s[i]);
        }
    }
    piece->block.reference = (low + high) / 2;
    if (coarse->sums[TS_SUM_M])
        piece->block.mean_offset = (float)*patch_row(coarse, piece, TS_SUM_M, 0);
    double rate = 1 / coarse->problem->tau;
    for (int row = 0; row < patch[1] * patch[2]; row++) {
        const double *s = patch_row(coarse, piece, TS_SUM_S, row);
        for (int i = 0; i < patch[0]; i++)
            piece->phi[row * patch[0] + i] = expf((piece->block.reference - s[i]) * rate);
    }

    int factor = coarse->plan->factor[0], taps = coarse->plan->gather_taps[0];
    size_t pitch = piece->block.pitch;
    memset(piece->along_x, 0, patch[0] * pitch * sizeof(float));
    for (int i = 0; i < piece->block.size[0]; i++) {
        int node = piece->first[0] + i, from = node / factor - piece->patch_first[0];
        for (int t = 0; t < taps; t++)
            piece->along_x[(from + t) * pitch + i] = coarse->gather[0][node % factor * taps + t];
    }
}

/* Interpolates along y or z: `outer` runs of the patch's rows, each `width` floats wide. */
static void gather_across(const Coarse *coarse, const Piece *piece, int axis, int outer, int width,
                          const float *from, float *to)
{
    int factor = coarse->plan->factor[axis], taps = coarse->plan->gather_taps[axis];
    for (int run = 0; run < outer; run++, from += (size_t)piece->patch[axis] * width) {
        for (int i = 0; i < piece->block.size[axis]; i++, to += width) {
            int node = piece->first[axis] + i;
            coarse->problem->kernels->combine_floats(
                coarse->gather[axis] + node % factor * taps, taps,
                from + (size_t)(node / factor - piece->patch_first[axis]) * width, width, width,
                to);
        }
    }
}

static void gather_sum(const Coarse *coarse, Piece *piece, TsSum sum)
{
    const int *patch = piece->patch, *size = piece->block.size;
    int pitch = piece->block.pitch, factor = coarse->plan->factor[0];
    const float *values = piece->phi;
    if (sum != TS_SUM_S) {
        double offset = sum == TS_SUM_M ? piece->block.mean_offset : 0;
        for (int row = 0; row < patch[1] * patch[2]; row++) {
            const double *share = patch_row(coarse, piece, sum, row);
            for (int i = 0; i < patch[0]; i++)
                piece->stages[1][row * patch[0] + i] =
                    piece->phi[row * patch[0] + i] * (float)(share[i] - offset);
        }
        values = piece->stages[1];
    }
    for (int i = 0; i < size[0]; i += 16) {
        int from = (piece->first[0] + i) / factor - piece->patch_first[0];
        int taps = MIN((14 + factor) / factor + coarse->plan->gather_taps[0], patch[0] - from);
        for (int row = 0; row < patch[1] * patch[2]; row++)
            coarse->problem->kernels->combine_floats(values + row * patch[0] + from, taps,
                                                     piece->along_x + from * pitch + i, pitch, 16,
                                                     piece->stages[0] + row * pitch + i);
    }
    bool flat = patch[2] == 1;
    gather_across(coarse, piece, 1, patch[2], pitch, piece->stages[0],
                  flat ? piece->block.sums[sum] : piece->stages[1]);
    if (!flat)
        gather_across(coarse, piece, 2, 1, size[1] * pitch, piece->stages[1],
                      piece->block.sums[sum]);
}

static void solve_block(size_t index, int worker, void *data)
{
    const Coarse *coarse = data;
    const TsProblem *problem = coarse->problem;
    size_t stage = stage_size(coarse), rest = index;
    float *next = coarse->scratch + worker * coarse->scratch_size;
    Piece piece = {.phi = next, .stages = {next + stage, next + 2 * stage}};
    next += 3 * stage;
    for (int sum = 0; sum < TS_N_SUMS; next += problem->out[sum++] ? stage : 0)
        piece.block.sums[sum] = problem->out[sum] ? next : NULL;
    piece.along_x = next;

    int *first = piece.first, *size = piece.block.size;
    for (int axis = 0; axis < 3; rest /= coarse->blocks[axis++]) {
        int factor = coarse->plan->factor[axis];
        first[axis] = rest % coarse->blocks[axis] * coarse->block[axis];
        size[axis] = MIN(coarse->block[axis], problem->n[axis] - first[axis]);
        piece.patch_first[axis] = first[axis] / factor;
        piece.patch[axis] = (first[axis] + size[axis] - 1) / factor - piece.patch_first[axis] +
                            coarse->plan->gather_taps[axis];
    }
    piece.block.pitch = padded(size[0]);

    load_patch(coarse, &piece);
    for (int sum = 0; sum < TS_N_SUMS; sum++)
        if (problem->out[sum])
            gather_sum(coarse, &piece, sum);
    float scale = exp(piece.block.reference / problem->tau);
    for (size_t tip = coarse->first_tip[index];
         tip < coarse->first_tip[index + 1] && !ts_task_cancelled(problem->task); tip++) {
        double at[3];
        for (int axis = 0; axis < 3; axis++)
            at[axis] = problem->sources->at[axis][coarse->tips[tip]] - first[axis];
        if (problem->sources->on_nodes)
            problem->kernels->stamp(problem, &coarse->stamp, at, scale, &piece.block);
        else
            problem->kernels->restore(problem, at, coarse->plan->lattice.softening, &piece.block);
    }
    for (int row = 0; row < size[1] * size[2]; row++) {
        size_t node =
            ts_problem_index(problem, first[0], first[1] + row % size[1], first[2] + row / size[1]);
        problem->kernels->emit(problem, &piece.block, row, node);
        ts_problem_finish(problem, node, size[0]);
    }
}

bool ts_coarse_run(const TsProblem *problem, const TsCoarsePlan *plan, GError **error)
{
    g_auto(Coarse) coarse = {problem, plan, .weights = NULL};
    if (!solve_lattice(&coarse, error) || !prepare_blocks(&coarse, error) ||
        (problem->sources->on_nodes && !prepare_stamp(&coarse, error)))
        return false;
    ts_parallel_for(problem->task, ts_volume(coarse.blocks), solve_block, &coarse);
    return ts_task_check(problem->task, error);
}
