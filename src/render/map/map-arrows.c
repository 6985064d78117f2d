/* The gradient as arrows, on a lattice over the map. */
#include "render/map/map.h"

static void draw_arrow(const TsMap *map, TsBrush *brush, TsPoint middle, TsPoint direction,
                       double length, double spacing, TsColour colour)
{
    double head = MIN(0.36 * spacing, 0.55 * length), wing = 0.42 * head;
    TsPoint tip = {middle.x + direction.x * length / 2, middle.y + direction.y * length / 2};
    TsPoint tail = {2 * middle.x - tip.x, 2 * middle.y - tip.y};
    TsPoint neck = {tip.x - direction.x * head, tip.y - direction.y * head};
    ts_brush_set_width(brush, MAX(ts_map_line_width(map, 0.9), 0.06 * spacing));
    ts_brush_segment(brush, tail, neck);
    ts_brush_stroke(brush, colour, 1);
    ts_brush_triangle(brush,
                      (TsPoint[]){tip,
                                  {neck.x - direction.y * wing, neck.y + direction.x * wing},
                                  {neck.x + direction.y * wing, neck.y - direction.x * wing}});
    ts_brush_fill(brush, colour, 1);
}

static double sample(const TsMap *map, TsField field, const double position[3])
{
    const double *values = map->layer->fields[field];
    return values ? ts_grid_sample(&map->layer->grid, values, position) : 0;
}

void ts_map_draw_arrows(const TsMap *map, TsBrush *brush)
{
    const TsPanel *panel = &map->panel;
    const TsStyle *style = map->style;
    const TsGrid *grid = ts_scene_grid(map->figure->plane->shown);
    bool everywhere = style->arrows_everywhere || map->figure->plane->inside_share < 0.02;
    /* The lattice belongs to the plane and changes in steps, so arrows move with a pan or zoom. */
    double zoom = style->zoom / exp2(round(2 * log2(style->zoom)) / 2);
    double room = CLAMP(sqrt(MAX(panel->width, panel->height) / 560), 0.6, 1.2);
    double spacing = MAX(style->arrow_spacing, 4) * zoom * room * (everywhere ? 1.25 : 1);

    double anchor[3];
    for (int axis = 0; axis < 3; axis++)
        anchor[axis] = ts_grid_coordinate(grid, axis, (grid->n[axis] - 1) / 2.0);
    TsPoint start = ts_panel_to_picture(panel, anchor);
    start.x = fmod(start.x - panel->x, spacing) - spacing;
    start.y = fmod(start.y - panel->y, spacing) - spacing;
    int columns = (int)(panel->width / spacing) + 4, rows = (int)(panel->height / spacing) + 4;

    for (int i = 0; i < columns * rows && !ts_task_cancelled(map->task); i++) {
        int row = i / columns;
        double x = start.x + i % columns * spacing, y = start.y + row * spacing, position[3];
        ts_panel_to_input(panel, panel->x + x, panel->y + y, position);
        for (int axis = 0; axis < 3; axis++)
            if (grid->n[axis] == 1)
                position[axis] = grid->origin[axis];
        if (!everywhere && !(sample(map, TS_FIELD_INSIDE, position) > 0.5))
            continue;
        double across = sample(map, ts_style_gradient(style, panel->axes[0]), position);
        double down = sample(map, ts_style_gradient(style, panel->axes[1]), position);
        double size = sqrt(across * across + down * down);
        if (!(size > 1e-6))
            continue;
        double length =
            map->is_vector
                ? hypot(size, sample(map, TS_FIELD_SMOOTH_GRAD_X + map->figure->plane->choice.axis,
                                     position))
                : sample(map, map->field, position);
        double pixels = spacing * map->pixel_scale[0];
        draw_arrow(map, brush, (TsPoint){x * map->pixel_scale[0], y * map->pixel_scale[1]},
                   (TsPoint){across / size, copysign(1, panel->scale[1]) * down / size},
                   pixels * (0.35 + 0.55 * MIN(size, 1)), pixels,
                   ts_scale_colour(&map->scale, (float)length));
    }
}
