/* What the pictures say about τ: the third hue, the probe, pairs, the crossing, and large grids. */
#include "pictures.h"
#include "render/figure/figure.h"

static int greenness(TsColour colour)
{
    return (int)(colour >> 8 & 255) - (int)MAX(colour >> 16 & 255, colour & 255);
}

/* About a circle S has one value at each radius, and is below zero in a band around the outline. */
static void test_third_hue(void)
{
    TsSettings settings;
    g_autoptr(TsScene) scene =
        scene_of(circle_shape(1, NULL), "grid=97 margin=1 tau=1.5", &settings);
    for (int dark = 0; dark < 2; dark++) {
        TsStyle style = style_of("view=contours contours=0");
        style.dark = dark;
        g_autoptr(TsFigure) figure = figure_of(scene, &settings, &style);
        g_autoptr(cairo_surface_t) picture = picture_of(figure, &style);
        TsPanel panel = first_panel(figure, &style);
        int seen[2] = {0};
        for (int radius = 0; radius < 29; radius++) {
            double distance = ts_figure_sample(figure, TS_FIELD_DISTANCE, (double[]){radius, 0, 0});
            TsColour colour = colour_at(picture, &panel, radius, 0);
            if (radius == 10) {
                g_assert_cmpint(colour_gap(colour, ts_theme(dark)->ink), <, 80);
            } else if (fabs(distance) > 1) {
                g_assert_cmpint(greenness(colour) > 5, ==, distance < 0);
                seen[distance < 0]++;
            }
        }
        g_assert_cmpint(MIN(seen[0], seen[1]), >=, 2);
    }
}

static void test_blurred_field_has_a_slope(void)
{
    TsSettings settings;
    g_autoptr(TsScene) scene =
        scene_of(circle_shape(1, NULL), "grid=97 margin=0.4 tau=1.5", &settings);
    TsStyle style =
        style_of("view=gradient-magnitude distance-field=smooth-signed show-outline=false");
    g_autoptr(TsFigure) figure = figure_of(scene, &settings, &style);
    g_autoptr(cairo_surface_t) picture = picture_of(figure, &style);
    TsPanel panel = first_panel(figure, &style);
    /* Unlike S, it runs straight through the outline, in any direction. */
    g_assert_cmpint(colour_gap(colour_at(picture, &panel, 6, 8), 0xffffffff), <, 12);
    g_assert_cmpint(colour_gap(colour_at(picture, &panel, 0, -10), 0xffffffff), <, 12);
    g_assert_cmpint(colour_gap(colour_at(picture, &panel, 0, 0), 0xff000000), <, 50);
}

/* The probe passes over far sources, and the engines have their own way to the same sum. */
static void test_probe_agrees_with_engine(void)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(13);
    for (int trial = 0; trial < 8; trial++) {
        TsSettings settings;
        bool solid = trial % 2;
        g_autoptr(TsScene) scene =
            scene_of(solid ? cube_shape() : circle_shape(1, NULL),
                     solid ? "grid=25 sources=subcell" : "grid=129 sources=subcell", &settings);
        settings.tau = 0.01 * pow(20, trial >> 1);
        settings.tau_in_cells = true;
        TsStyle style = style_of("view=quiver");
        g_autoptr(TsFigure) figure = figure_of(scene, &settings, &style);
        style.distance_field = TS_FIELD_SMOOTH_SIGNED;
        g_autoptr(TsFigure) without = figure_of(scene, &settings, &style);
        g_assert_null(ts_figure_result(without)->fields[TS_FIELD_DISTANCE]);
        const TsResult *result = ts_figure_result(figure);
        double cell = ts_scene_cell(scene);
        for (int i = 0; i < 30; i++) {
            double position[3];
            size_t node = g_rand_int_range(random, 0, (int)ts_grid_count(&result->grid));
            ts_grid_position(&result->grid, node, position);
            TsProbeSum probe = ts_figure_probe(figure, position);
            g_assert_cmpfloat_with_epsilon(probe.radius, result->fields[TS_FIELD_EXACT][node],
                                           1e-4 * cell);
            g_assert_cmpfloat_with_epsilon(sqrt(ts_distance2(probe.nearest, position)),
                                           probe.radius, 1e-9);
            g_assert_cmpfloat_with_epsilon(ts_figure_sample(without, TS_FIELD_DISTANCE, position),
                                           result->fields[TS_FIELD_DISTANCE][node],
                                           1e-3 * (cell + result->tau));
            g_assert_cmpfloat_with_epsilon(ts_figure_sample(without, TS_FIELD_GRAD_Y, position),
                                           result->fields[TS_FIELD_GRAD_Y][node], 0.01);
        }
    }
}

static void test_probe_lights_sources(void)
{
    TsSettings settings;
    g_autoptr(TsScene) scene = scene_of(points_shape(2, (double[]){10, 0, -30, 0}, 2),
                                        "bounds=-40,-40,40,40 grid=81", &settings);
    TsStyle plain = style_of("view=contours contours=0 show-outline=false"), pinned = plain;
    pinned.has_probe = true;
    for (int wide = 0; wide < 2; wide++) {
        settings.tau = wide ? 100 : 1;
        g_autoptr(TsFigure) figure = figure_of(scene, &settings, &plain);
        g_assert_true(ts_figure_is_current(figure, scene, &settings, &pinned));
        g_autoptr(cairo_surface_t) before = picture_of(figure, &plain);
        g_autoptr(cairo_surface_t) after = picture_of(figure, &pinned);
        g_autoptr(cairo_surface_t) hovered = picture_of(figure, &plain);
        TsPanel panel = first_panel(figure, &plain);
        cairo_t *cr = cairo_create(hovered);
        ts_figure_draw_probe(figure, &plain, &panel, pinned.probe, cr);
        cairo_destroy(cr);
        /* The far source, the circle, a place inside it, and the arrow if there is a slope. */
        const struct {
            double x, y;
            bool marked;
        } places[] = {{-30, 0, wide}, {6, 8, true}, {3, 5, false}, {-5, 0, !wide}};
        for (size_t i = 0; i < G_N_ELEMENTS(places); i++) {
            TsColour colour = colour_at(after, &panel, places[i].x, places[i].y);
            g_assert_cmpint(
                colour_gap(colour, colour_at(before, &panel, places[i].x, places[i].y)) > 30, ==,
                places[i].marked);
            g_assert_cmpint(
                colour_gap(colour, colour_at(hovered, &panel, places[i].x, places[i].y)), <=, 4);
        }
    }
}

static void test_pair(void)
{
    TsSettings settings;
    g_autoptr(TsScene) scene = scene_of(circle_shape(1, NULL), "grid=65 tau-cells=0.1", &settings);
    TsStyle style = style_of("view=contours contours=0 second-tau=30 zoom=1.5 pan=1,2");
    g_autoptr(TsFigure) figure = figure_of(scene, &settings, &style);
    g_autoptr(cairo_surface_t) picture = picture_of(figure, &style);
    TsLayout layout = ts_figure_layout(figure, &style, PICTURE_WIDTH, PICTURE_HEIGHT);
    const TsPanel *panels = layout.panels;
    g_assert_cmpint(layout.count, ==, 2);
    g_assert_cmpmem(panels[0].centre, sizeof panels->centre, panels[1].centre,
                    sizeof panels->centre);
    g_assert_cmpfloat(panels[0].scale[0], ==, panels[1].scale[0]);
    g_assert_cmpint(greenness(colour_at(picture, &panels[0], 0, 0)), <, 0);
    g_assert_cmpint(greenness(colour_at(picture, &panels[1], 0, 0)), >, 5);

    /* Moving the first τ leaves the second's figure as it is. */
    settings.tau = 2;
    g_autoptr(TsFigure) moved = ts_figure_new(scene, &settings, &style, figure, NULL, NULL);
    g_assert_true(ts_figure_of_panel(moved, &panels[1]) == ts_figure_of_panel(figure, &panels[1]));
    style.second_tau = 10;
    g_assert_false(ts_figure_is_current(moved, scene, &settings, &style));
}

static void test_crossing(void)
{
    TsSettings settings;
    g_autoptr(TsScene) scene = scene_of(circle_shape(1, NULL), "grid=97", &settings);
    TsStyle style = style_of("view=compare");
    g_autoptr(TsFigure) figure = figure_of(scene, &settings, &style);
    settings.tau = ts_figure_info(figure)->crossing_tau;
    settings.tau_in_cells = false;
    g_assert_cmpfloat(settings.tau, >, 0);
    g_autoptr(TsFigure) crossed = figure_of(scene, &settings, &style);
    const TsResult *result = ts_figure_result(crossed);
    double errors[2];
    for (int i = 0; i < 2; i++)
        errors[i] = ts_percent_error(result->fields[i ? TS_FIELD_SWEEP : TS_FIELD_DISTANCE],
                                     result->fields[TS_FIELD_EXACT], ts_grid_count(&result->grid));
    g_assert_cmpfloat_with_epsilon(errors[0] / errors[1], 1, 0.01);
}

static void test_hint_off_grid(void)
{
    TsSettings settings;
    g_autoptr(TsScene) scene = scene_of(circle_shape(1, NULL), "grid=33", &settings);
    TsStyle style = style_of("view=contours pan=500,0");
    g_autoptr(TsFigure) figure = figure_of(scene, &settings, &style);
    g_autoptr(cairo_surface_t) picture = picture_of(figure, &style);
    TsPanel panel = first_panel(figure, &style);
    g_assert_cmpint(count_pixels(picture, &panel, ts_theme(false)->ink, 120), >, 100);
}

/* A figure for a small page has few nodes, and looks like the one that has them all. */
static void test_page_needs_few_nodes(void)
{
    static const char *const styles[] = {"view=contours", "view=overview",
                                         "view=contours zoom=2 pan=5,5",
                                         "view=contours distance-field=smooth-signed"};
    TsSettings settings;
    g_autoptr(TsScene) scene = scene_of(circle_shape(1, NULL), "grid=1100 tau-cells=4", &settings);
    for (size_t i = 0; i < G_N_ELEMENTS(styles); i++) {
        TsStyle style = style_of(styles[i]);
        g_autoptr(TsFigure) whole = figure_of(scene, &settings, &style);
        TsPageSize size = {PICTURE_WIDTH, PICTURE_WIDTH, PICTURE_HEIGHT};
        g_autoptr(TsFigure) thin =
            ts_figure_new_for_page(scene, &settings, &style, &size, NULL, NULL, NULL);
        g_assert_cmpuint(ts_grid_count(&ts_figure_result(thin)->grid), <=, 1100 * 1100 / 4);
        g_autoptr(TsFigure) sharp =
            ts_figure_new_detail(thin, &style, size.width, size.height, 1, NULL, NULL);
        g_autoptr(cairo_surface_t) expected = picture_of(whole, &style);
        g_autoptr(cairo_surface_t) found = picture_of(sharp, &style);
        int differing = 0;
        for (int y = 0; y < PICTURE_HEIGHT; y++)
            for (int x = 0; x < PICTURE_WIDTH; x++)
                differing += colour_gap(pixel_at(expected, x, y), pixel_at(found, x, y)) > 24;
        g_assert_cmpint(differing, <, PICTURE_WIDTH * PICTURE_HEIGHT / 200);
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/tau/third-hue", test_third_hue);
    g_test_add_func("/tau/blurred-field-has-a-slope", test_blurred_field_has_a_slope);
    g_test_add_func("/tau/probe-agrees-with-engine", test_probe_agrees_with_engine);
    g_test_add_func("/tau/probe-lights-sources", test_probe_lights_sources);
    g_test_add_func("/tau/pair", test_pair);
    g_test_add_func("/tau/crossing", test_crossing);
    g_test_add_func("/tau/hint-off-grid", test_hint_off_grid);
    g_test_add_func("/tau/page-needs-few-nodes", test_page_needs_few_nodes);
    return g_test_run();
}
