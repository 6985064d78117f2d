#include "io/image/tiff-calibration.h"

#include <math.h>
#include <string.h>

#include "core/base/limit.h"

/* A resolution below this many pixels a centimetre is a setting for printing, not a measurement. */
#define FINEST_PRINT 1000
/* Unlabelled pages are often written as channels. More than this many are taken for slices. */
#define MOST_CHANNELS 4

static double number_after(const char *text, const char *key, double fallback)
{
    const char *at = strstr(text, key);
    double value = at ? g_ascii_strtod(at + strlen(key), NULL) : NAN;
    return fabs(value) < 1e30 ? value : fallback;
}

static char *units_after(const char *text, const char *key, const char *fallback)
{
    static const char *const microns[] = {"um",    "micron",  "microns", "micrometer", "\\u00B5m",
                                          "\xb5m", "&#181;m", "\u03bcm", NULL};
    const char *at = strstr(text, key);
    g_autofree char *units =
        at ? g_strndup(at + strlen(key), strcspn(at + strlen(key), "\r\n\"")) : g_strdup(fallback);
    return g_strdup(g_strv_contains(microns, units)    ? "µm"
                    : g_str_has_prefix(units, "pixel") ? "px"
                                                       : units);
}

static double picometres(const char *units)
{
    static const struct {
        const char *name;
        double size;
    } lengths[] = {{"pm", 1},   {"Å", 100},   {"nm", 1e3}, {"µm", 1e6},
                   {"mm", 1e9}, {"cm", 1e10}, {"m", 1e12}};
    for (size_t i = 0; i < G_N_ELEMENTS(lengths); i++)
        if (g_str_equal(units, lengths[i].name))
            return lengths[i].size;
    return NAN;
}

/* Each axis may have a unit of its own, or else has `fallback` (NULL for that of x). The spacings
 * are converted to the unit of x. */
static void set_units(TsTiffCalibration *calibration, const char *text, const char *const keys[3],
                      const char *fallback)
{
    g_autofree char *units = units_after(text, keys[0], fallback ? fallback : "");
    TsFrame frame = {0};
    ts_frame_set_units(&frame, units);
    memcpy(calibration->units, frame.units, sizeof frame.units);
    for (int axis = 1; axis < 3; axis++) {
        g_autofree char *own = units_after(text, keys[axis], fallback ? fallback : units);
        double converted = calibration->spacing[axis] * picometres(own) / picometres(units);
        if (!g_str_equal(own, units) && isfinite(converted))
            calibration->spacing[axis] = converted;
    }
}

/* libtiff hands over a float. The shortest decimal that explains it is what was meant: 0.3, not
 * 0.30000001. */
static double pixel_size(float resolution, double unit)
{
    if (!(resolution > 0 && isfinite(resolution)))
        return 1;
    double size = unit / resolution;
    char text[G_ASCII_DTOSTR_BUF_SIZE];
    double rounded = g_ascii_strtod(g_ascii_formatd(text, sizeof text, "%.6g", size), NULL);
    return fabs(rounded - size) < 1.2e-7 * size ? rounded : size;
}

static void read_imagej(TsTiffCalibration *calibration, const char *text, const float resolution[2])
{
    static const char *const origins[] = {"\nxorigin=", "\nyorigin=", "\nzorigin="};
    static const char *const units[] = {"\nunit=", "\nyunit=", "\nzunit="};
    calibration->spacing[0] = pixel_size(resolution[0], 1);
    calibration->spacing[1] = pixel_size(resolution[1], 1);
    calibration->spacing[2] = fabs(number_after(text, "\nspacing=", 1));
    set_units(calibration, text, units, NULL);
    for (int axis = 0; axis < 3; axis++)
        calibration->origin[axis] =
            0 - number_after(text, origins[axis], 0) * calibration->spacing[axis];
    calibration->images = number_after(text, "\nimages=", 0);
    calibration->depth = number_after(text, "\nslices=", number_after(text, "\nframes=", 1) > 1);
    calibration->stride = number_after(text, "\nchannels=", 1);
    if (calibration->stride == calibration->images && calibration->images > MOST_CHANNELS) {
        calibration->stride = 1;
        calibration->depth = 0;
    }
}

static void read_ome(TsTiffCalibration *calibration, const char *text)
{
    static const char *const sizes[] = {"PhysicalSizeX=\"", "PhysicalSizeY=\"", "PhysicalSizeZ=\""};
    static const char *const units[] = {"PhysicalSizeXUnit=\"", "PhysicalSizeYUnit=\"",
                                        "PhysicalSizeZUnit=\""};
    for (int axis = 0; axis < 3; axis++)
        calibration->spacing[axis] = number_after(text, sizes[axis], 1);
    if (strstr(text, sizes[0]))
        set_units(calibration, text, units, "µm");

    /* The samples of a colour pixel count as channels, but share a page. */
    double channels =
        number_after(text, " SizeC=\"", 1) / fmax(number_after(text, "SamplesPerPixel=\"", 1), 1);
    double times = number_after(text, " SizeT=\"", 1);
    calibration->depth = number_after(text, " SizeZ=\"", 0);
    if (calibration->depth == 1 && times == 1 && channels > MOST_CHANNELS) {
        calibration->depth = channels;
        return;
    }
    const char *order = strstr(text, "DimensionOrder=\"XY");
    order = order ? order + strlen("DimensionOrder=\"XY") : "Z";
    for (; *order == 'C' || *order == 'T'; order++)
        calibration->stride = fmin(calibration->stride * (*order == 'C' ? channels : times), 1e9);
}

TsTiffCalibration ts_tiff_calibration(TIFF *tiff)
{
    TsTiffCalibration calibration = {.spacing = {1, 1, 1}, .stride = 1};
    const char *text = NULL;
    float resolution[2] = {0, 0};
    uint16_t unit = RESUNIT_NONE;
    if (!TIFFGetField(tiff, TIFFTAG_IMAGEDESCRIPTION, &text) || !text)
        text = "";
    TIFFGetField(tiff, TIFFTAG_XRESOLUTION, &resolution[0]);
    TIFFGetField(tiff, TIFFTAG_YRESOLUTION, &resolution[1]);
    TIFFGetFieldDefaulted(tiff, TIFFTAG_RESOLUTIONUNIT, &unit);

    double microns = unit == RESUNIT_CENTIMETER ? 1e4 : unit == RESUNIT_INCH ? 2.54e4 : INFINITY;
    if (g_str_has_prefix(text, "ImageJ=")) {
        read_imagej(&calibration, text, resolution);
    } else if (strstr(text, "<OME")) {
        read_ome(&calibration, text);
    } else if (resolution[0] >= FINEST_PRINT * microns / 1e4 && isfinite(microns) &&
               resolution[1] > 0) {
        g_strlcpy(calibration.units, "µm", sizeof calibration.units);
        calibration.spacing[0] = calibration.spacing[2] = pixel_size(resolution[0], microns);
        calibration.spacing[1] = pixel_size(resolution[1], microns);
    } else if (unit == RESUNIT_NONE && resolution[0] != resolution[1]) {
        calibration.spacing[0] = pixel_size(resolution[0], 1);
        calibration.spacing[1] = pixel_size(resolution[1], 1);
    } else if (resolution[0] > 0) {
        calibration.spacing[1] = pixel_size(resolution[1], resolution[0]); /* as in a fax */
    }

    for (int axis = 0; axis < 3; axis++) {
        if (!(calibration.spacing[axis] > 1e-30 && calibration.spacing[axis] < 1e30))
            calibration.spacing[axis] = 1;
        calibration.calibrated = calibration.calibrated || calibration.spacing[axis] != 1;
    }
    if (!*calibration.units && !calibration.calibrated)
        g_strlcpy(calibration.units, "px", sizeof calibration.units);
    calibration.calibrated = calibration.calibrated || !g_str_equal(calibration.units, "px");
    calibration.stride = CLAMP(floor(calibration.stride), 1, TS_MAX_TIFF_PAGES);
    return calibration;
}
