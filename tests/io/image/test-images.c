#include <math.h>
#include <string.h>
#include <zlib.h>

#include "support.h"

static void assert_channel(const char *path, const char *suffix, const TsGrid *grid,
                           const float *values)
{
    g_autofree char *name = g_strconcat(path, suffix, NULL);
    g_autofree float *expected = NULL;
    g_test_message("%s", name);
    g_assert_cmpint(g_file_get_contents(name, (char **)&expected, NULL, NULL), ==, values != NULL);
    for (int axis = 0; values && axis < 3; axis++)
        g_assert_cmpint(grid->n[axis], ==, (int)expected[axis]);
    /* Only CMYK is rounded on the way to RGB. */
    double rounding = strstr(path, "CMYK") ? 1 : 1e-9;
    for (size_t i = 0; values && i < ts_grid_count(grid); i++)
        g_assert_cmpfloat_with_epsilon(values[i], expected[3 + i],
                                       rounding + 3e-7 * fabsf(values[i]));
}

/* Checks and removes what the oracle put in pixels/, and returns how many images that was. */
static int check_pixels(void)
{
    g_autoptr(GDir) folder = g_dir_open(scratch("pixels"), 0, NULL);
    int count = 0;
    for (const char *name; (name = g_dir_read_name(folder));) {
        if (g_str_has_suffix(name, ".values") || g_str_has_suffix(name, ".alpha"))
            continue;
        g_autofree char *path = g_build_filename(scratch("pixels"), name, NULL);
        g_auto(TsRaster) raster = {0};
        decode_path(path, &raster);
        assert_channel(path, ".values", &raster.lattice, raster.values);
        assert_channel(path, ".alpha", &raster.lattice, raster.alpha);

        g_autoptr(GBytes) bytes = ts_load_file(path, NULL, NULL);
        assert_bytes_refused(name, g_bytes_get_data(bytes, NULL), g_bytes_get_size(bytes) / 2,
                             "cut short");
        g_assert_cmpint(remove(path), ==, 0);
        count++;
    }
    return count;
}

static void test_pixels(void)
{
    run_oracle("images", NULL);
    g_assert_cmpint(check_pixels(), >, 100);
}

static void test_corpus_png(void)
{
    g_auto(GStrv) files = corpus_files("png");
    if (!*files)
        return;
    g_autofree char *folder = g_path_get_dirname(files[0]);
    run_oracle("png_folder", folder);
    g_assert_cmpint(check_pixels(), ==, g_strv_length(files));
}

static void test_corpus_silhouettes(void)
{
    g_auto(GStrv) files = corpus_files("silhouettes");
    if (!*files)
        return;
    g_autofree char *folder = g_path_get_dirname(files[0]);
    run_oracle("silhouette_masks", folder);
    for (char **file = files; *file; file++) {
        g_autoptr(TsInput) input = read_path(*file, NULL);
        if (g_str_has_suffix(*file, ".pgm") || g_str_has_suffix(*file, ".yaml"))
            continue;
        g_autofree char *name = g_strconcat(strrchr(*file, '/') + 1, ".mask", NULL), *mask = NULL;
        gsize size;
        g_assert_true(g_file_get_contents(scratch(name), &mask, &size, NULL));
        g_assert_cmpuint(size, ==, ts_grid_count(&input->shape->lattice));
        for (size_t i = 0; i < size; i++)
            g_assert_cmpint(input->shape->levels[i] > 0, ==, mask[i] != 0);
    }
}

static void test_cases(void)
{
    g_autoptr(TsInput) light = read_path(case_path("disc-light.png"), NULL);
    g_assert_cmpuint(count_inside(light->shape), ==, 1257);
    g_assert_true(light->shape->frame.y_down);
    const char *others[] = {"disc-dark.png", "disc-alpha.png", "disc-soft-corners.png",
                            "disc-label16.png"};
    for (size_t i = 0; i < G_N_ELEMENTS(others); i++) {
        g_autoptr(TsInput) input = read_path(case_path(others[i]), NULL);
        assert_same_shape(light->shape, input->shape);
        g_autoptr(TsInput) again = read_path(case_path(others[i]), &input->used);
        assert_same_shape(light->shape, again->shape);
    }

    g_autoptr(TsInput) bar = read_path(case_path("bar-at-border.png"), NULL);
    g_assert_cmpuint(count_inside(bar->shape), ==, 576);
    g_assert_cmpfloat(outline_distance(bar->shape, 0, 32), ==, 0.5);
    g_assert_cmpfloat(outline_distance(bar->shape, 12, 32), ==, -0.5);

    g_autoptr(TsInput) ball = read_path(case_path("ball-anisotropic.tif"), NULL);
    g_assert_cmpstr(guess_of(ball, "pixel-size"), ==, "0.2,0.2,1");
    g_assert_cmpstr(ball->shape->frame.units, ==, "µm");

    g_autoptr(GBytes) blank = ts_load_file(case_path("blank.png"), NULL, NULL);
    assert_bytes_refused("blank.png", g_bytes_get_data(blank, NULL), g_bytes_get_size(blank),
                         "one colour");
}

static const char *silhouette(const char *name)
{
    if (!g_file_test(scratch("soft.png"), G_FILE_TEST_EXISTS))
        run_oracle("silhouettes", NULL);
    return scratch(name);
}

static void test_soft_edges(void)
{
    const char *names[] = {"soft.png",  "soft.jpg",  "inks.jpg",
                           "faint.png", "glass.png", "level-set.npy"};
    for (size_t i = 0; i < G_N_ELEMENTS(names); i++) {
        g_autoptr(TsInput) input = read_path(silhouette(names[i]), NULL);
        g_assert_true(ts_shape_trace(input->shape, NULL, NULL));
        g_assert_cmpuint(input->shape->lines->lines->len, ==, 1);
        for (int step = 0; step < 100; step++)
            g_assert_cmpfloat_with_epsilon(
                outline_distance(input->shape, 31.2 + 20.3 * cos(step), 32.4 + 20.3 * sin(step)), 0,
                0.15);
    }
}

static void test_masks(void)
{
    g_autoptr(TsInput) labels = read_path(silhouette("labels.tif"), NULL);
    g_assert_cmpuint(count_inside(labels->shape), ==, 300);
    for (size_t i = 0; i < 1600; i++)
        g_assert_cmpfloat(fabsf(labels->shape->levels[i]), ==, 1);
    g_autoptr(TsInput) colours = read_path(silhouette("colours.png"), NULL);
    assert_same_shape(labels->shape, colours->shape);
    g_autoptr(TsInput) full = read_path(silhouette("full.npy"), NULL);
    g_assert_cmpuint(count_inside(full->shape), ==, 1300);

    g_autoptr(TsInput) among = read_path(silhouette("among-nan.npy"), NULL);
    g_assert_cmpuint(count_inside(among->shape), ==, 300);
    g_autoptr(TsInput) rgb = read_path(silhouette("rgb.npy"), NULL);
    g_assert_cmpstr(((TsNotice *)rgb->notices->pdata[0])->option, ==, "channel");

    TsReadOptions options = {0};
    g_assert_true(ts_options_set(&ts_read_table, &options, "threshold", "6.5", NULL));
    g_assert_true(ts_options_set(&ts_read_table, &options, "foreground", "dark", NULL));
    g_assert_true(ts_options_set(&ts_read_table, &options, "pixel-size", "2,0.5", NULL));
    g_assert_false(ts_options_set(&ts_read_table, &options, "pixel-size", "2,-1", NULL));
    g_autoptr(TsInput) chosen = read_path(silhouette("labels.tif"), &options);
    g_assert_cmpuint(count_inside(chosen->shape), ==, 1400);
    g_assert_cmpfloat(chosen->shape->lattice.spacing[1], ==, 0.5);
    g_auto(GStrv) spelled = ts_options_list(&ts_read_table, &options);
    const char *expected[] = {"foreground", "dark",  "threshold", "6.5",
                              "pixel-size", "2,0.5", NULL};
    g_assert_cmpstrv(spelled, expected);
}

static void test_calibration(void)
{
    const char *files[][2] = {{"print.tif", NULL},
                              {"camera.tif", "0.5,0.25"},
                              {"ome.tif", "0.3,0.4,2.5"},
                              {"inches.tif", "0.5,0.25"},
                              {"ome-units.tif", "0.3,0.4,2.5"},
                              {"fiji-units.tif", "0.5,0.5,250"}};
    for (size_t i = 0; i < G_N_ELEMENTS(files); i++) {
        g_autoptr(TsInput) input = read_path(silhouette(files[i][0]), NULL);
        g_assert_cmpstr(guess_of(input, "pixel-size"), ==, files[i][1]);
        g_assert_cmpstr(input->shape->frame.units, ==, files[i][1] ? "µm" : "px");
    }
}

static void test_refusals(void)
{
    assert_text_refused("empty.png", "", "empty");
    assert_text_refused("words.png", "1,2\n3,4\n", "not really a .png");
    assert_text_refused("huge.pgm", "P5 100000 100000 255\n.", "over the limit");
    assert_bytes_refused("huge.gif",
                         "GIF87a\xff\xff\xff\xff\x80\0\0\0\0\0\1\1\1,\0\0\0\0\1\0\1\0\0\2", 30,
                         "over the limit");

    /* Run-length coded, with its pixels said to start 2 GiB in. */
    const guint8 bmp[60] = {'B', 'M', [13] = 0x80, 40, [18] = 1, [22] = 1, [26] = 1, 0, 8, 0, 1};
    assert_bytes_refused("far.bmp", bmp, sizeof bmp, "cut short.");
    const guint8 early[80] = {'B', 'M', [10] = 50, [14] = 40, [18] = 1, [22] = 1, [26] = 1, 0, 8};
    assert_bytes_refused("early.bmp", early, sizeof early, "cut short.");
    const guint8 gaudy[80] = {
        'B', 'M', [10] = 62, [14] = 40, [18] = 1, [22] = 1, [26] = 1, 0, 8, [49] = 0xff};
    assert_bytes_refused("gaudy.bmp", gaudy, sizeof gaudy, "cut short.");

    guint8 png[] =
        "\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\1\x86\xa0\0\1\x86\xa0\x08\0\0\0\0....\0\0\0\1IDAT";
    guint32 sum = GUINT32_TO_BE((guint32)crc32(0, png + 12, 17));
    memcpy(png + 29, &sum, sizeof sum);
    assert_bytes_refused("huge.png", png, sizeof png, "10000000000 pixels");

    const char *files[][2] = {{"complex.npy", "astype"},
                              {"four.npy", "4 dimensions"},
                              {"missing.png", "No such file"},
                              {".", "Is a directory"}};
    for (size_t i = 0; i < G_N_ELEMENTS(files); i++) {
        g_autoptr(GError) error = NULL;
        g_assert_null(ts_read_file(silhouette(files[i][0]), NULL, NULL, &error));
        g_assert_nonnull(strstr(error->message, files[i][1]));
    }
}

static void test_ros_map(void)
{
    write_scratch("floor.pgm", "P2 3 2 255\n254 205 0\n254 254 0\n");
    const char *path =
        write_scratch("floor.txt", "image: /robot/maps/floor.pgm\nresolution: 0.5\n"
                                   "origin:\n- -1.0\n- 2\n- -nan\nfree_thresh: 0.25\n");
    g_autoptr(TsInput) input = read_path(path, NULL);
    const float levels[] = {1, 1, -1, 1, -1, -1};
    g_assert_cmpmem(input->shape->levels, sizeof levels, levels, sizeof levels);
    g_assert_cmpfloat(input->shape->lattice.origin[0], ==, -0.75);
    g_assert_cmpfloat(input->shape->frame.low[1], ==, 2);
    g_assert_false(input->shape->frame.y_down);
    g_assert_cmpstr(input->shape->frame.units, ==, "m");
    g_assert_cmpstr(input->paths[1], ==, scratch("floor.pgm"));

    path = write_scratch("negated.yaml",
                         "{image: floor.pgm, resolution: 1, origin: [0, 0], negate: 1}");
    g_autoptr(TsInput) negated = read_path(path, NULL);
    g_assert_cmpuint(count_inside(negated->shape), ==, 2);

    assert_text_refused("a.yaml", "image: a.pgm\norigin: [0, 0, 0]\n", "resolution");
    assert_text_refused("a.yaml", "image: a.pgm\nresolution: 1\norigin: [0, 0, 0]\n", "as a file");
    g_autofree char *deep = g_strnfill(1000000, '[');
    assert_text_refused("a.yaml", deep, "limit");
    assert_text_refused("a.yaml", "- - - - - - - - - - - - - - - - - - - - 1", "nested");
}

int main(int argc, char **argv)
{
    io_test_init(&argc, &argv);
    g_test_add_func("/images/pixels", test_pixels);
    g_test_add_func("/images/cases", test_cases);
    g_test_add_func("/images/soft-edges", test_soft_edges);
    g_test_add_func("/images/masks", test_masks);
    g_test_add_func("/images/calibration", test_calibration);
    g_test_add_func("/images/refusals", test_refusals);
    g_test_add_func("/images/ros-map", test_ros_map);
    g_test_add_func("/images/corpus/png", test_corpus_png);
    g_test_add_func("/images/corpus/silhouettes", test_corpus_silhouettes);
    return io_test_run();
}
