/* PNG through libpng, which keeps all 16 bits. Gamma is not applied: values are the file's own. */
#include <png.h>
#include <string.h>

#include "io/image/raster.h"

typedef struct {
    const TsReader *reader;
    size_t offset;
    guint8 *rows;
    char reason[128];
} Source;

static void on_read(png_structp png, png_bytep data, size_t size)
{
    Source *source = png_get_io_ptr(png);
    if (size > source->reader->size - source->offset)
        png_error(png, "");
    memcpy(data, source->reader->data + source->offset, size);
    source->offset += size;
}

static void on_error(png_structp png, png_const_charp message)
{
    Source *source = png_get_error_ptr(png);
    g_strlcpy(source->reason, message, sizeof source->reason);
    png_longjmp(png, 1);
}

static void on_warning(G_GNUC_UNUSED png_structp png, G_GNUC_UNUSED png_const_charp message)
{
}

static void store_row(TsRaster *raster, size_t y, const guint8 *row, int channels, bool wide)
{
    size_t width = raster->lattice.n[0];
    for (size_t x = 0; x < width; x++) {
        double pixel[4] = {0};
        for (int channel = 0; channel < channels; channel++, row += wide ? 2 : 1)
            pixel[channel] = wide ? row[0] << 8 | row[1] : row[0];
        ts_raster_set(raster, y * width + x, pixel, channels);
    }
}

static bool read_pixels(png_structp png, png_infop info, Source *source, TsRaster *raster,
                        GError **error)
{
    png_set_read_fn(png, source, on_read);
    png_set_user_limits(png, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
    png_set_keep_unknown_chunks(png, PNG_HANDLE_CHUNK_NEVER, NULL, -1);
    png_read_info(png, info);
    size_t width = png_get_image_width(png, info), height = png_get_image_height(png, info);
    bool wide = png_get_bit_depth(png, info) == 16;
    bool has_alpha = png_get_color_type(png, info) & PNG_COLOR_MASK_ALPHA ||
                     png_get_valid(png, info, PNG_INFO_tRNS);
    if (!ts_raster_init(raster, 2, width, height, 1, wide ? 65535 : 255, has_alpha, error))
        return false;

    png_set_expand(png);
    int passes = png_set_interlace_handling(png);
    png_read_update_info(png, info);
    size_t row_size = png_get_rowbytes(png, info);
    source->rows = ts_alloc(passes > 1 ? height : 1, row_size, error);
    if (!source->rows)
        return false;
    for (int pass = 0; pass < passes; pass++) {
        for (size_t y = 0; y < height; y++) {
            if (!ts_task_check(source->reader->task, error))
                return false;
            guint8 *row = source->rows + (passes > 1 ? y * row_size : 0);
            png_read_row(png, row, NULL);
            if (pass == passes - 1)
                store_row(raster, y, row, png_get_channels(png, info), wide);
        }
    }
    png_read_end(png, NULL);
    return true;
}

static bool read_guarded(png_structp png, png_infop info, Source *source, TsRaster *raster,
                         GError **error)
{
    if (setjmp(png_jmpbuf(png)))
        return ts_fail_damaged(error, "PNG", source->reason);
    return read_pixels(png, info, source, raster, error);
}

bool ts_decode_png(TsReader *reader, TsRaster *raster, GError **error)
{
    Source source = {.reader = reader};
    png_structp png = png_create_read_struct(PNG_LIBPNG_VER_STRING, &source, on_error, on_warning);
    png_infop info = png_create_info_struct(png);
    bool done = info ? read_guarded(png, info, &source, raster, error)
                     : ts_fail(error, TS_ERROR_LIMIT, _("There is not enough memory."));
    png_destroy_read_struct(&png, &info, NULL);
    g_free(source.rows);
    return done;
}
