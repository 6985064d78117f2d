/* The medial axis over the distance to the outline. */
#include "render/views/views.h"

#define MOST_CIRCLES 7

/* A few of the largest discs that fit inside, none overlapping another. */
static void draw_inscribed_circles(const TsMap *map, TsBrush *brush)
{
    const TsMedial *medial = map->figure->medial;
    const TsPoint *points = (const TsPoint *)medial->lines->points->data;
    const double *radii = (const double *)medial->radii->data;
    guint chosen[MOST_CIRCLES];
    ts_brush_set_width(brush, ts_map_line_width(map, 0.8));
    for (int n = 0; n < MOST_CIRCLES; n++) {
        double largest = n == 0 ? 0 : 0.2 * radii[chosen[0]];
        chosen[n] = G_MAXUINT;
        for (guint i = 0; i < medial->radii->len; i++) {
            bool better = radii[i] > largest;
            for (int c = 0; better && c < n; c++)
                better =
                    hypot(points[i].x - points[chosen[c]].x, points[i].y - points[chosen[c]].y) >
                    1.1 * (radii[i] + radii[chosen[c]]);
            if (better) {
                chosen[n] = i;
                largest = radii[i];
            }
        }
        if (chosen[n] == G_MAXUINT)
            break;
        ts_map_add_circle(map, brush, points[chosen[n]], largest);
    }
    ts_brush_stroke(brush, map->theme->medial, 0.45);
}

static void describe_medial(TsMap *map)
{
    const TsPlane *plane = map->figure->plane;
    map->inside_only = plane->inside_share > 0;
    ts_map_name(map, _("Medial axis"),
                map->inside_only && !ts_scene_is_filled(plane->scene)
                    ? _("Distance to the outline")
                    : _("Distance to the sources"),
                TS_FIELD_EXACT);
    ts_scale_sequential(&map->scale, TS_RAMP_WARM, map->theme->dark,
                        ts_map_reach(map, map->inside_only), 0);
    /* Only the quieter part of the ramp, so that the axis stands out. */
    const TsScale whole = map->scale;
    for (int step = 0; step < TS_SCALE_STEPS; step++)
        map->scale.table[step] = whole.table[(TS_SCALE_STEPS + 6 * step) / 10];
    if (map->inside_only && map->figure->medial && map->figure->medial->lines)
        map->draw_under = draw_inscribed_circles;
    if (!(ts_fields_of_shape(ts_figure_shape(map->figure)) & TS_FIELD_BIT(TS_FIELD_MEDIAL)))
        ts_map_add_note(map, "%s", _("The medial axis needs two or three dimensions"));
}

static const TsSubject subject = {TS_PANEL_MAP, describe_medial, .view = TS_VIEW_MEDIAL};

const TsViewInfo ts_medial_view = {
    .name = "medial",
    .title = N_("Medial Axis"),
    .summary = N_("The middle of the shape"),
    .key = "8",
    .shows = TS_SHOWS_MAP | TS_SHOWS_MEDIAL,
    .subjects = {&subject},
    .applies = ts_has_two_axes,
};
