/* Each object in a colour of its own, and its territory in a tint of that. */
#include "render/views/views.h"

static TsColour colour_object(const TsMap *map, const double position[3])
{
    double label = ts_label_at(&map->objects, position);
    if (isnan(label))
        return map->theme->background;
    bool inside = label != 0;
    if (!inside && map->style->show_territories)
        label = ts_label_at(&map->territories, position);
    if (label == 0)
        return map->theme->empty;
    TsColour colour = ts_label_colour((uint32_t)label, map->theme->dark);
    return ts_map_weigh_object(map, (uint32_t)label,
                               inside ? colour : ts_mix(map->theme->empty, colour, 44));
}

static void describe_objects(TsMap *map)
{
    guint count = map->figure->census->places->len;
    g_autofree char *title =
        g_strdup_printf(ts_figure_shape(map->figure)->dim == 3
                            ? ngettext("%u object in this slice", "%u objects in this slice", count)
                            : ngettext("%u object", "%u objects", count),
                        count);
    ts_map_name(map, map->style->object ? _("Objects") : title, NULL, TS_FIELD_LABEL);
    ts_map_show_objects(map, colour_object);
}

static const TsSubject subject = {TS_PANEL_MAP, describe_objects, .view = TS_VIEW_OBJECTS};

const TsViewInfo ts_objects_view = {
    .name = "objects",
    .title = N_("Objects"),
    .summary = N_("Each object in its own colour, with its territory and centreline"),
    .shows = TS_SHOWS_MAP | TS_SHOWS_OBJECTS,
    .subjects = {&subject},
    .applies = ts_has_objects,
};
