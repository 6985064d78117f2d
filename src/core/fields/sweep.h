/* Fast sweeping: the upwind solution of |∇u| = 1 that the paper compares itself with. */
#pragma once

#include "core/sources/sources.h"

/* `exact` seeds the nodes at or next to sources, and the border if some lie outside the grid. */
bool ts_sweep_compute(const TsGrid *grid, const TsSources *sources, const double *exact,
                      double *out, TsTask *task, GError **error);
