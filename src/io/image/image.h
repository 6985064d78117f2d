/* An image as it was read, kept so that it can be shown, and cut again at another threshold. */
#pragma once

#include "io/image/raster.h"

#define TS_IMAGE_BINS 256

/* A GObject, so g_object_ref() shares it between threads. Immutable; read its members freely. */
struct TsImage {
    GObject parent;
    TsGrid lattice;      /* the same as its shape's */
    const float *values; /* what the threshold applies to: grey or alpha; NaN where no data */
    double low, high;    /* their range */
    double threshold;    /* in force */

    /* The options that cut it: as they were given, and with the detected ones filled in. */
    TsReadOptions given, used;

    TsRaster *raster; /* as decoded; a g_atomic_rc_box */
    GBytes *made;     /* holds `values`, where they are not the raster's own */
};

G_DEFINE_AUTOPTR_CLEANUP_FUNC(TsImage, g_object_unref)

/* Counts the values in equal bins from `low` to `high`. */
void ts_image_histogram(const TsImage *image, size_t counts[TS_IMAGE_BINS]);

/* Copies those options that were given and that decide a cut. */
void ts_image_apply_options(TsReadOptions *options, const TsReadOptions *changes);

/* For readers. */

/* Gives an input this image, its range and the options that cut it. */
void ts_image_describe(TsImage *image, TsInput *input);

/* Moves a raster's pixels into a g_atomic_rc_box, less any codes that say nothing. */
TsRaster *ts_raster_share(TsRaster *raster);
void ts_raster_release(TsRaster *shared);

/* An image with only its raster, which is shared. */
TsImage *ts_image_new(TsRaster *shared);
