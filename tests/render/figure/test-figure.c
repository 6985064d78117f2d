/* What a figure computes, keeps and reports. */
#include "pictures.h"
#include "render/figure/figure.h"

static void draw_every_view(TsScene *scene, TsSettings *settings)
{
    static const double taus[] = {TS_MIN_TAU_CELLS, 1, TS_MAX_TAU_CELLS};
    static const TsField fields[] = {TS_FIELD_SIGNED, TS_FIELD_CORRECTED, TS_FIELD_SWEEP,
                                     TS_FIELD_SMOOTH_SIGNED, TS_FIELD_EXACT_SIGNED};
    g_autoptr(TsFigure) previous = NULL;
    for (int i = 0; i < TS_N_VIEWS * 3; i++) {
        TsStyle style = ts_style_default();
        style.view = i / 3;
        style.dark = style.show_medial = style.show_sources = style.show_interior = i % 2;
        style.distance_field = fields[i % G_N_ELEMENTS(fields)];
        style.curvature_field = i % 2 ? TS_FIELD_HESS_ZZ : TS_FIELD_GAUSS_CURVATURE;
        style.slice_axis = i % 3;
        style.has_probe = style.has_second_tau = style.alone = i % 3 == 1;
        style.second_tau = 5;
        style.object = i % 3 > 0;
        settings->tau = taus[i % 3];
        g_test_message("%s at %g", ts_view_info(style.view)->name, settings->tau);

        g_autoptr(GError) error = NULL;
        g_autoptr(TsFigure) preview =
            ts_figure_new_preview(scene, settings, &style, previous, NULL, &error);
        g_assert_no_error(error);
        cairo_surface_destroy(picture_of(preview, &style));
        ts_figure_unref(previous);
        previous = ts_figure_new(scene, settings, &style, preview, NULL, &error);
        g_assert_no_error(error);
        g_assert_true(ts_figure_is_current(previous, scene, settings, &style));

        g_autoptr(cairo_surface_t) picture = picture_of(previous, &style);
        TsPanel panel = first_panel(previous, &style), early = first_panel(preview, &style);
        g_assert_true(panel.x == early.x && panel.scale[0] == early.scale[0]);
        g_assert_cmpfloat(MIN(panel.width, panel.height), >=, 4);
        int blank = count_pixels(picture, &panel, ts_theme(style.dark)->background, 0);
        g_assert_cmpint(blank, <, (int)((panel.width - 2) * (panel.height - 2)));

        /* A tiny window and a lost camera are no errors either. */
        cairo_surface_destroy(ts_figure_render(previous, &style, 9, 7, 1.5, NULL));
        style.zoom = i % 2 ? TS_MAX_ZOOM : TS_MIN_ZOOM;
        style.pan[0] = i % 3 ? 0 : 1e300;
        cairo_surface_destroy(ts_figure_render(previous, &style, 300, 200, 1, NULL));
    }
}

static TsShape *make_odd_shape(const char *name)
{
    static const double cloud[] = {0, 0, 0, 1, 2, 0.5, 3, 1, 2, 2, 2, 2};
    if (g_str_equal(name, "circle"))
        return circle_shape(1, NULL);
    if (g_str_equal(name, "one-point"))
        return points_shape(2, cloud, 1);
    if (g_str_has_prefix(name, "points"))
        return points_shape(name[7] - '0', cloud, 4);
    if (g_str_equal(name, "cube"))
        return cube_shape();
    if (g_str_equal(name, "stack"))
        return bar_shape(3, 12, 9, 8);
    if (g_str_equal(name, "line"))
        return bar_shape(1, 50, 1, 20);
    return bar_shape(2, 900, g_str_equal(name, "row") ? 1 : 5, 30);
}

static void test_every_view(const void *name)
{
    TsSettings settings;
    TsShape *shape = make_odd_shape(name);
    g_autoptr(TsScene) scene = scene_of(shape, shape->has_lattice ? "" : "grid=20", &settings);
    draw_every_view(scene, &settings);
}

static void test_what_needs_computing(void)
{
    TsSettings settings;
    g_autoptr(TsScene) scene = scene_of(circle_shape(1, NULL), "grid=33", &settings);
    TsStyle style = ts_style_default();
    g_autoptr(TsFigure) figure = figure_of(scene, &settings, &style);
    static const char *const free_changes[] = {"zoom=3 pan=1,2 theme=dark",
                                               "view=quiver contours=3",
                                               "view=profile profile=0,0,1,1", "slice=0.1"};
    static const char *const dear_changes[] = {"view=curvature", "show-medial=true", "view=compare",
                                               "distance-field=corrected"};
    for (int i = 0; i < 4; i++) {
        TsStyle cheap = style_of(free_changes[i]), dear = style_of(dear_changes[i]);
        g_assert_true(ts_figure_is_current(figure, scene, &settings, &cheap));
        g_autoptr(TsFigure) next = ts_figure_new(scene, &settings, &cheap, figure, NULL, NULL);
        g_assert_true(ts_figure_result(next) == ts_figure_result(figure));
        g_assert_false(ts_figure_is_current(figure, scene, &settings, &dear));
        /* Until the new figure arrives, the old one draws what it has. */
        g_assert_cmpint(ts_figure_layout(figure, &dear, 600, 400).count, ==, 4);
        cairo_surface_destroy(picture_of(figure, &dear));
    }
    settings.tau = 2;
    g_assert_false(ts_figure_is_current(figure, scene, &settings, &style));
    g_autoptr(TsFigure) next = ts_figure_new(scene, &settings, &style, figure, NULL, NULL);
    g_assert_true(next->plane == figure->plane);
}

/* Midway between two sources, R − S reaches the bound τ·log 2. */
static TsScene *pair_scene(TsSettings *settings)
{
    return scene_of(points_shape(2, (double[]){-2, 0, 2, 0}, 2), "bounds=-4,-4,4,4 grid=9 tau=0.5",
                    settings);
}

static void test_errors(void)
{
    TsSettings settings;
    g_autoptr(TsScene) scene = pair_scene(&settings);
    TsStyle style = style_of("view=error-plot");
    g_autoptr(TsFigure) figure = figure_of(scene, &settings, &style);
    g_assert_cmpfloat_with_epsilon(ts_figure_info(figure)->bound, 0.5 * G_LN2, 1e-12);
    g_assert_cmpfloat_with_epsilon(ts_figure_info(figure)->worst_error, 0.5 * G_LN2, 1e-3);
    const TsErrorCurve *curve = figure->error_curve;
    for (int i = 0; i < TS_CURVE_POINTS; i++)
        g_assert_cmpfloat_with_epsilon(curve->worst[i] / curve->tau[i], G_LN2, 1e-2);
}

static void test_histograms(void)
{
    TsSettings settings;
    g_autoptr(TsScene) scene = scene_of(cube_shape(), "bounds=-2,-2,-2,2,2,2 grid=32", &settings);
    TsStyle style = style_of("view=histograms");
    g_autoptr(TsFigure) figure = figure_of(scene, &settings, &style);
    const TsHistogram *winding = &figure->histograms->winding;
    double total = 0, inside = 0;
    for (int bin = 0; bin < winding->count; bin++) {
        total += winding->nodes[bin];
        inside += winding->centres[bin] > 0.5 ? winding->nodes[bin] : 0;
    }
    g_assert_cmpfloat(total, ==, 32 * 32 * 32);
    g_assert_cmpfloat_with_epsilon(inside, 15.5 * 15.5 * 15.5, 3 * 16 * 16);
}

static void test_sharp_zoom(void)
{
    TsSettings settings;
    g_autoptr(TsScene) scene = pair_scene(&settings);
    TsStyle style = style_of("view=contours zoom=8 pan=1.7,0.2");
    g_autoptr(TsFigure) figure = figure_of(scene, &settings, &style);
    g_assert_true(ts_figure_wants_detail(figure, &style, 400, 300, 2));
    g_autoptr(TsFigure) sharp = ts_figure_new_detail(figure, &style, 400, 300, 2, NULL, NULL);
    g_assert_false(ts_figure_wants_detail(sharp, &style, 400, 300, 2));

    double at[3] = {1.6, 0.35, 0};
    double truth = -0.5 * log(exp(-2 * hypot(0.4, 0.35)) + exp(-2 * hypot(3.6, 0.35)));
    g_assert_cmpfloat(fabs(ts_figure_sample(figure, TS_FIELD_DISTANCE, at) - truth), >, 0.05);
    g_assert_cmpfloat_with_epsilon(ts_figure_sample(sharp, TS_FIELD_DISTANCE, at), truth, 1e-3);
    style.pan[0] = -2;
    g_assert_true(ts_figure_wants_detail(sharp, &style, 400, 300, 2));
}

static void test_preview_is_coarse(void)
{
    TsSettings settings;
    g_autoptr(TsScene) scene = scene_of(circle_shape(1, NULL), "grid=600 precision=64", &settings);
    TsStyle style = ts_style_default();
    g_autoptr(TsFigure) preview = ts_figure_new_preview(scene, &settings, &style, NULL, NULL, NULL);
    g_assert_cmpuint(ts_grid_count(&ts_figure_result(preview)->grid), <, 600 * 600 / 16);
    g_assert_false(ts_figure_is_current(preview, scene, &settings, &style));
    g_assert_cmpfloat_with_epsilon(ts_figure_sample(preview, TS_FIELD_EXACT, (double[]){5, 0, 0}),
                                   5, 0.05);
}

static void test_cancelled(void)
{
    TsSettings settings;
    g_autoptr(TsScene) scene = scene_of(cube_shape(), "grid=16", &settings);
    TsTask task = {0};
    ts_task_cancel(&task);
    for (TsView view = 0; view < TS_N_VIEWS; view++) {
        TsStyle style = ts_style_default();
        style.view = view;
        g_autoptr(GError) error = NULL;
        g_assert_null(ts_figure_new(scene, &settings, &style, NULL, &task, &error));
        g_assert_error(error, TS_ERROR, TS_ERROR_CANCELLED);
        g_autoptr(TsFigure) figure = figure_of(scene, &settings, &style);
        g_assert_null(ts_figure_render(figure, &style, 600, 400, 1, &task));
    }
}

int main(int argc, char **argv)
{
    static const char *const shapes[] = {"circle", "one-point", "points-1", "points-2", "points-3",
                                         "cube",   "stack",     "line",     "row",      "strip"};
    g_test_init(&argc, &argv, NULL);
    for (size_t i = 0; i < G_N_ELEMENTS(shapes); i++) {
        g_autofree char *path = g_strconcat("/figure/every-view/", shapes[i], NULL);
        g_test_add_data_func(path, shapes[i], test_every_view);
    }
    g_test_add_func("/figure/what-needs-computing", test_what_needs_computing);
    g_test_add_func("/figure/errors", test_errors);
    g_test_add_func("/figure/histograms", test_histograms);
    g_test_add_func("/figure/sharp-zoom", test_sharp_zoom);
    g_test_add_func("/figure/preview-is-coarse", test_preview_is_coarse);
    g_test_add_func("/figure/cancelled", test_cancelled);
    return g_test_run();
}
