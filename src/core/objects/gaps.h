/* Each object's nearest other object. Among equals, the lowest label is the neighbour. */
#pragma once

#include "core/engine/simd/kernels.h"
#include "core/objects/map.h"
#include "core/objects/measures.h"

/* Sets `neighbour` and `gap` in rows[id]. */
bool ts_gaps_measure(const TsObjectMap *map, const TsKernels *kernels, TsMeasure *rows,
                     TsTask *task, GError **error);

/* Lets the objects of `other` be neighbours too. Both are images on one grid, and may overlap. */
bool ts_gaps_relate(const TsObjectMap *map, const TsObjectMap *other, TsMeasures *measures,
                    TsTask *task, GError **error);
