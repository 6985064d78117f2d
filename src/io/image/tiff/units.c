#include "io/image/tiff/units.h"

#include <math.h>

/* A resolution below this many pixels a centimetre is a setting for printing, not a measurement. */
#define FINEST_PRINT 1000
#define INCH 2.54e10

/* OME's UnitsLength, and what people type into ImageJ. Whole picometres convert exactly. */
static const struct {
    const char *symbol;
    double picometres;
    const char *words; /* between spaces */
} lengths[] = {
    {"µm", 1e6, "um \u03bcm micron micrometer micrometre"},
    {"nm", 1e3, "nanometer nanometre"},
    {"mm", 1e9, "millimeter millimetre"},
    {"cm", 1e10, "centimeter centimetre"},
    {"m", 1e12, "meter metre"},
    {"km", 1e15, "kilometer kilometre"},
    {"pm", 1, "picometer picometre"},
    {"Å", 100, "A \u212b angstrom ångström Ångström"},
    {"in", INCH, "inch inches"},
    {"ft", 12 * INCH, "foot feet"},
    {"yd", 36 * INCH, "yard"},
    {"mi", 63360 * INCH, "mile"},
    {"thou", INCH / 1000, "mil"},
    {"li", INCH / 12, ""},
    {"pt", INCH / 72, ""},
    {"px", NAN, "pixel"},
    {"dm", 1e11, ""},
    {"dam", 1e13, ""},
    {"hm", 1e14, ""},
    {"Mm", 1e18, ""},
    {"Gm", 1e21, ""},
    {"Tm", 1e24, ""},
    {"Pm", 1e27, ""},
    {"Em", 1e30, ""},
    {"Zm", 1e33, ""},
    {"Ym", 1e36, ""},
    {"fm", 1e-3, ""},
    {"am", 1e-6, ""},
    {"zm", 1e-9, ""},
    {"ym", 1e-12, ""},
    {"ua", 1.495978707e23, "au"},
    {"ly", 9.4607304725808e27, ""},
    {"pc", 3.0856775814913673e28, ""},
};

static bool has_word(const char *words, const char *name)
{
    size_t length = strlen(name);
    TsSpan rest = {words, words + strlen(words)};
    for (TsSpan word; !ts_span_is_empty(word = ts_span_next_word(&rest));) {
        size_t size = ts_span_length(word);
        bool plural = size > 3 && length == size + 1 && g_str_has_suffix(name, "s");
        if ((length == size || plural) && g_ascii_strncasecmp(word.start, name, size) == 0)
            return true;
    }
    return false;
}

/* The symbol of a unit that is known, or else its name. */
static const char *find_unit(const char *name, double *picometres)
{
    for (size_t i = 0; i < G_N_ELEMENTS(lengths); i++) {
        *picometres = lengths[i].picometres;
        if (g_str_equal(name, lengths[i].symbol) || has_word(lengths[i].words, name))
            return lengths[i].symbol;
    }
    *picometres = NAN;
    return name;
}

void ts_tiff_set_units(TsTiffSeries *series, const char *const names[3], TsReader *reader)
{
    double size, own_size;
    const char *units = find_unit(names[0] ? names[0] : "", &size);
    TsFrame frame = {0};
    ts_frame_set_units(&frame, units);
    memcpy(series->units, frame.units, sizeof frame.units);
    for (int axis = 1; axis < 3; axis++) {
        if (!names[axis] || g_str_equal(find_unit(names[axis], &own_size), units))
            continue;
        if (isfinite(own_size / size))
            series->spacing[axis] = series->spacing[axis] * own_size / size;
        else if (reader->options->pixel_size[axis] == 0)
            ts_notices_add(reader->input->notices, TS_NO_REMEDY,
                           _("The file measures x and %c in units that cannot be compared, so "
                             "their numbers were taken as they are. Give them with --pixel-size."),
                           "xyz"[axis]);
    }
}

/* libtiff hands over a float. The shortest decimal that explains it is what was meant: 0.3, not
 * 0.30000001. */
static double pixel_size(TIFF *tiff, uint32_t tag, double unit)
{
    float resolution = 0;
    if (!TIFFGetField(tiff, tag, &resolution) || !(resolution > 0 && isfinite(resolution)))
        return NAN;
    double size = unit / resolution;
    char text[G_ASCII_DTOSTR_BUF_SIZE];
    double rounded = g_ascii_strtod(g_ascii_formatd(text, sizeof text, "%.6g", size), NULL);
    return fabs(rounded - size) < 1.2e-7 * size ? rounded : size;
}

void ts_tiff_take_resolution(TIFF *tiff, double unit, TsTiffSeries *series)
{
    double x = pixel_size(tiff, TIFFTAG_XRESOLUTION, unit);
    double y = pixel_size(tiff, TIFFTAG_YRESOLUTION, unit);
    series->spacing[0] = isnan(x) ? 1 : x;
    series->spacing[1] = isnan(y) ? series->spacing[0] : y;
}

/* ITK records its spacing, which is in millimetres, however coarse. That of 1 is only its default.
 */
static bool is_from_itk(TIFF *tiff, float across, float down)
{
    const char *software = NULL;
    TIFFGetField(tiff, TIFFTAG_SOFTWARE, &software);
    return g_strcmp0(software, "InsightToolkit") == 0 &&
           fmax(fabs(across - 25.4), fabs(down - 25.4)) > 1e-4;
}

void ts_tiff_read_resolution(TIFF *tiff, TsTiffSeries *series)
{
    float across = 0, down = 0;
    uint16_t unit = RESUNIT_NONE;
    TIFFGetField(tiff, TIFFTAG_XRESOLUTION, &across);
    TIFFGetField(tiff, TIFFTAG_YRESOLUTION, &down);
    TIFFGetFieldDefaulted(tiff, TIFFTAG_RESOLUTIONUNIT, &unit);
    double microns = unit == RESUNIT_CENTIMETER ? 1e4 : unit == RESUNIT_INCH ? 2.54e4 : INFINITY;
    bool fine = across >= FINEST_PRINT * microns / 1e4;
    if ((fine || is_from_itk(tiff, across, down)) && isfinite(microns) && down > 0) {
        g_strlcpy(series->units, fine ? "µm" : "mm", sizeof series->units);
        ts_tiff_take_resolution(tiff, fine ? microns : microns / 1e3, series);
        series->spacing[2] = series->spacing[0];
        series->lacks_depth = true;
    } else if (across > 0 && across != down) {
        ts_tiff_take_resolution(tiff, unit == RESUNIT_NONE ? 1 : across, series); /* as in a fax */
    }
}
