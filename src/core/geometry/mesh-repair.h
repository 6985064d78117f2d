/* Turns the triangles of a file into a welded mesh that faces outward. */
#pragma once

#include "core/geometry/contour.h"

/* The indices must be valid. `repairs` receives sentences on what changed, or NULL. */
TsMesh *ts_mesh_repair(const TsMesh *mesh, bool *closed, char **repairs, TsTask *task,
                       GError **error);
