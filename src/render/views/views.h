/* The views, and what they share. A view is one file that ends in its row. */
#pragma once

#include "render/map/map.h"
#include "render/plot/plot.h"

extern const TsViewInfo ts_overview_view, ts_contours_view, ts_winding_view, ts_quiver_view,
    ts_gradient_magnitude_view, ts_curvature_view, ts_medial_view, ts_compare_view,
    ts_histograms_view, ts_isosurface_view, ts_error_plot_view, ts_image_view, ts_objects_view,
    ts_thickness_view, ts_centrelines_view, ts_profile_view;

extern const TsSubject ts_distance_subject, ts_winding_subject, ts_quiver_subject,
    ts_gradient_subject, ts_error_subject;

bool ts_has_two_axes(const TsShape *shape);
bool ts_has_objects(const TsShape *shape);

/* A graph with lengths along both axes. */
TsPlot *ts_plot_of_lengths(const TsFigure *figure, const char *title, const char *across,
                           const char *up);
