/* The one table of views. */
#include "render/views/views.h"

static const TsViewInfo *const views[TS_N_VIEWS] = {TS_VIEW_POINTERS};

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
