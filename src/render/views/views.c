/* The one table of views. */
#include "render/views/views.h"

static const TsViewInfo *const views[TS_N_VIEWS] = {
    [TS_VIEW_OVERVIEW] = &ts_overview_view,
    [TS_VIEW_CONTOURS] = &ts_contours_view,
    [TS_VIEW_WINDING] = &ts_winding_view,
    [TS_VIEW_QUIVER] = &ts_quiver_view,
    [TS_VIEW_GRADIENT_MAGNITUDE] = &ts_gradient_magnitude_view,
    [TS_VIEW_CURVATURE] = &ts_curvature_view,
    [TS_VIEW_MEDIAL] = &ts_medial_view,
    [TS_VIEW_COMPARE] = &ts_compare_view,
    [TS_VIEW_HISTOGRAMS] = &ts_histograms_view,
    [TS_VIEW_ISOSURFACE] = &ts_isosurface_view,
    [TS_VIEW_ERROR_PLOT] = &ts_error_plot_view,
    [TS_VIEW_PROFILE] = &ts_profile_view,
    [TS_VIEW_IMAGE] = &ts_image_view,
    [TS_VIEW_OBJECTS] = &ts_objects_view,
    [TS_VIEW_THICKNESS] = &ts_thickness_view,
    [TS_VIEW_CENTRELINES] = &ts_centrelines_view,
};

const TsViewInfo *ts_view_info(TsView view)
{
    return views[view];
}

bool ts_view_shows(TsView view, unsigned shows)
{
    return views[view]->shows & shows;
}

bool ts_view_applies(TsView view, const TsShape *shape)
{
    return !views[view]->applies || !shape || views[view]->applies(shape);
}

bool ts_has_two_axes(const TsShape *shape)
{
    return shape->dim > 1;
}

bool ts_has_objects(const TsShape *shape)
{
    return shape->dim > 1 && ts_shape_has_inside(shape);
}

TsPlot *ts_plot_of_lengths(const TsFigure *figure, const char *title, const char *across,
                           const char *up)
{
    g_autofree char *x_label = ts_axis_title(across, ts_length_unit(figure), 1, &(TsTicks){0});
    g_autofree char *y_label = ts_axis_title(up, ts_length_unit(figure), 1, &(TsTicks){0});
    return ts_plot_new(title, x_label, y_label);
}
