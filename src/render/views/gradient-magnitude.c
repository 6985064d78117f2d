/* The length of the gradient, in grey. */
#include "render/views/views.h"

static void describe_gradient(TsMap *map)
{
    ts_map_name_gradient(map, _("Gradient magnitude"), _("Blurred field’s slope"));
    ts_scale_sequential(&map->scale, TS_RAMP_GREY, map->theme->dark, 1, 0);
    map->is_rough = map->is_grey = true;
    if (map->uses_s && map->figure->info.tau < 0.2 * ts_grid_cell(&map->layer->grid) &&
        map->figure->info.unresolved == 0)
        ts_map_add_note(map, "%s", _("At this τ the dips are thinner than a cell"));
}

const TsSubject ts_gradient_subject = {TS_PANEL_MAP, describe_gradient,
                                       .view = TS_VIEW_GRADIENT_MAGNITUDE};

const TsViewInfo ts_gradient_magnitude_view = {
    .name = "gradient-magnitude",
    .title = N_("Gradient Magnitude"),
    .summary = N_("The length of the gradient, which dips along the medial axis"),
    .short_title = N_("|∇S|"),
    .key = "5",
    .shows = TS_SHOWS_MAP | TS_SHOWS_TAU | TS_SHOWS_PAIR | TS_SHOWS_GRADIENT,
    .subjects = {&ts_gradient_subject},
};
