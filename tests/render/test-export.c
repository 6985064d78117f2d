#include <glib/gstdio.h>
#include <librsvg/rsvg.h>
#include <string.h>

#include "pictures.h"
#include "render/plot/plot.h"

static char *folder;

static GBytes *take_file(const char *path)
{
    char *contents;
    gsize size;
    g_assert_true(g_file_get_contents(path, &contents, &size, NULL));
    g_assert_cmpint(g_unlink(path), ==, 0);
    return g_bytes_new_take(contents, size);
}

static cairo_surface_t *take_png(const char *path)
{
    cairo_surface_t *picture = cairo_image_surface_create_from_png(path);
    g_assert_cmpint(cairo_surface_status(picture), ==, CAIRO_STATUS_SUCCESS);
    g_assert_cmpint(g_unlink(path), ==, 0);
    return picture;
}

/* The mean difference between a picture and librsvg's painting of an SVG file. */
static double difference_from_svg(cairo_surface_t *picture, GBytes *svg)
{
    int width = cairo_image_surface_get_width(picture);
    int height = cairo_image_surface_get_height(picture);
    RsvgHandle *handle =
        rsvg_handle_new_from_data(g_bytes_get_data(svg, NULL), g_bytes_get_size(svg), NULL);
    g_assert_nonnull(handle);
    g_autoptr(cairo_surface_t) painted =
        cairo_image_surface_create(CAIRO_FORMAT_RGB24, width, height);
    cairo_t *cr = cairo_create(painted);
    g_assert_true(
        rsvg_handle_render_document(handle, cr, &(RsvgRectangle){0, 0, width, height}, NULL));
    cairo_destroy(cr);
    g_object_unref(handle);
    cairo_surface_flush(painted);
    double total = 0;
    for (int y = 0; y < height; y++)
        for (int x = 0; x < width; x++)
            total += colour_gap(pixel_at(picture, x, y), pixel_at(painted, x, y));
    return total / width / height;
}

static void test_formats_agree(void)
{
    TsSettings settings;
    g_autoptr(TsScene) scene =
        scene_of(circle_shape(1, &(TsFrame){.units = "<a&b>"}), "grid=49", &settings);
    g_autofree char *png = g_build_filename(folder, "a <&> “ω”.PNG", NULL);
    g_autofree char *svg = g_build_filename(folder, "a.svg", NULL);
    g_autofree char *pdf = g_build_filename(folder, "a.pdf", NULL);
    static const TsView views[] = {TS_VIEW_OVERVIEW, TS_VIEW_PROFILE, TS_VIEW_ISOSURFACE};
    for (size_t i = 0; i < G_N_ELEMENTS(views); i++) {
        TsStyle style = ts_style_default();
        style.view = views[i];
        g_autoptr(TsFigure) figure = figure_of(scene, &settings, &style);
        g_assert_true(ts_figure_export(figure, &style, png, 1200, 600, 450, NULL, NULL));
        g_assert_true(ts_figure_export(figure, &style, svg, 1200, 600, 450, NULL, NULL));
        g_assert_true(ts_figure_export(figure, &style, pdf, 1200, 0, 0, NULL, NULL));

        g_autoptr(cairo_surface_t) picture = take_png(png);
        g_autoptr(cairo_surface_t) screen = ts_figure_render(figure, &style, 600, 450, 2, NULL);
        g_assert_cmpint(cairo_image_surface_get_height(picture), ==, 900);
        for (int y = 0; y < 900; y += 3)
            for (int x = 0; x < 1200; x += 3)
                g_assert_cmphex(pixel_at(picture, x, y), ==, pixel_at(screen, x, y));

        g_autoptr(GBytes) drawing = take_file(svg);
        g_assert_nonnull(strstr(g_bytes_get_data(drawing, NULL), "stroke-width"));
        g_assert_nonnull(strstr(g_bytes_get_data(drawing, NULL), "glyph"));
        g_assert_cmpfloat(difference_from_svg(picture, drawing), <, 3);
        g_autoptr(GBytes) page = take_file(pdf);
        g_assert_true(g_str_has_prefix(g_bytes_get_data(page, NULL), "%PDF-"));
        g_assert_nonnull(
            memmem(g_bytes_get_data(page, NULL), g_bytes_get_size(page), "/FontFile", 9));
    }
}

/* Pixels and vectors come by their contours in different ways. */
static void test_contours_agree(void)
{
    TsSettings settings;
    g_autoptr(TsScene) scene = scene_of(circle_shape(1, NULL), "grid=49 margin=0.5", &settings);
    g_autofree char *svg = g_build_filename(folder, "a.svg", NULL);
    for (int smooth = 0; smooth < 2; smooth++) {
        TsStyle style = style_of("view=contours bare=true show-outline=false");
        style.distance_field = smooth ? TS_FIELD_SMOOTH_SIGNED : TS_FIELD_SIGNED;
        g_autoptr(TsFigure) figure = figure_of(scene, &settings, &style);
        g_assert_true(ts_figure_export(figure, &style, svg, 600, 300, 300, NULL, NULL));
        g_autoptr(GBytes) drawing = take_file(svg);
        g_autoptr(cairo_surface_t) lined = ts_figure_render(figure, &style, 300, 300, 2, NULL);
        style.contour_count = 0;
        g_autoptr(cairo_surface_t) plain = ts_figure_render(figure, &style, 300, 300, 2, NULL);
        g_assert_cmpfloat(difference_from_svg(lined, drawing), <,
                          0.2 * difference_from_svg(plain, drawing));
    }
}

static void test_refusals(void)
{
    TsSettings settings;
    g_autoptr(TsScene) scene = scene_of(circle_shape(1, NULL), "grid=17", &settings);
    TsStyle style = ts_style_default();
    g_autoptr(TsFigure) figure = figure_of(scene, &settings, &style);
    static const struct {
        const char *name;
        int pixels;
        TsError code;
    } cases[] = {{"old.jpg", 100, TS_ERROR_USAGE},
                 {"old.png", 0, TS_ERROR_USAGE},
                 {"old.png", 1000000, TS_ERROR_LIMIT},
                 {"old.svg", 100, TS_ERROR_CANCELLED}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *path = g_build_filename(folder, cases[i].name, NULL);
        g_assert_true(g_file_set_contents(path, "old", -1, NULL));
        TsTask task = {0};
        if (cases[i].code == TS_ERROR_CANCELLED)
            ts_task_cancel(&task);
        g_autoptr(GError) error = NULL;
        g_assert_false(
            ts_figure_export(figure, &style, path, cases[i].pixels, 0, 0, &task, &error));
        g_assert_error(error, TS_ERROR, (int)cases[i].code);
        g_autoptr(GBytes) kept = take_file(path);
        g_assert_cmpstr(g_bytes_get_data(kept, NULL), ==, "old");
    }
}

/* On logarithmic axes a power law is straight, so it passes through the middle of the frame. */
static void test_plot(void)
{
    g_autoptr(TsPlot) plot = ts_plot_new("<b>Title", NULL, "y");
    ts_plot_set_log(plot, true, true);
    ts_plot_add(plot, TS_SERIES_LINE, NULL, (double[]){1, 2, 100, 50, 50},
                (double[]){1, 8, 1e6, NAN, -1}, 5);
    ts_plot_add(plot, TS_SERIES_MARKERS, "Nothing", NULL, NULL, 0);
    g_autofree char *path = g_build_filename(folder, "plot.png", NULL);
    g_assert_true(ts_plot_export(plot, path, 600, NULL));
    g_autoptr(cairo_surface_t) picture = take_png(path);
    int count = 0;
    double left = INFINITY, right = 0, top = INFINITY, bottom = 0, sum[2] = {0};
    for (int i = 0; i < 600 * 400; i++) {
        int x = i % 600, y = i / 600;
        if (colour_gap(pixel_at(picture, x, y), ts_theme(false)->series[0]) > 50)
            continue;
        left = MIN(left, x);
        right = MAX(right, x);
        top = MIN(top, y);
        bottom = MAX(bottom, y);
        sum[0] += x;
        sum[1] += y;
        count++;
    }
    g_assert_cmpfloat(right - left, >, 400);
    g_assert_cmpfloat_with_epsilon(sum[0] / count, (left + right) / 2, 6);
    g_assert_cmpfloat_with_epsilon(sum[1] / count, (top + bottom) / 2, 6);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    folder = g_dir_make_tmp("tauscope-XXXXXX", NULL);
    g_test_add_func("/export/formats-agree", test_formats_agree);
    g_test_add_func("/export/contours-agree", test_contours_agree);
    g_test_add_func("/export/refusals", test_refusals);
    g_test_add_func("/export/plot", test_plot);
    int status = g_test_run();
    g_assert_cmpint(g_rmdir(folder), ==, 0);
    g_free(folder);
    return status;
}
