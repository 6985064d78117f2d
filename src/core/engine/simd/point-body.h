/* The sums at one point, in double throughout. Part of kernels-body.h. */
#pragma once

#include "core/engine/simd/kernels.h"
#include "core/engine/simd/lanes.h"

/* exp(−x) for x from 0 to 700, to 10⁻⁹. Adding `shifter` rounds to a whole number of halvings. */
INLINE Half decay(Half x)
{
    const double shifter = 0x1.8p52;
    Half halvings = x * (1 / G_LN2), shifted = shifter - halvings;
    Half y = (shifter - shifted - halvings) * G_LN2, series = half_splat(1.0 / 40320);
    static const double terms[] = {1.0 / 5040, 1.0 / 720, 1.0 / 120, 1.0 / 24, 1.0 / 6, 0.5, 1, 1};
    for (size_t i = 0; i < G_N_ELEMENTS(terms); i++)
        series = series * y + terms[i];
    return series * (Half)((((Longs)shifted + 1023) & 0x7ff) << 52);
}

static double weigh_run(TsPointRun *run, size_t first, int count)
{
    static const double numbers[8] = {0, 1, 2, 3, 4, 5, 6, 7};
    const double *at = run->at + first, *point = run->point;
    const Half zero = {0};
    Half phi = zero;
    for (int i = 0; i < count; i += HALF_LANES) {
        Half square = zero;
        for (int axis = 0; axis < run->dim; axis++) {
            Half offset = point[axis] - *(const Half *)(at + axis * run->pitch + i);
            square += offset * offset;
        }
        Half radius = half_sqrt(square), exponent = (radius - run->least) * run->rate;
        exponent = half_max(exponent, zero);
        Longs counts = (*(const Half *)numbers < (double)(count - i)) & (exponent < 700);
        Half weight = half_choose(counts, decay(half_min(exponent, half_splat(700))), zero);
        phi += weight;
        *(Half *)run->moment += weight * radius;
        if (run->order == 0)
            continue;
        *(Half *)(run->radii + i) = radius;
        *(Half *)(run->weights + i) = weight;
        Half pull = weight / half_choose(radius > run->coincident, radius, half_splat(INFINITY));
        for (int axis = 0; axis < run->dim; axis++)
            *(Half *)run->gradient[axis] +=
                pull * (point[axis] - *(const Half *)(at + axis * run->pitch + i));
    }
    double sum = 0;
    for (int lane = 0; lane < HALF_LANES; lane++)
        sum += phi[lane];
    return sum;
}
