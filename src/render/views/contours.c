/* The distance in colour, under its contours. */
#include "render/views/views.h"

const TsSubject ts_distance_subject = {TS_PANEL_MAP, ts_map_describe_distance,
                                       .view = TS_VIEW_CONTOURS};

const TsViewInfo ts_contours_view = {
    .name = "contours",
    .title = N_("Contours"),
    .summary = N_("Contours over the distance"),
    .short_title = N_("Contours"),
    .key = "2",
    .shows = TS_SHOWS_MAP | TS_SHOWS_TAU | TS_SHOWS_PAIR | TS_SHOWS_DISTANCE | TS_SHOWS_CONTOURS,
    .subjects = {&ts_distance_subject},
};
