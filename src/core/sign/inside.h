/* Which side of a shape the nodes are on. */
#pragma once

#include "core/geometry/shape.h"

/* The winding number, or degree, by FFT convolution. Where the grid is a slice or a small part of
 * the shape, so that the transform would be mostly waste, it is found directly instead. */
bool ts_winding_compute(const TsShape *shape, const TsGrid *grid, double *out, TsTask *task,
                        GError **error);

/* 1 inside and 0 outside: exact for a closed shape, else where |winding| ≥ ½. Under even-odd, it is
 * where the nearest whole number to that is odd. A node on the outline is inside. */
bool ts_inside_compute(const TsShape *shape, const TsGrid *grid, double *out, TsTask *task,
                       GError **error);
