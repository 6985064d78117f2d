/* The one channel of an image that holds its shape. */
#pragma once

#include "io/image/raster.h"

/* Makes `grey` a view of the raster, without alpha, and sets `foreground` to ALPHA if the view is
 * of that. Where the values had to be computed, `made` receives them, to be freed. */
bool ts_grey_choose(const TsRaster *raster, TsForeground *foreground, TsRaster *grey, float **made,
                    GError **error);
