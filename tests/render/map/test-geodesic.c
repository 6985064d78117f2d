/* The geodesic view: what it draws, and what a moved end or a preview computes. */
#include "pictures.h"
#include "render/figure/figure.h"

/* A disc of radius 10, in which a speed of 0 makes a wall along x = 0 from y = −10 up to `top`. */
static TsScene *walled_disc(int nodes, double top, TsSettings *settings)
{
    g_autofree char *options =
        g_strdup_printf("bounds=-12,-12,12,12 grid=%d tau=0.3 from=-6,-3 to=6,-3", nodes);
    TsScene *scene = scene_of(circle_shape(1, NULL), options, settings);
    const TsGrid *grid = ts_scene_grid(scene);
    g_autofree double *speeds = g_new(double, ts_grid_count(grid));
    for (size_t i = 0; i < ts_grid_count(grid); i++) {
        double at[3];
        ts_grid_position(grid, i, at);
        speeds[i] = !(fabs(at[0]) < 0.01 && at[1] <= top);
    }
    g_assert_true(ts_scene_set_speed(scene, 2, grid->n, speeds, NULL));
    return scene;
}

static void test_picture(void)
{
    TsSettings settings;
    g_autoptr(TsScene) scene = walled_disc(121, 5, &settings);
    for (int dark = 0; dark < 2; dark++) {
        TsStyle style = style_of("view=geodesic geodesic-field=exact-geodesic contours=0");
        style.dark = dark;
        g_autoptr(TsFigure) figure = figure_of(scene, &settings, &style);
        g_autoptr(cairo_surface_t) picture = picture_of(figure, &style);
        TsPanel panel = first_panel(figure, &style);
        const TsTheme *theme = ts_theme(dark);
        /* The path is two straight legs over the end of the wall. */
        g_assert_cmpfloat_with_epsilon(ts_figure_journey(figure)->route->length, 20.3, 0.3);
        g_assert_cmphex(colour_at(picture, &panel, -6, -3), ==, theme->path);
        g_assert_cmphex(colour_at(picture, &panel, 6, -3), ==, theme->background);
        g_assert_cmphex(colour_at(picture, &panel, 11, 11), ==, theme->wall);
        for (int side = -1; side <= 1; side += 2) {
            TsPoint leg = ts_panel_to_picture(&panel, (double[]){3 * side, 1.1, 0});
            TsPanel around = {.x = leg.x - 6, .y = leg.y - 6, .width = 12, .height = 12};
            g_assert_cmpint(count_pixels(picture, &around, theme->path, 20), >, 8);
        }
        /* Close beside the wall, each side has its own colour and none of the other's. */
        double greatest = ts_figure_colour_reach(figure, &style);
        double times[2] = {hypot(5.9, 3), 10.1 + 11.1};
        for (int side = 0; side < 2; side++)
            g_assert_cmpint(colour_gap(colour_at(picture, &panel, side ? 0.1 : -0.1, -6),
                                       ts_ramp_colour(TS_RAMP_THICK, dark, times[side] / greatest)),
                            <, 8);
    }
}

static void test_fronts_are_circles(void)
{
    TsSettings settings;
    g_autoptr(TsScene) scene = scene_of(circle_shape(1, NULL), "grid=129 from=0,0", &settings);
    TsStyle style = style_of("view=geodesic geodesic-field=exact-geodesic contours=5"),
            plain = style;
    plain.contour_count = 0;
    g_autoptr(TsFigure) figure = figure_of(scene, &settings, &style);
    g_assert_null(ts_figure_journey(figure)->route);
    g_assert_null(ts_figure_journey(figure)->problem);
    g_autoptr(cairo_surface_t) lined = picture_of(figure, &style);
    g_autoptr(cairo_surface_t) unlined = picture_of(figure, &plain);
    TsPanel panel = first_panel(figure, &style);
    for (int radius = 3; radius < 10; radius++) {
        double x = 0.6 * radius, y = -0.8 * radius;
        int gap = colour_gap(colour_at(lined, &panel, x, y), colour_at(unlined, &panel, x, y));
        g_assert_cmpint(gap > 10, ==, radius % 2 == 0);
    }
}

static void test_goal_needs_only_a_path(void)
{
    TsSettings settings;
    g_autoptr(TsScene) scene = walled_disc(61, 5, &settings);
    TsStyle style = style_of("view=geodesic");
    settings.tau = 0.5;
    g_autoptr(TsFigure) first = figure_of(scene, &settings, &style);
    settings.to.at[0] = -3;
    g_assert_false(ts_figure_is_current(first, scene, &settings, &style));
    g_autoptr(TsFigure) second = ts_figure_new(scene, &settings, &style, first, NULL, NULL);
    g_assert_true(second->journey->fronts == first->journey->fronts);
    g_assert_true(second->result == first->result);
    g_assert_cmpfloat_with_epsilon(second->journey->route->length, 3, 0.1);

    settings.from.at[0][0] = -8;
    g_assert_false(ts_figure_is_current(second, scene, &settings, &style));
    g_autoptr(TsFigure) third = ts_figure_new(scene, &settings, &style, second, NULL, NULL);
    g_assert_cmpfloat_with_epsilon(third->journey->route->length, 5, 0.2);
    style.geodesic_field = TS_FIELD_EXACT_GEODESIC;
    g_assert_false(ts_figure_is_current(third, scene, &settings, &style));
}

static void test_bad_ends(void)
{
    TsSettings settings;
    g_autoptr(TsScene) scene = walled_disc(61, 12, &settings);
    TsStyle style = style_of("view=geodesic");
    g_autoptr(TsFigure) parted = figure_of(scene, &settings, &style);
    g_assert_nonnull(strstr(parted->journey->problem, "cannot be reached"));
    g_assert_null(parted->journey->route);
    g_autoptr(cairo_surface_t) picture = picture_of(parted, &style);
    TsPanel panel = first_panel(parted, &style);
    g_assert_cmphex(colour_at(picture, &panel, 5, 5), ==, ts_theme(false)->empty);

    settings.from.at[0][0] = -11.5;
    g_autoptr(TsFigure) outside = figure_of(scene, &settings, &style);
    g_assert_nonnull(strstr(outside->journey->problem, "outside"));
    cairo_surface_destroy(picture_of(outside, &style));
    g_autoptr(GError) error = NULL;
    g_assert_null(ts_figure_new_for_page(scene, &settings, &style, &(TsPageSize){400, 0, 0}, NULL,
                                         NULL, &error));
    g_assert_error(error, TS_ERROR, TS_ERROR_INVALID);
}

/* The wall is one node thick, and still there on the preview's coarser grid. */
static void test_preview(void)
{
    TsSettings settings;
    g_autoptr(TsScene) scene = walled_disc(241, 5, &settings);
    TsStyle style = style_of("view=geodesic");
    g_autoptr(TsFigure) preview = ts_figure_new_preview(scene, &settings, &style, NULL, NULL, NULL);
    g_autoptr(TsFigure) full = ts_figure_new(scene, &settings, &style, preview, NULL, NULL);
    g_assert_cmpuint(ts_grid_count(&preview->journey->result->grid), <, 241 * 241 / 3);
    g_assert_cmpuint(ts_grid_count(&full->journey->result->grid), ==, 241 * 241);
    g_assert_cmpfloat(full->journey->route->length, >, 20);
    g_assert_cmpfloat_with_epsilon(preview->journey->route->length, full->journey->route->length,
                                   0.5);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/geodesic/picture", test_picture);
    g_test_add_func("/geodesic/fronts-are-circles", test_fronts_are_circles);
    g_test_add_func("/geodesic/goal-needs-only-a-path", test_goal_needs_only_a_path);
    g_test_add_func("/geodesic/bad-ends", test_bad_ends);
    g_test_add_func("/geodesic/preview", test_preview);
    return g_test_run();
}
