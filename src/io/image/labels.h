/* Label images: knowing one, and numbering its regions. */
#pragma once

#include "io/image/raster.h"

/* Whether the image is a patchwork of flat regions, unlike a photo, an enlarged photo, a smooth
 * ramp or an antialiased drawing. `lenient` lets it have steps of 1 and scattered labels. */
bool ts_labels_are_flat(const TsRaster *raster, bool lenient);

/* Whether most of its changes are passed through within a pixel, on the way to a further one. */
bool ts_labels_are_blurred(const TsRaster *raster);

/* Consecutive values, each of which borders on the next, as the bands of a gradient do. */
typedef struct {
    int first, length;
    double share; /* of the pixels that are not 0 */
} TsShading;

/* The one that covers most. */
TsShading ts_labels_find_shading(const TsRaster *raster);

/* Whether a value between these two has a region over two pixels thick. */
bool ts_labels_have_middle(const TsRaster *raster, float low, float high);

/* The code that has over half of the border, if one has, and its share. */
uint32_t ts_labels_on_border(const TsRaster *raster, double *share);

/* Whether every value, of which `high` is the greatest, is within 32 bits. */
bool ts_labels_fit(const TsRaster *raster, float high);

/* Each pixel's code where its level is above 0, and else 0. A region whose code is 0, such as black
 * on white, takes the background's code. */
uint32_t *ts_labels_new(const TsRaster *raster, const float *levels, GError **error);
