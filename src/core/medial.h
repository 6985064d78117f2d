/* The medial axis: the nodes where the nearest place on the outline jumps. */
#pragma once

#include "core/shape.h"

/* A thin mask with the topology of `inside`, or, where that is NULL or empty, the ridges between
 * the shape's parts over the whole grid. `pruning` is in cells. */
bool ts_medial_compute(const TsShape *shape, const TsGrid *grid, const double *inside,
                       double pruning, double *out, TsTask *task, GError **error);

/* The branches of a 2D mask, from junction to junction. */
TsLines *ts_medial_trace(const TsGrid *grid, const double *mask);
