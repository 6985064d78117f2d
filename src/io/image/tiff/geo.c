#include "io/image/tiff/geo.h"

#include <math.h>

enum {
    PIXEL_SCALE = 33550,
    TIE_POINTS = 33922,
    MATRIX = 34264,
    KEYS = 34735,
    METADATA = 42112,
    NO_DATA = 42113
};
enum {
    MODEL_KEY = 1024,
    PROJECTION_KEY = 3072,
    LINEAR_UNITS_KEY = 3076
};
enum {
    PROJECTED = 1,
    GEOGRAPHIC = 2
};
enum {
    METRE = 9001,
    FOOT = 9002,
    SURVEY_FOOT = 9003,
    KILOMETRE = 9036
};

/* WGS 84. */
#define EQUATOR_RADIUS 6378137.0
#define ECCENTRICITY_SQUARED 6.69437999014e-3

/* After a header, each key is four numbers: its name, where it is (0 for here), a count, a value.
 */
static int get_key(TIFF *tiff, int name)
{
    uint32_t count;
    const uint16_t *keys = ts_tiff_get_tag(tiff, KEYS, TIFF_SHORT, &count);
    for (uint32_t i = 4; i + 4 <= count; i += 4)
        if (keys[i] == name && keys[i + 1] == 0)
            return keys[i + 3];
    return 0;
}

/* GeoTIFF 1.1 leaves the unit to the EPSG code, and many grids are in feet. These are the common
 * ones in metres: UTM on WGS 84, ETRS89 and NAD83, the Mercators, and Europe's equal-area grid. */
static bool is_metric(int code)
{
    return code == 0 || (code >= 32601 && code <= 32761) || (code >= 25828 && code <= 25838) ||
           (code >= 26901 && code <= 26923) || code == 3857 || code == 3395 || code == 3035;
}

/* GDAL too hands over the stored values, and leaves a band's scale and offset to the caller. */
static void report_scale(TIFF *tiff, TsReader *reader)
{
    uint32_t count;
    const char *text = ts_tiff_get_tag(tiff, METADATA, TIFF_ASCII, &count);
    bool scaled = false;
    for (int unchanged = 0; count > 0 && unchanged <= 1; unchanged++) {
        g_autofree char *items = g_strndup(text, count);
        const char *role = unchanged ? "role=\"scale\">" : "role=\"offset\">";
        for (const char *at = items; (at = strstr(at, role));) {
            at += strlen(role);
            scaled = scaled || g_ascii_strtod(at, NULL) != unchanged;
        }
    }
    if (scaled && reader->options->has_threshold)
        ts_notices_add(reader->input->notices, TS_NO_REMEDY,
                       _("The file gives its values a scale or an offset, which was not applied: "
                         "--threshold is in the stored values."));
}

static void read_no_data(TIFF *tiff, TsTiffSeries *series)
{
    uint32_t count;
    const char *stored = ts_tiff_get_tag(tiff, NO_DATA, TIFF_ASCII, &count);
    if (count == 0)
        return;
    g_autofree char *text = g_strndup(stored, MIN(count, 100));
    char *end;
    series->no_data = g_ascii_strtod(text, &end);
    series->has_no_data = end != text;
    /* The lowest float is often written with too few digits, or a little beyond its range. */
    if (series->page.format == SAMPLEFORMAT_IEEEFP && series->page.bits == 32)
        series->no_data = fabs(fabs(series->no_data) / G_MAXFLOAT - 1) < 1e-5
                              ? copysign(G_MAXFLOAT, series->no_data)
                              : (float)series->no_data;
}

/* The sides of a pixel, and the y of the image's middle. */
static bool read_scale(TIFF *tiff, const TsTiffPage *page, double size[2], double *middle)
{
    uint32_t n_scales, n_ties, n_terms;
    const double *scale = ts_tiff_get_tag(tiff, PIXEL_SCALE, TIFF_DOUBLE, &n_scales);
    const double *tie = ts_tiff_get_tag(tiff, TIE_POINTS, TIFF_DOUBLE, &n_ties);
    const double *matrix = ts_tiff_get_tag(tiff, MATRIX, TIFF_DOUBLE, &n_terms);
    if (n_scales >= 2) {
        size[0] = fabs(scale[0]);
        size[1] = fabs(scale[1]);
        *middle = n_ties >= 6 ? tie[4] - (page->height / 2.0 - tie[1]) * scale[1] : 0;
    } else if (n_terms >= 8) {
        size[0] = hypot(matrix[0], matrix[4]);
        size[1] = hypot(matrix[1], matrix[5]);
        *middle = matrix[4] * page->width / 2 + matrix[5] * page->height / 2 + matrix[7];
    }
    return size[0] > 0 && size[1] > 0;
}

/* Degrees are not lengths. The ellipsoid's two radii of curvature make them so at one latitude. */
static void measure_degrees(double latitude, TsReader *reader, TsTiffSeries *series)
{
    double radians = G_PI / 180, sine = sin(latitude * radians);
    double flattening = 1 - ECCENTRICITY_SQUARED * sine * sine;
    double across = EQUATOR_RADIUS / sqrt(flattening);
    series->spacing[0] *= radians * across * cos(latitude * radians);
    series->spacing[1] *= radians * across * (1 - ECCENTRICITY_SQUARED) / flattening;
    g_strlcpy(series->units, "m", sizeof series->units);
    ts_notices_add(reader->input->notices, TS_NO_REMEDY,
                   _("The pixels are in degrees, and were taken as %.4g × %.4g m, their size at "
                     "latitude %.1f°. Project the image first, or give --pixel-size."),
                   series->spacing[0], series->spacing[1], latitude);
}

void ts_tiff_read_geo(TIFF *tiff, TsReader *reader, TsTiffSeries *series)
{
    read_no_data(tiff, series);
    report_scale(tiff, reader);
    double size[2] = {0}, middle = 0;
    if (!read_scale(tiff, &series->page, size, &middle))
        return;
    series->indices = true; /* GDAL's palettes colour classes */
    series->uninverted |=
        series->page.bits == 1 && series->page.photometric != PHOTOMETRIC_MINISWHITE;
    series->packed = series->page.bits == 24;
    series->spacing[0] = series->spacing[2] = size[0];
    series->spacing[1] = size[1];
    int model = get_key(tiff, MODEL_KEY), unit = get_key(tiff, LINEAR_UNITS_KEY);
    const char *units = unit == METRE || (unit == 0 && model == PROJECTED &&
                                          is_metric(get_key(tiff, PROJECTION_KEY)))
                            ? "m"
                        : unit == FOOT || unit == SURVEY_FOOT ? "ft"
                        : unit == KILOMETRE                   ? "km"
                                                              : "";
    g_strlcpy(series->units, model == GEOGRAPHIC ? "" : units, sizeof series->units);
    if (model == GEOGRAPHIC && fabs(middle) < 90 && reader->options->pixel_size[0] == 0)
        measure_degrees(middle, reader, series);
}
