#include "io/tiff-calibration.h"

#include <math.h>
#include <string.h>

/* A resolution below this many pixels a centimetre is a setting for printing, not a measurement. */
#define FINEST_PRINT 1000

static double number_after(const char *text, const char *key, double fallback)
{
    const char *at = strstr(text, key);
    double value = at ? g_ascii_strtod(at + strlen(key), NULL) : NAN;
    return fabs(value) < 1e30 ? value : fallback;
}

static void set_units(TsTiffCalibration *calibration, const char *text, const char *key,
                      const char *fallback)
{
    static const char *const microns[] = {"um",       "micron", "microns", "micrometer",
                                          "\\u00B5m", "\xb5m",  "&#181;m", NULL};
    const char *at = strstr(text, key);
    g_autofree char *units =
        at ? g_strndup(at + strlen(key), strcspn(at + strlen(key), "\r\n\"")) : g_strdup(fallback);
    TsFrame frame = {0};
    ts_frame_set_units(&frame, g_strv_contains(microns, units)    ? "µm"
                               : g_str_has_prefix(units, "pixel") ? "px"
                                                                  : units);
    memcpy(calibration->units, frame.units, sizeof frame.units);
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
    set_units(calibration, text, "\nunit=", "");
    calibration->spacing[0] = pixel_size(resolution[0], 1);
    calibration->spacing[1] = pixel_size(resolution[1], 1);
    calibration->spacing[2] = fabs(number_after(text, "\nspacing=", 1));
    for (int axis = 0; axis < 3; axis++)
        calibration->origin[axis] =
            0 - number_after(text, origins[axis], 0) * calibration->spacing[axis];
    calibration->images = number_after(text, "\nimages=", 0);
    /* Writers that are told nothing about the axes call the pages channels. */
    calibration->depth = number_after(text, "\nslices=", 0);
    calibration->channels = number_after(text, "\nchannels=", 1);
    if (calibration->channels == calibration->images && calibration->images > 4)
        calibration->channels = 1;
}

static void read_ome(TsTiffCalibration *calibration, const char *text)
{
    static const char *const sizes[] = {"PhysicalSizeX=\"", "PhysicalSizeY=\"", "PhysicalSizeZ=\""};
    if (strstr(text, sizes[0]))
        set_units(calibration, text, "PhysicalSizeXUnit=\"", "µm");
    for (int axis = 0; axis < 3; axis++)
        calibration->spacing[axis] = number_after(text, sizes[axis], 1);
    calibration->depth = number_after(text, " SizeZ=\"", 0);
    if (strstr(text, "DimensionOrder=\"XYC") && !strstr(text, "SamplesPerPixel=\"3"))
        calibration->channels = number_after(text, " SizeC=\"", 1);
    if (calibration->depth == 1 && calibration->channels > 4)
        calibration->channels = 1;
}

TsTiffCalibration ts_tiff_calibration(TIFF *tiff)
{
    TsTiffCalibration calibration = {.spacing = {1, 1, 1}, .channels = 1};
    const char *text = NULL;
    float resolution[2] = {0, 0};
    uint16_t unit = RESUNIT_NONE;
    if (!TIFFGetField(tiff, TIFFTAG_IMAGEDESCRIPTION, &text) || !text)
        text = "";
    TIFFGetField(tiff, TIFFTAG_XRESOLUTION, &resolution[0]);
    TIFFGetField(tiff, TIFFTAG_YRESOLUTION, &resolution[1]);
    TIFFGetFieldDefaulted(tiff, TIFFTAG_RESOLUTIONUNIT, &unit);

    if (g_str_has_prefix(text, "ImageJ=")) {
        read_imagej(&calibration, text, resolution);
    } else if (strstr(text, "<OME")) {
        read_ome(&calibration, text);
    } else if (unit == RESUNIT_CENTIMETER && resolution[0] >= FINEST_PRINT && resolution[1] > 0) {
        g_strlcpy(calibration.units, "µm", sizeof calibration.units);
        calibration.spacing[0] = calibration.spacing[2] = pixel_size(resolution[0], 1e4);
        calibration.spacing[1] = pixel_size(resolution[1], 1e4);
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
    calibration.channels = CLAMP(floor(calibration.channels), 1, 65535);
    return calibration;
}
