/* Walls too thin to hold a node, which the inside of the nodes alone does not show. */
#pragma once

#include "core/geodesic/medium.h"
#include "core/geometry/shape.h"

/* Cuts the links that pass through the outside, or cross an open curve or a slit. */
bool ts_walls_cut(TsMedium *medium, const TsShape *shape, TsTask *task, GError **error);

/* Whether the grid is an image's own, so that its nodes show every wall. */
bool ts_walls_are_on_nodes(const TsShape *shape, const TsGrid *grid);
