/* The gradient as arrows. */
#include "render/views/views.h"

static void describe_quiver(TsMap *map)
{
    ts_map_name_gradient(map, _("Gradient"), _("Blurred field’s gradient"));
    ts_scale_sequential(&map->scale, TS_RAMP_ARROW, map->theme->dark, 1, 0);
    map->is_tint = map->inside_only = true;
    map->draw_under = ts_map_draw_arrows;
}

const TsSubject ts_quiver_subject = {TS_PANEL_MAP, describe_quiver, .view = TS_VIEW_QUIVER};

const TsViewInfo ts_quiver_view = {
    .name = "quiver",
    .title = N_("Quiver"),
    .summary = N_("The gradient as arrows"),
    .short_title = N_("Quiver"),
    .key = "4",
    .shows = TS_SHOWS_MAP | TS_SHOWS_TAU | TS_SHOWS_PAIR | TS_SHOWS_GRADIENT | TS_SHOWS_ARROWS,
    .subjects = {&ts_quiver_subject},
};
