/* The perimeter or surface of objects that are known only by their pixels. */
#pragma once

#include "core/geometry/shape.h"

/* Adds each object's to boundaries[id]. `ids` is on `grid`, whose nodes are pixels of `image`. A
 * side on the grid's edge counts only where the image ends there, and its border is not open. */
bool ts_boundary_of_pixels(const TsShape *image, const TsGrid *grid, const uint32_t *ids,
                           double *boundaries, TsTask *task, GError **error);
