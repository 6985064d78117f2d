/* The outline that the settings mean, as a shape of its own. docs/outlines.md has the method. */
#pragma once

#include "core/geometry/shape.h"

/* Never TS_OUTLINE_AUTO. */
TsOutline ts_outline_rule(const TsShape *shape, const TsSettings *settings);

/* A new reference to the shape whose lines or mesh are the outline under `outline` and
 * `open_border`: the given shape itself where they change nothing. It is made once and kept, and
 * `shape` may be an earlier result. A trimmed outline need not be watertight, so ask
 * core/sign/inside.h for sides, and not its tree. */
TsShape *ts_shape_outlined(TsShape *shape, const TsSettings *settings, TsTask *task,
                           GError **error);
