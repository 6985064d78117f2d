/* GeoTIFF's pixel size, and GDAL's value for no data. */
#pragma once

#include "io/image/tiff/series.h"

/* From the current page, where it has them. */
void ts_tiff_read_geo(TIFF *tiff, TsReader *reader, TsTiffSeries *series);
