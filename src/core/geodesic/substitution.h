/* Solving with a factor. */
#pragma once

#include "core/geodesic/cholesky.h"

/* Sets `logs` at each passable node to log φ plus a constant, or to −∞ where there is no way. */
bool ts_substitute(const TsFactor *factor, const TsPlace *starts, int n_starts, double *logs,
                   TsTask *task, GError **error);
