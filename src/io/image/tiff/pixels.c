#include "io/image/tiff/pixels.h"

#include "io/image/numbers.h"

/* A colour space that libtiff must turn into RGB. */
static bool is_converted(const TsTiffPage *page)
{
    return page->photometric > PHOTOMETRIC_MASK;
}

/* The samples that make a pixel: grey or RGB, and alpha. */
static int count_parts(const TsTiffSeries *series)
{
    const TsTiffPage *page = &series->page;
    if (series->inner[TS_TIFF_SAMPLE].role != 'S')
        return 1;
    return (page->photometric == PHOTOMETRIC_RGB && page->samples >= 3 ? 3 : 1) + page->has_alpha;
}

static bool shows_palette(const TsTiffSeries *series)
{
    const TsTiffPage *page = &series->page;
    return page->photometric == PHOTOMETRIC_PALETTE && !series->indices && page->bits <= 16 &&
           page->format == SAMPLEFORMAT_UINT;
}

static bool is_rescaled(const TsTiffSeries *series)
{
    return series->slope != 1 || series->intercept != 0;
}

static double full_scale(const TsTiffSeries *series)
{
    const TsTiffPage *page = &series->page;
    if (is_converted(page) || shows_palette(series))
        return 255;
    bool numbers = page->format == SAMPLEFORMAT_IEEEFP || is_rescaled(series) ||
                   (page->bits == 1 && series->uninverted);
    return numbers ? 0 : ldexp(1, page->bits) - 1;
}

bool ts_tiff_make_raster(const TsTiffSeries *series, const double n[3], TsRaster *raster,
                         GError **error)
{
    const TsTiffPage *page = &series->page;
    bool usual = page->bits == 16 || page->bits == 32 || page->bits == 64;
    bool floats = page->format == SAMPLEFORMAT_IEEEFP;
    if (page->bits == 0 || page->format > SAMPLEFORMAT_VOID ||
        !(usual || (!floats && page->bits < 32)))
        return ts_fail(error, TS_ERROR_INVALID,
                       _("The TIFF's samples are of a kind that cannot be read. Save it with "
                         "integers or floats."));
    if (!TIFFIsCODECConfigured(page->compression))
        return ts_fail(error, TS_ERROR_INVALID,
                       _("The TIFF is compressed in a way that cannot be read (scheme %u). Save it "
                         "with Deflate or LZW."),
                       page->compression);
    int parts = count_parts(series);
    if (!ts_check_pixels((double)page->width * page->height * page->depth, error) ||
        !ts_raster_init(raster, n[2] > 1 ? 3 : 2, n[0], n[1], n[2], full_scale(series),
                        parts % 2 == 0, error))
        return false;
    raster->lossy = page->compression == COMPRESSION_JPEG || page->compression == COMPRESSION_OJPEG;
    if (shows_palette(series))
        return ts_raster_add_codes(raster, TS_CODES_INDICES, error);
    if (is_converted(page) || (parts >= 3 && !floats))
        return ts_raster_add_codes(raster, TS_CODES_COLOURS, error);
    return parts > 1 || page->bits <= (floats ? 32 : 24) ||
           ts_raster_add_codes(raster, TS_CODES_NUMBERS, error);
}

/* A page on its way. Strips are read as tiles as wide as the image. */
typedef struct {
    TsTiffFile *file;
    const TsTiffPage *page;
    const TsTiffSeries *series;
    const TsTiffPlace *place;
    TsRaster *raster;
    const uint16_t *palette[3];
    int parts;
    bool tiled;
    uint32_t side[TS_TIFF_INNER]; /* of a block, along the depth, the rows and the columns */
    size_t row_size, block_size;
    guint8 *blocks;         /* one for each part that has a plane of its own */
    bool absent;            /* the block is not in the file */
    double runs[4][TS_RUN]; /* a stretch of each part, as numbers */
} Reading;

/* libtiff puts whole bytes in the machine's order. Other depths are packed from the top bit. */
static void load_samples(const TsTiffSeries *series, const guint8 *row, size_t first, size_t step,
                         size_t count, double *out)
{
    const TsTiffPage *page = &series->page;
    bool is_signed = page->format == SAMPLEFORMAT_INT;
    if (page->bits % 8 == 0 && !series->packed) {
        TsNumberType type = {page->format == SAMPLEFORMAT_IEEEFP ? 'f' : (is_signed ? 'i' : 'u'),
                             page->bits / 8, G_BYTE_ORDER == G_BIG_ENDIAN};
        ts_load_run(row + first * type.size, step * type.size, count, type, out);
        return;
    }
    for (size_t i = 0; i < count; i++) {
        guint32 value = 0;
        size_t start = (first + i * step) * page->bits;
        for (size_t bit = start; bit < start + page->bits; bit++)
            value = value << 1 | (row[bit / 8] >> (7 - bit % 8) & 1);
        out[i] = is_signed && value >> (page->bits - 1) ? value - ldexp(1, page->bits) : value;
    }
}

static void interpret(const Reading *reading, double *values, size_t count)
{
    const TsTiffSeries *series = reading->series;
    for (size_t i = 0; series->has_no_data && i < count; i++)
        if (reading->absent || values[i] == series->no_data)
            values[i] = NAN;
    double slope = series->slope, intercept = series->intercept;
    if (reading->page->photometric == PHOTOMETRIC_MINISWHITE && !series->uninverted) {
        slope = -1;
        intercept = reading->raster->full_scale;
    }
    for (size_t i = 0; (slope != 1 || intercept != 0) && i < count; i++)
        values[i] = slope * values[i] + intercept;
}

static void store_pixels(const Reading *reading, double parts[4][TS_RUN], size_t index,
                         size_t count)
{
    const TsTiffSeries *series = reading->series;
    TsRaster *raster = reading->raster;
    size_t stride = reading->place->spans[TS_TIFF_COLUMN].stride;
    int last = reading->parts - 1;
    if (reading->palette[0]) {
        for (size_t i = 0; i < count; i++) {
            size_t entry = (size_t)parts[0][i];
            double colour[4] = {reading->palette[0][entry] >> 8, reading->palette[1][entry] >> 8,
                                reading->palette[2][entry] >> 8, parts[last][i]};
            ts_raster_set_entry(raster, index + i * stride, colour, entry);
        }
    } else if (reading->parts >= 3) {
        for (size_t i = 0; i < count; i++) {
            double pixel[4] = {parts[0][i], parts[1][i], parts[2][i], parts[last][i]};
            ts_raster_set(raster, index + i * stride, pixel, 4);
            if (series->has_no_data && pixel[0] == series->no_data && pixel[1] == pixel[0] &&
                pixel[2] == pixel[0])
                raster->values[index + i * stride] = NAN;
        }
    } else {
        interpret(reading, parts[0], count);
        ts_raster_put_run(raster, index, stride, parts[0], count);
        for (size_t i = 0; raster->alpha && i < count; i++)
            raster->alpha[index + i * stride] = (float)parts[1][i];
    }
}

/* The columns from `first` to `end` of one of a block's rows. */
static void store_row(Reading *reading, size_t row, size_t sample, size_t first, size_t end,
                      size_t index)
{
    const TsTiffPage *page = reading->page;
    const guint8 *data = reading->blocks + row * reading->row_size;
    double(*parts)[TS_RUN] = reading->runs;
    for (size_t at = first; at < end; at += TS_RUN) {
        size_t count = MIN(TS_RUN, end - at);
        for (int part = 0; part < reading->parts; part++) {
            if (page->planar)
                load_samples(reading->series, data + part * reading->block_size, at, 1, count,
                             parts[part]);
            else
                load_samples(reading->series, data, at * page->samples + sample + part,
                             page->samples, count, parts[part]);
        }
        store_pixels(reading, parts,
                     index + (at - first) * reading->place->spans[TS_TIFF_COLUMN].stride, count);
    }
}

/* libtiff's own functions stop after a tile's first slice. */
static bool decode_deep_tile(TsTiffFile *file, uint32_t number, guint8 *block, tmsize_t size)
{
    guint64 stored = TIFFGetStrileByteCount(file->tiff, number);
    g_autofree guint8 *packed =
        stored <= g_bytes_get_size(file->bytes) ? ts_alloc(stored, 1, NULL) : NULL;
    return packed && TIFFReadRawTile(file->tiff, number, packed, (tmsize_t)stored) > 0 &&
           TIFFReadFromUserBuffer(file->tiff, number, packed, (tmsize_t)stored, block, size);
}

/* GDAL leaves out the blocks of a sparse file that have nothing in them. */
static bool fetch_block(Reading *reading, const size_t corner[], size_t sample, guint8 *block)
{
    TIFF *tiff = reading->file->tiff;
    uint32_t number = reading->tiled
                          ? TIFFComputeTile(tiff, corner[TS_TIFF_COLUMN], corner[TS_TIFF_ROW],
                                            corner[TS_TIFF_DEPTH], sample)
                          : TIFFComputeStrip(tiff, corner[TS_TIFF_ROW], sample);
    reading->absent = !TIFFGetStrileByteCount(tiff, number) && !TIFFGetStrileOffset(tiff, number);
    if (reading->absent) {
        memset(block, 0, reading->block_size);
        return true;
    }
    tmsize_t size = (tmsize_t)reading->block_size;
    if (reading->side[TS_TIFF_DEPTH] > 1)
        return decode_deep_tile(reading->file, number, block, size);
    if (reading->tiled)
        return TIFFReadEncodedTile(tiff, number, block, size) == size;
    size_t rows = MIN(reading->side[TS_TIFF_ROW], reading->page->height - corner[TS_TIFF_ROW]);
    return TIFFReadEncodedStrip(tiff, number, block, size) >= (tmsize_t)(rows * reading->row_size);
}

static bool read_block(Reading *reading, const size_t corner[])
{
    const TsTiffSpan *spans = reading->place->spans, *samples = &spans[TS_TIFF_SAMPLE];
    size_t first[TS_TIFF_INNER], end[TS_TIFF_INNER], start = reading->place->start;
    for (int axis = TS_TIFF_DEPTH; axis < TS_TIFF_INNER; axis++) {
        size_t low = MAX(corner[axis], spans[axis].first);
        size_t high =
            MIN(corner[axis] + reading->side[axis], spans[axis].first + spans[axis].count);
        if (low >= high)
            return true;
        first[axis] = low - corner[axis];
        end[axis] = high - corner[axis];
        start += (low - spans[axis].first) * spans[axis].stride;
    }
    bool planar = reading->page->planar;
    for (size_t s = 0; s < samples->count; s++, start += samples->stride) {
        size_t sample = samples->first + s;
        for (int part = 0; part < (planar ? reading->parts : s == 0); part++)
            if (!fetch_block(reading, corner, planar ? sample + part : 0,
                             reading->blocks + part * reading->block_size))
                return false;
        for (size_t z = first[TS_TIFF_DEPTH]; z < end[TS_TIFF_DEPTH]; z++)
            for (size_t y = first[TS_TIFF_ROW]; y < end[TS_TIFF_ROW]; y++)
                store_row(reading, z * reading->side[TS_TIFF_ROW] + y, sample,
                          first[TS_TIFF_COLUMN], end[TS_TIFF_COLUMN],
                          start + (z - first[TS_TIFF_DEPTH]) * spans[TS_TIFF_DEPTH].stride +
                              (y - first[TS_TIFF_ROW]) * spans[TS_TIFF_ROW].stride);
    }
    return true;
}

static bool measure_blocks(Reading *reading)
{
    TIFF *tiff = reading->file->tiff;
    const TsTiffPage *page = reading->page;
    uint32_t *side = reading->side;
    side[TS_TIFF_DEPTH] = 1;
    side[TS_TIFF_COLUMN] = page->width;
    if (reading->tiled) {
        TIFFGetField(tiff, TIFFTAG_TILEWIDTH, &side[TS_TIFF_COLUMN]);
        TIFFGetField(tiff, TIFFTAG_TILELENGTH, &side[TS_TIFF_ROW]);
        TIFFGetFieldDefaulted(tiff, TIFFTAG_TILEDEPTH, &side[TS_TIFF_DEPTH]);
    } else {
        TIFFGetFieldDefaulted(tiff, TIFFTAG_ROWSPERSTRIP, &side[TS_TIFF_ROW]);
        side[TS_TIFF_ROW] = MIN(side[TS_TIFF_ROW], page->height);
    }
    reading->row_size =
        ((size_t)side[TS_TIFF_COLUMN] * (page->planar ? 1 : page->samples) * page->bits + 7) / 8;
    double size = (double)reading->row_size * side[TS_TIFF_ROW] * side[TS_TIFF_DEPTH];
    reading->block_size = size <= 4 * TS_MAX_FILE_BYTES ? (size_t)size : 0;
    return reading->block_size > 0;
}

static bool read_blocks(Reading *reading, guint64 skip, TsTask *task, GError **error)
{
    const TsTiffPage *page = reading->page;
    if (page->depth > 1 && !reading->tiled)
        return ts_fail(error, TS_ERROR_INVALID,
                       _("The TIFF keeps a volume in the strips of one page, which cannot be read. "
                         "Save it with a page for each slice."));
    if (!measure_blocks(reading) || (skip > 0 && reading->tiled))
        return ts_tiff_fail(reading->file, error);
    g_autofree guint8 *blocks =
        ts_alloc0(page->planar ? reading->parts : 1, reading->block_size, error);
    if (!blocks)
        return false;
    reading->blocks = blocks;
    reading->file->shift =
        skip * reading->row_size * page->height * (page->planar ? page->samples : 1);

    const uint32_t *side = reading->side;
    for (size_t z = 0; z < page->depth; z += side[TS_TIFF_DEPTH]) {
        for (size_t y = 0; y < page->height; y += side[TS_TIFF_ROW]) {
            for (size_t x = 0; x < page->width; x += side[TS_TIFF_COLUMN]) {
                if (!ts_task_check(task, error))
                    return false;
                if (!read_block(reading, (const size_t[]){0, z, y, x}))
                    return ts_tiff_fail(reading->file, error);
            }
        }
    }
    return true;
}

static bool read_converted(const Reading *reading, GError **error)
{
    const TsTiffPage *page = reading->page;
    const TsTiffSpan *rows = &reading->place->spans[TS_TIFF_ROW];
    const TsTiffSpan *columns = &reading->place->spans[TS_TIFF_COLUMN];
    g_autofree uint32_t *pixels = ts_alloc0((size_t)page->width * page->height, 4, error);
    if (!pixels)
        return false;
    if (page->depth > 1 || !TIFFReadRGBAImageOriented(reading->file->tiff, page->width,
                                                      page->height, pixels, page->orientation, 1))
        return ts_tiff_fail(reading->file, error);
    for (size_t y = 0; y < rows->count; y++) {
        for (size_t x = 0; x < columns->count; x++) {
            uint32_t packed = pixels[(rows->first + y) * page->width + columns->first + x];
            double pixel[3] = {TIFFGetR(packed), TIFFGetG(packed), TIFFGetB(packed)};
            ts_raster_set(reading->raster,
                          reading->place->start + y * rows->stride + x * columns->stride, pixel, 3);
        }
    }
    return true;
}

bool ts_tiff_read_page(TsTiffFile *file, const TsTiffPage *page, guint64 skip,
                       const TsTiffSeries *series, const TsTiffPlace *place, TsTask *task,
                       TsRaster *raster, GError **error)
{
    if (!ts_tiff_select(file, page, error))
        return false;
    Reading reading = {file,
                       page,
                       series,
                       place,
                       raster,
                       .parts = count_parts(series),
                       .tiled = TIFFIsTiled(file->tiff)};
    if (shows_palette(series) && !TIFFGetField(file->tiff, TIFFTAG_COLORMAP, &reading.palette[0],
                                               &reading.palette[1], &reading.palette[2]))
        return ts_tiff_fail(file, error);
    return is_converted(page) ? read_converted(&reading, error)
                              : read_blocks(&reading, skip, task, error);
}
