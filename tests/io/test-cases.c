/* Each file in tests/cases, from the file to the result that its README lists. */
#include <math.h>

#include "io/write.h"
#include "support.h"

/* `options` is name, value, name, value, … parted by spaces. */
static TsResult *compute(const char *name, const char *options, TsFieldSet fields)
{
    g_autoptr(GError) error = NULL;
    g_auto(GStrv) words = g_strsplit(options, " ", -1);
    TsSettings settings = ts_settings_default();
    for (char **word = words; *word; word += 2)
        g_assert_true(ts_options_set(&ts_settings_table, &settings, word[0], word[1], NULL));
    g_autoptr(TsInput) input = read_path(case_path(name), NULL);
    g_autoptr(TsScene) scene = ts_scene_new(input->shape, &settings, NULL, &error);
    g_assert_no_error(error);
    TsResult *result = ts_scene_compute(scene, &settings, fields, NULL, &error);
    g_assert_no_error(error);
    return result;
}

static void test_values(void)
{
    static const char page[] = "bounds 0,0,100,100 spacing 0.5";
    static const char star[] = "bounds -12,-12,12,12 spacing 0.1";
    static const char plot[] = "bounds -1,-1,12,12 spacing 0.1";
    static const char space[] = "bounds -2,-2,-2,2,2,2 spacing 0.125";
    static const struct {
        const char *name, *options;
        TsField field;
        double position[3], value, tolerance;
    } cases[] = {
        {"bar-at-border.png", "", TS_FIELD_EXACT_SIGNED, {0, 32}, 0.5, 1e-9},
        {"bar-at-border.png", "", TS_FIELD_EXACT_SIGNED, {11, 32}, 0.5, 1e-9},
        {"bar-at-border.png", "", TS_FIELD_EXACT_SIGNED, {12, 32}, -0.5, 1e-9},
        {"long-strip.png", "tau-cells 0.001", TS_FIELD_DISTANCE, {0, 4}, 4990, 1e-3},
        {"long-strip.png", "tau-cells 10000", TS_FIELD_DISTANCE, {0, 4}, 4990, 0.1},
        {"nested-evenodd.svg", page, TS_FIELD_EXACT_SIGNED, {50, 50}, -15, 0.02},
        {"nested-nonzero.svg", page, TS_FIELD_EXACT_SIGNED, {50, 50}, 40, 0.02},
        {"overlap.svg", page, TS_FIELD_EXACT_SIGNED, {50, 50}, 20, 0.02},
        {"overlap.svg", page, TS_FIELD_WINDING, {50, 50}, 1, 0.05},
        {"stroke-on-white.svg", page, TS_FIELD_EXACT_SIGNED, {50, 50}, -25, 0.02},
        {"stroke-on-white.svg", page, TS_FIELD_EXACT_SIGNED, {80, 50}, 5, 0.02},
        {"pentagram.csv", star, TS_FIELD_WINDING, {0, 0}, 2, 0.05},
        {"pentagram.csv", star, TS_FIELD_WINDING, {0, 6}, 1, 0.05},
        {"pentagram.csv", star, TS_FIELD_WINDING, {8, -2}, 0, 0.05},
        {"pentagram.csv", star, TS_FIELD_INSIDE, {0, 0}, 1, 1e-9},
        {"pentagram.csv", star, TS_FIELD_INSIDE, {0, 6}, 1, 1e-9},
        {"square-spreadsheet.csv", plot, TS_FIELD_WINDING, {5.5, 5.5}, -1, 0.05},
        {"square-spreadsheet.csv", plot, TS_FIELD_EXACT_SIGNED, {5.5, 5.5}, 5, 1e-9},
        {"square-survey.csv",
         "grid 121",
         TS_FIELD_EXACT_SIGNED,
         {500000.75, 5600000.75},
         0.5,
         1e-6},
        {"cube.obj", space, TS_FIELD_WINDING, {0}, 1, 0.05},
        {"cube.obj", space, TS_FIELD_EXACT_SIGNED, {0}, 1, 1e-9},
        {"cube-open.obj", space, TS_FIELD_WINDING, {0}, 5.0 / 6, 0.05},
        {"cube-open.obj", space, TS_FIELD_EXACT_SIGNED, {0}, 1, 1e-9},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_test_message("%s: %s", cases[i].name, ts_field_info(cases[i].field)->name);
        g_autoptr(TsResult) result =
            compute(cases[i].name, cases[i].options, TS_FIELD_BIT(cases[i].field));
        const double *values = result->fields[cases[i].field];
        g_assert_cmpfloat_with_epsilon(ts_grid_sample(&result->grid, values, cases[i].position),
                                       cases[i].value, cases[i].tolerance);
        for (size_t node = 0; node < ts_grid_count(&result->grid); node++)
            g_assert_false(isnan(values[node]));
    }
}

static double count_set(const TsResult *result, TsField field)
{
    double count = 0;
    for (size_t i = 0; i < ts_grid_count(&result->grid); i++)
        count += result->fields[field][i];
    return count;
}

static void assert_all_alike(const char *const *names, const char *options, double inside)
{
    TsFieldSet fields = TS_FIELD_BIT(TS_FIELD_INSIDE) | TS_FIELD_BIT(TS_FIELD_EXACT_SIGNED);
    g_autoptr(TsResult) first = compute(*names, options, fields);
    g_assert_cmpfloat(count_set(first, TS_FIELD_INSIDE), ==, inside);
    while (*++names) {
        g_autoptr(TsResult) other = compute(*names, options, fields);
        g_assert_cmpfloat(count_set(other, TS_FIELD_INSIDE), ==, inside);
        for (size_t i = 0; i < ts_grid_count(&first->grid); i++)
            g_assert_cmpfloat_with_epsilon(first->fields[TS_FIELD_EXACT_SIGNED][i],
                                           other->fields[TS_FIELD_EXACT_SIGNED][i], 1e-9);
    }
}

static void test_alike(void)
{
    assert_all_alike((const char *[]){"disc-light.png", "disc-dark.png", "disc-alpha.png",
                                      "disc-soft-corners.png", "disc-label16.png", NULL},
                     "", 1257);
    assert_all_alike((const char *[]){"bar-at-border.png", NULL}, "", 576);
    assert_all_alike((const char *[]){"cube.obj", "cube-inside-out.obj", "cube-mixed.obj",
                                      "cube-two-sided.obj", NULL},
                     "bounds -1.9,-1.9,-1.9,1.9,1.9,1.9 spacing 0.2", 1000);
}

static void test_ball(void)
{
    g_autoptr(TsResult) result =
        compute("ball-anisotropic.tif", "sources pixels", TS_FIELD_BIT(TS_FIELD_EXACT));
    g_assert_true(ts_write_field(result, TS_FIELD_EXACT, scratch("ball.npy"), NULL, NULL, NULL));
    run_oracle("ball_transform", case_path("ball-anisotropic.tif"));
}

static void test_medial(void)
{
    g_autoptr(TsResult) bar = compute("even-bar.png", "", TS_FIELD_BIT(TS_FIELD_MEDIAL));
    g_autoptr(TsResult) bumpy = compute("bumpy-rectangle.png", "", TS_FIELD_BIT(TS_FIELD_MEDIAL));
    g_assert_true(ts_write_field(bar, TS_FIELD_MEDIAL, scratch("bar.npy"), NULL, NULL, NULL));
    g_assert_true(ts_write_field(bumpy, TS_FIELD_MEDIAL, scratch("bumpy.npy"), NULL, NULL, NULL));
    run_oracle("medial_cases", case_path("."));
}

int main(int argc, char **argv)
{
    io_test_init(&argc, &argv);
    g_test_add_func("/cases/values", test_values);
    g_test_add_func("/cases/alike", test_alike);
    g_test_add_func("/cases/ball", test_ball);
    g_test_add_func("/cases/medial", test_medial);
    return io_test_run();
}
