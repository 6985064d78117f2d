/* What kind of image it is, and so where the shape parts from the background. */
#pragma once

#include "io/image/raster.h"
#include "io/image/survey.h"

typedef struct {
    double threshold;
    TsForeground side; /* LIGHT or DARK; LABELS to go by the codes; AUTO to let the border decide */
    uint32_t background; /* the code that is outside, under LABELS */
    bool hard;           /* the edges lie between pixels, with no antialiasing to interpolate */
    bool photo;          /* nothing but its histogram placed the threshold */
    bool doubtful;       /* it may have labels that this split loses */
} TsSplit;

/* `grey` has the values that count, in a raster without alpha. */
TsSplit ts_split_find(const TsRaster *grey, const TsValueRange *range,
                      const TsReadOptions *options);
