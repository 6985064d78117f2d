/* The error at every τ, under its bound τ·log K. */
#include "render/views/views.h"

static TsPlot *graph_error_curve(const TsFigure *figure, G_GNUC_UNUSED const TsStyle *style)
{
    const TsErrorCurve *curve = figure->error_curve;
    size_t n_sources = ts_scene_source_count(figure->plane->scene);
    double cell = ts_scene_cell(figure->plane->scene);
    double ends[2] = {TS_MIN_TAU_CELLS * cell, TS_MAX_TAU_CELLS * cell};
    double bound[2] = {ends[0] * log((double)n_sources), ends[1] * log((double)n_sources)};

    TsPlot *plot = ts_plot_of_lengths(figure, _("Error against τ"), "τ", "R − S");
    /* One source gives no error at all, which a logarithmic axis cannot show. */
    ts_plot_set_log(plot, true, n_sources > 1);
    ts_plot_set_x_range(plot, ends[0] / 1.6, ends[1] * 1.6);
    if (n_sources > 1)
        ts_plot_set_y_range(plot, 1e-6 * cell, 3 * bound[1]);
    else
        ts_plot_set_y_range(plot, -cell, cell);
    size_t count = curve ? TS_CURVE_POINTS : 0;
    ts_plot_add(plot, TS_SERIES_LINE_MARKERS, _("Worst error"), curve ? curve->tau : NULL,
                curve ? curve->worst : NULL, count);
    ts_plot_add(plot, TS_SERIES_LINE_MARKERS, _("Mean error"), curve ? curve->tau : NULL,
                curve ? curve->mean : NULL, count);
    ts_plot_add(plot, TS_SERIES_DASHED, _("Bound τ·log K"), ends, bound, 2);
    const char *units = ts_figure_shape(figure)->frame.units;
    g_autofree char *now =
        g_strdup_printf("τ = %s", ts_label_number(figure->info.tau, 3, units).text);
    ts_plot_add(plot, TS_SERIES_RULE, now, &figure->info.tau, NULL, 1);

    g_autofree char *remark =
        curve && !curve->is_complete
            ? g_strdup_printf(_("K = %zu, measured at %zu of the nodes"), n_sources, curve->n_nodes)
            : g_strdup_printf("K = %zu", n_sources);
    ts_plot_set_remark(plot, remark);
    return plot;
}

static const TsSubject subject = {TS_PANEL_PLOT, .plot = graph_error_curve,
                                  .view = TS_VIEW_ERROR_PLOT};

const TsViewInfo ts_error_plot_view = {
    .name = "error-plot",
    .title = N_("Error Against τ"),
    .summary = N_("The error at every τ, under its bound"),
    .shows = TS_SHOWS_TAU,
    .subjects = {&subject},
    .parts = TS_PART_ERROR_CURVE,
    .own_nodes = true,
};
