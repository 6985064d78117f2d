#include <locale.h>
#include <math.h>
#include <string.h>

#include "io/write.h"
#include "support.h"

static TsScene *make_scene(TsShape *shape, const char *spacing, const char *bounds)
{
    TsSettings settings = ts_settings_default();
    g_assert_true(ts_options_set(&ts_settings_table, &settings, "spacing", spacing, NULL));
    g_assert_true(ts_options_set(&ts_settings_table, &settings, "bounds", bounds, NULL));
    g_autoptr(GError) error = NULL;
    TsScene *scene = ts_scene_new(shape, &settings, NULL, &error);
    g_assert_no_error(error);
    return scene;
}

static TsResult *compute(const char *list, const char *spacing, const char *bounds, TsField field)
{
    g_autoptr(TsInput) input = read_text("a.csv", list, NULL);
    g_autoptr(TsScene) scene = make_scene(input->shape, spacing, bounds);
    TsSettings settings = ts_settings_default();
    g_autoptr(GError) error = NULL;
    TsResult *result = ts_scene_compute(scene, &settings, TS_FIELD_BIT(field), NULL, &error);
    g_assert_no_error(error);
    return result;
}

/* Writes made-up values, which oracle.py knows, as if they had been computed. */
static void write_known(int dim, bool y_down, TsField field, const char *name,
                        const TsWriteOptions *options)
{
    TsFrame frame = {.y_down = y_down, .units = "µm"};
    g_autoptr(TsShape) shape =
        ts_shape_from_points(2, (double[]){0, 0}, NULL, 1, &frame, NULL, NULL);
    g_autoptr(TsScene) scene = make_scene(shape, "1", "0,0,1,1");
    TsResult result = {.scene = scene,
                       .grid = {dim, {7, 5, 1}, {500000.25, -2.5, 0}, {0.3, 0.5, 1}}};
    if (dim == 3) {
        result.grid.n[2] = 3;
        result.grid.origin[2] = 10;
        result.grid.spacing[2] = 2;
    }
    double values[7 * 5 * 3];
    for (size_t i = 0; i < G_N_ELEMENTS(values); i++)
        values[i] = field == TS_FIELD_INSIDE ? sin(i) > 0 : i == 4 ? NAN : sin(i);
    result.fields[field] = values;
    g_autoptr(GError) error = NULL;
    ts_write_field(&result, field, scratch(name), options, NULL, &error);
    g_assert_no_error(error);
}

static void test_fields(void)
{
    use_comma_locale();
    const char *extensions[] = {"npy", "tif", "csv", "vti"},
               *kinds[] = {"single", "double", "mask"};
    for (int i = 0; i < 2 * 3 * 4; i++) {
        int dim = 2 + i % 2, kind = i / 2 % 3;
        g_autofree char *name = g_strdup_printf("%s%d.%s", kinds[kind], dim, extensions[i / 6]);
        write_known(dim, false, kind == 2 ? TS_FIELD_INSIDE : TS_FIELD_SIGNED, name,
                    &(TsWriteOptions){.float64 = kind == 1});
    }
    TsWriteOptions texture = {.has_range = true, .range = {-0.5, 0.75}};
    write_known(2, false, TS_FIELD_SIGNED, "up8.png", &texture);
    texture.depth = 16;
    write_known(2, true, TS_FIELD_SIGNED, "down16.png", &texture);
    run_oracle("exports", NULL);

    g_autoptr(TsInput) stack = read_path(scratch("mask3.tif"), NULL);
    g_assert_cmpstr(guess_of(stack, "pixel-size"), ==, "0.3,0.5,2");
    g_assert_cmpfloat_with_epsilon(stack->shape->lattice.origin[0], 500000.25, 1e-8);
    setlocale(LC_NUMERIC, "C");

    /* With no range, zero is middle grey. */
    write_known(2, true, TS_FIELD_SIGNED, "default.png", NULL);
    g_auto(TsRaster) raster = {0};
    decode_path(scratch("default.png"), &raster);
    g_assert_cmpfloat(raster.values[0], ==, 128);
    g_assert_cmpfloat(raster.values[11], ==, 0);
}

static TsInput *write_level(const TsResult *result, TsField field, double level, const char *name)
{
    g_autoptr(GError) error = NULL;
    ts_write_level_set(result, field, level, scratch(name), NULL, &error);
    g_assert_no_error(error);
    return read_path(scratch(name), NULL);
}

static void test_level_sets(void)
{
    use_comma_locale();
    g_autoptr(TsResult) cone = compute("3,20", "0.5", "-12,0,20,35", TS_FIELD_EXACT);
    g_autoptr(TsInput) list = write_level(cone, TS_FIELD_EXACT, 10, "circle.csv");
    g_assert_cmpfloat_with_epsilon(fabs(outline_area(list->shape)), 100 * G_PI, 0.5);
    g_autoptr(TsInput) drawing = write_level(cone, TS_FIELD_EXACT, 10, "circle.svg");
    g_assert_cmpfloat_with_epsilon(outline_distance(drawing->shape, 3, -20), 10, 0.1);

    g_autoptr(TsResult) ball =
        compute("0,0,0\n0,0,90", "0.8", "-12,-12,-12,12,12,12", TS_FIELD_EXACT);
    const char *names[] = {"sphere.obj", "sphere.stl", "sphere.ply"};
    for (size_t i = 0; i < G_N_ELEMENTS(names); i++) {
        g_autoptr(TsInput) sphere = write_level(ball, TS_FIELD_EXACT, 10, names[i]);
        g_assert_true(sphere->shape->closed);
        g_assert_null(sphere->shape->repairs); /* so it faced outward */
    }

    g_autoptr(TsResult) bar =
        compute("0,0\n100,0\n100,20\n0,20", "0.5", "-5,-5,105,25", TS_FIELD_MEDIAL);
    ts_input_free(write_level(bar, TS_FIELD_MEDIAL, 0, "medial.csv"));
    ts_input_free(write_level(bar, TS_FIELD_MEDIAL, 0, "medial.svg"));
    run_oracle("level_sets", NULL);
    setlocale(LC_NUMERIC, "C");
}

static void test_refusals(void)
{
    g_autoptr(GError) usage = NULL, empty = NULL, cancelled = NULL;
    g_assert_true(ts_write_check_path(TS_WRITE_FIELD, "a.b/C.TIF", NULL));
    g_assert_false(ts_write_check_path(TS_WRITE_SURFACE, "a.svg", &usage));
    g_assert_error(usage, TS_ERROR, TS_ERROR_USAGE);
    g_assert_nonnull(strstr(usage->message, ".obj, .stl, .ply"));

    g_autoptr(TsResult) cone = compute("0,0", "1", "0,0,3,4", TS_FIELD_EXACT);
    g_assert_false(ts_write_level_set(cone, TS_FIELD_EXACT, 9, scratch("none.svg"), NULL, &empty));
    g_assert_nonnull(strstr(empty->message, "from 0 to 5"));
    TsTask task = {0};
    ts_task_cancel(&task);
    g_assert_false(
        ts_write_field(cone, TS_FIELD_EXACT, scratch("none.tif"), NULL, &task, &cancelled));
    g_assert_error(cancelled, TS_ERROR, TS_ERROR_CANCELLED);
    g_assert_false(g_file_test(scratch("none.svg"), G_FILE_TEST_EXISTS));
    g_assert_false(g_file_test(scratch("none.tif"), G_FILE_TEST_EXISTS));
}

int main(int argc, char **argv)
{
    io_test_init(&argc, &argv);
    g_test_add_func("/write/fields", test_fields);
    g_test_add_func("/write/level-sets", test_level_sets);
    g_test_add_func("/write/refusals", test_refusals);
    return io_test_run();
}
