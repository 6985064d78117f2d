/* Finds the parts of a solid that slip between the nodes of a grid, by trying places on its faces.
 */
#pragma once

#include "core/geometry/shape.h"

typedef struct {
    bool found;
    double place[3], thickness; /* of one of the thinner ones */
} TsThinPart;

/* The tips of sharp corners, which any grid loses, do not count. The shape needs lines, a mesh or
 * levels, in 2D or 3D. */
bool ts_find_thin_part(const TsShape *shape, const TsGrid *grid, TsThinPart *part, TsTask *task,
                       GError **error);
