/* Which side of a shape the nodes are on. */
#pragma once

#include "core/geometry/shape.h"

/* The winding number, or degree, by FFT convolution. Where the grid is a slice or a small part of
 * the shape, so that the transform would be mostly waste, it is found directly instead. */
bool ts_winding_compute(const TsShape *shape, const TsGrid *grid, double *out, TsTask *task,
                        GError **error);

/* The exact winding number of a closed outline, by counting crossings along x. A node on the
 * outline takes the value of a side where that is not zero. */
bool ts_crossings_compute(const TsShape *shape, const TsGrid *grid, double *out, TsTask *task,
                          GError **error);

/* 1 inside and 0 outside: exact for a closed shape, else where |winding| ≥ ½. Only a shape that is
 * not closed needs `winding`, which is computed if it is NULL. */
bool ts_inside_compute(const TsShape *shape, const TsGrid *grid, const double *winding, double *out,
                       TsTask *task, GError **error);
