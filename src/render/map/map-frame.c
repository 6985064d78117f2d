/* What surrounds a map and explains it. */
#include "render/graphics/axes.h"
#include "render/map/map.h"

#define DEPTH_SHARE 0.3 /* of the colour bars' height */
#define BETWEEN_BARS 16.0

static void draw_map_axes(cairo_t *cr, const TsMap *map, const TsTrim *trim)
{
    const TsPanel *panel = &map->panel;
    cairo_rectangle_t box = ts_panel_box(panel);
    const TsShape *shape = ts_figure_shape(map->figure);
    for (int i = 0; i < MIN(shape->dim, 2); i++) {
        int axis = panel->axes[i];
        /* From left to right, or from bottom to top. */
        double half = (i == 0 ? box.width : -box.height) / 2 / panel->scale[i];
        TsTicks ticks = ts_ticks_linear(panel->centre[axis] - half, panel->centre[axis] + half,
                                        i == 0 ? box.width / 66 : box.height / 56);
        char name[] = {"xyz"[axis], '\0'};
        g_autofree char *title = ts_axis_title(name, shape->frame.units, 1, &ticks);
        if (i == 0)
            ts_draw_x_axis(cr, map->theme, &box, &ticks, trim->labels_below ? title : NULL);
        else
            ts_draw_y_axis(cr, map->theme, &box, &ticks, trim->labels_left ? title : NULL);
    }
}

void ts_map_draw_bars(const TsMap *map, const cairo_rectangle_t *box, cairo_t *cr)
{
    const char *unit = ts_length_unit(map->figure);
    cairo_rectangle_t upper = *box, lower = *box;
    if (map->shows_depth && box->height > 5 * BETWEEN_BARS) {
        lower.height = round(DEPTH_SHARE * box->height);
        lower.y += box->height - lower.height;
        upper.height -= lower.height + BETWEEN_BARS;
        ts_draw_colour_bar(cr, map->theme, &lower, &map->depth, "S < 0", unit, lower.height > 70);
    }
    ts_draw_colour_bar(cr, map->theme, &upper, &map->scale, map->quantity, unit, map->length_power);
}

/* An arrow towards the grid if none of it is in view, else NULL. */
static const char *way_to_grid(const TsMap *map)
{
    static const char *const arrows[3][3] = {{"↖", "↑", "↗"}, {"←", NULL, "→"}, {"↙", "↓", "↘"}};
    const TsGrid *grid = &map->figure->result->grid;
    const TsPanel *panel = &map->panel;
    int sides[2] = {1, 1};
    for (int i = 0; i < MIN(grid->dim, 2); i++) {
        int axis = panel->axes[i];
        double middle = ts_grid_coordinate(grid, axis, (grid->n[axis] - 1) / 2.0);
        double offset = (middle - panel->centre[axis]) * panel->scale[i];
        double length = grid->n[axis] * grid->spacing[axis] * fabs(panel->scale[i]);
        if (2 * fabs(offset) >= length + (i == 0 ? panel->width : panel->height))
            sides[i] = offset < 0 ? 0 : 2;
    }
    return arrows[sides[1]][sides[0]];
}

void ts_map_decorate(const TsMap *map, const TsTrim *trim, cairo_t *cr)
{
    cairo_rectangle_t box = ts_panel_box(&map->panel);
    if (map->write_over)
        map->write_over(map, cr);
    ts_draw_frame(cr, map->theme, &box);
    draw_map_axes(cr, map, trim);
    ts_draw_title(cr, map->theme, &box, map->title, *map->remark ? map->remark : NULL,
                  trim->overhang);
    if (map->quantity && trim->bar)
        ts_map_draw_bars(map, &box, cr);
    const char *way = way_to_grid(map);
    if (way) {
        g_autofree char *hint =
            g_strdup_printf(_("The grid is out of view %s Zoom to fit to bring it back"), way);
        ts_draw_note(cr, map->theme, &box, fmax(box.height / 2 - 12, 0), hint);
    }
    double rise = 0;
    for (int i = 0; i < map->n_notes && !way; i++)
        rise = ts_draw_note(cr, map->theme, &box, rise, map->notes[i]);
}
