/* The distance to the nearest source: by a transform if the sources are on the grid, else by tiles.
 */
#pragma once

#include "core/engine/problem/problem.h"

/* R, the exact distance to the nearest source, into out[TS_SUM_S]. Ignores τ. */
bool ts_exact_run(const TsProblem *problem, GError **error);
