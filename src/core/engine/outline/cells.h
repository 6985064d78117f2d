/* The distance to a mask's outline, straight from the cells around each pixel. */
#pragma once

#include "core/geometry/shape.h"

/* Gives each pixel's signed distance, and returns true, if the shape is a mask of two levels that
 * is so finely divided that the outline passes near every pixel. Tracing would give such a mask
 * more elements than it has pixels. Otherwise `out` is left undefined. */
bool ts_cells_measure(const TsShape *shape, double *out, TsTask *task);
