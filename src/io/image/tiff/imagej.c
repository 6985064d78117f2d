#include "io/image/tiff/imagej.h"

#include <math.h>

#include "io/image/tiff/units.h"

#define STRAIGHT_LINE 0      /* among ImageJ's functions from stored to calibrated values */
#define SCREEN_RESOLUTION 72 /* which editors add, and ImageJ passes over */

static const char *value_of(const char *text, const char *key)
{
    g_autofree char *pattern = g_strconcat("\n", key, "=", NULL);
    const char *at = strstr(text, pattern);
    return at ? at + strlen(pattern) : NULL;
}

static double number_of(const char *text, const char *key, double fallback)
{
    const char *at = value_of(text, key);
    char *end = NULL;
    double value = at ? g_ascii_strtod(at, &end) : NAN;
    return end != at && fabs(value) < 1e30 ? value : fallback;
}

static guint count_of(const char *text, const char *key)
{
    return (guint)fmin(fmax(number_of(text, key, 1), 1), G_MAXINT);
}

/* Java's properties: Latin-1, with escapes such as \u00B5. Other writers put UTF-8. */
static char *text_of(const char *text, const char *key)
{
    const char *at = value_of(text, key);
    if (!at)
        return NULL;
    const char *end = at + strcspn(at, "\r\n");
    bool latin = !g_utf8_validate(at, end - at, NULL);
    GString *value = g_string_new(NULL);
    for (; at < end; at++) {
        if (at[0] == '\\' && at[1] == 'u' && strspn(at + 2, "0123456789abcdefABCDEF") >= 4) {
            g_autofree char *digits = g_strndup(at + 2, 4);
            g_string_append_unichar(value, (gunichar)g_ascii_strtoull(digits, NULL, 16));
            at += 5;
        } else if (latin) {
            g_string_append_unichar(value, (guchar)*at);
        } else {
            g_string_append_c(value, *at);
        }
    }
    return g_strstrip(g_string_free(value, FALSE));
}

static void read_lengths(TsTiffFile *file, TsReader *reader, TsTiffSeries *series)
{
    const char *text = file->description;
    g_autofree char *x = text_of(text, "unit"), *y = text_of(text, "yunit");
    g_autofree char *z = text_of(text, "zunit");
    uint16_t unit = RESUNIT_NONE;
    TIFFGetField(file->tiff, TIFFTAG_RESOLUTIONUNIT, &unit);
    /* As ImageJ does, for writers that give the resolution in centimetres and ask for microns. */
    ts_tiff_take_resolution(file->tiff, unit == RESUNIT_CENTIMETER && !g_strcmp0(x, "um") ? 1e4 : 1,
                            series);
    float across = 0;
    TIFFGetField(file->tiff, TIFFTAG_XRESOLUTION, &across);
    if (!x && unit == RESUNIT_INCH && across == SCREEN_RESOLUTION)
        series->spacing[0] = series->spacing[1] = 1;
    series->spacing[2] = fabs(number_of(text, "spacing", 1));
    ts_tiff_set_units(series, (const char *const[]){x, y, z}, reader);
    static const char *const origins[] = {"xorigin", "yorigin", "zorigin"};
    for (int axis = 0; axis < 3; axis++)
        series->origin[axis] = 0 - number_of(text, origins[axis], 0) * series->spacing[axis];
}

/* ImageJ keeps signed 16-bit values as unsigned ones, with a calibration that takes off 32,768. */
static void read_values(const char *text, TsReader *reader, TsTiffSeries *series)
{
    series->uninverted = true;
    series->indices = !value_of(text, "8bitcolor"); /* a colour picture reduced to a palette */
    double function = number_of(text, "cf", NAN);
    if (isnan(function) || !value_of(text, "c1") || series->page.bits > 16 ||
        series->page.samples > 1 || series->page.format == SAMPLEFORMAT_INT)
        return;
    if (function == STRAIGHT_LINE) {
        series->intercept = number_of(text, "c0", 0);
        series->slope = number_of(text, "c1", 1);
    } else if (reader->options->has_threshold) {
        ts_notices_add(reader->input->notices, TS_NO_REMEDY,
                       _("ImageJ shows this image's values through a curve, which was not applied: "
                         "--threshold is in the stored values."));
    }
}

bool ts_tiff_imagej(TsTiffFile *file, TsReader *reader, TsTiffSeries *series, GError **error)
{
    const char *text = file->description;
    if (!g_str_has_prefix(text, "ImageJ=") && !g_str_has_prefix(text, "SCIFIO="))
        return true;
    guint planes = count_of(text, "images");
    const TsTiffPage *first = ts_tiff_page(file, 0);
    if (planes > 1 && file->pages->len == 1 && ts_tiff_can_be_bare(first)) {
        ts_tiff_series_start(series, first);
        ts_tiff_add_run(series, (TsTiffRun){0, planes, .bare = true});
    } else {
        if (!ts_tiff_plain(file, reader, series, error))
            return false;
        if (planes > file->pages->len)
            return ts_tiff_fail(file, error);
        planes = series->runs->len;
    }

    /* ImageJ too takes sizes that do not fit for a plain stack. */
    guint times = count_of(text, "frames"), slices = count_of(text, "slices");
    guint channels = count_of(text, "channels");
    bool fits = (double)times * slices * channels == planes;
    series->n_outer = 0;
    ts_tiff_add_axis(series, 'T', fits ? times : 1);
    ts_tiff_add_axis(series, 'Z', fits ? slices : planes);
    ts_tiff_add_axis(series, 'C', fits ? channels : 1);
    if (!ts_tiff_select(file, ts_tiff_page(file, 0), error))
        return false;
    read_lengths(file, reader, series);
    read_values(text, reader, series);
    return true;
}
