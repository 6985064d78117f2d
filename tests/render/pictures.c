#include "pictures.h"

#include <stdlib.h>
#include <string.h>

static char **split_options(const char *options)
{
    return g_strsplit_set(options, " =", -1);
}

TsScene *scene_of(TsShape *shape, const char *options, TsSettings *settings)
{
    g_autoptr(GError) error = NULL;
    g_auto(GStrv) words = split_options(options);
    g_assert_nonnull(shape);
    *settings = ts_settings_default();
    for (char **word = words; *word; word += 2)
        g_assert_true(ts_options_set(&ts_settings_table, settings, word[0], word[1], NULL));
    TsScene *scene = ts_scene_new(shape, settings, NULL, &error);
    g_assert_no_error(error);
    ts_shape_unref(shape);
    return scene;
}

TsShape *circle_shape(int turns, const TsFrame *frame)
{
    g_autoptr(TsLines) lines = ts_lines_new();
    for (int i = 0; i < 360 * abs(turns); i++)
        ts_lines_add(lines, 10 * cos(i * G_PI / 180), copysign(10, turns) * sin(i * G_PI / 180));
    ts_lines_end(lines, true);
    return ts_shape_from_lines(NULL, lines, NULL, 0, frame, NULL);
}

TsShape *points_shape(int dim, const double *points, size_t count)
{
    return ts_shape_from_points(dim, points, NULL, count, NULL, NULL, NULL);
}

TsShape *cube_shape(void)
{
    double vertices[24];
    for (int i = 0; i < 24; i++)
        vertices[i] = (i / 3 >> i % 3 & 1) ? 1 : -1;
    uint32_t triangles[] = {0, 2, 3, 0, 3, 1, 4, 5, 7, 4, 7, 6, 0, 1, 5, 0, 5, 4,
                            2, 6, 7, 2, 7, 3, 0, 4, 6, 0, 6, 2, 1, 3, 7, 1, 7, 5};
    return ts_shape_from_mesh(&(TsMesh){8, 12, vertices, triangles}, NULL, NULL, NULL);
}

TsShape *bar_shape(int dim, int width, int height, int filled)
{
    TsGrid grid = ts_grid_unit(dim, width, height, dim == 3 ? height : 1);
    float *levels = g_new(float, ts_grid_count(&grid));
    for (size_t i = 0; i < ts_grid_count(&grid); i++)
        levels[i] = (int)(i % width) < filled ? 1 : -1;
    return ts_shape_from_levels(&grid, levels, &(TsFrame){.y_down = true, .units = "px"}, NULL,
                                NULL);
}

TsStyle style_of(const char *options)
{
    TsStyle style = ts_style_default();
    g_auto(GStrv) words = split_options(options);
    for (char **word = words; *word; word += 2)
        g_assert_true(ts_options_set(&ts_style_table, &style, word[0], word[1], NULL));
    return style;
}

TsFigure *figure_of(TsScene *scene, const TsSettings *settings, const TsStyle *style)
{
    g_autoptr(GError) error = NULL;
    TsFigure *figure = ts_figure_new(scene, settings, style, NULL, NULL, &error);
    g_assert_no_error(error);
    return figure;
}

cairo_surface_t *picture_of(const TsFigure *figure, const TsStyle *style)
{
    cairo_surface_t *picture =
        cairo_image_surface_create(CAIRO_FORMAT_ARGB32, PICTURE_WIDTH, PICTURE_HEIGHT);
    cairo_t *cr = cairo_create(picture);
    ts_figure_draw(figure, style, cr, PICTURE_WIDTH, PICTURE_HEIGHT, NULL);
    g_assert_cmpint(cairo_status(cr), ==, CAIRO_STATUS_SUCCESS);
    cairo_destroy(cr);
    cairo_surface_flush(picture);
    return picture;
}

TsPanel first_panel(const TsFigure *figure, const TsStyle *style)
{
    return ts_figure_layout(figure, style, PICTURE_WIDTH, PICTURE_HEIGHT).panels[0];
}

TsColour pixel_at(cairo_surface_t *picture, double x, double y)
{
    int width = cairo_image_surface_get_width(picture);
    g_assert_true(x >= 0 && y >= 0 && x < width && y < cairo_image_surface_get_height(picture));
    return 0xff000000U |
           ((TsColour *)cairo_image_surface_get_data(picture))[(int)y * width + (int)x];
}

TsColour colour_at(cairo_surface_t *picture, const TsPanel *panel, double x, double y)
{
    double position[3] = {0};
    position[panel->axes[0]] = x;
    position[panel->axes[1]] = y;
    TsPoint point = ts_panel_to_picture(panel, position);
    return pixel_at(picture, point.x, point.y);
}

int colour_gap(TsColour a, TsColour b)
{
    int gap = 0;
    for (int shift = 0; shift < 24; shift += 8)
        gap = MAX(gap, abs((int)(a >> shift & 255) - (int)(b >> shift & 255)));
    return gap;
}

int count_pixels(cairo_surface_t *picture, const TsPanel *panel, TsColour colour, int gap)
{
    int count = 0;
    for (int y = 1; y < panel->height - 1; y++)
        for (int x = 1; x < panel->width - 1; x++)
            count += colour_gap(pixel_at(picture, panel->x + x, panel->y + y), colour) <= gap;
    return count;
}
