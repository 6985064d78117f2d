/* Far from the sources, S and its derivatives are smooth, so a box of the tiles engine can be
 * filled from Chebyshev interpolants through 8 points along each axis, if their coefficients die
 * away. */
#pragma once

#include "core/engine/simd/kernels.h"

/* What boxes of one size share. */
typedef struct TsInterpolant TsInterpolant;

/* NULL if such boxes have too few nodes to gain. */
TsInterpolant *ts_interpolant_new(const TsProblem *problem, const int size[3]);
void ts_interpolant_free(TsInterpolant *interpolant);

/* How many patterns of 64 points an interpolant samples. */
int ts_interpolant_leaves(const TsInterpolant *interpolant);

/* Whether a box whose centre is `distance` cells from the nearest source may be tried: close
 * enough samples that no source's influence can hide between them. */
bool ts_interpolant_allowed(const TsInterpolant *interpolant, double distance);

/* Samples the box. If the interpolants meet the contract, returns true and, unless `first` is NULL,
 * fills the box, whose first node that is, as far as the grid goes. */
bool ts_interpolant_try(const TsInterpolant *interpolant, const TsList *list,
                        const double centre[3], const int *first, float *scratch);
