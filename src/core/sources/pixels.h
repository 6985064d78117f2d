/* The sources of an image on a grid whose nodes are its pixels. */
#pragma once

#include "core/sources/sources.h"

/* With `filled`, every pixel inside. Otherwise the outline crosses between two neighbours, and the
 * nearer one is taken. `offset` is the first pixel's node. */
TsSources *ts_sources_from_pixels(const TsShape *shape, const double offset[3], bool filled,
                                  TsTask *task, GError **error);
