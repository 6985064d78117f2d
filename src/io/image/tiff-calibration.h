/* What a TIFF's description and resolution tags say about its pixels and pages. */
#pragma once

#include <tiffio.h>

#include "io/image/raster.h"

typedef struct {
    double spacing[3], origin[3];
    char units[16];
    bool calibrated;
    double images;        /* as ImageJ counts them, or 0 */
    double stride, depth; /* pages from one slice to the next; slices, or 0 if unknown */
} TsTiffCalibration;

/* From the current page: ImageJ's description, OME-XML, or a microscope's resolution. */
TsTiffCalibration ts_tiff_calibration(TIFF *tiff);
