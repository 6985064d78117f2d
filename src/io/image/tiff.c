/* TIFF images and stacks through libtiff, with the samples as stored: 1 to 64 bits, or floats. */
#include "io/base/binary.h"
#include "io/image/tiff-calibration.h"
#include "io/image/tiff-write.h"

typedef struct {
    const TsReader *reader;
    guint64 offset;
    char reason[160];
} Source;

typedef struct {
    uint32_t width, height;
    uint16_t bits, samples, format, photometric, planar, compression, orientation;
    int colours; /* the samples that make the grey value: 1 or 3 */
    bool has_alpha;
    bool converted; /* a colour space that libtiff must turn into RGB */
    const uint16_t *palette[3];
} Page;

G_DEFINE_AUTOPTR_CLEANUP_FUNC(TIFF, TIFFClose)

static tmsize_t on_read(thandle_t handle, void *data, tmsize_t wanted)
{
    Source *source = handle;
    if (source->offset >= source->reader->size)
        return 0;
    size_t size = MIN((size_t)wanted, source->reader->size - source->offset);
    memcpy(data, source->reader->data + source->offset, size);
    source->offset += size;
    return size;
}

static toff_t on_seek(thandle_t handle, toff_t offset, int whence)
{
    Source *source = handle;
    source->offset = offset + (whence == SEEK_CUR   ? source->offset
                               : whence == SEEK_END ? source->reader->size
                                                    : 0);
    return source->offset;
}

static toff_t on_size(thandle_t handle)
{
    return ((Source *)handle)->reader->size;
}

static int on_close(G_GNUC_UNUSED thandle_t handle)
{
    return 0;
}

G_GNUC_PRINTF(4, 0)
static int on_message(G_GNUC_UNUSED TIFF *tiff, void *data, G_GNUC_UNUSED const char *module,
                      const char *format, va_list args)
{
    Source *source = data;
    if (source && !*source->reason)
        g_vsnprintf(source->reason, sizeof source->reason, format, args);
    return 1;
}

static TIFF *open_source(Source *source)
{
    TIFFOpenOptions *options = TIFFOpenOptionsAlloc();
    TIFFOpenOptionsSetErrorHandlerExtR(options, on_message, source);
    TIFFOpenOptionsSetWarningHandlerExtR(options, on_message, NULL);
    TIFFOpenOptionsSetMaxSingleMemAlloc(options, source->reader->size + (256 << 20));
    TIFF *tiff = TIFFClientOpenExt("TIFF", "rm", source, on_read, on_read, on_seek, on_close,
                                   on_size, NULL, NULL, options);
    TIFFOpenOptionsFree(options);
    return tiff;
}

static bool fail_damaged(TIFF *tiff, GError **error)
{
    return ts_fail_damaged(error, "TIFF", ((Source *)TIFFClientdata(tiff))->reason);
}

static bool describe_page(TIFF *tiff, Page *page, GError **error)
{
    *page = (Page){.photometric = PHOTOMETRIC_MINISBLACK};
    uint16_t extras = 0, *kinds = NULL;
    TIFFGetField(tiff, TIFFTAG_IMAGEWIDTH, &page->width);
    TIFFGetField(tiff, TIFFTAG_IMAGELENGTH, &page->height);
    TIFFGetField(tiff, TIFFTAG_PHOTOMETRIC, &page->photometric);
    TIFFGetFieldDefaulted(tiff, TIFFTAG_BITSPERSAMPLE, &page->bits);
    TIFFGetFieldDefaulted(tiff, TIFFTAG_SAMPLESPERPIXEL, &page->samples);
    TIFFGetFieldDefaulted(tiff, TIFFTAG_SAMPLEFORMAT, &page->format);
    TIFFGetFieldDefaulted(tiff, TIFFTAG_PLANARCONFIG, &page->planar);
    TIFFGetFieldDefaulted(tiff, TIFFTAG_COMPRESSION, &page->compression);
    TIFFGetFieldDefaulted(tiff, TIFFTAG_ORIENTATION, &page->orientation);
    TIFFGetFieldDefaulted(tiff, TIFFTAG_EXTRASAMPLES, &extras, &kinds);
    if (page->photometric == PHOTOMETRIC_PALETTE && page->bits <= 16)
        TIFFGetField(tiff, TIFFTAG_COLORMAP, &page->palette[0], &page->palette[1],
                     &page->palette[2]);

    page->colours = page->photometric == PHOTOMETRIC_RGB && page->samples >= 3 ? 3 : 1;
    page->converted = page->photometric > PHOTOMETRIC_MASK;
    page->has_alpha = !page->converted && page->samples > page->colours && extras > 0 && kinds &&
                      kinds[0] != EXTRASAMPLE_UNSPECIFIED;
    bool usual = page->bits == 16 || page->bits == 32 || page->bits == 64;
    bool readable = page->format == SAMPLEFORMAT_IEEEFP
                        ? usual && !page->palette[0]
                        : page->format <= SAMPLEFORMAT_VOID && (usual || page->bits < 32);
    if (!readable || page->bits == 0 || page->samples == 0)
        return ts_fail(error, TS_ERROR_INVALID,
                       _("The TIFF's samples are of a kind that cannot be read. Save it with "
                         "integers or floats."));
    return true;
}

static double full_scale(const Page *page)
{
    if (page->converted || page->palette[0])
        return 255;
    return page->format == SAMPLEFORMAT_IEEEFP ? 0 : ldexp(1, page->bits) - 1;
}

/* libtiff puts whole bytes in the machine's order. Other depths are packed from the top bit. */
static double sample_at(const Page *page, const guint8 *row, size_t index)
{
    bool is_signed = page->format == SAMPLEFORMAT_INT && !page->palette[0];
    if (page->bits % 8 == 0) {
        TsNumberType type = {page->format == SAMPLEFORMAT_IEEEFP ? 'f' : (is_signed ? 'i' : 'u'),
                             page->bits / 8, G_BYTE_ORDER == G_BIG_ENDIAN};
        return ts_load_number(row + index * type.size, type);
    }
    guint32 value = 0;
    for (size_t bit = index * page->bits; bit < (index + 1) * page->bits; bit++)
        value = value << 1 | (row[bit / 8] >> (7 - bit % 8) & 1);
    return is_signed && value >> (page->bits - 1) ? value - ldexp(1, page->bits) : value;
}

/* Adds one sample of `count` pixels to the raster, from `start` on. */
static void store_run(const Page *page, const guint8 *row, int sample, size_t start, size_t count,
                      TsRaster *raster)
{
    static const double weights[] = {0.299, 0.587, 0.114};
    bool apart = page->planar == PLANARCONFIG_SEPARATE;
    float *out = (sample == page->colours ? raster->alpha : raster->values) + start;
    for (size_t x = 0; x < count; x++) {
        double value = sample_at(page, row, apart ? x : x * page->samples + sample);
        if (sample == page->colours) {
            out[x] = (float)value;
        } else if (page->colours == 3 && apart) {
            out[x] = (float)((sample ? out[x] : 0) + weights[sample] * value);
        } else if (page->colours == 3) {
            out[x] = ts_luma(value, sample_at(page, row, x * page->samples + 1),
                             sample_at(page, row, x * page->samples + 2));
        } else if (page->palette[0]) {
            size_t entry = (size_t)value;
            out[x] = ts_luma(page->palette[0][entry] >> 8, page->palette[1][entry] >> 8,
                             page->palette[2][entry] >> 8);
        } else {
            bool inverted = page->photometric == PHOTOMETRIC_MINISWHITE;
            ts_raster_put(raster, start + x, inverted ? raster->full_scale - value : value);
        }
    }
}

/* Strips are read as tiles as wide as the image. */
static bool read_blocks(TIFF *tiff, const Page *page, int slice, TsTask *task, TsRaster *raster,
                        GError **error)
{
    bool tiled = TIFFIsTiled(tiff), apart = page->planar == PLANARCONFIG_SEPARATE;
    uint32_t width = page->width, height = 0;
    if (tiled)
        TIFFGetField(tiff, TIFFTAG_TILEWIDTH, &width);
    TIFFGetFieldDefaulted(tiff, tiled ? TIFFTAG_TILELENGTH : TIFFTAG_ROWSPERSTRIP, &height);
    tmsize_t size = tiled ? TIFFTileSize(tiff) : TIFFStripSize(tiff);
    size_t row_size = ((size_t)width * (apart ? 1 : page->samples) * page->bits + 7) / 8;
    if (width == 0 || height == 0 || size <= 0)
        return fail_damaged(tiff, error);
    g_autofree guint8 *block =
        ts_check_memory((double)size, error) ? ts_alloc0(size, 1, error) : NULL;
    if (!block)
        return false;

    int samples = page->colours + page->has_alpha;
    for (size_t top = 0; top < page->height; top += height) {
        for (size_t left = 0; left < page->width; left += width) {
            size_t rows = MIN(height, page->height - top), columns = MIN(width, page->width - left);
            for (int sample = 0; sample < samples; sample += apart || sample ? 1 : page->colours) {
                if (!ts_task_check(task, error))
                    return false;
                if (apart || sample == 0) {
                    tmsize_t got =
                        tiled ? TIFFReadTile(tiff, block, left, top, 0, sample)
                              : TIFFReadEncodedStrip(tiff, TIFFComputeStrip(tiff, top, sample),
                                                     block, size);
                    if (got < 0 || (size_t)got < rows * row_size)
                        return fail_damaged(tiff, error);
                }
                for (size_t y = 0; y < rows; y++)
                    store_run(page, block + y * row_size, sample,
                              ts_grid_index(&raster->lattice, left, top + y, slice), columns,
                              raster);
            }
        }
    }
    return true;
}

static bool read_converted(TIFF *tiff, const Page *page, int slice, TsRaster *raster,
                           GError **error)
{
    size_t count = (size_t)page->width * page->height;
    g_autofree uint32_t *pixels = ts_alloc0(count, sizeof(uint32_t), error);
    if (!pixels)
        return false;
    if (!TIFFReadRGBAImageOriented(tiff, page->width, page->height, pixels, page->orientation, 1))
        return fail_damaged(tiff, error);
    for (size_t i = 0; i < count; i++)
        raster->values[slice * count + i] =
            ts_luma(TIFFGetR(pixels[i]), TIFFGetG(pixels[i]), TIFFGetB(pixels[i]));
    return true;
}

/* The pages like the first, which leaves out thumbnails and the levels of a pyramid. */
static bool list_pages(TIFF *tiff, const Page *first, GArray *offsets, int *others, GError **error)
{
    while (true) {
        Page page;
        guint64 offset = TIFFCurrentDirOffset(tiff);
        if (describe_page(tiff, &page, NULL) && page.width == first->width &&
            page.height == first->height && page.bits == first->bits &&
            page.has_alpha == first->has_alpha && page.converted == first->converted)
            g_array_append_val(offsets, offset);
        else
            ++*others;
        if (TIFFLastDirectory(tiff))
            return true;
        if (offsets->len + *others >= TS_MAX_TIFF_PAGES)
            return ts_fail(error, TS_ERROR_LIMIT,
                           _("The TIFF has more than %d pages, which is the limit. Split it."),
                           TS_MAX_TIFF_PAGES);
        if (!TIFFReadDirectory(tiff))
            return fail_damaged(tiff, error);
    }
}

static bool decode_tiff(TsReader *reader, TsRaster *raster, GError **error)
{
    Source source = {.reader = reader};
    g_autoptr(TIFF) tiff = open_source(&source);
    if (!tiff)
        return ts_fail_damaged(error, "TIFF", source.reason);
    TsTiffCalibration calibration = ts_tiff_calibration(tiff);
    g_autoptr(GArray) offsets = g_array_new(FALSE, FALSE, sizeof(guint64));
    Page first, page;
    int others = 0;
    if (!describe_page(tiff, &first, error) || !list_pages(tiff, &first, offsets, &others, error))
        return false;
    if (calibration.images > offsets->len)
        return ts_fail_damaged(error, "TIFF", NULL);

    guint step = MIN((guint)calibration.stride, offsets->len), slices = offsets->len / step;
    if (calibration.depth >= 1 && calibration.depth < slices)
        slices = (guint)calibration.depth;
    if (!ts_raster_init(raster, slices > 1 ? 3 : 2, first.width, first.height, slices,
                        full_scale(&first), first.has_alpha, error) ||
        (first.bits > 24 && first.colours == 1 &&
         !ts_raster_add_codes(raster, TS_CODES_NUMBERS, error)))
        return false;
    for (guint slice = 0; slice < slices; slice++) {
        if (!TIFFSetSubDirectory(tiff, g_array_index(offsets, guint64, (size_t)slice * step)) ||
            !describe_page(tiff, &page, NULL) || page.width != first.width ||
            page.height != first.height || page.has_alpha != first.has_alpha)
            return fail_damaged(tiff, error);
        if (page.converted ? !read_converted(tiff, &page, slice, raster, error)
                           : !read_blocks(tiff, &page, slice, reader->task, raster, error))
            return false;
    }
    if (slices < offsets->len + others)
        ts_reader_guess(reader, "skipped", "pages",
                        _("Only the first channel, time point and size were read: %u of %u pages."),
                        slices, offsets->len + others);

    raster->lossy = first.compression == COMPRESSION_JPEG || first.compression == COMPRESSION_OJPEG;
    raster->calibrated = calibration.calibrated;
    memcpy(raster->frame.units, calibration.units, sizeof calibration.units);
    for (int axis = 0; axis < raster->lattice.dim; axis++) {
        raster->lattice.spacing[axis] = calibration.spacing[axis];
        raster->lattice.origin[axis] = calibration.origin[axis];
    }
    return ts_raster_orient(raster, first.orientation, error);
}

static TsMatch probe_tiff(const TsProbe *probe)
{
    return TS_PROBE_BEGINS(probe, "II*\0") || TS_PROBE_BEGINS(probe, "MM\0*") ||
                   TS_PROBE_BEGINS(probe, "II+\0") || TS_PROBE_BEGINS(probe, "MM\0+")
               ? TS_MATCH_SIGNATURE
               : TS_MATCH_NONE;
}

const TsFormat ts_tiff_format = {"tiff",
                                 "tif tiff",
                                 probe_tiff,
                                 .decode = decode_tiff,
                                 .write_field = ts_write_tiff,
                                 .holds = ts_tiff_holds,
                                 .title = N_("TIFF image")};
