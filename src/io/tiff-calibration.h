/* What a TIFF's description and resolution tags say about its pixels and pages. */
#pragma once

#include <tiffio.h>

#include "io/raster.h"

typedef struct {
    double spacing[3], origin[3];
    char units[16];
    bool calibrated;
    double images;          /* as ImageJ counts them, or 0 */
    double channels, depth; /* pages for each slice, and slices for each time point or 0 */
} TsTiffCalibration;

/* From the current page: ImageJ's description, OME-XML, or a microscope's resolution. */
TsTiffCalibration ts_tiff_calibration(TIFF *tiff);
