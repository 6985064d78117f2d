/* The medial axis: the nodes where the nearest place on the outline jumps. */
#pragma once

#include "core/engine/simd/kernels.h"
#include "core/objects/map.h"

/* A thin mask with the topology of each object; or, where `map` is NULL or the shape encloses no
 * node, the ridges between its parts. `pruning` is in cells. Unless the grid holds the `whole`
 * shape, nothing is worn away, and the nodes that pass the pruning stand alone. */
bool ts_medial_compute(const TsShape *shape, const TsGrid *grid, const TsObjectMap *map, bool whole,
                       double pruning, const TsKernels *kernels, double *out, TsTask *task,
                       GError **error);

/* The branches of a 2D mask, from junction to junction. With `ids`, each keeps to one object. */
TsLines *ts_medial_branches(const TsGrid *grid, const double *mask, const uint32_t *ids);
