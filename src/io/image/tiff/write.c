/* TIFF images and stacks, with ImageJ's calibration. Rows are in the order of the array. */
#include <tiffio.h>

#include "core/base/limit.h"
#include "core/base/number.h"
#include "io/base/binary.h"
#include "io/image/tiff/write.h"

static tmsize_t on_read(thandle_t stream, void *data, tmsize_t size)
{
    return fread(data, 1, size, stream);
}

static tmsize_t on_write(thandle_t stream, void *data, tmsize_t size)
{
    return fwrite(data, 1, size, stream);
}

static toff_t on_seek(thandle_t stream, toff_t offset, int whence)
{
    return fseeko(stream, offset, whence) == 0 ? (toff_t)ftello(stream) : (toff_t)-1;
}

static toff_t on_size(thandle_t stream)
{
    off_t position = ftello(stream);
    toff_t size = on_seek(stream, 0, SEEK_END);
    fseeko(stream, position, SEEK_SET);
    return size;
}

static int on_close(G_GNUC_UNUSED thandle_t stream)
{
    return 0;
}

static int on_message(G_GNUC_UNUSED TIFF *tiff, G_GNUC_UNUSED void *data,
                      G_GNUC_UNUSED const char *module, G_GNUC_UNUSED const char *format,
                      G_GNUC_UNUSED va_list args)
{
    return 1;
}

/* In ASCII, with Java's escapes. */
static char *spell_units(const char *units)
{
    if (g_str_equal(units, "µm") || g_str_equal(units, "px") || !*units)
        return g_strdup(!*units ? "unit" : (*units == 'p' ? "pixel" : "micron"));
    GString *text = g_string_new(NULL);
    for (; *units; units = g_utf8_next_char(units)) {
        gunichar letter = g_utf8_get_char(units);
        if (letter < 0x7f && letter != '\\')
            g_string_append_c(text, *units);
        else
            g_string_append_printf(text, "\\u%04X", MIN(letter, 0xfffd));
    }
    return g_string_free(text, FALSE);
}

/* ImageJ's origin is the pixel at which a coordinate is zero. */
static char *describe(const TsFieldData *field)
{
    const TsGrid *grid = field->grid;
    g_autofree char *units = spell_units(field->frame->units);
    GString *text = g_string_new("ImageJ=1.11a\n");
    g_string_append_printf(text, "images=%d\n", grid->n[2]);
    if (grid->dim == 3)
        g_string_append_printf(text, "slices=%d\nspacing=%s\n", grid->n[2],
                               ts_number_text(grid->spacing[2]).text);
    g_string_append_printf(text, "unit=%s\n", units);
    for (int axis = 0; axis < grid->dim; axis++)
        g_string_append_printf(text, "%corigin=%s\n", "xyz"[axis],
                               ts_number_text(0 - grid->origin[axis] / grid->spacing[axis]).text);
    double range[2];
    ts_value_range(field->values, ts_grid_count(grid), range);
    if (range[0] < range[1])
        g_string_append_printf(text, "min=%s\nmax=%s\n", ts_number_text(range[0]).text,
                               ts_number_text(range[1]).text);
    return g_string_free(text, FALSE);
}

static void set_tags(TIFF *tiff, const TsFieldData *field, const char *description)
{
    const TsGrid *grid = field->grid;
    TIFFSetField(tiff, TIFFTAG_IMAGEWIDTH, grid->n[0]);
    TIFFSetField(tiff, TIFFTAG_IMAGELENGTH, grid->n[1]);
    TIFFSetField(tiff, TIFFTAG_ROWSPERSTRIP, grid->n[1]);
    TIFFSetField(tiff, TIFFTAG_SAMPLESPERPIXEL, 1);
    TIFFSetField(tiff, TIFFTAG_BITSPERSAMPLE, 8 * field->item_size);
    TIFFSetField(tiff, TIFFTAG_SAMPLEFORMAT,
                 field->is_integer ? SAMPLEFORMAT_UINT : SAMPLEFORMAT_IEEEFP);
    TIFFSetField(tiff, TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISBLACK);
    TIFFSetField(tiff, TIFFTAG_PLANARCONFIG, PLANARCONFIG_CONTIG);
    TIFFSetField(tiff, TIFFTAG_RESOLUTIONUNIT, RESUNIT_NONE);
    TIFFSetField(tiff, TIFFTAG_XRESOLUTION, 1 / grid->spacing[0]);
    TIFFSetField(tiff, TIFFTAG_YRESOLUTION, 1 / grid->spacing[1]);
    if (description)
        TIFFSetField(tiff, TIFFTAG_IMAGEDESCRIPTION, description);
}

/* ImageJ reads only the first directory of its own stacks, and expects the slices back to back. So
 * all the directories come first, and the strips are added to them afterwards, as libtiff allows
 * for cloud-optimised files. Returns false if libtiff does. */
static bool write_directories(TIFF *tiff, const TsFieldData *field)
{
    g_autofree char *description = describe(field);
    for (int k = 0; k < field->grid->n[2]; k++) {
        set_tags(tiff, field, k == 0 ? description : NULL);
        if (!TIFFDeferStrileArrayWriting(tiff) || !TIFFWriteCheck(tiff, 0, "") ||
            !TIFFWriteDirectory(tiff))
            return false;
    }
    return TIFFSetDirectory(tiff, 0);
}

static bool write_strips(TIFF *tiff, const TsFieldData *field, guint8 *strip)
{
    size_t count = (size_t)field->grid->n[0] * field->grid->n[1];
    for (int k = 0; k < field->grid->n[2] && !ts_task_cancelled(field->task); k++) {
        ts_encode_items(field, k * count, count, strip);
        if ((k > 0 && !TIFFReadDirectory(tiff)) || !TIFFForceStrileArrayWriting(tiff) ||
            TIFFWriteRawStrip(tiff, 0, strip, count * field->item_size) < 0 || !TIFFFlush(tiff))
            return false;
    }
    return true;
}

bool ts_write_tiff(const TsFieldData *field, FILE *stream, GError **error)
{
    const TsGrid *grid = field->grid;
    g_autofree guint8 *strip = ts_alloc((size_t)grid->n[0] * grid->n[1], field->item_size, error);
    if (!strip)
        return false;
    if (field->item_size == 8 && field->options->notices)
        ts_notices_add(field->options->notices,
                       (TsRemedy){"float64", "false", _("Write 32-bit floats")},
                       _("ImageJ cannot open a TIFF of 64-bit floats, although tifffile and GDAL "
                         "can."));
    TIFFOpenOptions *options = TIFFOpenOptionsAlloc();
    TIFFOpenOptionsSetErrorHandlerExtR(options, on_message, NULL);
    TIFFOpenOptionsSetWarningHandlerExtR(options, on_message, NULL);
    /* Within the limits on nodes and pages, 32-bit offsets reach the whole file. */
    TIFF *tiff = TIFFClientOpenExt("TIFF", "wl", stream, on_read, on_write, on_seek, on_close,
                                   on_size, NULL, NULL, options);
    TIFFOpenOptionsFree(options);
    bool done = tiff && write_directories(tiff, field) && write_strips(tiff, field, strip);
    if (tiff)
        TIFFClose(tiff);
    return ts_task_check(field->task, error) &&
           (done || ts_fail(error, TS_ERROR_INVALID,
                            _("The TIFF cannot be written. The disk may be full.")));
}

bool ts_tiff_holds(const TsGrid *grid, GError **error)
{
    if (grid->n[2] > TS_MAX_TIFF_PAGES)
        return ts_fail(error, TS_ERROR_USAGE,
                       _("A TIFF cannot hold more than %d slices. Write it as .vti or .npy."),
                       TS_MAX_TIFF_PAGES);
    /* Its resolution is a ratio of 32-bit numbers. */
    double cell = ts_grid_cell(grid);
    return (cell >= 1e-9 && MAX(grid->spacing[0], grid->spacing[1]) <= 1e9) ||
           ts_fail(error, TS_ERROR_USAGE,
                   _("A TIFF cannot record a spacing of %g. Write it as .vti or .npy."), cell);
}
