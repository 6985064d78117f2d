/* Decoded images and stacks, and the choice of which pixels are the shape. */
#pragma once

#include "io/base/format.h"

struct TsRaster {
    TsGrid lattice;
    TsFrame frame;
    float *values;     /* grey or luma, in the file's own scale */
    float *alpha;      /* in the same scale; NULL if the image is opaque */
    double full_scale; /* white and opaque; 0 for plain numbers, such as floats */
    bool lossy;        /* compression has added noise */
    bool calibrated;   /* the file gave the spacing */
};

void ts_raster_clear(TsRaster *raster);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(TsRaster, ts_raster_clear)

/* Checks the limits, then allocates pixels of size 1 px, with y down. */
bool ts_raster_init(TsRaster *raster, int dim, double nx, double ny, double nz, double full_scale,
                    bool has_alpha, GError **error);

/* Rec. 601, in a form that is exact for greys. */
static inline float ts_luma(double red, double green, double blue)
{
    return (float)((299 * red + 587 * green + 114 * blue) / 1000);
}

/* Stores a pixel of one to four channels: grey or RGB, then alpha if the raster has it. */
static inline void ts_raster_set(TsRaster *raster, size_t index, const double *pixel, int channels)
{
    raster->values[index] = channels >= 3 ? ts_luma(pixel[0], pixel[1], pixel[2]) : (float)pixel[0];
    if (raster->alpha)
        raster->alpha[index] = (float)pixel[channels - 1];
}

/* Applies an orientation tag of TIFF or EXIF, 1 to 8. */
bool ts_raster_orient(TsRaster *raster, int orientation, GError **error);

/* Applies the pixel-size option, and reports the file's calibration. */
void ts_raster_calibrate(TsRaster *raster, TsReader *reader);

/* Detects what the options leave open, and takes the raster's pixels. */
TsShape *ts_raster_to_shape(TsRaster *raster, TsReader *reader, GError **error);

/* Fails with "The PNG image is damaged or cut short", and the library's reason if there is one. */
bool ts_fail_damaged(GError **error, const char *format, const char *reason);
