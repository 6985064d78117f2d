/* PNG through libpng, which keeps all 16 bits. Gamma is not applied: values are the file's own. */
#include <png.h>
#include <string.h>

#include "core/base/number.h"
#include "io/image/numbers.h"
#include "io/image/texture.h"

typedef struct {
    const TsReader *reader;
    size_t offset;
    guint8 *rows;
    TsPalette palette;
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

static void read_palette(png_structp png, png_infop info, TsPalette *palette)
{
    png_colorp colours = NULL;
    png_bytep alphas = NULL;
    int n_colours = 0, n_alphas = 0;
    png_get_PLTE(png, info, &colours, &n_colours);
    png_get_tRNS(png, info, &alphas, &n_alphas, NULL);
    for (int i = 0; i < 256; i++) {
        png_color colour = i < n_colours ? colours[i] : (png_color){0};
        ts_palette_set(palette, i, colour.red, colour.green, colour.blue,
                       i < n_alphas ? alphas[i] : 255);
    }
}

static void store_row(const Source *source, TsRaster *raster, size_t y, const guint8 *row,
                      int channels, bool wide)
{
    size_t width = raster->lattice.n[0];
    if (raster->coding == TS_CODES_INDICES) {
        ts_raster_set_entries(raster, y * width, row, &source->palette, width);
        return;
    }
    if (!wide) {
        ts_raster_set_bytes(raster, y * width, row, channels, width);
    } else if (channels == 1) {
        for (size_t x = 0; x < width; x++)
            raster->values[y * width + x] = (float)(row[2 * x] << 8 | row[2 * x + 1]);
    } else {
        for (size_t x = 0; x < width; x++) {
            double pixel[4] = {0};
            for (int channel = 0; channel < channels; channel++, row += 2)
                pixel[channel] = row[0] << 8 | row[1];
            ts_raster_set(raster, y * width + x, pixel, channels);
        }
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
        read_palette(png, info, &source->palette);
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

/* The data of the first chunk of this type that begins with `key` and a NUL, if a key is given.
 * They may come after the pixels. */
static const guint8 *find_chunk(const TsReader *reader, const char *type, const char *key,
                                size_t *size)
{
    size_t skip = key ? strlen(key) + 1 : 0;
    for (size_t at = 8; at + 12 <= reader->size; at += 12 + *size) {
        const guint8 *chunk = reader->data + at;
        *size = ts_load_bits(chunk, 4, true);
        if (*size > reader->size - at - 12 || memcmp(chunk + 4, "IEND", 4) == 0)
            break;
        if (memcmp(chunk + 4, type, 4) == 0 && *size >= skip &&
            (!key || memcmp(chunk + 8, key, skip) == 0)) {
            *size -= skip;
            return chunk + 8 + skip;
        }
    }
    return NULL;
}

static char *find_text(const TsReader *reader, const char *key)
{
    size_t size;
    const guint8 *text = find_chunk(reader, "tEXt", key, &size);
    return text ? g_strndup((const char *)text, size) : NULL;
}

static bool read_notes(TsReader *reader, TsRaster *raster, GError **error)
{
    g_autofree char *range = find_text(reader, "Range"), *field = find_text(reader, "Field");
    g_autofree char *inside = find_text(reader, "Inside");
    ts_texture_recognise(range, field, inside, reader, raster);
    size_t size;
    const guint8 *animation = find_chunk(reader, "acTL", NULL, &size);
    if (animation && size >= 4 && ts_load_bits(animation, 4, true) > 1)
        ts_notices_add(reader->input->notices, TS_NO_REMEDY,
                       _("The PNG is animated, and only its still image was read. Save the frame "
                         "that you want as an image of its own."));
    const guint8 *exif = find_chunk(reader, "eXIf", NULL, &size);
    return !exif || ts_raster_orient(raster, ts_exif_orientation(exif, size), error);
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
    return done && read_notes(reader, raster, error);
}

static bool write_image(png_structp png, png_infop info, const TsFieldData *field,
                        const TsTexture *texture, guint8 *row, GError **error)
{
    int width = field->grid->n[0], height = field->grid->n[1];
    bool wide = texture->white > G_MAXUINT8;
    const double *range = texture->range;
    g_autofree char *note =
        g_strjoin(",", ts_number_text(range[0]).text, ts_number_text(range[1]).text, NULL);
    png_text texts[] = {
        {.compression = PNG_TEXT_COMPRESSION_NONE, .key = (char *)"Range", .text = note},
        {.compression = PNG_TEXT_COMPRESSION_NONE,
         .key = (char *)"Field",
         .text = (char *)field->info->name},
        {.compression = PNG_TEXT_COMPRESSION_NONE,
         .key = (char *)"Inside",
         .text = (char *)(field->negative_inside ? "negative" : "positive")}};

    png_set_user_limits(png, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
    png_set_IHDR(png, info, width, height, wide ? 16 : 8, PNG_COLOR_TYPE_GRAY, PNG_INTERLACE_NONE,
                 PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
    png_set_text(png, info, texts, texture->is_signed ? 3 : 2);
    png_write_info(png, info);
    for (int y = 0; y < height; y++) {
        if (!ts_task_check(field->task, error))
            return false;
        const double *values =
            field->values + (size_t)width * (field->frame->y_down ? y : height - 1 - y);
        guint8 *out = row;
        for (int x = 0; x < width; x++) {
            int level = ts_texture_level(texture, values[x]);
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

static bool write_guarded(png_structp png, png_infop info, const TsFieldData *field,
                          const TsTexture *texture, guint8 *row, GError **error)
{
    if (setjmp(png_jmpbuf(png)))
        return fail_memory(error);
    return write_image(png, info, field, texture, row, error);
}

static bool write_png(const TsFieldData *field, FILE *stream, GError **error)
{
    TsTexture texture;
    if (!ts_texture_plan(field, &texture, error))
        return false;
    g_autofree guint8 *row = g_malloc_n(field->grid->n[0], 2);
    png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, NULL, NULL, NULL);
    png_infop info = png_create_info_struct(png);
    png_init_io(png, stream);
    bool done = info ? write_guarded(png, info, field, &texture, row, error) : fail_memory(error);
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
