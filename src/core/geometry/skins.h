/* Two-sided faces: a skin round a solid, a wall between two solids, or a fin with nothing on either
 * side. A skin keeps only its outer side, and the others keep both, which cancel. */
#pragma once

#include "core/geometry/weld.h"

/* Where the back of a patch is cut into other triangles than its front, drops it and makes the
 * front two-sided. */
bool ts_merge_backs(TsWelded *welded, GError **error);

/* Sets the weights of the patches that are two-sided throughout. */
bool ts_orient_skins(TsWelded *welded, TsTask *task, GError **error);
