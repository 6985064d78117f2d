#include "render/solid/solid-view.h"

#include "render/graphics/axes.h"
#include "render/map/map.h"
#include "render/solid/solid-raster.h"

#define LABEL_ROOM 46.0
#define LARGEST_PLANE 2400.0 /* pixels */

/* The box as the picture shows it: `eye` projects to units from the panel's corner. */
typedef struct {
    const TsSolid *solid;
    const TsTheme *theme;
    const char *units;
    TsEye eye;
    int up;
    cairo_t *cr;
} Room;

static TsEye aim_eye(const TsSolid *solid, const TsStyle *style, const TsPanel *panel, int up,
                     bool y_down)
{
    /* With the yaw at 0, x runs to the right, unless it is upright. */
    double frame[3][3] = {{0}}; /* rightwards, towards the viewer and upwards */
    frame[0][up == 0] = 1;
    frame[2][up] = 1;
    ts_cross(frame[0], frame[2], frame[1]);
    for (int i = 0; y_down && i < 3; i++)
        frame[i][1] = -frame[i][1];

    /* A relief reads better from higher up; the poles stay where they are. */
    double yaw = style->yaw * G_PI / 180, pitch = style->pitch * G_PI / 180;
    pitch += solid->is_relief ? 0.25 * cos(pitch) : 0;
    TsEye eye = {.centre = {panel->width / 2, panel->height / 2}};
    double half[3], reach = 0;
    for (int axis = 0; axis < 3; axis++) {
        double forward = sin(yaw) * frame[0][axis] + cos(yaw) * frame[1][axis];
        eye.turn[0][axis] = cos(yaw) * frame[0][axis] - sin(yaw) * frame[1][axis];
        eye.turn[1][axis] = sin(pitch) * forward - cos(pitch) * frame[2][axis];
        eye.turn[2][axis] = cos(pitch) * forward + sin(pitch) * frame[2][axis];
        half[axis] = (solid->box.high[axis] - solid->box.low[axis]) * solid->scale[axis] / 2;
        reach = axis == up ? reach : hypot(reach, half[axis]);
    }
    /* The size must not pulse as the box turns, so it allows for every yaw. */
    double usual = ts_style_default().pitch * G_PI / 180;
    double rise = fmax(half[up] * cos(usual) + reach * sin(usual),
                       half[up] * cos(pitch) + reach * fabs(sin(pitch)));
    double across = panel->width / 2 - LABEL_ROOM, down = panel->height / 2 - LABEL_ROOM / 3;
    eye.scale = style->bare ? 0.46 * MIN(panel->width, panel->height) / solid->radius
                            : MAX(MIN(across / reach, down / rise), 1);
    eye.scale *= CLAMP(style->orbit_zoom, TS_MIN_ZOOM, TS_MAX_ORBIT_ZOOM);
    eye.centre[1] -= style->bare ? 0 : LABEL_ROOM / 4;
    return eye;
}

/* A point of the box, given by shares from 0 to 1 along the axes. */
static TsPoint locate(const Room *room, const double shares[3])
{
    const TsBounds *box = &room->solid->box;
    double position[3];
    float placed[3], seen[3];
    for (int axis = 0; axis < 3; axis++)
        position[axis] = box->low[axis] + shares[axis] * (box->high[axis] - box->low[axis]);
    ts_solid_place(room->solid, position, placed);
    ts_eye_project(&room->eye, placed, seen);
    return (TsPoint){seen[0], seen[1]};
}

static TsTicks ticks_along(const Room *room, int axis)
{
    const TsSolid *solid = room->solid;
    double length = (solid->box.high[axis] - solid->box.low[axis]) * solid->scale[axis] *
                    room->eye.scale * hypot(room->eye.turn[0][axis], room->eye.turn[1][axis]);
    if (length < 36)
        return (TsTicks){0};
    return ts_ticks_linear(solid->box.low[axis], solid->box.high[axis], length / 70);
}

/* Adds the line through `shares` that crosses the box along an axis. */
static void add_crossing(const Room *room, const double shares[3], int axis)
{
    double end[3] = {shares[0], shares[1], shares[2]};
    cairo_new_sub_path(room->cr);
    for (int i = 0; i < 2; i++) {
        end[axis] = i;
        TsPoint point = locate(room, end);
        cairo_line_to(room->cr, point.x, point.y);
    }
}

/* The three far walls, ruled at the ticks. */
static void draw_walls(const Room *room)
{
    cairo_set_line_width(room->cr, 0.8);
    for (int edges = 0; edges < 2; edges++) {
        for (int along = 0; along < 3; along++) {
            TsTicks ticks =
                edges ? (TsTicks){.count = 2, .positions = {0, 1}} : ticks_along(room, along);
            for (int i = 0; i < 2 * ticks.count; i++) {
                int wall = (along + 1 + i % 2) % 3;
                double shares[3] = {0};
                shares[wall] = room->eye.turn[2][wall] < 0;
                shares[along] = ticks.positions[i / 2];
                add_crossing(room, shares, 3 - along - wall);
            }
        }
        ts_set_colour(room->cr, ts_mix(room->theme->grid, room->theme->muted, edges ? 90 : 0), 1);
        cairo_stroke(room->cr);
    }
}

/* Labels go on an edge of the box's silhouette: the left one if upright, else the lower one. */
static void draw_labels(const Room *room, int axis, const char *name)
{
    TsTicks ticks = ticks_along(room, axis);
    if (ticks.count == 0)
        return;
    double dx = room->eye.turn[0][axis], dy = room->eye.turn[1][axis], length = hypot(dx, dy);
    TsPoint out = {-dy / length, dx / length};
    if (axis == room->up || fabs(out.y) < 1e-6 ? out.x > 0 : out.y < 0)
        out = (TsPoint){-out.x, -out.y};
    double shares[3], widest = 0;
    for (int other = 0; other < 3; other++)
        shares[other] = room->eye.turn[0][other] * out.x + room->eye.turn[1][other] * out.y > 0;

    cairo_t *cr = room->cr;
    ts_set_colour(cr, room->theme->muted, 1);
    add_crossing(room, shares, axis);
    cairo_stroke(cr);
    for (int i = 0; i < ticks.count; i++) {
        shares[axis] = ticks.positions[i];
        TsPoint at = locate(room, shares);
        cairo_move_to(cr, at.x, at.y);
        cairo_rel_line_to(cr, 4 * out.x, 4 * out.y);
        cairo_stroke(cr);
        /* At a corner, a label would run into those of the next axis. */
        if (fabs(ticks.positions[i] - 0.5) > 0.47)
            continue;
        double gap = 7 + 6 * fabs(out.y);
        ts_text_draw(cr, TS_TEXT_TICK, ticks.labels[i].text, at.x + gap * out.x, at.y + gap * out.y,
                     0.5 - out.x / 2, INFINITY);
        widest = fmax(widest, ts_text_width(TS_TEXT_TICK, ticks.labels[i].text));
    }
    shares[axis] = 0.5;
    TsPoint at = locate(room, shares);
    double gap = 19 + 12 * fabs(out.y) + widest * fabs(out.x);
    bool upright = fabs(out.x) > 0.97;
    g_autofree char *title = ts_axis_title(name, room->units, 1, &ticks);
    ts_set_colour(cr, room->theme->ink, 1);
    ts_text_draw(cr, upright ? TS_TEXT_UPRIGHT : TS_TEXT_LABEL, title, at.x + gap * out.x,
                 at.y + gap * out.y, upright ? 0.5 : 0.5 - out.x / 2, INFINITY);
}

/* Paints the slice as its own view would, at about the size that it has in the picture. */
static TsMap *paint_plane(const TsFigure *figure, const TsStyle *flat, TsSolidScene *scene,
                          double pixel_scale, TsTask *task)
{
    const TsGrid *grid = ts_scene_grid(figure->plane->shown);
    const int *axes = figure->plane->axes;
    double size[2];
    for (int i = 0; i < 2; i++)
        size[i] = grid->n[axes[i]] * grid->spacing[axes[i]] * scene->solid->scale[axes[i]] *
                  scene->eye.scale / pixel_scale;
    double fineness = MIN(MAX(1.5, pixel_scale), LARGEST_PLANE / MAX(size[0], size[1]));
    double shrink = MIN(1, fineness); /* a huge plane has fewer units, so that lines stay visible */
    TsPanel panel = ts_panel_of_plane(figure, size[0] * shrink, size[1] * shrink);
    TsMap *map = ts_map_new(figure, flat, ts_map_describe_distance, &panel, task);
    map->layer = figure->result;
    scene->plane = cairo_image_surface_create(CAIRO_FORMAT_RGB24, 2 + (int)(size[0] * fineness),
                                              2 + (int)(size[1] * fineness));
    ts_map_paint_colours(map, scene->plane);
    ts_map_paint_lines(map, scene->plane, NULL);
    for (int i = 0; i < 3; i++) {
        double position[3];
        ts_panel_to_input(&panel, i == 1 ? panel.width : 0, i == 2 ? panel.height : 0, position);
        ts_solid_place(scene->solid, position, scene->plane_corners[i]);
    }
    return map;
}

static TsMap *colour_relief(const TsFigure *figure, TsStyle *flat, TsSolidScene *scene)
{
    flat->distance_field = scene->solid->field;
    TsPanel panel = ts_panel_of_plane(figure, 500, 500);
    TsMap *map = ts_map_new(figure, flat, ts_map_describe_distance, &panel, NULL);
    map->shows_depth &= scene->solid->field == TS_FIELD_DISTANCE;
    scene->heights = &map->scale;
    scene->depths = map->shows_depth ? &map->depth : NULL;
    scene->contour_step = map->contour_step;
    scene->back = map->theme->ink;
    return map;
}

static void choose_materials(const TsFigure *figure, const TsStyle *style, TsSolidScene *scene,
                             double pixel_scale)
{
    const TsSolid *solid = scene->solid;
    double cell = ts_scene_cell(figure->plane->scene) * solid->scale[0] * scene->eye.scale;
    bool see_through = false;
    if (style->show_interior && solid->interior) {
        scene->beads[0] = (TsBeads){
            solid->interior, MAX(0.3 * solid->interior_spacing * scene->eye.scale, pixel_scale),
            0xff3d9be0, false};
        see_through = true;
    }
    if (style->show_sources && solid->sources && solid->sources->len > 0) {
        double fewness = MIN(2.5, 60 / sqrt(solid->sources->len));
        scene->beads[1] = (TsBeads){
            solid->sources, MAX(0.3 * cell, MAX(0.7, fewness) * pixel_scale), 0xffe8488c, false};
        see_through = !solid->is_relief;
    } else if (solid->is_relief && style->show_outline) {
        scene->beads[1] =
            (TsBeads){solid->sources, 1.1 * pixel_scale, ts_theme(style->dark)->ink, true};
    }
    if (style->show_centrelines && solid->centrelines)
        scene->beads[2] =
            (TsBeads){solid->centrelines, MAX(TS_CENTRELINE_RADIUS * scene->eye.scale, pixel_scale),
                      style->dark ? 0xffffffff : 0xff4a2a80, false};
    scene->chosen = style->object;
    scene->front = 0xfff6c48c;
    scene->back = 0xffb9b3ae;
    scene->surface_opacity = !style->show_surface && !solid->is_relief ? 0
                             : see_through                             ? 0.3
                             : scene->beads[2].points                  ? 0.55
                                                                       : 1;
    scene->plane_opacity = 0.55;
}

static char *compose_title(const Room *room, const TsStyle *style, const TsMap *map)
{
    const TsSolid *solid = room->solid;
    if (solid->is_relief)
        return g_strdup(map->title);
    if (solid->of_objects && solid->object)
        return g_strdup_printf(_("Object %u"), solid->object);
    if (ts_view_shows(style->view, TS_SHOWS_OBJECTS))
        return g_strdup(style->show_centrelines ? _("Objects and their centrelines")
                                                : _("Objects"));
    if (!style->show_surface && style->show_interior)
        return g_strdup(_("Nodes inside the surface"));
    if (!solid->source)
        return g_strdup(_("Isosurface"));
    const char *field = _(ts_field_info(solid->field)->title);
    return style->show_surface ? g_strdup_printf(_("%s: isosurface at %s"), field,
                                                 ts_label_number(solid->level, 3, room->units).text)
                               : g_strdup(field);
}

static void draw_heading(const TsFigure *figure, const TsStyle *style, const Room *room,
                         const TsPanel *panel, const TsTrim *trim, const TsMap *map)
{
    const TsSolid *solid = room->solid;
    cairo_rectangle_t box = ts_panel_box(panel);
    char remark[96];
    bool uses_tau = ts_style_follows_tau(style);
    ts_describe_setting(figure, uses_tau, map != NULL, remark, sizeof remark);

    g_autofree char *title = compose_title(room, style, map);
    ts_draw_title(room->cr, room->theme, &box, title, remark, 0);
    g_autofree char *absence = g_strdup_printf(_("There is no object %u"), style->object);
    if (ts_solid_lacks(solid, style->object))
        ts_draw_note(room->cr, room->theme, &box, 0, absence);
    else if (solid->source && solid->n_triangles == 0)
        ts_draw_note(room->cr, room->theme, &box, 0,
                     solid->of_objects ? _("No node is inside the outline")
                                       : _("The field does not cross this level"));
    else if (solid->is_cut && style->show_surface)
        ts_draw_note(room->cr, room->theme, &box, 0,
                     _("The edge of the grid cuts the surface open"));
    if (solid->is_relief && solid->field != solid->asked)
        ts_draw_note(room->cr, room->theme, &box, 0,
                     _("At this τ the signed distance is mostly 0, so this is S itself"));
    else if (solid->is_relief && map && map->n_notes > 0 && solid->field != TS_FIELD_SIGNED)
        ts_draw_note(room->cr, room->theme, &box, 0, map->notes[0]);
    if (map && trim->bar) {
        box.y += 0.2 * box.height;
        box.height *= 0.6;
        ts_map_draw_bars(map, &box, room->cr);
    }
}

void ts_solid_view_draw(const TsFigure *figure, const TsStyle *style, const TsPanel *panel,
                        const TsTrim *trim, cairo_t *cr, TsTask *task)
{
    cairo_rectangle_t box = ts_panel_box(panel);
    cairo_surface_t *image = ts_image_for_box(cr, &box, CAIRO_FORMAT_ARGB32);
    if (!image)
        return;
    TsSolid empty;
    if (!figure->solid) {
        TsGrid grid = ts_figure_volume_grid(figure);
        empty = ts_solid_empty(figure->plane->scene, &grid);
    }
    const TsSolid *solid = figure->solid ? figure->solid : &empty;
    const TsFrame *frame = &ts_figure_shape(figure)->frame;
    int up = style->up_axis < 0 || solid->is_relief ? solid->up_axis : style->up_axis;
    Room room = {solid,        ts_theme(style->dark),
                 frame->units, aim_eye(solid, style, panel, up, frame->y_down),
                 up,           cr};

    double pixel_scale = cairo_image_surface_get_width(image) / box.width;
    TsSolidScene scene = {.solid = solid, .eye = room.eye};
    scene.eye.scale *= pixel_scale;
    scene.eye.centre[0] *= pixel_scale;
    scene.eye.centre[1] *= pixel_scale;
    choose_materials(figure, style, &scene, pixel_scale);
    TsStyle flat = *style;
    flat.zoom = 1;
    g_autofree TsMap *map = NULL;
    if (solid->is_relief)
        map = colour_relief(figure, &flat, &scene);
    else if (!ts_view_shows(style->view, TS_SHOWS_OBJECTS) &&
             ((style->show_slice_plane && !style->bare) || !figure->solid))
        map = paint_plane(figure, &flat, &scene, pixel_scale, task);
    ts_solid_rasterise(&scene, image, task);

    cairo_save(cr);
    cairo_rectangle(cr, box.x - 14, box.y, box.width + 14, box.height + 10);
    cairo_clip(cr);
    cairo_translate(cr, box.x, box.y);
    if (!style->bare)
        draw_walls(&room);
    ts_draw_image(cr, image, &(cairo_rectangle_t){0, 0, box.width, box.height});
    for (int axis = 0; axis < 3 && !style->bare; axis++) {
        char name[] = {"xyz"[axis], '\0'};
        draw_labels(&room, axis, scene.heights && map && axis == 2 ? map->quantity : name);
    }
    cairo_restore(cr);
    if (!style->bare)
        draw_heading(figure, style, &room, panel, trim, map);
    cairo_surface_destroy(scene.plane);
    cairo_surface_destroy(image);
}
