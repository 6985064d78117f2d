/* A level set of a volume, or the relief of a flat field. */
#include "render/views/views.h"

static const TsSubject subject = {TS_PANEL_SOLID, .view = TS_VIEW_ISOSURFACE};

const TsViewInfo ts_isosurface_view = {
    .name = "isosurface",
    .title = N_("Isosurface"),
    .summary = N_("An isosurface of a volume, or the relief of a flat field"),
    .short_title = N_("Surface"),
    .key = "6",
    .shows = TS_SHOWS_SOLID | TS_SHOWS_TAU | TS_SHOWS_PAIR | TS_SHOWS_DISTANCE,
    .subjects = {&subject},
    .applies = ts_has_two_axes,
};
