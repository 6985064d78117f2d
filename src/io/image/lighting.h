/* Photos and scans under uneven light, where no one threshold follows the edges. */
#pragma once

#include "io/image/raster.h"

/* For images and stacks that are large enough to tell light from shape. */
bool ts_lighting_applies(const TsGrid *grid);

/* Sets `levelled` to new values with an even background, if the options ask for that or if
 * `threshold` does not fit and one fits those. Adds a notice then, and also if a threshold fits
 * neither. */
bool ts_lighting_level(const TsRaster *grey, double threshold, TsReader *reader, float **levelled,
                       GError **error);
