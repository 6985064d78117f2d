/* The views, and what they share. A view is one file that ends in its row. */
#pragma once

#include "render/map/map.h"
#include "render/plot/plot.h"

extern const TsViewInfo TS_VIEW_ROWS;

extern const TsSubject ts_distance_subject, ts_winding_subject, ts_quiver_subject,
    ts_gradient_subject, ts_error_subject;

bool ts_has_two_axes(const TsShape *shape);
bool ts_has_objects(const TsShape *shape);

/* A graph with lengths along both axes. */
TsPlot *ts_plot_of_lengths(const TsFigure *figure, const char *title, const char *across,
                           const char *up);
