/* Decoded images and stacks, and the choice of which pixels are the shape. */
#pragma once

#include "io/base/format.h"

/* What tells pixels apart where their grey values cannot. */
typedef enum {
    TS_CODES_NUMBERS, /* whole values, which a float rounds above 2^24 */
    TS_CODES_COLOURS, /* 0xRRGGBB */
    TS_CODES_INDICES, /* into a palette of colours */
} TsCodes;

/* What a file says about its own pixels, which then need no guess. */
typedef struct {
    bool placed; /* else it says nothing */
    double threshold;
    TsForeground side; /* LIGHT or DARK, or AUTO to let the border decide */
    bool hard;
} TsLevel;

struct TsRaster {
    TsGrid lattice;
    TsFrame frame;
    float *values;   /* grey or luma, in the file's own scale; NaN where there is no data */
    float *alpha;    /* in the same scale; NULL if the image is opaque */
    uint32_t *codes; /* may be NULL */
    TsCodes coding;
    bool coloured;       /* some pixel is not grey */
    double full_scale;   /* white and opaque; 0 for plain numbers, such as floats */
    bool lossy;          /* compression has added noise */
    bool calibrated;     /* the file gave the spacing */
    bool labelled;       /* the file says that it is a mask or has labels */
    int telling_channel; /* from 1, a colour that shows what luma does not; or 0 */
    TsLevel level;
};

void ts_raster_clear(TsRaster *raster);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(TsRaster, ts_raster_clear)

/* Checks the limits, then allocates pixels of size 1 px, with y down. */
bool ts_raster_init(TsRaster *raster, int dim, double nx, double ny, double nz, double full_scale,
                    bool has_alpha, GError **error);

/* Allocates the codes, which ts_raster_put() and ts_raster_set() then fill. */
bool ts_raster_add_codes(TsRaster *raster, TsCodes coding, GError **error);

static inline uint32_t ts_code_of(double value)
{
    return value >= 0 && value <= G_MAXUINT32 ? (uint32_t)value : 0;
}

static inline uint32_t ts_raster_code(const TsRaster *raster, size_t index)
{
    return raster->codes ? raster->codes[index] : ts_code_of(raster->values[index]);
}

/* Stores a plain number. */
static inline void ts_raster_put(TsRaster *raster, size_t index, double value)
{
    raster->values[index] = (float)value;
    if (raster->codes)
        raster->codes[index] = ts_code_of(value);
}

/* Rec. 601, in a form that is exact for greys. */
static inline float ts_luma(double red, double green, double blue)
{
    return (float)((299 * red + 587 * green + 114 * blue) / 1000);
}

/* Stores a pixel of one to four channels: grey or RGB, then alpha if the raster has it. */
static inline void ts_raster_set(TsRaster *raster, size_t index, const double *pixel, int channels)
{
    raster->values[index] = channels >= 3 ? ts_luma(pixel[0], pixel[1], pixel[2]) : (float)pixel[0];
    if (channels >= 3 && raster->codes) {
        raster->codes[index] =
            (ts_code_of(pixel[0]) << 16) + (ts_code_of(pixel[1]) << 8) + ts_code_of(pixel[2]);
        raster->coloured |= pixel[0] != pixel[1] || pixel[1] != pixel[2];
    }
    if (raster->alpha)
        raster->alpha[index] = (float)pixel[channels - 1];
}

/* Stores a palette's entry, which is RGBA, in a raster that has codes. */
static inline void ts_raster_set_entry(TsRaster *raster, size_t index, const double colour[4],
                                       uint32_t entry)
{
    ts_raster_set(raster, index, colour, 4);
    raster->codes[index] = entry;
}

/* The orientation in a block of EXIF, with or without its "Exif" prefix; 1 if it has none. */
int ts_exif_orientation(const guint8 *data, size_t size);

/* Applies an orientation tag of TIFF or EXIF, 1 to 8. */
bool ts_raster_orient(TsRaster *raster, int orientation, GError **error);

/* Applies the pixel-size option, and reports the file's calibration. */
void ts_raster_calibrate(TsRaster *raster, TsReader *reader);

/* Apply the channel option, the time option or both to a file that has so many, and say what was
 * left out. */
bool ts_reader_pick_channel(TsReader *reader, int count, int *channel, GError **error);
bool ts_reader_pick_time(TsReader *reader, int count, int *time, GError **error);
bool ts_reader_pick_plane(TsReader *reader, int n_channels, int n_times, int *channel, int *time,
                          GError **error);

/* Detects what the options leave open, and moves the raster's pixels to the input's image. NULL
 * without an error for an empty image, if the options allow that. */
TsShape *ts_raster_to_shape(TsRaster *raster, TsReader *reader, GError **error);

/* Fails with "The PNG image is damaged or cut short", and the library's reason if there is one. */
bool ts_fail_damaged(GError **error, const char *format, const char *reason);
