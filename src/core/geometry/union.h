/* Trims curves or a mesh to where inside meets outside. docs/outlines.md has the method. */
#pragma once

#include "core/geometry/shape.h"

/* A TsDeriver, for the rule that the derived shape's `even_odd` names. */
bool ts_derive_union(TsShape *derived, bool *same, TsTask *task, GError **error);
