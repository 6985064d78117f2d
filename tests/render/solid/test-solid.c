#include "pictures.h"
#include "render/figure/figure.h"

/* About one source, the isosurface at level r is a sphere: a disc from every side, with no cracks,
 * whose area grows as r². */
static void test_sphere(void)
{
    TsSettings settings;
    g_autoptr(TsScene) scene = scene_of(points_shape(3, (double[]){0, 0, 0}, 1),
                                        "bounds=-2,-2,-2,2,2,2 grid=41", &settings);
    static const char *const cameras[] = {"level=1.5", "level=0.75 yaw=-130 pitch=-10",
                                          "level=0.75 yaw=77 orbit-zoom=1.5"};
    static const double radii[] = {1, 0.5, 0.75};
    double first = 0;
    for (int i = 0; i < 3; i++) {
        TsStyle style = style_of(cameras[i]);
        style.view = TS_VIEW_ISOSURFACE;
        style.bare = true;
        g_autoptr(TsFigure) figure = figure_of(scene, &settings, &style);
        g_autoptr(cairo_surface_t) picture = picture_of(figure, &style);
        TsPanel panel = first_panel(figure, &style);
        double area =
            (panel.width - 2) * (panel.height - 2) - count_pixels(picture, &panel, 0xffffffff, 30);
        double radius = sqrt(area / G_PI), x = panel.width / 2, y = panel.height / 2;
        first = i == 0 ? radius : first;
        g_assert_cmpfloat_with_epsilon(radius / first, radii[i], 0.01);
        for (int step = 0; step < 360; step++) {
            double dx = cos(step * G_PI / 180), dy = sin(step * G_PI / 180);
            double in = radius - 2, out = radius + 2, half = radius * step / 500;
            g_assert_cmphex(pixel_at(picture, x + in * dx, y + in * dy), !=, 0xffffffff);
            g_assert_cmphex(pixel_at(picture, x + out * dx, y + out * dy), ==, 0xffffffff);
            /* Smooth shading changes no faster than the normal turns. */
            g_assert_cmpfloat(colour_gap(pixel_at(picture, x + half * dx, y + half * dy),
                                         pixel_at(picture, x + half * dx + 1, y + half * dy)),
                              <, 2 + 2 * 255 / radius);
        }
        /* Lit from the upper left. */
        g_assert_cmphex(pixel_at(picture, x - radius / 2, y - radius / 2), >,
                        pixel_at(picture, x + radius / 2, y + radius / 2));
    }
}

static void test_level_follows_tau(void)
{
    TsSettings settings;
    g_autoptr(TsScene) scene = scene_of(cube_shape(), "grid=40", &settings);
    static const double taus[] = {TS_MIN_TAU_CELLS, 1, 30, TS_MAX_TAU_CELLS};
    for (size_t i = 0; i < G_N_ELEMENTS(taus); i++) {
        settings.tau = taus[i];
        TsStyle style = style_of("view=isosurface");
        g_autoptr(TsFigure) figure = figure_of(scene, &settings, &style);
        const TsFigureInfo *info = ts_figure_info(figure);
        g_assert_true(info->level > info->level_low && info->level < info->level_high);
        g_assert_cmpuint(figure->solid->n_triangles, >, 1000);
    }
}

static void test_mesh_is_kept(void)
{
    TsSettings settings;
    g_autoptr(TsScene) scene = scene_of(cube_shape(), "grid=20", &settings);
    TsStyle style = style_of("view=isosurface");
    g_autoptr(TsFigure) figure = figure_of(scene, &settings, &style);
    TsPanel panel = first_panel(figure, &style);
    ts_style_drag(&style, &panel, 50, 1000);
    g_assert_cmpfloat(style.pitch, ==, 90);
    g_assert_true(ts_figure_is_current(figure, scene, &settings, &style));

    style.slice_position = 0.2;
    g_autoptr(TsFigure) moved = ts_figure_new(scene, &settings, &style, figure, NULL, NULL);
    g_assert_true(moved->solid == figure->solid);
    g_assert_true(ts_options_set(&ts_style_table, &style, "level", "0.05", NULL));
    g_autoptr(TsFigure) raised = ts_figure_new(scene, &settings, &style, moved, NULL, NULL);
    g_assert_true(raised->volume == figure->volume && raised->solid != figure->solid);
    settings.tau = 2;
    g_autoptr(TsFigure) preview =
        ts_figure_new_preview(scene, &settings, &style, raised, NULL, NULL);
    g_assert_true(preview->solid == raised->solid);
    g_autoptr(TsFigure) fresh = ts_figure_new(scene, &settings, &style, preview, NULL, NULL);
    g_assert_true(fresh->volume != raised->volume && fresh->solid != raised->solid);
}

/* Seen from above with z up, a source at +x, +y is at the upper right: nothing is mirrored. */
static void test_handedness(void)
{
    TsSettings settings;
    g_autoptr(TsScene) scene = scene_of(points_shape(3, (double[]){1, 1, 0}, 1),
                                        "bounds=-2,-2,-2,2,2,2 grid=21", &settings);
    static const char *const cameras[] = {"up=z yaw=0 pitch=90", "up=y yaw=0 pitch=0"};
    for (int i = 0; i < 2; i++) {
        TsStyle style = style_of(cameras[i]);
        style.view = TS_VIEW_ISOSURFACE;
        style.bare = true;
        g_autoptr(TsFigure) figure = figure_of(scene, &settings, &style);
        g_autoptr(cairo_surface_t) picture = picture_of(figure, &style);
        for (int quarter = 0; quarter < 4; quarter++) {
            TsPanel part = {.x = quarter % 2 ? 320 : 0, .y = quarter < 2 ? 0 : 240, 320, 240};
            g_assert_cmpint(count_pixels(picture, &part, 0xffffffff, 0) < 318 * 238, ==,
                            quarter == 1);
        }
    }
}

/* A stack that touches its border gets room, so that its surface closes. */
static void test_stack_is_closed(void)
{
    TsSettings settings;
    g_autoptr(TsScene) scene = scene_of(bar_shape(3, 40, 24, 20), "", &settings);
    TsStyle style = style_of("view=isosurface");
    g_autoptr(TsFigure) figure = figure_of(scene, &settings, &style);
    g_assert_true(figure->solid->is_closed);
    /* By Euler, 2V − F is 4 for each of the two sheets, outside the sources and inside. */
    g_assert_cmpuint(2 * figure->solid->n_vertices - figure->solid->n_triangles, ==, 2 * 4);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/solid/sphere", test_sphere);
    g_test_add_func("/solid/level-follows-tau", test_level_follows_tau);
    g_test_add_func("/solid/mesh-is-kept", test_mesh_is_kept);
    g_test_add_func("/solid/stack-is-closed", test_stack_is_closed);
    g_test_add_func("/solid/handedness", test_handedness);
    return g_test_run();
}
