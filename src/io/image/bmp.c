/* BMP through gdk-pixbuf, whose 8 bits a channel are all that the format has. */
#include <gdk-pixbuf/gdk-pixbuf.h>
#include <string.h>

#include "io/base/binary.h"
#include "io/image/numbers.h"

#define OS2_HEADER 12
#define WINDOWS_HEADER 40
#define RLE8 1
#define RLE4 2
#define BITFIELDS 3

/* The loader allocates whatever the header claims, and accepts a file that is cut short. */
static bool check_header(const TsReader *reader, GError **error)
{
    const guint8 *data = reader->data;
    if (reader->size < 34)
        return ts_fail_damaged(error, "BMP", NULL);
    bool old = data[14] == OS2_HEADER;
    TsNumberType side = {old ? 'u' : 'i', old ? 2 : 4, false};
    double width = fabs(ts_load_number(data + 18, side));
    double height = fabs(ts_load_number(data + 18 + side.size, side));
    if (!ts_check_pixels(width * height, error) || !ts_check_memory(12 * width * height, error))
        return false;

    double depth = (double)ts_load_bits(data + (old ? 24 : 28), 2, false);
    double start = (double)ts_load_bits(data + 10, 4, false);
    double needed = start + ceil(width * depth / 32) * 4 * height;
    if (!old && (data[30] == RLE8 || data[30] == RLE4))
        needed = fmax(start, (double)ts_load_bits(data + 2, 4, false));
    bool masks_follow = data[14] == WINDOWS_HEADER && data[30] == BITFIELDS;
    double colours = old || reader->size < 50 ? 0 : (double)ts_load_bits(data + 46, 4, false);
    bool in_order =
        start >= 14 + data[14] + (masks_follow ? 12 : 0) && colours <= (double)reader->size;
    return (in_order && needed <= (double)reader->size && width * height > 0) ||
           ts_fail_damaged(error, "BMP", NULL);
}

/* The loader gives only colours, and labels are a palette's entries. So it gets a palette in which
 * each entry is its own number. Returns the bytes before the pixels, or NULL if there is none. */
static guint8 *take_palette(const TsReader *reader, TsPalette *palette, size_t *size)
{
    bool old = reader->data[14] == OS2_HEADER;
    guint64 depth = ts_load_bits(reader->data + (old ? 24 : 28), 2, false);
    if (depth > 8)
        return NULL;
    *size = ts_load_bits(reader->data + 10, 4, false);
    guint8 *head = g_memdup2(reader->data, *size);
    size_t at = 14 + head[14];
    for (int entry = 0; entry < 1 << depth && at + 3 <= *size; entry++, at += old ? 3 : 4) {
        ts_palette_set(palette, entry, head[at + 2], head[at + 1], head[at], 255);
        memset(head + at, entry, 3);
    }
    return head;
}

static void store_pixels(GdkPixbuf *image, const TsPalette *palette, TsRaster *raster)
{
    size_t width = raster->lattice.n[0];
    int channels = gdk_pixbuf_get_n_channels(image);
    for (size_t y = 0; y < (size_t)raster->lattice.n[1]; y++) {
        const guint8 *row = gdk_pixbuf_read_pixels(image) + y * gdk_pixbuf_get_rowstride(image);
        if (!palette)
            ts_raster_set_bytes(raster, y * width, row, channels, width);
        for (size_t x = 0; palette && x < width; x++)
            ts_raster_set_entries(raster, y * width + x, row + x * channels, palette, 1);
    }
}

static bool decode_bmp(TsReader *reader, TsRaster *raster, GError **error)
{
    if (!check_header(reader, error))
        return false;
    g_autoptr(GError) reason = NULL;
    g_autoptr(GdkPixbufLoader) loader = gdk_pixbuf_loader_new_with_type("bmp", &reason);
    if (!loader)
        return ts_fail(error, TS_ERROR_INVALID, _("BMP images cannot be read here: %s."),
                       reason->message);
    TsPalette palette = {0};
    size_t start = 0;
    g_autofree guint8 *head = take_palette(reader, &palette, &start);
    bool loaded =
        (!head || gdk_pixbuf_loader_write(loader, head, start, &reason)) &&
        gdk_pixbuf_loader_write(loader, reader->data + start, reader->size - start, &reason) &&
        gdk_pixbuf_loader_close(loader, &reason);
    GdkPixbuf *image = loaded ? gdk_pixbuf_loader_get_pixbuf(loader) : NULL;
    if (!image)
        return ts_fail_damaged(error, "BMP", reason ? reason->message : NULL);

    if (!ts_raster_init(raster, 2, gdk_pixbuf_get_width(image), gdk_pixbuf_get_height(image), 1,
                        255, !head && gdk_pixbuf_get_has_alpha(image), error) ||
        !ts_raster_add_codes(raster, head ? TS_CODES_INDICES : TS_CODES_COLOURS, error))
        return false;
    store_pixels(image, head ? &palette : NULL, raster);
    bool visible = false;
    for (size_t i = 0; raster->alpha && !visible && i < ts_grid_count(&raster->lattice); i++)
        visible = raster->alpha[i] > 0;
    /* Many writers leave the fourth byte of a pixel zero. */
    if (!visible)
        g_clear_pointer(&raster->alpha, g_free);
    return true;
}

static bool is_bmp(const guint8 *data, size_t size)
{
    /* "BM" alone could begin a title, so look at the size of the second header too. */
    return size >= 18 && memcmp(data, "BM", 2) == 0 && memcmp(data + 15, "\0\0\0", 3) == 0;
}

static TsMatch probe_bmp(const TsProbe *probe)
{
    return is_bmp(probe->data, probe->size) ? TS_MATCH_SIGNATURE : TS_MATCH_NONE;
}

const TsFormat ts_bmp_format = {"bmp", "bmp", probe_bmp, .decode = decode_bmp};
