/* The size of a TIFF's pixels, and its units of length. */
#pragma once

#include "io/image/tiff/series.h"

/* Names the series' units after those of x, and converts the other axes' spacings to them. Any of
 * the names may be NULL, for the unit of x or for none. */
void ts_tiff_set_units(TsTiffSeries *series, const char *const names[3], TsReader *reader);

/* The current page's resolution as the size of a pixel, where the resolution's unit is `unit` long.
 */
void ts_tiff_take_resolution(TIFF *tiff, double unit, TsTiffSeries *series);

/* For a file with no other calibration: a microscope's resolution, or a ratio of sides. */
void ts_tiff_read_resolution(TIFF *tiff, TsTiffSeries *series);
