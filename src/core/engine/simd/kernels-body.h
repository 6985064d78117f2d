/* The inner loops of kernels.h. Each kernels-TIER.c sets LANES, its names and its prices, and
 * includes this. Functions marked INLINE take their flags as constants, so that each variant gets
 * its own loop. */
#include "core/engine/simd/kernels.h"
#include "core/engine/simd/lanes.h"
#include "core/engine/simd/outline-body.h"
#include "core/engine/simd/point-body.h"
#include "core/engine/simd/products-body.h"
#include "core/engine/simd/table-body.h"
#include "core/engine/simd/term-body.h"
#include "core/engine/simd/tip-body.h"

/* Float sums drift, so they move into doubles after this many terms. */
#define CHUNK 64
#define INDEX_BITS 28

INLINE size_t find_nearest(const TsList *list, const double centre[3], const double step[3],
                           int dim)
{
    /* Positive doubles order as integers do, so the index rides in the low bits of a minimum. */
    const int64_t mask = ((int64_t)1 << INDEX_BITS) - 1;
    int64_t least = INT64_MAX;
    for (size_t k = 0; k < list->count; k++) {
        double square = 0;
        for (int axis = 0; axis < dim; axis++) {
            double offset = (centre[axis] - list->at[axis][k]) * step[axis];
            square += offset * offset;
        }
        int64_t bits;
        memcpy(&bits, &square, sizeof bits);
        bits = (bits & ~mask) | (int64_t)k;
        least = MIN(least, bits);
    }
    return least & mask;
}

INLINE size_t keep_marked(const TsList *from, size_t first, size_t count, const double *excess,
                          TsList *kept, size_t used, int dim)
{
#if LANES == 16
    for (size_t k = 0; k < count; k += 8) {
        __mmask8 valid = count - k >= 8 ? 0xff : (1u << (count - k)) - 1;
        __mmask8 keep = _mm512_mask_cmp_pd_mask(valid, _mm512_maskz_loadu_pd(valid, excess + k),
                                                _mm512_setzero_pd(), _CMP_LE_OQ);
        for (int axis = 0; axis < dim; axis++)
            _mm512_storeu_pd(
                kept->at[axis] + used,
                _mm512_maskz_compress_pd(keep, _mm512_loadu_pd(from->at[axis] + first + k)));
        used += __builtin_popcount(keep);
    }
#elif LANES == 8
    for (size_t k = 0; k < count; k += 4) {
        unsigned keep = _mm256_movemask_pd((Half)(*(const Half *)(excess + k) <= 0));
        keep &= count - k >= 4 ? 15 : (1u << (count - k)) - 1;
        for (int axis = 0; axis < dim; axis++)
            *(Half *)(kept->at[axis] + used) =
                half_pack(*(const Half *)(from->at[axis] + first + k), keep);
        used += lanes_count(keep);
    }
#else
    for (size_t k = 0; k < count; k++) {
        for (int axis = 0; axis < dim; axis++)
            kept->at[axis][used] = from->at[axis][first + k];
        used += excess[k] <= 0;
    }
#endif
    return used;
}

/* With b the source nearest the centre, k can go if r_k > r_b + δ all over the box, that is if
 * r_k² − r_b² > δ² + 2δ·r_b. The left side is linear in the offset x from the centre, and for any
 * ρ, r_b ≤ (r_b² + ρ²)/2ρ, which is linear too but for |x|². So the least excess is at a corner. */
INLINE void prune_in(const TsProblem *problem, const TsList *from, const double centre[3],
                     const double half[3], double slack, TsList *kept, int dim)
{
    const TsList list = *from;
    const double step[3] = {problem->step[0], problem->step[1], problem->step[2]};
    size_t best = find_nearest(&list, centre, step, dim);
    double arm[3] = {0}, width[3] = {0}, at[3] = {0};
    for (int axis = 0; axis < dim; axis++) {
        at[axis] = centre[axis];
        arm[axis] = (centre[axis] - list.at[axis][best]) * step[axis];
        width[axis] = 2 * half[axis] * step[axis];
    }
    double arm2 = ts_dot(arm, arm), corner2 = ts_dot(width, width) / 4;
    double rho = sqrt(MAX(arm2, corner2)) + 1e-9;
    double allowance =
        (arm2 + slack * slack + slack * (arm2 + corner2 + rho * rho) / rho) * (1 + 1e-14) + 1e-20;
    for (int axis = 0; axis < dim; axis++)
        arm[axis] *= 1 + slack / rho;

    enum {
        RUN = 256
    };
    TsList out = *kept;
    size_t used = 0;
    for (size_t first = 0; first < list.count; first += RUN) {
        _Alignas(64) double excess[RUN];
        size_t count = MIN(RUN, list.count - first);
        for (size_t k = 0; k < count; k++) {
            double least = -allowance;
            for (int axis = 0; axis < dim; axis++) {
                double offset = (at[axis] - list.at[axis][first + k]) * step[axis];
                least += offset * offset - width[axis] * fabs(offset - arm[axis]);
            }
            excess[k] = least;
        }
        used = keep_marked(&list, first, count, excess, &out, used, dim);
    }
    kept->count = used;
    kept->nearest = find_nearest(kept, centre, step, dim);
}

static void prune(const TsProblem *problem, const TsList *from, const double centre[3],
                  const double half[3], double slack, TsList *kept)
{
    if (problem->dim == 3)
        prune_in(problem, from, centre, half, slack, kept, 3);
    else
        prune_in(problem, from, centre, half, slack, kept, 2);
}

INLINE void least_squares(const TsProblem *problem, const TsList *list, const double centre[3],
                          const TsPattern *pattern, double *restrict least, int dim)
{
    const double step[3] = {problem->step[0], problem->step[1], problem->step[2]};
    for (int i = 0; i < TS_LEAF_NODES; i++)
        least[i] = INFINITY;
    for (size_t k = 0; k < list->count; k++) {
        double arm[3] = {0};
        for (int axis = 0; axis < dim; axis++)
            arm[axis] = centre[axis] - list->at[axis][k];
        for (int i = 0; i < TS_LEAF_NODES; i++) {
            double square = 0;
            for (int axis = 0; axis < dim; axis++) {
                double offset = (arm[axis] + pattern->steps[axis][i]) * step[axis];
                square += offset * offset;
            }
            least[i] = square < least[i] ? square : least[i];
        }
    }
}

static void nearest(const TsProblem *problem, const TsList *list, const double centre[3],
                    const TsPattern *pattern, TsLeafSums *sums)
{
    double *out = sums->of[TS_SUM_S];
    if (problem->dim == 3)
        least_squares(problem, list, centre, pattern, out, 3);
    else
        least_squares(problem, list, centre, pattern, out, 2);
    for (int i = 0; i < TS_LEAF_NODES; i++)
        out[i] = sqrt(out[i]);
}

/* r_k² − r_b² = constant[k] + slope[k]·x at the offset x from the centre, with b the source nearest
 * to it. Unlike r_k², that is small enough for float, and exact on a square grid. */
typedef struct {
    float *constant, *slope[3];
    double arm[3]; /* from b to the centre */
} Differences;

INLINE void find_differences(const TsProblem *problem, const TsList *list, const double centre[3],
                             Differences *out, int dim)
{
    double from[3] = {0}, step[3] = {0}, arm[3] = {0};
    for (int axis = 0; axis < dim; axis++) {
        step[axis] = problem->step[axis];
        from[axis] = list->at[axis][list->nearest];
        arm[axis] = out->arm[axis] = (centre[axis] - from[axis]) * step[axis];
    }
    for (size_t k = 0; k < list->count; k += LANES) {
        Doubles constant = {0};
        for (int axis = 0; axis < dim; axis++) {
            Doubles apart = (from[axis] - *(const Doubles *)(list->at[axis] + k)) * step[axis];
            constant += apart * (apart + 2 * arm[axis]);
            *(Floats *)(out->slope[axis] + k) = 2 * NARROW(apart);
        }
        *(Floats *)(out->constant + k) = NARROW(constant);
    }
}

INLINE Floats difference(const Differences *from, size_t k, const Floats x[3], int dim)
{
    Floats sum = splat(from->constant[k]);
    for (int axis = 0; axis < dim; axis++)
        sum += from->slope[axis][k] * x[axis];
    return sum;
}

/* The least difference at each point, and from it R². */
INLINE void least_differences(const TsList *list, const Differences *from, const TsPattern *pattern,
                              float *least, double *nearest2, int dim)
{
    enum {
        ABREAST = 4
    };
    for (int first = 0; first < TS_LEAF_NODES; first += ABREAST * LANES) {
        Floats x[ABREAST][3], low[ABREAST] = {0};
        for (int v = 0; v < ABREAST; v++)
            for (int axis = 0; axis < 3; axis++)
                x[v][axis] = *(const Floats *)(pattern->cells[axis] + first + v * LANES);
        for (size_t k = 0; k < list->count; k++)
            for (int v = 0; v < ABREAST; v++)
                low[v] = lanes_min(low[v], difference(from, k, x[v], dim));
        memcpy(least + first, low, sizeof low);
    }
    for (int i = 0; i < TS_LEAF_NODES; i++) {
        double square = least[i];
        for (int axis = 0; axis < dim; axis++)
            square += (from->arm[axis] + pattern->cells[axis][i]) *
                      (from->arm[axis] + pattern->cells[axis][i]);
        nearest2[i] = fabs(square);
    }
}

INLINE void sum_in(const TsProblem *problem, const TsList *list, const double centre[3],
                   const TsPattern *pattern, float *scratch, TsLeafSums *out, bool precise,
                   int order, int dim)
{
    size_t count = list->count, stride = (count + LANES - 1) / LANES * LANES;
    Differences from = {
        scratch, {scratch + stride, scratch + 2 * stride, scratch + 3 * stride}, {0}};
    _Alignas(64) double nearest2[TS_LEAF_NODES], distance[TS_LEAF_NODES];
    _Alignas(64) float least[TS_LEAF_NODES];
    if (precise) {
        least_squares(problem, list, centre, pattern, nearest2, dim);
    } else {
        find_differences(problem, list, centre, &from, dim);
        least_differences(list, &from, pattern, least, nearest2, dim);
    }
    for (int i = 0; i < TS_LEAF_NODES; i++)
        distance[i] = sqrt(nearest2[i]);

    float rate = -M_LOG2E / problem->tau, inverse_tau = 1 / problem->tau;
    for (int i = 0; i < TS_LEAF_NODES; i += LANES) {
        Floats big_r = NARROW(*(Doubles *)(distance + i));
        Floats big_r2 = NARROW(*(Doubles *)(nearest2 + i)) + TINY, x[3] = {0};
        for (int axis = 0; axis < dim; axis++)
            x[axis] = *(const Floats *)(pattern->cells[axis] + i);

        Floats sums[TS_N_SUMS];
        for (size_t first = 0; first < count; first += CHUNK) {
#pragma GCC unroll 11
            for (int sum = 0; sum < TS_N_SUMS; sum++)
                sums[sum] = splat(0);
            for (size_t k = first; k < MIN(first + CHUNK, count); k++) {
                Floats gap, offset[3] = {0}; /* r² − R², and X − Y */
                if (precise) {
                    Doubles square = {0};
                    for (int axis = 0; axis < dim; axis++) {
                        Doubles along = (centre[axis] - list->at[axis][k] +
                                         *(const Doubles *)(pattern->steps[axis] + i)) *
                                        problem->step[axis];
                        square += along * along;
                        offset[axis] = NARROW(along);
                    }
                    gap = lanes_max(NARROW(square - *(Doubles *)(nearest2 + i)), splat(0));
                } else {
                    gap = difference(&from, k, x, dim) - *(Floats *)(least + i);
                    for (int axis = 0; axis < dim; axis++)
                        offset[axis] = x[axis] + (float)from.arm[axis] + 0.5f * from.slope[axis][k];
                }
                /* r − R = (r² − R²)/(r + R) does not cancel, however small τ is. */
                Floats r2 = big_r2 + gap, r = lanes_sqrt(r2);
                if (order == 0) {
                    sums[TS_SUM_S] += lanes_exp2(gap * rate / (r + big_r));
                    continue;
                }
                Floats both = 1 / (r * (r + big_r));
                Floats beyond = gap * r * both, inverse = (r + big_r) * both;
                Floats weight = lanes_exp2(beyond * rate);
                sums[TS_SUM_S] += weight;
                sums[TS_SUM_M] += weight * beyond;
                if (order == 2)
                    inverse = keep_where(r2 > 2 * TINY, inverse);
                add_derivatives(sums, weight, offset, inverse, inverse_tau, order, dim);
            }
#pragma GCC unroll 11
            for (int sum = 0; sum < TS_N_SUMS; sum++) {
                Doubles *total = (Doubles *)(out->of[sum] + i);
                if (count <= CHUNK || !summed(sum, order, dim))
                    continue;
                if (first == 0)
                    *total = WIDEN(sums[sum]);
                else
                    *total += WIDEN(sums[sum]);
                sums[sum] = NARROW(*total);
            }
        }

        Floats share = 1 / sums[TS_SUM_S];
#pragma GCC unroll 11
        for (int sum = TS_SUM_M; sum < TS_N_SUMS; sum++)
            if (summed(sum, order, dim))
                *(Doubles *)(out->of[sum] + i) = WIDEN(sums[sum] * share);
        if (order > 0)
            *(Doubles *)(out->of[TS_SUM_M] + i) += *(Doubles *)(distance + i);
        *(Doubles *)(out->of[TS_SUM_S] + i) =
            *(Doubles *)(distance + i) - problem->tau * WIDEN(lanes_log(sums[TS_SUM_S]));
    }
}

static void sum_list(const TsProblem *problem, const TsList *list, const double centre[3],
                     const TsPattern *pattern, bool precise, float *scratch, TsLeafSums *sums)
{
    for (int i = 0; problem->wide && i < TS_LEAF_NODES && !ts_task_cancelled(problem->task); i++) {
        double point[3], values[TS_N_SUMS];
        for (int axis = 0; axis < 3; axis++)
            point[axis] = centre[axis] + pattern->steps[axis][i];
        ts_problem_sum_directly(problem, list->at, list->count, point, values);
        for (int sum = 0; sum < TS_N_SUMS; sum++)
            sums->of[sum][i] = values[sum];
    }
    if (problem->wide)
        return;
    /* Local copies, since stores through vectors could otherwise change them. */
    const TsProblem own_problem = *problem;
    const TsList own_list = *list;
    if (own_list.count == 0)
        __builtin_unreachable();
    if (precise)
        SPECIALISED(problem, sum_in, &own_problem, &own_list, centre, pattern, scratch, sums, true);
    else
        SPECIALISED(problem, sum_in, &own_problem, &own_list, centre, pattern, scratch, sums,
                    false);
}

static void combine(const double *weights, int taps, const double *rows, size_t pitch, int count,
                    double *out)
{
    int i = 0;
    /* Four sums at once, so that none waits for the addition before it. */
    for (; i + 2 * LANES <= count; i += 2 * LANES) {
        Half totals[4] = {0};
        for (int t = 0; t < taps; t++)
            for (int part = 0; part < 4; part++)
                totals[part] += weights[t] * ((const Half *)(rows + t * pitch + i))[part];
        for (int part = 0; part < 4; part++)
            ((Half *)(out + i))[part] = totals[part];
    }
    for (; i + LANES / 2 <= count; i += LANES / 2) {
        Half total = {0};
        for (int t = 0; t < taps; t++)
            total += weights[t] * *(const Half *)(rows + t * pitch + i);
        *(Half *)(out + i) = total;
    }
    for (; i < count; i++) {
        double total = 0;
        for (int t = 0; t < taps; t++)
            total += weights[t] * rows[t * pitch + i];
        out[i] = total;
    }
}

INLINE void spread_in(double *first, const size_t stride[3], const int taps[3],
                      const double *const weights[3], int width)
{
    double along[16];
    for (int i = 0; i < width; i++)
        along[i] = weights[0][i];
    for (int k = 0; k < taps[2]; k++) {
        for (int j = 0; j < taps[1]; j++) {
            double *row = first + k * stride[2] + j * stride[1];
            double across = weights[2][k] * weights[1][j];
            int i = 0;
            for (; i + HALF_LANES <= width; i += HALF_LANES)
                *(Half *)(row + i) += across * *(const Half *)(along + i);
            for (; i < width; i++)
                row[i] += across * along[i];
        }
    }
}

static void spread(double *first, const size_t stride[3], const int taps[3],
                   const double *const weights[3])
{
    if (taps[0] == 8)
        spread_in(first, stride, taps, weights, 8);
    else if (taps[0] == 10)
        spread_in(first, stride, taps, weights, 10);
    else if (taps[0] == 12)
        spread_in(first, stride, taps, weights, 12);
    else
        spread_in(first, stride, taps, weights, MIN(taps[0], 16));
}

static void combine_floats(const float *weights, int taps, const float *rows, size_t pitch,
                           int count, float *out)
{
    int i = 0;
    for (; i + 4 * LANES <= count; i += 4 * LANES) {
        Floats totals[4] = {0};
        for (int t = 0; t < taps; t++)
            for (int part = 0; part < 4; part++)
                totals[part] += weights[t] * ((const Floats *)(rows + t * pitch + i))[part];
        for (int part = 0; part < 4; part++)
            ((Floats *)(out + i))[part] = totals[part];
    }
    for (; i < count; i += LANES) {
        Floats total = {0};
        for (int t = 0; t < taps; t++)
            total += weights[t] * *(const Floats *)(rows + t * pitch + i);
        *(Floats *)(out + i) = total;
    }
}

const TsKernels TIER = {
    TIER_NAME, &prices,     prune,          sum_list,  tabulate,         sum_rows,
    nearest,   combine,     combine_floats, spread,    restore,          stamp,
    emit,      prune_sites, measure_leaf,   weigh_run, subtract_products};
