/* The red, green and blue of an 8-bit colour image, as channels. */
#pragma once

#include "io/image/raster.h"

/* Applies the channel option, if the raster has colours and its reader has not applied it. Without
 * the option, sets `telling_channel`. */
bool ts_colours_choose(TsRaster *raster, TsReader *reader, GError **error);
