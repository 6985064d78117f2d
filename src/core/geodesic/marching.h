/* Least travel times, by Sethian's fast marching with second-order differences. */
#pragma once

#include "core/geodesic/medium.h"

/* Fills `times` with the time from the nearest start, or infinity where there is no way. */
bool ts_march(const TsMedium *medium, const TsPlace *starts, int n_starts, double *times,
              TsTask *task, GError **error);
