/* The ramps are built in OKLab, and judged here in CIE L*. */
#include "pictures.h"

static double linear(TsColour colour, int shift)
{
    double value = (colour >> shift & 255) / 255.0;
    return value <= 0.04045 ? value / 12.92 : pow((value + 0.055) / 1.055, 2.4);
}

/* Weights of red, green and blue: luminance, and the signals of the middle and long cones alone,
 * which are all the lightness that a protanope and a deuteranope have. */
static const double eyes[3][3] = {{0.2126, 0.7152, 0.0722}, {0.1, 0.79, 0.11}, {0.27, 0.67, 0.06}};

static double lightness(TsColour colour, const double *eye)
{
    double y =
        eye[0] * linear(colour, 16) + eye[1] * linear(colour, 8) + eye[2] * linear(colour, 0);
    return y > 216 / 24389.0 ? 116 * cbrt(y) - 16 : y * 24389 / 27;
}

static void test_even_lightness(void)
{
    const int steps = 8;
    for (int which = 0; which < 2 * TS_N_RAMPS * 3; which++) {
        bool dark = which % 2;
        TsRamp ramp = which / 2 % TS_N_RAMPS;
        const double *eye = eyes[which / 2 / TS_N_RAMPS];
        g_test_message("Ramp %d, dark %d", ramp, dark);
        double start = lightness(ts_ramp_colour(ramp, dark, 0), eye);
        double span = lightness(ts_ramp_colour(ramp, dark, 1), eye) - start, before = 0;
        g_assert_cmpfloat(fabs(span), >, 35);
        for (int step = 1; step <= steps; step++) {
            TsColour colour = ts_ramp_colour(ramp, dark, (double)step / steps);
            double share = (lightness(colour, eye) - start) / span;
            g_assert_cmpfloat_with_epsilon((share - before) * steps, 1,
                                           eye == eyes[0] ? 0.25 : 0.5);
            before = share;
        }
    }
}

/* The sides differ along blue to yellow, the axis that red-green blindness leaves. */
static void test_diverging(void)
{
    g_autofree TsScale *scale = g_new(TsScale, 1);
    for (int dark = 0; dark < 2; dark++) {
        ts_scale_diverging(scale, dark, -90, 30, 0);
        g_assert_cmpint(colour_gap(ts_scale_colour(scale, 0), ts_theme(dark)->empty), <=, 2);
        TsColour below = ts_scale_colour(scale, -45), above = ts_scale_colour(scale, 15);
        g_assert_cmpfloat(linear(below, 0), >, 1.4 * linear(below, 8));
        g_assert_cmpfloat(1.4 * linear(above, 0), <, linear(above, 8));
        g_assert_cmphex(ts_scale_colour(scale, 1e30F), ==, ts_scale_colour(scale, 30));
    }
}

static void test_winding(void)
{
    g_autofree TsScale *scale = g_new(TsScale, 1);
    ts_scale_winding(scale, false, -3, 3, true);
    for (int n = -3; n < 3; n++) {
        TsColour colour = ts_scale_colour(scale, (float)n);
        g_assert_cmphex(colour, ==, ts_scale_colour(scale, (float)n + 0.45F));
        g_assert_cmpint(colour_gap(colour, ts_scale_colour(scale, (float)n + 0.55F)), >, 40);
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/colour/even-lightness", test_even_lightness);
    g_test_add_func("/colour/diverging", test_diverging);
    g_test_add_func("/colour/winding", test_winding);
    return g_test_run();
}
