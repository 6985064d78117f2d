/* tifffile's description, which gives the shape of the array that it saved. */
#pragma once

#include "io/image/tiff/series.h"

TsTiffDialect ts_tiff_shaped;
