#include "io/image/numbers.h"

#define LOAD_AS(Type)                                                                              \
    for (size_t i = 0; i < count; i++) {                                                           \
        Type number;                                                                               \
        memcpy(&number, data + i * step, sizeof number);                                           \
        out[i] = (double)number;                                                                   \
    }                                                                                              \
    return

void ts_load_run(const guint8 *data, size_t step, size_t count, TsNumberType type, double *out)
{
    bool native = type.size == 1 || type.big_endian == (G_BYTE_ORDER == G_BIG_ENDIAN);
    switch (native ? type.kind << 4 | type.size : 0) {
    case 'u' << 4 | 1:
        LOAD_AS(guint8);
    case 'u' << 4 | 2:
        LOAD_AS(guint16);
    case 'u' << 4 | 4:
        LOAD_AS(guint32);
    case 'i' << 4 | 2:
        LOAD_AS(gint16);
    case 'i' << 4 | 4:
        LOAD_AS(gint32);
    case 'i' << 4 | 8:
        LOAD_AS(gint64);
    case 'f' << 4 | 4:
        LOAD_AS(float);
    case 'f' << 4 | 8:
        LOAD_AS(double);
    default:
        for (size_t i = 0; i < count; i++)
            out[i] = ts_load_number(data + i * step, type);
    }
}

void ts_raster_put_run(TsRaster *raster, size_t index, size_t stride, const double *values,
                       size_t count)
{
    for (size_t i = 0; i < count; i++)
        raster->values[index + i * stride] = (float)values[i];
    for (size_t i = 0; raster->codes && i < count; i++)
        raster->codes[index + i * stride] = ts_code_of(values[i]);
}

/* The constant `channels` of each call lets the compiler use vectors. */
static inline void set_colours(TsRaster *raster, size_t index, const guint8 *restrict pixels,
                               int channels, size_t count)
{
    float *restrict values = raster->values + index;
    uint32_t *restrict codes = raster->codes + index;
    int tint = 0;
    for (size_t i = 0; i < count; i++) {
        int red = pixels[channels * i], green = pixels[channels * i + 1],
            blue = pixels[channels * i + 2];
        values[i] = (float)(299 * red + 587 * green + 114 * blue) / 1000; /* exactly ts_luma() */
        codes[i] = red << 16 | green << 8 | blue;
        tint |= (red ^ green) | (green ^ blue);
    }
    raster->coloured |= tint != 0;
}

void ts_raster_set_bytes(TsRaster *raster, size_t index, const guint8 *pixels, int channels,
                         size_t count)
{
    float *restrict values = raster->values + index;
    if (channels == 4)
        set_colours(raster, index, pixels, 4, count);
    else if (channels == 3)
        set_colours(raster, index, pixels, 3, count);
    else
        for (size_t i = 0; i < count; i++)
            values[i] = pixels[channels * i];
    float *restrict alpha = raster->alpha ? raster->alpha + index : NULL;
    for (size_t i = 0; alpha && i < count; i++)
        alpha[i] = pixels[channels * i + channels - 1];
}

void ts_palette_set(TsPalette *palette, int entry, int red, int green, int blue, int alpha)
{
    palette->luma[entry] = ts_luma(red, green, blue);
    palette->code[entry] = entry;
    palette->alpha[entry] = (float)alpha;
    palette->coloured[entry] = red != green || green != blue;
}

void ts_raster_set_entries(TsRaster *raster, size_t index, const guint8 *entries,
                           const TsPalette *palette, size_t count)
{
    float *restrict values = raster->values + index;
    uint32_t *restrict codes = raster->codes + index;
    bool coloured = false;
    for (size_t i = 0; i < count; i++) {
        values[i] = palette->luma[entries[i]];
        codes[i] = palette->code[entries[i]];
        coloured |= palette->coloured[entries[i]];
    }
    raster->coloured |= coloured;
    for (size_t i = 0; raster->alpha && i < count; i++)
        raster->alpha[index + i] = palette->alpha[entries[i]];
}
