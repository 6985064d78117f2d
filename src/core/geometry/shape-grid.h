/* How a grid lies on a shape. */
#pragma once

#include "core/geometry/shape.h"

/* Lays a grid over a shape, and checks the limit on nodes. An image keeps its pixel centres as
 * nodes unless `nodes`, `spacing` or the bounds say otherwise. */
bool ts_grid_for_shape(const TsShape *shape, const TsGridRequest *request, TsGrid *grid,
                       GError **error);

/* Whether a grid's nodes are the shape's pixels, no more and no fewer. */
bool ts_pixels_are_nodes(const TsShape *shape, const TsGrid *grid);

/* Whether a grid's nodes are centres of the shape's pixels, and if so the first pixel's node. */
bool ts_pixels_on_grid(const TsShape *shape, const TsGrid *grid, double offset[3]);
