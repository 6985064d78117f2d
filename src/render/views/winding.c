/* The winding number, or the degree of a surface. */
#include "render/views/views.h"

static void describe_winding(TsMap *map)
{
    const TsShape *shape = ts_figure_shape(map->figure);
    const TsPlane *plane = map->figure->plane;
    ts_map_name(map, shape->dim == 3 ? _("Topological degree") : _("Winding number"),
                shape->dim == 3 ? _("Degree") : _("Winding number"), TS_FIELD_WINDING);
    ts_scale_winding(&map->scale, map->theme->dark, plane->winding_low, plane->winding_high,
                     shape->closed);
    if (!ts_shape_has_inside(shape)) {
        map->quantity = NULL;
        ts_map_add_note(map, "%s", _("Loose points enclose nothing"));
    }
}

const TsSubject ts_winding_subject = {TS_PANEL_MAP, describe_winding, .view = TS_VIEW_WINDING,
                                      .needs_inside = true, .substitute = &ts_error_subject};

const TsViewInfo ts_winding_view = {
    .name = "winding",
    .title = N_("Winding"),
    .summary = N_("How many times the outline winds around each point"),
    .short_title = N_("Winding"),
    .key = "3",
    .shows = TS_SHOWS_MAP,
    .subjects = {&ts_winding_subject},
    .fields = TS_FIELD_BIT(TS_FIELD_WINDING),
};
