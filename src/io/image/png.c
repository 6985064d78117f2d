/* PNG through libpng, which keeps all 16 bits. Gamma is not applied: values are the file's own. */
#include <math.h>
#include <png.h>
#include <string.h>

#include "core/base/number.h"
#include "io/image/raster.h"

typedef struct {
    const TsReader *reader;
    size_t offset;
    guint8 *rows;
    double palette[256][4];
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

static void read_palette(png_structp png, png_infop info, double palette[256][4])
{
    png_colorp colours = NULL;
    png_bytep alphas = NULL;
    int n_colours = 0, n_alphas = 0;
    png_get_PLTE(png, info, &colours, &n_colours);
    png_get_tRNS(png, info, &alphas, &n_alphas, NULL);
    for (int i = 0; i < 256; i++) {
        png_color colour = i < n_colours ? colours[i] : (png_color){0};
        double entry[4] = {colour.red, colour.green, colour.blue, i < n_alphas ? alphas[i] : 255};
        memcpy(palette[i], entry, sizeof entry);
    }
}

static void store_row(const Source *source, TsRaster *raster, size_t y, const guint8 *row,
                      int channels, bool wide)
{
    size_t width = raster->lattice.n[0];
    if (raster->coding == TS_CODES_INDICES) {
        for (size_t x = 0; x < width; x++)
            ts_raster_set_entry(raster, y * width + x, source->palette[row[x]], row[x]);
        return;
    }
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

    bool indexed = png_get_color_type(png, info) == PNG_COLOR_TYPE_PALETTE;
    if (png_get_color_type(png, info) & PNG_COLOR_MASK_COLOR &&
        !ts_raster_add_codes(raster, indexed ? TS_CODES_INDICES : TS_CODES_COLOURS, error))
        return false;
    if (indexed) {
        read_palette(png, info, source->palette);
        png_set_packing(png);
    } else {
        png_set_expand(png);
    }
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
                store_row(source, raster, y, row, png_get_channels(png, info), wide);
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

static bool decode_png(TsReader *reader, TsRaster *raster, GError **error)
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

/* By default a field with both signs has zero at middle grey, where shaders look for the edge. */
static void choose_range(const TsFieldData *field, double range[2])
{
    if (field->options->has_range) {
        range[0] = field->options->range[0];
        range[1] = field->options->range[1];
        return;
    }
    ts_value_range(field->values, ts_grid_count(field->grid), range);
    if (field->info->is_mask || range[0] > range[1]) {
        range[0] = 0;
        range[1] = 1;
    } else if (field->info->is_signed ||
               (range[0] < 0 && range[1] > 0 && field->info != ts_field_info(TS_FIELD_DISTANCE))) {
        range[1] = fmax(fabs(range[0]), fabs(range[1]));
        range[0] = -range[1];
    }
    if (range[0] == range[1])
        range[1] = range[0] + fmax(fabs(range[0]), 1);
}

static bool write_image(png_structp png, png_infop info, const TsFieldData *field, guint8 *row,
                        GError **error)
{
    int width = field->grid->n[0], height = field->grid->n[1];
    bool wide = field->options->depth == 16;
    double range[2], white = wide ? 65535 : 255;
    choose_range(field, range);
    g_autofree char *note =
        g_strjoin(",", ts_number_text(range[0]).text, ts_number_text(range[1]).text, NULL);
    png_text texts[] = {
        {.compression = PNG_TEXT_COMPRESSION_NONE, .key = (char *)"Range", .text = note},
        {.compression = PNG_TEXT_COMPRESSION_NONE,
         .key = (char *)"Field",
         .text = (char *)field->info->name}};

    png_set_user_limits(png, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
    png_set_IHDR(png, info, width, height, wide ? 16 : 8, PNG_COLOR_TYPE_GRAY, PNG_INTERLACE_NONE,
                 PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
    png_set_text(png, info, texts, G_N_ELEMENTS(texts));
    png_write_info(png, info);
    for (int y = 0; y < height; y++) {
        if (!ts_task_check(field->task, error))
            return false;
        const double *values =
            field->values + (size_t)width * (field->frame->y_down ? y : height - 1 - y);
        guint8 *out = row;
        for (int x = 0; x < width; x++) {
            double share = (values[x] - range[0]) / (range[1] - range[0]);
            /* −0, the outside of a clamped signed field, rounds down from middle grey. */
            double nudge = values[x] == 0 && signbit(values[x]) ? -1e-6 : 0;
            int level = (int)round(fmin(fmax(share, 0), 1) * white + nudge);
            if (wide)
                *out++ = (guint8)(level >> 8);
            *out++ = (guint8)level;
        }
        png_write_row(png, row);
    }
    png_write_end(png, NULL);
    return true;
}

static bool fail_memory(GError **error)
{
    return ts_fail(error, TS_ERROR_LIMIT, _("There is not enough memory."));
}

static bool write_guarded(png_structp png, png_infop info, const TsFieldData *field, guint8 *row,
                          GError **error)
{
    if (setjmp(png_jmpbuf(png)))
        return fail_memory(error);
    return write_image(png, info, field, row, error);
}

static bool write_png(const TsFieldData *field, FILE *stream, GError **error)
{
    const TsWriteOptions *options = field->options;
    if (options->depth != 0 && options->depth != 8 && options->depth != 16)
        return ts_fail(error, TS_ERROR_USAGE, _("A texture's depth must be 8 or 16."));
    if (options->has_range && options->range[0] == options->range[1])
        return ts_fail(error, TS_ERROR_USAGE, _("The two ends of a texture's range must differ."));

    g_autofree guint8 *row = g_malloc_n(field->grid->n[0], 2);
    png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, NULL, NULL, NULL);
    png_infop info = png_create_info_struct(png);
    png_init_io(png, stream);
    bool done = info ? write_guarded(png, info, field, row, error) : fail_memory(error);
    png_destroy_write_struct(&png, &info);
    return done;
}

static bool png_holds(const TsGrid *grid, GError **error)
{
    return grid->n[2] == 1 ||
           ts_fail(error, TS_ERROR_USAGE,
                   _("A PNG cannot hold a volume. Write it as .npy, .tif or .vti."));
}

static TsMatch probe_png(const TsProbe *probe)
{
    return TS_PROBE_BEGINS(probe, "\x89PNG") ? TS_MATCH_SIGNATURE : TS_MATCH_NONE;
}

const TsFormat ts_png_format = {"png",
                                "png",
                                probe_png,
                                .decode = decode_png,
                                .write_field = write_png,
                                .holds = png_holds,
                                .title = N_("PNG image")};
