/* From a user's point to the node that stands for it. Points are in the input's coordinates. */
#pragma once

#include "core/geodesic/medium.h"
#include "core/geometry/shape.h"

/* False if the point is outside, or in a part too thin to hold a node near it. */
bool ts_place_find(const TsMedium *medium, const TsShape *shape, const double point[3],
                   TsPlace *place);

/* The nearest passable node, of which there must be one. */
size_t ts_place_nearest(const TsMedium *medium, const double point[3]);
