/* The diameter of the largest ball that fits at each place of each object. */
#include "render/views/views.h"

static bool is_of_object(const TsMap *map, size_t node, double label)
{
    return map->figure->result->fields[TS_FIELD_LABEL][node] == label;
}

static TsColour colour_thickness(const TsMap *map, const double position[3])
{
    double label = ts_label_at(&map->objects, position);
    if (!(label > 0))
        return isnan(label) ? map->theme->background : map->theme->empty;
    double thickness = ts_map_blend(map, position, is_of_object, label);
    return ts_map_weigh_object(map, (uint32_t)label,
                               ts_scale_colour(&map->scale, (float)thickness));
}

static void describe_thickness(TsMap *map)
{
    const TsFigure *figure = map->figure;
    ts_map_name(map, _("Thickness"), _("Thickness"), TS_FIELD_THICKNESS);
    ts_scale_sequential(&map->scale, TS_RAMP_THICK, map->theme->dark,
                        fmax(figure->census->thickest, ts_scene_cell(figure->plane->scene)), 0);
    ts_map_show_objects(map, colour_thickness);
}

static const TsSubject subject = {TS_PANEL_MAP, describe_thickness, .view = TS_VIEW_THICKNESS};

const TsViewInfo ts_thickness_view = {
    .name = "thickness",
    .title = N_("Thickness"),
    .summary = N_("The diameter of the largest ball that fits at each place"),
    .shows = TS_SHOWS_MAP | TS_SHOWS_OBJECTS,
    .subjects = {&subject},
    .fields = TS_FIELD_BIT(TS_FIELD_THICKNESS),
    .applies = ts_has_objects,
};
