/* Runs of stored numbers, on their way into a raster. */
#pragma once

#include "io/base/binary.h"
#include "io/image/raster.h"

#define TS_RUN 1024 /* a good length for a buffer of them */

/* `count` numbers that lie `step` bytes apart. */
void ts_load_run(const guint8 *data, size_t step, size_t count, TsNumberType type, double *out);

/* Like ts_raster_put(), for pixels that lie `stride` apart. */
void ts_raster_put_run(TsRaster *raster, size_t index, size_t stride, const double *values,
                       size_t count);

/* A row of pixels with one to four channels of a byte each. Colours need a raster with codes. */
void ts_raster_set_bytes(TsRaster *raster, size_t index, const guint8 *pixels, int channels,
                         size_t count);

typedef struct {
    float luma[256], alpha[256];
    uint32_t code[256];
    bool coloured[256];
} TsPalette;

/* Its code is the entry itself. */
void ts_palette_set(TsPalette *palette, int entry, int red, int green, int blue, int alpha);

/* A row of a palette's entries, for a raster with codes. */
void ts_raster_set_entries(TsRaster *raster, size_t index, const guint8 *entries,
                           const TsPalette *palette, size_t count);
