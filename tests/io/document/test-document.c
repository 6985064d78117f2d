#include <locale.h>
#include <math.h>
#include <string.h>

#include "io/image/foreground.h"
#include "support.h"

static TsPath *add_ellipse(TsDocument *document, int count)
{
    TsPath *path = ts_path_new(TS_PATH_CLOSED);
    for (int i = 0; i < count; i++) {
        TsVertex vertex = {30 * cos(2 * G_PI * i / count), 10 * sin(2 * G_PI * i / count), true};
        g_array_append_val(path->vertices, vertex);
    }
    g_ptr_array_add(document->paths, path);
    return path;
}

static void test_ellipse(void)
{
    for (int count = 4; count <= 32; count *= 2) {
        g_autoptr(TsDocument) document = ts_document_new();
        const TsPath *path = add_ellipse(document, count);
        for (int i = 0; i < 10 * count; i++) {
            TsPoint point = ts_path_evaluate(path, i / 10, i % 10 / 10.0);
            g_assert_cmpfloat_with_epsilon(hypot(point.x / 30, point.y / 10), 1, 3e-4);
        }
        g_autoptr(TsShape) shape = ts_document_to_shape(document, NULL);
        g_assert_cmpfloat_with_epsilon(outline_area(shape), 300 * G_PI, 0.5);
    }
}

static void test_corners(void)
{
    g_autoptr(TsDocument) document = ts_document_new();
    g_assert_null(ts_document_to_shape(document, NULL));
    TsPath *path = add_ellipse(document, 4);
    for (int i = 0; i < 4; i++)
        g_array_index(path->vertices, TsVertex, i).smooth = false;
    g_assert_cmpfloat_with_epsilon(ts_path_evaluate(path, 0, 0.25).x, 22.5, 1e-12);
    path->kind = TS_PATH_OPEN;
    g_autoptr(TsShape) open = ts_document_to_shape(document, NULL);
    g_assert_cmpuint(open->lines->points->len, ==, 4);
    g_assert_false(open->closed);
    path->kind = TS_PATH_POINTS;
    g_autoptr(TsShape) points = ts_document_to_shape(document, NULL);
    g_assert_cmpuint(points->n_points, ==, 4);
}

static void assert_same_labels(const TsShape *a, const TsShape *b)
{
    size_t size = sizeof(uint32_t) * ts_grid_count(&a->lattice);
    g_assert_cmpmem(a->labels, a->labels ? size : 0, b->labels, b->labels ? size : 0);
    g_assert_cmpint(a->fractional, ==, b->fractional);
}

static TsInput *reopen(const TsDocument *document)
{
    g_autoptr(GError) error = NULL;
    ts_document_save(document, scratch("saved"), &error);
    g_assert_no_error(error);
    TsInput *input = read_path(scratch("saved"), NULL);
    g_assert_cmpstr(input->format, ==, "document");
    g_autoptr(TsShape) shape = ts_document_to_shape(document, NULL);
    if (shape)
        assert_same_shape(shape, input->shape);
    else
        g_assert_null(input->shape);
    if (document->base)
        assert_same_labels(document->base, input->document->base);
    return input;
}

static void test_every_shape(void)
{
    const char *paths[] = {
        case_path("disc-alpha.png"),
        case_path("ball-anisotropic.tif"),
        case_path("stroke-on-white.svg"),
        case_path("square-survey.csv"),
        case_path("cube-mixed.obj"),
        case_path("cube-open.obj"),
        write_scratch("two.csv", "0.1,0.7\n3e-9,1e22\n"),
        write_scratch("cloud.xyz", "1 0 0 .6 .8 .1\n-1 0 0 -1 0 0\n0 1 0 0 1 0\n0 0 -1 0 0 -1\n"),
    };
    for (size_t i = 0; i < G_N_ELEMENTS(paths); i++) {
        g_autoptr(TsInput) input = read_path(paths[i], NULL);
        ts_input_free(reopen(input->document));
        if (input->shape->dim != 2)
            continue;
        add_ellipse(input->document, 7);
        ts_input_free(reopen(input->document));

        /* A base that was itself drawn on keeps its image's lattice. */
        g_autoptr(TsDocument) merged = ts_document_new();
        merged->base = ts_document_to_shape(input->document, NULL);
        ts_input_free(reopen(merged));
    }
}

/* Cutting a saved document again gives what reading its file with those options gives. */
static void test_image(void)
{
    run_oracle("silhouettes", NULL);
    static const struct {
        const char *name, *option, *value;
    } cuts[] = {{"soft.png", "threshold", "40"},         {"soft.jpg", "foreground", "light"},
                {"glass.png", "threshold", "20"},        {"level-set.npy", "threshold", "-3"},
                {"colours.png", "foreground", "labels"}, {"labels.tif", "threshold", "6.5"},
                {"ome.tif", "pixel-size", "1,2,3"},      {"faint.png", "lighting", "uneven"},
                {"among-nan.npy", "pixel-size", "2"}};
    for (size_t i = 0; i < G_N_ELEMENTS(cuts); i++) {
        g_autoptr(TsInput) first = read_path(scratch(cuts[i].name), NULL);
        g_autoptr(TsInput) saved = reopen(first->document);
        TsReadOptions options = {0};
        g_assert_true(
            ts_options_set(&ts_read_table, &options, cuts[i].option, cuts[i].value, NULL));
        g_autoptr(TsInput) wanted = read_path(scratch(cuts[i].name), &options);
        g_autoptr(TsInput) opened = read_path(scratch("saved"), &options);
        g_autoptr(TsInput) cut = ts_image_cut_again(saved->document, &options, NULL, NULL);
        assert_same_shape(wanted->shape, opened->shape);
        assert_same_shape(wanted->shape, cut->shape);
        assert_same_labels(wanted->shape, cut->shape);

        g_autoptr(TsInput) last = reopen(cut->document);
        size_t size = sizeof(float) * ts_grid_count(&wanted->image->lattice);
        g_assert_cmpmem(last->image->values, size, wanted->image->values, size);
        g_assert_true(ts_options_equal(&ts_read_table, &last->image->given, &options, 0));
        g_assert_cmpfloat(last->used.threshold, ==, wanted->used.threshold);
        g_assert_cmpfloat(last->value_high, ==, wanted->value_high);
        size_t counts[TS_IMAGE_BINS], total = 0;
        ts_image_histogram(last->image, counts);
        for (int bin = 0; bin < TS_IMAGE_BINS; bin++)
            total += counts[bin];
        g_assert_cmpuint(total, ==, size / sizeof(float));
    }
}

static void test_frame(void)
{
    g_autoptr(TsDocument) document = ts_document_new();
    add_ellipse(document, 5);
    document->frame = (TsFrame){.unit_mm = 25.4 / 96,
                                .has_world = true,
                                .world = {{0, -1, 0, 0.1}, {1, 0, 0, -200}, {0, 0, -1, 1e-7}},
                                .outline = TS_OUTLINE_EVEN_ODD,
                                .layers = 3};
    g_autoptr(TsInput) input = reopen(document);
    const TsFrame *frame = &input->shape->frame;
    g_assert_cmpfloat(frame->unit_mm, ==, 25.4 / 96);
    g_assert_true(frame->has_world);
    g_assert_cmpmem(frame->world, sizeof frame->world, document->frame.world, sizeof frame->world);
    g_assert_cmpint(frame->outline, ==, TS_OUTLINE_EVEN_ODD);
    g_assert_cmpint(frame->layers, ==, 3);
}

static void test_settings_and_view(void)
{
    if (!use_comma_locale())
        return;
    g_autoptr(TsDocument) document = ts_document_new();
    ts_input_free(reopen(document));
    g_assert_true(
        ts_options_set(&ts_settings_table, &document->settings, "tau", "0.1234567890123", NULL));
    g_assert_true(
        ts_options_set(&ts_settings_table, &document->settings, "bounds", "-1.5,0,2.5,3", NULL));
    document->view = json_object_new();
    json_object_set_string_member(document->view, "title", "a \"b\" \\ / # [ ü\n");
    json_object_set_double_member(document->view, "zoom", 1.5);
    TsPath *path = add_ellipse(document, 3);
    for (int power = -40; power <= 25; power++) {
        TsVertex vertex = {pow(10, power), g_test_rand_double_range(-1, 1) * pow(10, power), false};
        g_array_append_val(path->vertices, vertex);
    }
    g_autoptr(TsDocument) copy = ts_document_copy(document);
    g_autoptr(TsInput) input = reopen(copy);
    g_assert_cmpfloat(input->document->settings.tau, ==, 0.1234567890123);
    g_assert_cmpfloat(input->document->settings.grid.low[0], ==, -1.5);
    g_assert_true(json_object_equal(document->view, input->document->view));
    setlocale(LC_NUMERIC, "C");
}

/* A new row of the table is tried too, with whichever of these texts it takes. */
static void test_every_setting(void)
{
    static const char *const texts[] = {"true", "0.3", "64", "7,4294967295", "-1.5,0,2.5,3"};
    for (const TsOption *option = ts_settings_table.rows; option->name; option++) {
        g_auto(GStrv) words = option->placeholder ? ts_option_words(option) : NULL;
        size_t n_words = words ? g_strv_length(words) : 0, changed = 0;
        g_test_message("%s", option->name);
        for (size_t i = 0; i < n_words + G_N_ELEMENTS(texts); i++) {
            g_autoptr(TsDocument) document = ts_document_new();
            const TsSettings *settings = &document->settings;
            if (!ts_option_set(option, &document->settings,
                               i < n_words ? words[i] : texts[i - n_words], NULL))
                continue;
            changed += ts_option_is_changed(&ts_settings_table, option, settings);
            g_autoptr(TsInput) input = reopen(document);
            const TsSettings *found = &input->document->settings;
            g_assert_true(ts_options_equal(&ts_settings_table, found, settings, 0));
            g_assert_cmpint(found->labels.given, ==, settings->labels.given);
        }
        g_assert_cmpuint(changed, >, 0);
    }
}

/* To the last bit, which comparing the options' texts would not show. */
static void test_starts_and_goal(void)
{
    for (int dim = 2; dim <= 3; dim++) {
        g_autoptr(TsDocument) document = ts_document_new();
        TsSettings *saved = &document->settings;
        saved->from = (TsStarts){.dim = dim, .count = dim == 2 ? 2 : TS_MAX_STARTS};
        saved->to.dim = dim;
        for (int axis = 0; axis < dim; axis++) {
            saved->to.at[axis] = g_test_rand_double_range(-1e-7, 1e-7);
            for (int i = 0; i < saved->from.count; i++)
                saved->from.at[i][axis] = g_test_rand_double_range(-1e6, 1e6);
        }
        g_autoptr(TsInput) input = reopen(document);
        const TsSettings *found = &input->document->settings;
        g_assert_cmpmem(&found->from, sizeof found->from, &saved->from, sizeof saved->from);
        g_assert_cmpint(found->to.dim, ==, dim);
        g_assert_cmpmem(found->to.at, sizeof found->to.at, saved->to.at, sizeof saved->to.at);
    }
}

/* This file must open for good: never regenerate it. */
static void test_version_1(void)
{
    g_autoptr(TsInput) input =
        read_path(g_test_get_filename(G_TEST_DIST, "io", "version-1.tauscope", NULL), NULL);
    const TsDocument *document = input->document;
    g_autoptr(TsInput) disc = read_path(case_path("disc-light.png"), NULL);
    assert_same_shape(document->base, disc->shape);
    g_assert_cmpuint(document->paths->len, ==, 3);
    g_assert_cmpuint(input->shape->n_points, ==, 2);
    g_assert_cmpfloat(outline_distance(input->shape, 32, 32), ==, -4);
    g_assert_cmpfloat(document->settings.tau, ==, 2.5);
    g_assert_cmpint(document->settings.sources, ==, TS_SOURCES_SUBCELL);
    g_assert_cmpstr(json_object_get_string_member(document->view, "view"), ==, "winding");
}

static void test_refusals(void)
{
    static const char *const texts[][2] = {
        {"{\"tauscope\": 3, \"paths\": 7}", "newer version"},
        {"{\"type\": \"Feature\"}", "not a Tauscope document"},
        {"{\"tauscope\": 1}\n{\"tauscope\": 1}", "line 2"},
        {"{\"tauscope\": 2, \"frame\": {\"world\": [[1, 0, 0, 0]]}}", "frame"},
        {"{\"tauscope\": 2, \"frame\": {\"outline\": \"some\"}}", "frame"},
        {"[1]", "not a Tauscope document"},
        {"{\"tauscope\": 1, \"paths\": [{\"kind\"", "cut short"},
        {"{\"tauscope\": 1, \"paths\": [{\"kind\": \"open\", \"vertices\": [[1]]}]}", "vertices"},
        {"{\"tauscope\": 1, \"settings\": {\"tau\": \"-1\"}}", "setting"},
        {"{\"tauscope\": 1, \"shape\": {\"dim\": 2, \"points\": \"AAAA\"}}", "damaged"},
        {"{\"tauscope\": 1, \"shape\": {\"dim\": 2, \"lattice\": {\"size\": [1e5, 1e5], "
         "\"origin\": [0, 0], \"spacing\": [1, 1]}}}",
         "limit"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(texts); i++)
        assert_text_refused("a.tauscope", texts[i][0], texts[i][1]);
    g_autofree char *deep = g_strnfill(1000000, '[');
    assert_text_refused("a.json", deep, "nested");
    g_autofree char *hidden = g_strconcat("{'\"': ", deep, NULL);
    assert_text_refused("a.json", hidden, "not valid JSON");
}

int main(int argc, char **argv)
{
    io_test_init(&argc, &argv);
    g_test_add_func("/document/ellipse", test_ellipse);
    g_test_add_func("/document/corners", test_corners);
    g_test_add_func("/document/every-shape", test_every_shape);
    g_test_add_func("/document/image", test_image);
    g_test_add_func("/document/frame", test_frame);
    g_test_add_func("/document/settings-and-view", test_settings_and_view);
    g_test_add_func("/document/every-setting", test_every_setting);
    g_test_add_func("/document/starts-and-goal", test_starts_and_goal);
    g_test_add_func("/document/version-1", test_version_1);
    g_test_add_func("/document/refusals", test_refusals);
    return io_test_run();
}
