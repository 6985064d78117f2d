/* The four chief maps together. */
#include "render/views/views.h"

const TsViewInfo ts_overview_view = {
    .name = "overview",
    .title = N_("Overview"),
    .summary = N_("The next four views together"),
    .short_title = N_("Overview"),
    .key = "1",
    .shows = TS_SHOWS_MAP | TS_SHOWS_TAU | TS_SHOWS_PAIR | TS_SHOWS_DISTANCE | TS_SHOWS_CONTOURS |
             TS_SHOWS_GRADIENT | TS_SHOWS_ARROWS,
    .subjects = {&ts_distance_subject, &ts_winding_subject, &ts_quiver_subject,
                 &ts_gradient_subject},
    .fields = TS_FIELD_BIT(TS_FIELD_WINDING),
};
