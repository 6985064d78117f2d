/* The kernels that finish a block of the coarse shells: the sources' tips, and the outputs. */
#pragma once

#include "core/engine/simd/term-body.h"

/* A tip is covered by strips one vector wide that run along y, so that inner loops have no tests.
 */
typedef struct {
    int i, k, first_j, last_j;
} Strip;

typedef struct {
    double at[3], step[3], per_step[3], radius2;
    int size[3], pitch;
    Strip strip;
    int last_i, last_k;
    double left2; /* of the radius, in the strip's plane */
} Tip;

INLINE int first_within(const Tip *tip, int axis, double reach)
{
    return MAX((int)(tip->at[axis] - reach * tip->per_step[axis] + 1), 0);
}

INLINE int last_within(const Tip *tip, int axis, double reach)
{
    return MIN((int)(tip->at[axis] + reach * tip->per_step[axis] + 1), tip->size[axis]) - 1;
}

INLINE Tip start_tip(const TsProblem *problem, const double at[3], double radius,
                     const TsBlock *block)
{
    Tip tip = {.radius2 = radius * radius, .pitch = block->pitch, .last_i = -1};
    for (int axis = 0; axis < 3; axis++) {
        tip.at[axis] = at[axis];
        tip.step[axis] = problem->step[axis];
        tip.per_step[axis] = 1 / problem->step[axis];
        tip.size[axis] = block->size[axis];
    }
    tip.strip.k = first_within(&tip, 2, radius) - 1;
    tip.last_k = last_within(&tip, 2, radius);
    return tip;
}

INLINE bool next_strip(Tip *tip)
{
    Strip *strip = &tip->strip;
    for (strip->i += LANES; strip->i > tip->last_i;) {
        if (++strip->k > tip->last_k)
            return false;
        double z = (strip->k - tip->at[2]) * tip->step[2];
        tip->left2 = fabs(tip->radius2 - z * z);
        strip->i = first_within(tip, 0, sqrt(tip->left2));
        tip->last_i = last_within(tip, 0, sqrt(tip->left2));
        if (strip->i <= tip->last_i)
            strip->i = MIN(strip->i, tip->pitch - ((tip->last_i - strip->i) / LANES + 1) * LANES);
    }
    double gap = MAX(strip->i - tip->at[0], tip->at[0] - (strip->i + LANES - 1));
    gap = MAX(gap, 0) * tip->step[0];
    double reach = sqrt(MAX(tip->left2 - gap * gap, 0));
    strip->first_j = first_within(tip, 1, reach);
    strip->last_j = last_within(tip, 1, reach);
    return true;
}

INLINE void restore_in(const TsProblem *problem, const double at[3], double radius, TsBlock *target,
                       int order, int dim)
{
    const TsBlock block = *target;
    float rate = -M_LOG2E / problem->tau, inverse_tau = 1 / problem->tau;
    float lift = block.reference * M_LOG2E / problem->tau, inverse_radius2 = 1 / (radius * radius);
    float core = TS_SOFTENING_CORE * radius;
    for (Tip tip = start_tip(problem, at, radius, &block); next_strip(&tip);) {
        Strip strip = tip.strip;
        /* In double, so that the offsets to the nearest nodes keep their relative precision. */
        Floats x = NARROW((WIDEN(lane_numbers()) + (strip.i - tip.at[0])) * tip.step[0]);
        Floats z = splat((strip.k - tip.at[2]) * tip.step[2]), across2 = x * x + z * z + TINY;
        for (int j = strip.first_j; j <= strip.last_j; j++) {
            Floats offset[3] = {x, splat((j - tip.at[1]) * tip.step[1]), z};
            Floats r2 = across2 + offset[1] * offset[1], r = lanes_sqrt(r2);
            /* Beyond the radius the two terms are equal, and cancel exactly. */
            Floats t = lanes_max(1 - r2 * inverse_radius2, splat(0)), t2 = t * t;
            Floats soft = lanes_sqrt(r2 + core * core * t * t2 * t2);
            Floats sharp_weight = lanes_exp2(r * rate + lift);
            Floats soft_weight = -lanes_exp2(soft * rate + lift);
            Floats sums[TS_N_SUMS] = {sharp_weight + soft_weight,
                                      sharp_weight * r + soft_weight * soft -
                                          (sharp_weight + soft_weight) * (float)block.mean_offset};
            if (order == 1) {
                Floats both = 1 / (r * soft);
                Floats slope = keep_where(r2 > 2 * TINY, sharp_weight * (soft * both)) +
                               soft_weight * (r * both);
                for (int axis = 0; axis < dim; axis++)
                    sums[TS_SUM_X + axis] = slope * offset[axis];
            } else if (order == 2) {
                add_derivatives(sums, sharp_weight, offset, keep_where(r2 > 2 * TINY, 1 / r),
                                inverse_tau, order, dim);
                add_derivatives(sums, soft_weight, offset, 1 / soft, inverse_tau, order, dim);
            }
            size_t node = ((size_t)strip.k * block.size[1] + j) * block.pitch + strip.i;
#pragma GCC unroll 11
            for (int sum = 0; sum < TS_N_SUMS; sum++)
                if (summed(sum, order, dim) && block.sums[sum])
                    *(Floats *)(block.sums[sum] + node) += sums[sum];
        }
    }
}

static void restore(const TsProblem *problem, const double at[3], double radius, TsBlock *block)
{
    SPECIALISED(problem, restore_in, problem, at, radius, block);
}

static void stamp(const TsProblem *problem, const TsStamp *table, const double at[3], float scale,
                  TsBlock *block)
{
    const TsBlock *from = &table->block;
    ptrdiff_t in_pitch = from->pitch, out_pitch = block->pitch;
    int shift[3];
    for (int axis = 0; axis < 3; axis++)
        shift[axis] = table->centre[axis] - (int)at[axis];
    for (Tip tip = start_tip(problem, at, table->radius, block); next_strip(&tip);) {
        Strip strip = tip.strip;
        ptrdiff_t read =
            ((strip.k + shift[2]) * from->size[1] + strip.first_j + shift[1]) * in_pitch + strip.i +
            shift[0];
        ptrdiff_t write = (strip.k * tip.size[1] + strip.first_j) * out_pitch + strip.i;
        for (int sum = 0; sum < table->sums; sum++) {
            const float *in = from->sums[sum];
            float *out = block->sums[sum];
            for (int j = 0; out && j <= strip.last_j - strip.first_j; j++)
                *(Floats *)(out + write + j * out_pitch) +=
                    scale * *(const Floats *)(in + read + j * in_pitch);
        }
        for (int j = 0; block->sums[TS_SUM_M] && j <= strip.last_j - strip.first_j; j++) {
            *(Floats *)(block->sums[TS_SUM_M] + write + j * out_pitch) -=
                scale * (float)block->mean_offset *
                *(const Floats *)(from->sums[TS_SUM_S] + read + j * in_pitch);
        }
    }
}

static void emit(const TsProblem *problem, const TsBlock *block, size_t row, size_t first)
{
    for (int sum = 0; sum < TS_N_SUMS; sum++) {
        for (int i = 0; problem->out[sum] && i < block->size[0]; i += LANES) {
            size_t at = row * block->pitch + i;
            Floats phi = lanes_max(*(const Floats *)(block->sums[TS_SUM_S] + at), splat(1e-37f));
            Doubles values;
            if (sum == TS_SUM_S)
                values = block->reference - problem->tau * WIDEN(lanes_log(phi));
            else
                values = WIDEN(*(const Floats *)(block->sums[sum] + at) / phi) +
                         (sum == TS_SUM_M ? block->mean_offset : 0);
            if (i + LANES <= block->size[0])
                *(Doubles *)(problem->out[sum] + first + i) = values;
            else
                memcpy(problem->out[sum] + first + i, &values,
                       (block->size[0] - i) * sizeof(double));
        }
    }
}
