/* ImageJ's description: its hyperstacks, its calibration, and palettes that are only for display.
 */
#pragma once

#include "io/image/tiff/series.h"

TsTiffDialect ts_tiff_imagej;
