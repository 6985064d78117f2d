/* The fronts of a geodesic between the walls, and the path from a start to the goal. */
#include "render/graphics/axes.h"
#include "render/views/views.h"

#define MARKER 5.5      /* its radius, in units */
#define MOST_NAMES 4    /* more starts than this are only marked */
#define FINEST_STEP 1.5 /* in pixels */

static TsPoint in_plane(const TsMap *map, const double position[3])
{
    return (TsPoint){position[map->panel.axes[0]], position[map->panel.axes[1]]};
}

static bool is_in_slice(const TsMap *map, const double position[3])
{
    const TsPlane *plane = map->figure->plane;
    int axis = plane->choice.axis;
    return fabs(position[axis] - map->figure->info.slice_coordinate) <=
           ts_scene_grid(plane->scene)->spacing[axis];
}

static void add_route(const TsMap *map, TsBrush *brush, const TsRoute *route, bool in_slice)
{
    TsPoint pen = ts_map_to_pixel(map, in_plane(map, route->points[0].at));
    for (size_t i = 1; i < route->count; i++) {
        TsPoint next = ts_map_to_pixel(map, in_plane(map, route->points[i].at));
        if (i + 1 < route->count && fabs(next.x - pen.x) + fabs(next.y - pen.y) < FINEST_STEP)
            continue;
        if (is_in_slice(map, route->points[i].at) == in_slice)
            ts_brush_segment(brush, pen, next);
        pen = next;
    }
}

static const TsWaypoint *find_narrowest(const TsRoute *route)
{
    const TsWaypoint *narrowest = route->points;
    for (size_t i = 1; i < route->count; i++)
        narrowest =
            route->points[i].clearance < narrowest->clearance ? &route->points[i] : narrowest;
    return narrowest;
}

static void draw_route(const TsMap *map, TsBrush *brush, const TsRoute *route)
{
    const TsTheme *theme = map->theme;
    const TsWaypoint *narrowest = find_narrowest(route);
    ts_brush_set_width(brush, ts_map_line_width(map, 1.1));
    if (is_in_slice(map, narrowest->at) && isfinite(narrowest->clearance))
        ts_map_add_circle(map, brush, in_plane(map, narrowest->at), narrowest->clearance);
    add_route(map, brush, route, false);
    ts_brush_stroke(brush, theme->path, 0.9);
    for (int pass = 0; pass < 2; pass++) {
        ts_brush_set_width(brush, ts_map_line_width(map, pass == 0 ? 4.6 : 2.4));
        add_route(map, brush, route, true);
        ts_brush_stroke(brush, pass == 0 ? theme->background : theme->path, pass == 0 ? 0.75 : 1);
    }
}

/* A start is a dot, and the goal a ring. Off a volume's slice they are smaller. */
static void draw_end(const TsMap *map, TsBrush *brush, const double position[3], bool is_goal)
{
    double radius = ts_map_line_width(map, is_in_slice(map, position) ? MARKER : 0.65 * MARKER);
    static const double shares[] = {1.3, 1, 0.5};
    for (int ring = 0; ring < 2 + is_goal; ring++) {
        ts_brush_disc(brush, ts_map_to_pixel(map, in_plane(map, position)), shares[ring] * radius);
        ts_brush_fill(brush, ring == 1 ? map->theme->path : map->theme->background, 1);
    }
}

static void draw_journey(const TsMap *map, TsBrush *brush)
{
    const TsJourney *journey = map->figure->journey;
    if (journey->route)
        draw_route(map, brush, journey->route);
    for (int i = 0; i < journey->from.count; i++)
        draw_end(map, brush, journey->from.at[i], false);
    if (journey->to.dim)
        draw_end(map, brush, journey->to.at, true);
}

/* Above its marker, or below if the path comes from above, and within the panel. */
static void name_end(const TsMap *map, cairo_t *cr, const double position[3], bool is_goal)
{
    const TsPanel *panel = &map->panel;
    const TsRoute *route = map->figure->journey->route;
    TsPoint at = ts_panel_to_picture(panel, position);
    if (!(at.x >= panel->x && at.x <= panel->x + panel->width && at.y >= panel->y &&
          at.y <= panel->y + panel->height))
        return;
    bool below = false;
    for (size_t i = 0; route && i < route->count; i++) {
        TsPoint next =
            ts_panel_to_picture(panel, route->points[is_goal ? route->count - 1 - i : i].at);
        below = next.y < at.y - MARKER;
        if (hypot(next.x - at.x, next.y - at.y) > 20)
            break;
    }
    below = at.y < panel->y + 26 || (below && at.y < panel->y + panel->height - 26);
    const char *name = is_goal ? _("Goal") : _("Start");
    double half = ts_text_width(TS_TEXT_TICK, name) / 2 + 6;
    ts_draw_tag(cr, map->theme, fmax(fmin(at.x, panel->x + panel->width - half), panel->x + half),
                at.y + (below ? 17 : -17), name, map->theme->background);
}

static void name_ends(const TsMap *map, cairo_t *cr)
{
    const TsJourney *journey = map->figure->journey;
    for (int i = 0; journey->from.count <= MOST_NAMES && i < journey->from.count; i++)
        name_end(map, cr, journey->from.at[i], false);
    if (journey->to.dim)
        name_end(map, cr, journey->to.at, true);
}

static void explain(TsMap *map, const TsJourney *journey)
{
    const TsFronts *fronts = journey->fronts;
    bool leaves_slice = false;
    for (size_t i = 0; journey->route && i < journey->route->count; i++)
        leaves_slice |= !is_in_slice(map, journey->route->points[i].at);
    if (journey->problem)
        ts_map_add_note(map, "%s", journey->problem);
    else if (leaves_slice)
        ts_map_add_either_note(map, _("The path is thin where it lies off this slice"),
                               _("Thin: off this slice"));
    if (!fronts || journey->is_rough)
        return;
    if (fronts->tau_is_raised)
        ts_map_add_either_note(map,
                               _("τ is raised to one step of the grid, the least it can be here"),
                               _("τ is raised to one step"));
    if (fronts->leaves_some)
        ts_map_add_note(map, "%s",
                        map->theme->dark ? _("Black: no way leads there")
                                         : _("White: no way leads there"));
}

static void describe_geodesic(TsMap *map)
{
    const TsFigure *figure = map->figure;
    const TsJourney *journey = figure->journey;
    const TsRoute *route = journey->route;
    const char *units = ts_figure_shape(figure)->frame.units;
    const char *field = _(ts_field_info(journey->field)->title);
    int digits = journey->is_rough ? 2 : 3;
    g_autofree char *title =
        !route ? g_strdup(field)
               : g_strdup_printf(journey->is_rough ? _("Length ≈ %s, least clearance ≈ %s")
                                                   : _("Length %s, least clearance %s"),
                                 ts_label_number(route->length, digits + 1, units).text,
                                 ts_label_number(route->clearance, digits, units).text);
    bool is_time = ts_scene_has_speed(figure->plane->scene);
    ts_map_name(map, title,
                !journey->fronts ? NULL
                : is_time        ? _("Travel time")
                                 : field,
                TS_FIELD_INSIDE);
    map->length_power = !is_time;
    map->has_walls = true;
    map->fronts = journey->fronts;
    map->draw_over = draw_journey;
    map->write_over = name_ends;
    explain(map, journey);
    if (!map->fronts)
        return;
    double reach = map->style->has_colour_reach && map->style->colour_reach > 0
                       ? map->style->colour_reach
                       : map->fronts->greatest;
    reach = reach > 0 ? reach : ts_scene_cell(figure->plane->scene);
    ts_scale_sequential(&map->scale, TS_RAMP_THICK, map->theme->dark, reach, 0);
    /* A maze is many times longer than it is wide, and has room for more fronts. */
    double across = fmax(map->panel.width, map->panel.height) / fabs(map->panel.scale[0]);
    double lengths = is_time ? 1 : sqrt(CLAMP(reach / (across * map->style->zoom), 1, 4));
    map->contour_field = journey->field;
    if (map->style->contour_count > 0)
        map->contour_step =
            ts_round_step(reach / lengths / map->style->zoom / map->style->contour_count);
}

static const TsSubject subject = {TS_PANEL_MAP, describe_geodesic, .view = TS_VIEW_GEODESIC};

const TsViewInfo ts_geodesic_view = {
    .name = "geodesic",
    .title = N_("Geodesic"),
    .summary = N_("Distance that stays inside the shape, and a path from a start to a goal"),
    .shows = TS_SHOWS_MAP | TS_SHOWS_TAU | TS_SHOWS_PAIR | TS_SHOWS_CONTOURS | TS_SHOWS_GEODESIC,
    .subjects = {&subject},
    .applies = ts_has_objects,
};
