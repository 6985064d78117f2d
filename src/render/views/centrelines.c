/* A volume's objects as surfaces, with their centrelines showing through. */
#include "render/views/views.h"

static bool has_solid_objects(const TsShape *shape)
{
    return shape->dim == 3 && ts_has_objects(shape);
}

static const TsSubject subject = {TS_PANEL_SOLID, .view = TS_VIEW_CENTRELINES};

const TsViewInfo ts_centrelines_view = {
    .name = "centrelines",
    .title = N_("Centrelines"),
    .summary = N_("The objects in 3D, with their centrelines"),
    .shows = TS_SHOWS_SOLID | TS_SHOWS_OBJECTS,
    .subjects = {&subject},
    .volume_fields = TS_FIELD_BIT(TS_FIELD_LABEL),
    .own_nodes = true,
    .applies = has_solid_objects,
};
