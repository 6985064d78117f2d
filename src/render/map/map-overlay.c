/* The lines on a map that do not depend on τ: outline, sources and medial axis. */
#include "render/map/map.h"

#define FINEST_STEP 0.6 /* in pixels: points closer than this are one */
#define FEW_POINTS 20000
#define CIRCLE_SIDES 96

double ts_map_line_width(const TsMap *map, double units)
{
    double size = MAX(map->panel.width, map->panel.height);
    return units * map->pixel_scale[0] * CLAMP(sqrt(size / 500), 0.7, 1);
}

void ts_map_add_circle(const TsMap *map, TsBrush *brush, TsPoint centre, double radius)
{
    /* Enough sides to stay within a tenth of a pixel of the circle. */
    double pixels = radius * fabs(map->panel.scale[0]) * map->pixel_scale[0];
    int sides = (int)CLAMP(7 * sqrt(pixels), CIRCLE_SIDES, 100 * CIRCLE_SIDES);
    TsPoint pen = {0};
    for (int side = 0; side <= sides; side++) {
        double angle = 2 * G_PI * side / sides;
        TsPoint next = ts_map_to_pixel(
            map, (TsPoint){centre.x + radius * cos(angle), centre.y + radius * sin(angle)});
        if (side > 0)
            ts_brush_segment(brush, pen, next);
        pen = next;
    }
}

/* Whether a run of points is off the canvas, or too small for its bends to show. */
static bool run_is_plain(const TsMap *map, const TsBrush *brush, const TsRunBox *box)
{
    TsPoint a = ts_map_to_pixel(map, (TsPoint){box->low[0], box->low[1]});
    TsPoint b = ts_map_to_pixel(map, (TsPoint){box->high[0], box->high[1]});
    double margin = 4 * map->pixel_scale[0];
    return b.x < -margin || a.x > brush->width + margin || MAX(a.y, b.y) < -margin ||
           MIN(a.y, b.y) > brush->height + margin || MAX(b.x - a.x, fabs(b.y - a.y)) < 1;
}

/* `boxes` may be NULL. */
static void add_plane_lines(const TsMap *map, TsBrush *brush, const TsLines *lines,
                            const GArray *boxes)
{
    const TsPoint *points = (const TsPoint *)lines->points->data;
    for (guint l = 0; l < lines->lines->len && !ts_task_cancelled(map->task); l++) {
        const TsLine *line = ts_lines_get(lines, l);
        guint last = line->start + line->count - 1;
        TsPoint first = ts_map_to_pixel(map, points[line->start]), pen = first;
        for (guint i = line->start; i < last;) {
            bool leap =
                boxes && i % TS_RUN_LENGTH == 0 &&
                run_is_plain(map, brush, &g_array_index(boxes, TsRunBox, i / TS_RUN_LENGTH));
            i = leap ? MIN(i + TS_RUN_LENGTH, last) : i + 1;
            TsPoint next = ts_map_to_pixel(map, points[i]);
            if (i == last || fabs(next.x - pen.x) + fabs(next.y - pen.y) > FINEST_STEP) {
                ts_brush_segment(brush, pen, next);
                pen = next;
            }
        }
        if (line->closed || line->count == 1)
            ts_brush_segment(brush, pen, first);
    }
}

/* Dots shrink as they crowd, and those that fall on one pixel are drawn once. */
static void draw_dots(const TsMap *map, TsBrush *brush, const TsPoint *points, size_t count,
                      size_t stride, TsColour colour)
{
    double area = map->panel.width * map->panel.height * pow(map->style->zoom, 2);
    double gap = sqrt(area / (double)MAX(count, 1));
    double radius = ts_map_line_width(map, CLAMP(0.11 * gap, 0.75, 2.6));
    bool is_line = ts_figure_shape(map->figure)->dim == 1;
    g_autofree uint8_t *taken = g_malloc0((size_t)brush->width * brush->height);
    ts_brush_set_width(brush, ts_map_line_width(map, 1.6));
    for (size_t i = 0; i < count && !ts_task_cancelled(map->task); i++) {
        TsPoint dot = ts_map_to_pixel(map, *(const TsPoint *)((const double *)points + i * stride));
        if (!(dot.x >= 0 && dot.y >= 0 && dot.x < brush->width && dot.y < brush->height))
            continue;
        uint8_t *pixel = &taken[(size_t)dot.y * brush->width + (size_t)dot.x];
        if (!*pixel && is_line)
            ts_brush_segment(brush, (TsPoint){dot.x, 0}, (TsPoint){dot.x, brush->height});
        else if (!*pixel)
            ts_brush_disc(brush, dot, radius);
        *pixel = 1;
    }
    (is_line ? ts_brush_stroke : ts_brush_fill)(brush, colour, 1);
}

static void draw_sources(const TsMap *map, TsBrush *brush, TsColour colour)
{
    const GArray *sources = map->figure->plane->sources;
    draw_dots(map, brush, (const TsPoint *)sources->data, sources->len, 2, colour);
}

static void draw_outline(const TsMap *map, TsBrush *brush)
{
    const TsPlane *plane = map->figure->plane;
    const TsShape *shape = ts_figure_shape(map->figure);
    TsColour colour = map->is_grey   ? ts_theme(false)->series[1]
                      : map->outline ? map->outline
                                     : map->theme->ink;
    if (plane->outline_is_dots) {
        draw_sources(map, brush, colour);
        return;
    }
    ts_brush_set_width(
        brush,
        ts_map_line_width(map, map->is_grey || map->colour_at || map->has_walls ? 1.3 : 1.7));
    add_plane_lines(map, brush, plane->outline, plane->run_boxes);
    ts_brush_stroke(brush, colour, 1);
    if (shape->dim == 2 && shape->n_points > FEW_POINTS)
        draw_sources(map, brush, colour);
    else if (shape->dim == 2 && shape->n_points > 0)
        draw_dots(map, brush, (const TsPoint *)shape->points, shape->n_points, 3, colour);
}

/* A slice through medial sheets has no branches to follow: each node joins its neighbours. */
static void add_medial_nodes(const TsMap *map, TsBrush *brush, const TsResult *mask)
{
    const TsGrid *grid = &mask->grid;
    const int *axes = map->panel.axes;
    const double *on = mask->fields[TS_FIELD_MEDIAL];
    int width = grid->n[axes[0]], height = grid->n[axes[1]];
    /* A sheet that lies in the slice fills in, unless the cells are large enough to tell apart. */
    double cell = ts_grid_cell(grid) * map->panel.scale[0];
    ts_brush_set_width(brush, CLAMP(1.05 * cell, 1.5, 7) * map->pixel_scale[0]);
    for (int j = 0; j < height; j++) {
        for (int i = 0; i < width; i++) {
            if (!(on[(size_t)j * width + i] > 0.5))
                continue;
            static const int steps[][2] = {{0, 0}, {1, 0}, {0, 1}, {1, 1}, {-1, 1}};
            TsPoint from = {0};
            for (size_t s = 0; s < G_N_ELEMENTS(steps); s++) {
                int x = i + steps[s][0], y = j + steps[s][1];
                if (x < 0 || x >= width || y >= height || !(on[(size_t)y * width + x] > 0.5))
                    continue;
                if (s >= 3 && (on[(size_t)j * width + x] > 0.5 || on[(size_t)y * width + i] > 0.5))
                    continue;
                TsPoint to = ts_map_to_pixel(map, (TsPoint){ts_grid_coordinate(grid, axes[0], x),
                                                            ts_grid_coordinate(grid, axes[1], y)});
                from = s == 0 ? to : from;

                ts_brush_segment(brush, from, to);
            }
        }
    }
}

static void draw_medial(const TsMap *map, TsBrush *brush, const TsMedial *medial)
{
    ts_brush_set_width(brush, ts_map_line_width(map, 1.9));
    if (medial->lines)
        add_plane_lines(map, brush, medial->lines, NULL);
    else
        add_medial_nodes(map, brush, medial->mask);
    ts_brush_stroke(brush, map->is_grey ? ts_theme(false)->series[0] : map->theme->medial, 1);
}

void ts_map_paint_lines(const TsMap *map, cairo_surface_t *image, cairo_t *cr)
{
    const TsStyle *style = map->style;
    TsBrush brush = ts_brush_make(image, cr);
    ts_map_draw_contours(map, &brush);
    if (map->draw_under)
        map->draw_under(map, &brush);
    if (style->show_outline && !map->hides_outline)
        draw_outline(map, &brush);
    if (map->figure->medial && (style->show_medial || ts_view_shows(style->view, TS_SHOWS_MEDIAL)))
        draw_medial(map, &brush, map->figure->medial);
    if (style->show_sources && !ts_view_shows(style->view, TS_SHOWS_SOLID))
        draw_sources(map, &brush, map->theme->sources);
    if (map->draw_over)
        map->draw_over(map, &brush);
    if (style->has_probe)
        ts_map_draw_probe(map, &brush, style->probe);
    ts_brush_clear(&brush);
}
