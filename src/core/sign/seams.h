/* Parts that touch leave hairline gaps, or overlaps, where a file has rounded their coordinates. A
 * trimmed outline ignores these seams, so a place in one must take the side of its surroundings. */
#pragma once

#include "core/geometry/solid.h"

/* Corrects the side of a point, given relative to the solid's origin. */
bool ts_seams_side(const TsSolid *solid, bool even_odd, const double point[3], bool inside);

/* The same for every node. */
bool ts_seams_mend(const TsSolid *solid, bool even_odd, const TsGrid *grid, double *inside,
                   TsTask *task, GError **error);
