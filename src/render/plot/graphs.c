#include "render/plot/graphs.h"

#include "render/map/map.h"

#define PROFILE_POINTS 600

static TsPlot *plot_of_lengths(const TsFigure *figure, const char *title, const char *across,
                               const char *up)
{
    g_autofree char *x_label = ts_axis_title(across, ts_length_unit(figure), 1, &(TsTicks){0});
    g_autofree char *y_label = ts_axis_title(up, ts_length_unit(figure), 1, &(TsTicks){0});
    return ts_plot_new(title, x_label, y_label);
}

static void remark_on_setting(TsPlot *plot, const TsFigure *figure)
{
    char text[96];
    ts_describe_setting(figure, true, true, text, sizeof text);
    ts_plot_set_remark(plot, text);
}

static TsPlot *graph_error_by_distance(const TsFigure *figure)
{
    const TsComparison *comparison = figure->comparison;
    TsPlot *plot =
        plot_of_lengths(figure, _("Error by distance"), _("Exact distance R"), _("Mean error"));
    ts_plot_set_x_range(plot, 0, figure->plane->farthest);
    ts_plot_add(plot, TS_SERIES_LINE, _("Convolution"), comparison->distance,
                comparison->mean_error[0], TS_DISTANCE_BINS);
    ts_plot_add(plot, TS_SERIES_DASHED, _("Fast sweeping"), comparison->distance,
                comparison->mean_error[1], TS_DISTANCE_BINS);
    return plot;
}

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

static TsPlot *graph_error_curve(const TsFigure *figure)
{
    const TsErrorCurve *curve = figure->error_curve;
    size_t n_sources = ts_scene_source_count(figure->plane->scene);
    double cell = ts_scene_cell(figure->plane->scene);
    double ends[2] = {TS_MIN_TAU_CELLS * cell, TS_MAX_TAU_CELLS * cell};
    double bound[2] = {ends[0] * log((double)n_sources), ends[1] * log((double)n_sources)};

    TsPlot *plot = plot_of_lengths(figure, _("Error against τ"), "τ", "R − S");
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

void ts_profile_ends(const TsFigure *figure, const TsStyle *style, double from[3], double to[3])
{
    const TsGrid *grid = ts_scene_grid(figure->plane->shown);
    for (int axis = 0; axis < 3; axis++) {
        double last = grid->n[axis] - 1, inset = axis == figure->plane->axes[0] ? 0.03 : 0.5;
        bool given = style->has_profile && grid->n[axis] > 1;
        from[axis] =
            given ? style->profile_from[axis] : ts_grid_coordinate(grid, axis, inset * last);
        to[axis] =
            given ? style->profile_to[axis] : ts_grid_coordinate(grid, axis, (1 - inset) * last);
    }
}

static TsPlot *graph_profile(const TsFigure *figure, const TsStyle *style)
{
    double from[3], to[3];
    ts_profile_ends(figure, style, from, to);
    double length = hypot(hypot(to[0] - from[0], to[1] - from[1]), to[2] - from[2]);
    double along[PROFILE_POINTS], smooth[PROFILE_POINTS], exact[PROFILE_POINTS];
    double corrected[PROFILE_POINTS];
    for (int i = 0; i < PROFILE_POINTS; i++) {
        double share = i / (PROFILE_POINTS - 1.0), position[3];
        for (int axis = 0; axis < 3; axis++)
            position[axis] = from[axis] + share * (to[axis] - from[axis]);
        along[i] = share * length;
        smooth[i] = ts_figure_sample(figure, TS_FIELD_DISTANCE, position);
        exact[i] = ts_figure_sample(figure, TS_FIELD_EXACT, position);
        corrected[i] = fabs(ts_figure_sample(figure, TS_FIELD_CORRECTED, position));
    }
    TsPlot *plot = plot_of_lengths(figure, _("Profile"), _("Along the line"), _("Distance"));
    ts_plot_set_x_range(plot, 0, length);
    ts_plot_add(plot, TS_SERIES_LINE, _("Smooth S"), along, smooth, PROFILE_POINTS);
    ts_plot_add(plot, TS_SERIES_DASHED, _("Exact R"), along, exact, PROFILE_POINTS);
    if (style->distance_field == TS_FIELD_CORRECTED)
        ts_plot_add(plot, TS_SERIES_LINE, _("Corrected"), along, corrected, PROFILE_POINTS);
    remark_on_setting(plot, figure);
    return plot;
}

TsPlot *ts_graph_new(const TsFigure *figure, const TsStyle *style, TsSubject subject)
{
    switch (subject) {
    case TS_SUBJECT_ERROR_BY_DISTANCE:
        return graph_error_by_distance(figure);
    case TS_SUBJECT_WINDING_HISTOGRAM:
    case TS_SUBJECT_GRADIENT_HISTOGRAM:
        return graph_histogram(figure, subject == TS_SUBJECT_WINDING_HISTOGRAM);
    case TS_SUBJECT_ERROR_CURVE:
        return graph_error_curve(figure);
    default:
        return graph_profile(figure, style);
    }
}
