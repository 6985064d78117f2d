/* The way down a geodesic field, from a goal to a start. */
#pragma once

#include "core/geodesic/medium.h"

/* Positions of three doubles each, from the goal, whose node's value must be finite, to a start.
 * Between its first and last node it keeps to open cells. `taut` also straightens it, which suits
 * least travel times. */
GArray *ts_descend(const TsMedium *medium, const double *values, const TsPlace *starts,
                   int n_starts, const TsPlace *goal, bool taut);
