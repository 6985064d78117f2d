/* Which object is nearest to each node, and to each other object. */
#pragma once

#include "core/engine/simd/kernels.h"
#include "core/objects/map.h"
#include "core/objects/measures.h"

/* Each node's own or nearest object, on any grid. `ids` comes holding the first, and 0 outside. */
bool ts_territories_fill(const TsObjectMap *map, const TsGrid *grid, const TsKernels *kernels,
                         uint32_t *ids, TsTask *task, GError **error);

/* Sets `neighbour` and `gap` in rows[id]. Among equals, the lowest label is the neighbour. `depth` is the signed distance. */
bool ts_gaps_measure(const TsObjectMap *map, const double *depth, const TsKernels *kernels, TsMeasure *rows,
                     TsTask *task, GError **error);

/* Lets the objects of `other`, which has the same grid and may overlap, be neighbours too. */
bool ts_gaps_relate(const TsObjectMap *map, const TsObjectMap *other, TsMeasures *measures,
                    TsTask *task, GError **error);
