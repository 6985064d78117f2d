/* BMP through gdk-pixbuf, whose 8 bits a channel are all that the format has. */
#include <gdk-pixbuf/gdk-pixbuf.h>

#include "io/base/binary.h"
#include "io/image/raster.h"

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

static bool decode_bmp(TsReader *reader, TsRaster *raster, GError **error)
{
    if (!check_header(reader, error))
        return false;
    g_autoptr(GError) reason = NULL;
    g_autoptr(GdkPixbufLoader) loader = gdk_pixbuf_loader_new_with_type("bmp", &reason);
    if (!loader)
        return ts_fail(error, TS_ERROR_INVALID, _("BMP images cannot be read here: %s."),
                       reason->message);
    bool loaded = gdk_pixbuf_loader_write(loader, reader->data, reader->size, &reason) &&
                  gdk_pixbuf_loader_close(loader, &reason);
    GdkPixbuf *image = loaded ? gdk_pixbuf_loader_get_pixbuf(loader) : NULL;
    if (!image)
        return ts_fail_damaged(error, "BMP", reason ? reason->message : NULL);

    size_t width = gdk_pixbuf_get_width(image), height = gdk_pixbuf_get_height(image);
    int channels = gdk_pixbuf_get_n_channels(image);
    if (!ts_raster_init(raster, 2, width, height, 1, 255, channels == 4, error) ||
        !ts_raster_add_codes(raster, TS_CODES_COLOURS, error))
        return false;
    bool visible = false;
    for (size_t y = 0; y < height; y++) {
        const guint8 *in = gdk_pixbuf_read_pixels(image) + y * gdk_pixbuf_get_rowstride(image);
        for (size_t x = 0; x < width; x++, in += channels) {
            double pixel[4] = {in[0], in[1], in[2], in[channels - 1]};
            ts_raster_set(raster, y * width + x, pixel, 4);
            visible = visible || pixel[3] > 0;
        }
    }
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
