/* The medial axis: the nodes where the nearest place on the outline jumps. */
#pragma once

#include "core/geometry/shape.h"

/* The grid's part of a thin mask with the topology of the shape's inside; or, where `inside` is
 * NULL or the shape encloses no node, the ridges between its parts. `pruning` is in cells. */
bool ts_medial_compute(const TsShape *shape, const TsGrid *grid, const double *inside,
                       double pruning, double *out, TsTask *task, GError **error);

/* The branches of a 2D mask, from junction to junction. */
TsLines *ts_medial_branches(const TsGrid *grid, const double *mask);
