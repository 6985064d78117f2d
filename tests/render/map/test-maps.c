/* What the flat views put at known places, and the camera that says where those are. */
#include "pictures.h"

static int warmth(TsColour colour)
{
    return (int)(colour >> 16 & 255) - (int)(colour & 255);
}

static void test_signed_colours(void)
{
    for (int flip = 0; flip < 2; flip++) {
        TsSettings settings;
        g_autoptr(TsScene) scene = scene_of(circle_shape(1, NULL), "grid=97 margin=0.4", &settings);
        settings.negative_inside = flip;
        TsStyle style = style_of("view=contours contours=0");
        g_autoptr(TsFigure) figure = figure_of(scene, &settings, &style);
        g_autoptr(cairo_surface_t) picture = picture_of(figure, &style);
        TsPanel panel = first_panel(figure, &style);
        int sign = flip ? -1 : 1;
        g_assert_cmpint(sign * warmth(colour_at(picture, &panel, 2, 1)), >, 40);
        g_assert_cmpint(sign * warmth(colour_at(picture, &panel, 16, -15)), <, -40);
        for (int degrees = 0; degrees < 360; degrees += 25) {
            double angle = degrees * G_PI / 180;
            TsColour colour = colour_at(picture, &panel, 10 * cos(angle), 10 * sin(angle));
            g_assert_cmpint(colour_gap(colour, ts_theme(false)->ink), <, 110);
        }
    }
}

/* About one source, the contours are circles of round radii, at any zoom. */
static void test_contour_radii(void)
{
    TsSettings settings;
    g_autoptr(TsScene) scene =
        scene_of(points_shape(2, (double[]){0, 0}, 1), "bounds=-50,-50,50,50 grid=201", &settings);
    static const char *const cameras[] = {"contours=5", "contours=5 zoom=10 pan=30,0"};
    static const double steps[] = {10, 1}, firsts[] = {10, 26};
    for (int i = 0; i < 2; i++) {
        TsStyle style = style_of(cameras[i]), plain = style;
        style.view = plain.view = TS_VIEW_CONTOURS;
        plain.contour_count = 0;
        g_autoptr(TsFigure) figure = figure_of(scene, &settings, &style);
        g_autoptr(cairo_surface_t) lined = picture_of(figure, &style);
        g_autoptr(cairo_surface_t) unlined = picture_of(figure, &plain);
        TsPanel panel = first_panel(figure, &style);
        for (int level = 0; level < 4; level++) {
            double on = firsts[i] + level * steps[i], off = on + 0.1 * steps[i];
            g_assert_cmpint(
                colour_gap(colour_at(lined, &panel, on, 0), colour_at(unlined, &panel, on, 0)), >,
                20);
            g_assert_cmphex(colour_at(lined, &panel, off, 0), ==,
                            colour_at(unlined, &panel, off, 0));
        }
    }
}

static void test_winding_colours(void)
{
    static const int turns[] = {-1, 1, 2};
    TsColour colours[3];
    for (int i = 0; i < 3; i++) {
        TsSettings settings;
        g_autoptr(TsScene) scene = scene_of(circle_shape(turns[i], NULL), "grid=65", &settings);
        TsStyle style = style_of("view=winding");
        g_autoptr(TsFigure) figure = figure_of(scene, &settings, &style);
        g_autoptr(cairo_surface_t) picture = picture_of(figure, &style);
        TsPanel panel = first_panel(figure, &style);
        colours[i] = colour_at(picture, &panel, 0, 0);
        g_assert_cmpint(colour_gap(colour_at(picture, &panel, 11, 11), ts_theme(false)->empty), <=,
                        1);
        double area = G_PI * pow(10 * panel.scale[0], 2);
        g_assert_cmpfloat_with_epsilon(count_pixels(picture, &panel, colours[i], 0) / area, 1,
                                       0.04);
    }
    g_assert_cmpint(warmth(colours[0]), <, -40);
    g_assert_cmpint(warmth(colours[1]), >, 40);
    g_assert_cmpint(colour_gap(colours[1], colours[2]), >, 40);
}

static void test_gradient_is_grey(void)
{
    TsSettings settings;
    g_autoptr(TsScene) scene = scene_of(circle_shape(1, NULL), "grid=129 tau-cells=1", &settings);
    TsStyle style = style_of("view=gradient-magnitude theme=dark");
    g_autoptr(TsFigure) figure = figure_of(scene, &settings, &style);
    g_autoptr(cairo_surface_t) picture = picture_of(figure, &style);
    TsPanel panel = first_panel(figure, &style);
    g_assert_cmpint(colour_gap(colour_at(picture, &panel, 0, 0), 0xff000000), <, 50);
    g_assert_cmpint(colour_gap(colour_at(picture, &panel, 11.5, 11.5), 0xffffffff), <, 8);
}

/* An arrow's head outweighs its tail, so its ink leans the way that it points. */
static void test_arrows_point_away(void)
{
    for (int y_down = 0; y_down < 2; y_down++) {
        TsSettings settings;
        TsFrame frame = {.y_down = y_down};
        TsShape *shape =
            ts_shape_from_points(2, (double[]){-300, -400}, NULL, 1, &frame, NULL, NULL);
        g_autoptr(TsScene) scene = scene_of(shape, "bounds=-4,-4,4,4 grid=9", &settings);
        TsStyle style = style_of("view=quiver arrow-spacing=100");
        g_autoptr(TsFigure) figure = figure_of(scene, &settings, &style);
        g_autoptr(cairo_surface_t) picture = picture_of(figure, &style);
        TsPanel panel = first_panel(figure, &style);
        double lean[2] = {0};
        for (int y = -50; y < 50; y++) {
            for (int x = -50; x < 50; x++) {
                double px = panel.x + panel.width / 2 + x, py = panel.y + panel.height / 2 + y;
                double ink = colour_gap(pixel_at(picture, px, py), ts_theme(false)->empty);
                lean[0] += ink * (x + 0.5) / panel.scale[0];
                lean[1] += ink * (y + 0.5) / panel.scale[1];
            }
        }
        g_assert_cmpfloat_with_epsilon(atan2(lean[1], lean[0]), atan2(4, 3), 0.03);
    }
}

static void test_range_holds_still(void)
{
    TsSettings settings;
    g_autoptr(TsScene) scene = scene_of(circle_shape(1, NULL), "grid=65", &settings);
    for (TsView view = TS_VIEW_CONTOURS; view <= TS_VIEW_MEDIAL; view++) {
        TsStyle style = ts_style_default();
        style.view = view;
        cairo_surface_t *pictures[2];
        TsPanel panel;
        for (int i = 0; i < 2; i++) {
            settings.tau = i == 0 ? TS_MIN_TAU_CELLS : TS_MAX_TAU_CELLS;
            g_autoptr(TsFigure) figure = figure_of(scene, &settings, &style);
            pictures[i] = picture_of(figure, &style);
            panel = first_panel(figure, &style);
        }
        /* Under the bar of the distance is that of S < 0, whose job is to follow τ. */
        double end = view == TS_VIEW_CONTOURS ? panel.y + 0.7 * panel.height - 10 : PICTURE_HEIGHT;
        for (int y = (int)panel.y; y < end; y++)
            for (int x = (int)(panel.x + panel.width) + 1; x < PICTURE_WIDTH; x++)
                g_assert_cmphex(pixel_at(pictures[0], x, y), ==, pixel_at(pictures[1], x, y));
        cairo_surface_destroy(pictures[0]);
        cairo_surface_destroy(pictures[1]);
    }
}

static void test_hatching(void)
{
    TsSettings settings;
    g_autoptr(TsScene) scene =
        scene_of(circle_shape(1, NULL), "grid=65 tau-cells=0.3 precision=40", &settings);
    TsStyle style = style_of("view=gradient-magnitude");
    g_autoptr(TsFigure) figure = figure_of(scene, &settings, &style);
    g_assert_cmpfloat(ts_figure_info(figure)->unresolved, >, 0.2);
    g_autoptr(cairo_surface_t) picture = picture_of(figure, &style);
    TsPanel middle = first_panel(figure, &style);
    middle = (TsPanel){.x = middle.x + middle.width / 2 - 21,
                       .y = middle.y + middle.height / 2 - 21,
                       .width = 42,
                       .height = 42};
    g_assert_cmpint(count_pixels(picture, &middle, ts_theme(false)->grid, 0), ==, 40 * 40 * 5 / 8);
}

static void test_camera(void)
{
    TsSettings settings;
    g_autoptr(TsScene) scene =
        scene_of(circle_shape(1, &(TsFrame){.y_down = true}), "grid=33", &settings);
    TsStyle style = ts_style_default();
    g_autoptr(TsFigure) figure = figure_of(scene, &settings, &style);
    TsLayout layout = ts_figure_layout(figure, &style, 1000, 650);
    g_assert_cmpint(layout.count, ==, 4);
    g_assert_null(ts_layout_find(&layout, 1, 1));
    const TsPanel *panel = &layout.panels[2];
    g_assert_cmpint(panel->view, ==, TS_VIEW_QUIVER);
    g_assert_cmpfloat(panel->scale[1], ==, panel->scale[0]);

    double x = panel->x + 30, y = panel->y + 50, held[3];
    g_assert_true(ts_layout_find(&layout, x, y) == panel);
    ts_panel_to_input(panel, x, y, held);
    static const double factors[] = {1.3, 40, 1e9, 1e-9};
    for (size_t i = 0; i < G_N_ELEMENTS(factors); i++) {
        ts_style_zoom_about(&style, panel, x, y, factors[i]);
        layout = ts_figure_layout(figure, &style, 1000, 650);
        ts_style_drag(&style, panel, 7, -3);
        layout = ts_figure_layout(figure, &style, 1000, 650);
        x += 7;
        y -= 3;
        g_assert_cmpfloat_with_epsilon(ts_panel_to_picture(panel, held).x, x, 1e-6);
        g_assert_cmpfloat_with_epsilon(ts_panel_to_picture(panel, held).y, y, 1e-6);
    }

    ts_style_reset_camera(&style);
    ts_style_hold_frame(&style, figure);
    g_autoptr(TsScene) wider = scene_of(circle_shape(1, &(TsFrame){.y_down = true}),
                                        "bounds=0,0,90,30 grid=33", &settings);
    g_autoptr(TsFigure) other = figure_of(wider, &settings, &style);
    TsPanel before = first_panel(figure, &style), after = first_panel(other, &style);
    g_assert_cmpfloat(ts_panel_to_picture(&before, held).x, ==,
                      ts_panel_to_picture(&after, held).x);
    g_assert_cmpfloat(ts_panel_to_picture(&before, held).y, ==,
                      ts_panel_to_picture(&after, held).y);
}

static void test_room_around_image(void)
{
    TsSettings settings;
    g_autoptr(TsScene) scene = scene_of(bar_shape(2, 64, 48, 12), "", &settings);
    TsStyle style = style_of("view=contours");
    g_autoptr(TsFigure) figure = figure_of(scene, &settings, &style);
    g_assert_cmpfloat(ts_figure_sample(figure, TS_FIELD_EXACT, (double[]){-4, 20, 0}), ==, 4);
    g_assert_cmpfloat(ts_figure_sample(figure, TS_FIELD_INSIDE, (double[]){-4, 20, 0}), ==, 0);
    g_assert_true(isnan(ts_figure_sample(figure, TS_FIELD_EXACT, (double[]){66, 20, 0})));
}

static void test_held_frame_holds_colours(void)
{
    TsStyle style = style_of("view=contours frame=-20,-20,20,20");
    static const char *const grids[] = {"grid=33", "grid=33 margin=2"};
    TsColour colours[2];
    for (int i = 0; i < 2; i++) {
        TsSettings settings;
        g_autoptr(TsScene) scene = scene_of(circle_shape(1, NULL), grids[i], &settings);
        g_autoptr(TsFigure) figure = figure_of(scene, &settings, &style);
        g_autoptr(cairo_surface_t) picture = picture_of(figure, &style);
        TsPanel panel = first_panel(figure, &style);
        colours[i] = pixel_at(picture, panel.x + panel.width + 15, panel.y + panel.height / 2);
    }
    g_assert_cmpint(warmth(colours[0]), <, -20);
    g_assert_cmphex(colours[0], ==, colours[1]);
}

static void test_held_frame_does_not_clip(void)
{
    TsSettings settings;
    TsStyle style = style_of("view=contours contours=0 frame=-12,-12,12,12");
    g_autoptr(TsScene) scene = scene_of(circle_shape(1, NULL), "grid=65 tau-cells=0.1", &settings);
    g_autoptr(TsFigure) figure = figure_of(scene, &settings, &style);
    g_autoptr(cairo_surface_t) picture = picture_of(figure, &style);
    TsPanel panel = first_panel(figure, &style);
    g_assert_cmpint(
        colour_gap(colour_at(picture, &panel, 0.5, 0), colour_at(picture, &panel, 3, 0)), >, 15);
}

static void test_slice_section(void)
{
    TsSettings settings;
    g_autoptr(TsScene) scene =
        scene_of(cube_shape(), "bounds=-2,-2,-2,2,3,4 spacing=0.25", &settings);
    for (int axis = 0; axis < 3; axis++) {
        TsStyle style = style_of("view=winding slice=0.375");
        style.slice_axis = axis;
        g_autoptr(TsFigure) figure = figure_of(scene, &settings, &style);
        g_assert_cmpint(ts_figure_result(figure)->grid.n[axis], ==, 1);
        g_assert_cmpfloat_with_epsilon(ts_figure_info(figure)->slice_coordinate,
                                       -0.5 + 0.375 * axis, 0.13);
        g_autoptr(cairo_surface_t) picture = picture_of(figure, &style);
        TsPanel panel = first_panel(figure, &style);
        g_assert_cmpint(warmth(colour_at(picture, &panel, 0.3, -0.4)), >, 40);
        g_assert_cmpint(colour_gap(colour_at(picture, &panel, 1, 0.3), ts_theme(false)->ink), <,
                        110);
        g_assert_cmpint(colour_gap(colour_at(picture, &panel, 0.3, -1), ts_theme(false)->ink), <,
                        110);
    }
}

static void test_medial_overlay(void)
{
    TsSettings settings;
    g_autoptr(TsScene) scene = scene_of(bar_shape(2, 40, 64, 21), "", &settings);
    TsStyle style = style_of("view=winding show-medial=true");
    g_autoptr(TsFigure) figure = figure_of(scene, &settings, &style);
    g_autoptr(cairo_surface_t) picture = picture_of(figure, &style);
    TsPanel panel = first_panel(figure, &style);
    g_assert_cmpint(colour_gap(colour_at(picture, &panel, 10, 31), ts_theme(false)->medial), <, 90);
    g_assert_cmpint(colour_gap(colour_at(picture, &panel, 12, 31), ts_theme(false)->medial), >,
                    120);
}

/* The colour behind the axis deepens all the way from the outline. */
static void test_medial_ramp(void)
{
    TsSettings settings;
    g_autoptr(TsScene) scene = scene_of(bar_shape(2, 40, 64, 21), "", &settings);
    TsStyle style = style_of("view=medial");
    g_autoptr(TsFigure) figure = figure_of(scene, &settings, &style);
    g_autoptr(cairo_surface_t) picture = picture_of(figure, &style);
    TsPanel panel = first_panel(figure, &style);
    for (int x = 1; x < 3; x++)
        g_assert_cmpint(
            colour_gap(colour_at(picture, &panel, x, 21), colour_at(picture, &panel, x + 1, 21)), >,
            5);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/maps/signed-colours", test_signed_colours);
    g_test_add_func("/maps/contour-radii", test_contour_radii);
    g_test_add_func("/maps/winding-colours", test_winding_colours);
    g_test_add_func("/maps/gradient-is-grey", test_gradient_is_grey);
    g_test_add_func("/maps/arrows-point-away", test_arrows_point_away);
    g_test_add_func("/maps/range-holds-still", test_range_holds_still);
    g_test_add_func("/maps/hatching", test_hatching);
    g_test_add_func("/maps/camera", test_camera);
    g_test_add_func("/maps/room-around-image", test_room_around_image);
    g_test_add_func("/maps/held-frame-holds-colours", test_held_frame_holds_colours);
    g_test_add_func("/maps/slice-section", test_slice_section);
    g_test_add_func("/maps/held-frame-does-not-clip", test_held_frame_does_not_clip);
    g_test_add_func("/maps/medial-overlay", test_medial_overlay);
    g_test_add_func("/maps/medial-ramp", test_medial_ramp);
    return g_test_run();
}
