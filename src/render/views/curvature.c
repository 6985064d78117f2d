/* A curvature or a second derivative of S. */
#include "render/views/views.h"

static void describe_curvature(TsMap *map)
{
    TsField field = map->style->curvature_field;
    const TsFieldInfo *info = ts_field_info(field);
    ts_map_name(map, _(info->title), _(info->title), field);
    /* Curvature runs from about 1/R far away to 1/τ on the ridges, hence the logarithmic scale. */
    double cell = ts_scene_cell(map->figure->plane->scene);
    double reach = fmax(ts_map_farthest(map), 10 * cell);
    double high = pow(cell, info->length_power) * (info->length_power == -2 ? 0.1 : 1);
    ts_scale_diverging(&map->scale, map->theme->dark, -high, high,
                       0.5 * pow(reach, info->length_power));
    map->is_rough = map->uses_s = true;
    if (map->figure->info.tau > 0.3 * reach)
        ts_map_add_note(map, "%s", _("At this τ the field is one wide bowl"));
    else if (map->figure->info.tau < 0.3 * cell)
        ts_map_add_either_note(
            map, _("At this τ the grain of the sources shows. Raise it to see the shape"),
            _("At this τ the grain of the sources shows"));
}

static const TsSubject subject = {TS_PANEL_MAP, describe_curvature, .view = TS_VIEW_CURVATURE};

const TsViewInfo ts_curvature_view = {
    .name = "curvature",
    .title = N_("Curvature"),
    .summary = N_("How sharply the field bends"),
    .key = "7",
    .shows = TS_SHOWS_MAP | TS_SHOWS_TAU | TS_SHOWS_PAIR | TS_SHOWS_CURVATURE,
    .subjects = {&subject},
};
