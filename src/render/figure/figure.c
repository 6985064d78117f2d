#include "render/figure/figure.h"

TsFigure *ts_figure_clone(const TsFigure *figure)
{
    TsFigure *clone = g_atomic_rc_box_new(TsFigure);
    *clone = *figure;
    ts_share(clone->plane);
    ts_share(clone->second);
    ts_share_result(clone->result);
    ts_share_result(clone->detail);
    ts_share_result(clone->volume);
    ts_share(clone->medial);
    ts_share(clone->solid);
    ts_share(clone->error_curve);
    ts_share(clone->histograms);
    ts_share(clone->comparison);
    ts_share(clone->census);
    ts_share(clone->centrelines);
    ts_share(clone->journey);
    if (clone->image)
        g_object_ref(clone->image);
    return clone;
}

TsFigure *ts_figure_with_image(const TsFigure *figure, TsImage *image)
{
    TsFigure *clone = ts_figure_clone(figure);
    g_set_object(&clone->image, image);
    return clone;
}

TsFigure *ts_figure_ref(TsFigure *figure)
{
    return g_atomic_rc_box_acquire(figure);
}

static void figure_clear(void *data)
{
    TsFigure *figure = data;
    ts_plane_unref(figure->plane);
    ts_result_unref(figure->result);
    ts_result_unref(figure->detail);
    ts_result_unref(figure->volume);
    ts_solid_unref(figure->solid);
    ts_medial_unref(figure->medial);
    ts_figure_unref(figure->second);
    ts_census_unref(figure->census);
    ts_centrelines_unref(figure->centrelines);
    ts_journey_unref(figure->journey);
    g_clear_object(&figure->image);
    g_clear_pointer(&figure->error_curve, g_atomic_rc_box_release);
    g_clear_pointer(&figure->histograms, g_atomic_rc_box_release);
    g_clear_pointer(&figure->comparison, g_atomic_rc_box_release);
}

void ts_figure_unref(TsFigure *figure)
{
    if (figure)
        g_atomic_rc_box_release_full(figure, figure_clear);
}

TsResult *ts_figure_result(const TsFigure *figure)
{
    return figure->result;
}

const TsFigureInfo *ts_figure_info(const TsFigure *figure)
{
    return &figure->info;
}

const TsFigure *ts_figure_of_panel(const TsFigure *figure, const TsPanel *panel)
{
    return panel->is_second && figure->second ? figure->second : figure;
}

const TsJourney *ts_figure_journey(const TsFigure *figure)
{
    return figure->journey;
}
