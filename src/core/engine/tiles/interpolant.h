/* Far from the sources, S and its derivatives are smooth, so a box of the tiles engine can be
 * filled from Chebyshev interpolants through 8 points along each axis, if their coefficients die
 * away. */
#pragma once

#include "core/engine/simd/kernels.h"

/* What boxes of one size share. */
typedef struct TsFit TsFit;

/* NULL if such boxes have too few nodes to gain. */
TsFit *ts_fit_new(const TsProblem *problem, const int size[3]);
void ts_fit_free(TsFit *fit);

/* How many patterns of 64 points a fit samples. */
int ts_fit_leaves(const TsFit *fit);

/* Whether a box whose centre is `distance` cells from the nearest source may be tried: close
 * enough samples that no source's influence can hide between them. */
bool ts_fit_allowed(const TsFit *fit, double distance);

/* Samples the box. If the interpolants meet the contract, returns true and, unless `first` is NULL,
 * fills the box, whose first node that is, as far as the grid goes. */
bool ts_fit_try(const TsFit *fit, const TsList *list, const double centre[3], const int *first,
                float *scratch);
