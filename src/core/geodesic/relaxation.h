/* The same equation without a factor, for roomy volumes: Jacobi's iteration with Chebyshev's
 * acceleration. Rounds of it correct φ until the residual at every node is small beside φ there,
 * however small that is. */
#pragma once

#include "core/geodesic/stencil.h"

/* About how many sweeps it takes to reach nodes this many τ from a start; infinite if φ would leave
 * the range of doubles. */
double ts_relaxation_sweeps(const TsStencil *stencil, double folds);

/* `logs` comes holding the travel times, and is given log φ plus a constant wherever they are
 * finite, and −∞ elsewhere. Fails with TS_ERROR_LIMIT if `most_sweeps` are not enough. */
bool ts_relax(const TsStencil *stencil, const TsPlace *starts, int n_starts, double most_sweeps,
              double *logs, TsTask *task, GError **error);
