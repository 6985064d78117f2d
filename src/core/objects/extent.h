/* The measures of an object that need no balls: size, boundary, centroid and at-border. */
#pragma once

#include "core/objects/map.h"
#include "core/objects/measures.h"

/* Fills those members of rows[id]. An image is measured by its pixels, and another shape by its
 * outline and by `depth`, the signed distance on the map's grid. */
bool ts_extents_measure(const TsObjectMap *map, const double *depth, TsMeasure *rows, TsTask *task,
                        GError **error);
