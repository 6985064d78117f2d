/* Nodes counted by |∇S| and by winding number. */
#include "render/views/views.h"

static TsPlot *graph_histogram(const TsFigure *figure, bool of_winding)
{
    const TsHistograms *both = figure->histograms;
    const TsHistogram *histogram = of_winding ? &both->winding : &both->gradient;
    const char *winding = ts_figure_shape(figure)->dim == 3 ? _("Degree") : _("Winding number");
    TsPlot *plot =
        ts_plot_new(of_winding ? winding : _("Gradient magnitude"), of_winding ? winding : "|∇S|",
                    both->of_slice ? _("Nodes in the slice") : _("Nodes"));
    double total = 1;
    for (int bin = 0; bin < histogram->count; bin++)
        total += histogram->nodes[bin];
    ts_plot_set_log(plot, false, true);
    ts_plot_set_y_range(plot, 0.5, MAX(2 * total, 100));
    ts_plot_add(plot, TS_SERIES_BARS, NULL, histogram->centres, histogram->nodes, histogram->count);

    char setting[96];
    ts_describe_setting(figure, true, false, setting, sizeof setting);
    TsLabel percent = ts_label_percent(100 * histogram->marked_share);
    g_autofree char *remark = of_winding
                                  ? g_strdup_printf(_("%s within 0.05 of an integer"), percent.text)
                                  : g_strdup_printf(_("%s above 0.9 at %s"), percent.text, setting);
    ts_plot_set_remark(plot, remark);
    return plot;
}

static TsPlot *graph_gradient(const TsFigure *figure, G_GNUC_UNUSED const TsStyle *style)
{
    return graph_histogram(figure, false);
}

static TsPlot *graph_winding(const TsFigure *figure, G_GNUC_UNUSED const TsStyle *style)
{
    return graph_histogram(figure, true);
}

static const TsSubject subjects[] = {
    {TS_PANEL_PLOT, .plot = graph_gradient, .view = TS_VIEW_HISTOGRAMS},
    {TS_PANEL_PLOT, .plot = graph_winding, .view = TS_VIEW_HISTOGRAMS, .needs_inside = true},
};

const TsViewInfo ts_histograms_view = {
    .name = "histograms",
    .title = N_("Histograms"),
    .summary = N_("Nodes counted by gradient and by winding number"),
    .shows = TS_SHOWS_TAU,
    .subjects = {&subjects[0], &subjects[1]},
    .fields = TS_FIELD_BIT(TS_FIELD_GRAD_NORM) | TS_FIELD_BIT(TS_FIELD_WINDING),
    .volume_fields = TS_FIELD_BIT(TS_FIELD_GRAD_NORM) | TS_FIELD_BIT(TS_FIELD_WINDING),
    .parts = TS_PART_HISTOGRAMS,
    .own_nodes = true,
};
