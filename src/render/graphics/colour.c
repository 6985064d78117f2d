#include "render/graphics/colour.h"

#define RAMP_STEPS 256
#define RAMP_KNOTS 5
#define LABEL_COLOURS 251 /* prime, so that labels in round steps do not share one */

static const TsTheme themes[2] = {
    {
        .background = 0xffffffff,
        .ink = 0xff1c1e22,
        .muted = 0xff5c6068,
        .grid = 0xffe6e7ea,
        .empty = 0xfff8f8f8,
        .inside = 0xfffdf0df,
        .wall = 0xffc9cbd1,
        .path = 0xffc2185b,
        .medial = 0xff5b1a8f,
        .sources = 0xffc2185b,
        .glow = 0xffd6008f,
        /* After Okabe and Ito's palette for colour-blind readers. */
        .series = {0xff0072b2, 0xffd55e00, 0xff44474d, 0xff009e73, 0xffcc79a7, 0xffe69f00},
    },
    {
        .dark = true,
        .background = 0xff1e1e1e,
        .ink = 0xffeeeeec,
        .muted = 0xffa9acb2,
        .grid = 0xff36373a,
        .empty = 0xff262626,
        .inside = 0xff3b3027,
        .wall = 0xff45474c,
        .path = 0xff8ff0ff,
        .medial = 0xff8ff0ff,
        .sources = 0xffff7ab0,
        .glow = 0xffff5cc8,
        .series = {0xff56b4e9, 0xfff29441, 0xffc8cacf, 0xff2fc79b, 0xffe39ac4, 0xfff0e442},
    },
};

const TsTheme *ts_theme(bool dark)
{
    return &themes[dark];
}

void ts_set_colour(cairo_t *cr, TsColour colour, double alpha)
{
    cairo_set_source_rgba(cr, (colour >> 16 & 255) / 255.0, (colour >> 8 & 255) / 255.0,
                          (colour & 255) / 255.0, alpha);
}

/* Lightness is linear along a ramp; chroma and hue (in degrees) pass through even knots. */
typedef struct {
    double lightness[2], chroma[RAMP_KNOTS], hue[RAMP_KNOTS];
} Recipe;

static const Recipe recipes[2][TS_N_RAMPS] = {
    {
        [TS_RAMP_COOL] = {{0.98, 0.52}, {0, 0.045, 0.08, 0.105, 0.12}, {220, 226, 236, 246, 256}},
        [TS_RAMP_WARM] = {{0.98, 0.56}, {0, 0.075, 0.125, 0.155, 0.17}, {90, 78, 60, 43, 28}},
        [TS_RAMP_DEEP] = {{0.98, 0.6}, {0, 0.05, 0.085, 0.105, 0.11}, {135, 142, 152, 163, 174}},
        [TS_RAMP_HEAT] = {{0.98, 0.27}, {0.01, 0.13, 0.17, 0.16, 0.1}, {100, 70, 22, -25, -65}},
        [TS_RAMP_ARROW] = {{0.76, 0.32}, {0.15, 0.14, 0.14, 0.12, 0.09}, {68, 30, -15, -55, -90}},
        [TS_RAMP_THICK] = {{0.94, 0.6}, {0.11, 0.13, 0.12, 0.11, 0.12}, {105, 140, 180, 220, 255}},
        [TS_RAMP_GREY] = {{0.2, 1}, {0}, {0}},
    },
    {
        [TS_RAMP_COOL] = {{0.27, 0.68}, {0, 0.055, 0.09, 0.11, 0.11}, {265, 260, 253, 245, 235}},
        [TS_RAMP_WARM] = {{0.27, 0.8}, {0, 0.08, 0.125, 0.14, 0.135}, {25, 33, 44, 58, 76}},
        [TS_RAMP_DEEP] = {{0.27, 0.66}, {0, 0.045, 0.075, 0.1, 0.12}, {190, 182, 172, 162, 150}},
        [TS_RAMP_HEAT] = {{0.25, 0.96}, {0.02, 0.14, 0.17, 0.15, 0.11}, {-70, -42, 8, 55, 102}},
        [TS_RAMP_ARROW] = {{0.56, 0.94}, {0.13, 0.11, 0.1, 0.1, 0.09}, {-55, -10, 35, 72, 100}},
        [TS_RAMP_THICK] = {{0.33, 0.71}, {0.1, 0.11, 0.12, 0.12, 0.12}, {-75, -40, -5, 30, 65}},
        [TS_RAMP_GREY] = {{0.2, 1}, {0}, {0}},
    },
};

static uint32_t encode_srgb(double linear)
{
    linear = CLAMP(linear, 0, 1);
    double value = linear <= 0.0031308 ? 12.92 * linear : 1.055 * pow(linear, 1 / 2.4) - 0.055;
    return (uint32_t)lround(255 * value);
}

/* The matrices are those of Björn Ottosson's definition of OKLab. */
static TsColour from_oklch(double lightness, double chroma, double hue)
{
    double a = chroma * cos(hue * G_PI / 180), b = chroma * sin(hue * G_PI / 180);
    double l = pow(lightness + 0.3963377774 * a + 0.2158037573 * b, 3);
    double m = pow(lightness - 0.1055613458 * a - 0.0638541728 * b, 3);
    double s = pow(lightness - 0.0894841775 * a - 1.2914855480 * b, 3);
    return 0xff000000U | encode_srgb(4.0767416621 * l - 3.3077115913 * m + 0.2309699292 * s) << 16 |
           encode_srgb(-1.2684380046 * l + 2.6097574011 * m - 0.3413193965 * s) << 8 |
           encode_srgb(-0.0041960863 * l - 0.7034186147 * m + 1.7076147010 * s);
}

static double between_knots(const double *knots, double fraction)
{
    double position = fraction * (RAMP_KNOTS - 1);
    int knot = MIN((int)position, RAMP_KNOTS - 2);
    return knots[knot] + (position - knot) * (knots[knot + 1] - knots[knot]);
}

TsColour ts_ramp_colour(TsRamp ramp, bool dark, double fraction)
{
    static TsColour tables[2][TS_N_RAMPS][RAMP_STEPS];
    static gsize ready;
    if (g_once_init_enter(&ready)) {
        for (int which = 0; which < 2 * TS_N_RAMPS; which++) {
            const Recipe *recipe = &recipes[which % 2][which / 2];
            const double *ends = recipe->lightness;
            for (int step = 0; step < RAMP_STEPS; step++) {
                double t = step / (RAMP_STEPS - 1.0);
                tables[which % 2][which / 2][step] =
                    from_oklch(ends[0] + t * (ends[1] - ends[0]), between_knots(recipe->chroma, t),
                               between_knots(recipe->hue, t));
            }
        }
        g_once_init_leave(&ready, 1);
    }
    int step = fraction > 0 ? (int)(MIN(fraction, 1) * RAMP_STEPS) : 0;
    return tables[dark][ramp][MIN(step, RAMP_STEPS - 1)];
}

TsColour ts_label_colour(uint32_t label, bool dark)
{
    static TsColour tables[2][LABEL_COLOURS];
    static gsize ready;
    if (g_once_init_enter(&ready)) {
        for (int i = 0; i < LABEL_COLOURS; i++) {
            double hue = 137.508 * i - 75; /* the golden angle */
            tables[false][i] = from_oklch(0.84 - 0.055 * (i % 3), 0.115, hue);
            tables[true][i] = from_oklch(0.58 - 0.05 * (i % 3), 0.105, hue);
        }
        g_once_init_leave(&ready, 1);
    }
    return tables[dark][label % LABEL_COLOURS];
}

static void set_range(TsScale *scale, double low, double high, double knee)
{
    scale->low = low;
    scale->high = high;
    scale->knee = knee;
    scale->integers = false;
    scale->start = ts_scale_warp(scale, low);
    scale->gain = 1 / (ts_scale_warp(scale, high) - scale->start);
}

/* The warped value at the middle of a step of the table. */
static double step_value(const TsScale *scale, int step)
{
    return scale->start + (step + 0.5) / TS_SCALE_STEPS / scale->gain;
}

void ts_scale_between(TsScale *scale, TsRamp ramp, bool dark, double pale, double strong,
                      double knee)
{
    set_range(scale, MIN(pale, strong), MAX(pale, strong), knee);
    for (int step = 0; step < TS_SCALE_STEPS; step++)
        scale->table[pale < strong ? step : TS_SCALE_STEPS - 1 - step] =
            ts_ramp_colour(ramp, dark, step / (TS_SCALE_STEPS - 1.0));
}

void ts_scale_sequential(TsScale *scale, TsRamp ramp, bool dark, double high, double knee)
{
    ts_scale_between(scale, ramp, dark, 0, high, knee);
}

void ts_scale_diverging(TsScale *scale, bool dark, double low, double high, double knee)
{
    set_range(scale, low, high, knee);
    double below = -scale->start, above = ts_scale_warp(scale, high);
    double least = 0.2 * MAX(below, above);
    for (int step = 0; step < TS_SCALE_STEPS; step++) {
        double value = step_value(scale, step);
        scale->table[step] = value < 0
                                 ? ts_ramp_colour(TS_RAMP_COOL, dark, -value / MAX(below, least))
                                 : ts_ramp_colour(TS_RAMP_WARM, dark, value / MAX(above, least));
    }
}

void ts_scale_winding(TsScale *scale, bool dark, int low, int high, bool steps)
{
    double overhang = steps ? 0.5 : 0;
    set_range(scale, low - overhang, high + overhang, 0);
    scale->integers = steps;
    int most = MAX(2, MAX(-low, high));
    for (int step = 0; step < TS_SCALE_STEPS; step++) {
        double value = steps ? round(step_value(scale, step)) : step_value(scale, step);
        scale->table[step] =
            ts_ramp_colour(value < 0 ? TS_RAMP_COOL : TS_RAMP_WARM, dark, fabs(value) / most);
    }
}
