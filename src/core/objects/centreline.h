/* Curves one node wide along the middle of solid objects. */
#pragma once

#include "core/objects/map.h"

/* A mask on the map's 3D grid, with each object's pieces and loops. `depth` is the signed distance,
 * and `pruning` is in cells. */
bool ts_centreline_compute(const TsObjectMap *map, const double *depth, double pruning, double *out,
                           TsTask *task, GError **error);
