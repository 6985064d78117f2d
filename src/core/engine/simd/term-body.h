/* What the kernels of the tiles and of the tips share: one source's terms in the sums. */
#pragma once

#include "core/engine/simd/kernels.h"
#include "core/engine/simd/lanes.h"

/* Stands in for r² = 0, where u and 1/r count as 0. */
#define TINY 1e-24f

/* Adds one source's terms, other than Σe and Σe·r. `inverse` is 1/r. */
INLINE void add_derivatives(Floats *sums, Floats weight, const Floats offset[3], Floats inverse,
                            float inverse_tau, int order, int dim)
{
    Floats over_r = weight * inverse;
    for (int axis = 0; axis < dim; axis++)
        sums[TS_SUM_X + axis] += over_r * offset[axis];
    if (order < 2)
        return;
    Floats bend = weight * (inverse + inverse_tau), u[3] = {0};
    for (int axis = 0; axis < dim; axis++)
        u[axis] = offset[axis] * inverse;
#pragma GCC unroll 6
    for (int sum = TS_SUM_XX; sum < TS_N_SUMS; sum++) {
        int a = ts_sum_axes[sum][0], b = ts_sum_axes[sum][1];
        if (b < dim)
            sums[sum] += a == b ? over_r - bend * u[a] * u[b] : -bend * u[a] * u[b];
    }
}

INLINE bool summed(int sum, int order, int dim)
{
    const int *axes = ts_sum_axes[sum];
    return sum == TS_SUM_S ||
           (order > 0 && (axes[1] < 0 || order > 1) && MAX(axes[0], axes[1]) < dim);
}

/* Calls `function(…, order, dim)` with both as constants. M comes with the gradient. */
#define SPECIALISED(problem, function, ...)                                                        \
    do {                                                                                           \
        int order_ = MAX((problem)->order, (problem)->mean);                                       \
        bool solid_ = (problem)->dim == 3;                                                         \
        if (order_ == 0)                                                                           \
            solid_ ? function(__VA_ARGS__, 0, 3) : function(__VA_ARGS__, 0, 2);                    \
        else if (order_ == 1)                                                                      \
            solid_ ? function(__VA_ARGS__, 1, 3) : function(__VA_ARGS__, 1, 2);                    \
        else                                                                                       \
            solid_ ? function(__VA_ARGS__, 2, 3) : function(__VA_ARGS__, 2, 2);                    \
    } while (0)
