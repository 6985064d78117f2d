/* The outline of a label image whose labels are separate. */
#pragma once

#include "core/geometry/shape.h"

/* Gives a derived shape the outline that each label would have alone. What two labels share is
 * there once, so lines may be open, and a mesh has edges where three faces meet. */
bool ts_borders_trace(TsShape *shape, TsTask *task, GError **error);
