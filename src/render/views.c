/* The one table of views. */
#include "render/render.h"

static bool has_two_axes(const TsShape *shape)
{
    return shape->dim > 1;
}

#define FLAT (TS_SHOWS_MAP | TS_SHOWS_TAU)

/* clang-format off */
static const TsViewInfo views[TS_N_VIEWS] = {
    [TS_VIEW_OVERVIEW] = {"overview", N_("Overview"), N_("The next four views together"),
        N_("Overview"), "1",
        FLAT | TS_SHOWS_DISTANCE | TS_SHOWS_CONTOURS | TS_SHOWS_GRADIENT | TS_SHOWS_ARROWS},
    [TS_VIEW_CONTOURS] = {"contours", N_("Contours"), N_("Contours over the distance"),
        N_("Contours"), "2", FLAT | TS_SHOWS_DISTANCE | TS_SHOWS_CONTOURS},
    [TS_VIEW_WINDING] = {"winding", N_("Winding"),
        N_("How many times the outline winds around each point"), N_("Winding"), "3", TS_SHOWS_MAP},
    [TS_VIEW_QUIVER] = {"quiver", N_("Quiver"), N_("The gradient as arrows"), N_("Quiver"), "4",
        FLAT | TS_SHOWS_GRADIENT | TS_SHOWS_ARROWS},
    [TS_VIEW_GRADIENT_MAGNITUDE] = {"gradient-magnitude", N_("Gradient Magnitude"),
        N_("The length of the gradient, which dips along the medial axis"), N_("|∇S|"), "5",
        FLAT | TS_SHOWS_GRADIENT},
    [TS_VIEW_CURVATURE] = {"curvature", N_("Curvature"), N_("How sharply the field bends"), NULL,
        "7", FLAT | TS_SHOWS_CURVATURE},
    [TS_VIEW_MEDIAL] = {"medial", N_("Medial Axis"), N_("The middle of the shape"), NULL, "8",
        TS_SHOWS_MAP | TS_SHOWS_MEDIAL, has_two_axes},
    [TS_VIEW_COMPARE] = {"compare", N_("Compare"),
        N_("The convolution and fast sweeping against the exact distance"), NULL, "9",
        FLAT | TS_SHOWS_CONTOURS | TS_SHOWS_METHODS},
    [TS_VIEW_HISTOGRAMS] = {"histograms", N_("Histograms"),
        N_("Nodes counted by gradient and by winding number"), NULL, NULL, TS_SHOWS_TAU},
    [TS_VIEW_ISOSURFACE] = {"isosurface", N_("Isosurface"),
        N_("An isosurface of a volume, or the relief of a flat field"), N_("Surface"), "6",
        TS_SHOWS_SOLID | TS_SHOWS_DISTANCE | TS_SHOWS_TAU, has_two_axes},
    [TS_VIEW_ERROR_PLOT] = {"error-plot", N_("Error Against τ"),
        N_("The error at every τ, under its bound"), NULL, NULL, TS_SHOWS_TAU},
    [TS_VIEW_PROFILE] = {"profile", N_("Profile"), N_("The distance along a line"), NULL, NULL,
        FLAT | TS_SHOWS_DISTANCE | TS_SHOWS_CONTOURS | TS_SHOWS_PROFILE},
};
/* clang-format on */

const TsViewInfo *ts_view_info(TsView view)
{
    return &views[view];
}

bool ts_view_shows(TsView view, unsigned shows)
{
    return ts_view_info(view)->shows & shows;
}

bool ts_view_applies(TsView view, const TsShape *shape)
{
    const TsViewInfo *info = ts_view_info(view);
    return !info->applies || !shape || info->applies(shape);
}
