/* A smooth distance and fast sweeping, against the exact distance. */
#include "render/views/views.h"

static bool is_of_s(const TsFigure *figure)
{
    return !figure->comparison || figure->comparison->fields[0] == TS_FIELD_DISTANCE;
}

static const char *name_method(const TsFigure *figure)
{
    return is_of_s(figure) ? _("Convolution") : _("Blurred signed");
}

static void describe_exact(TsMap *map)
{
    ts_map_describe_unsigned(map, _("Exact"), _("Distance"), map->figure->comparison->truths[0]);
}

static void describe_smooth(TsMap *map)
{
    ts_map_describe_unsigned(map, name_method(map->figure), _("Distance"),
                             map->figure->comparison->fields[0]);
}

static void describe_sweep(TsMap *map)
{
    ts_map_describe_unsigned(map, _("Fast sweeping"), _("Distance"), TS_FIELD_SWEEP);
}

static void describe_error(TsMap *map, const char *title, const char *quantity, TsField field,
                           TsField truth)
{
    ts_map_name(map, title, quantity, field);
    map->reference = truth;
    double cell = ts_scene_cell(map->figure->plane->scene);
    ts_scale_sequential(&map->scale, TS_RAMP_HEAT, map->theme->dark,
                        fmax(ts_map_farthest(map), 10 * cell), 0.1 * cell);
    const TsFigure *figure = map->figure;
    double worst = field == TS_FIELD_DISTANCE ? figure->info.worst_error
                   : field == TS_FIELD_SMOOTH_SIGNED
                       ? ts_figure_colour_reach(figure, map->style) - figure->plane->farthest
                       : 0;
    /* The strong end of the ramp is as dark, or as light, as the ink. */
    if (ts_scale_position(&map->scale, (float)worst) > 0.75F)
        map->outline = map->theme->background;
    if (worst > 2 * map->scale.high)
        ts_map_add_note(map, "%s", _("The error is past the end of the scale"));
}

static void describe_method_error(TsMap *map, int method, const char *title)
{
    const TsComparison *comparison = map->figure->comparison;
    describe_error(map, title, _("Absolute error"), comparison->fields[method],
                   comparison->truths[method]);
    double error = comparison->errors[method];
    if (!comparison->in_percent && error < 1e-6 * ts_scene_cell(map->figure->plane->scene))
        error = 0; /* only rounding */
    TsLabel label = comparison->in_percent
                        ? ts_label_percent(error)
                        : ts_label_number(error, 3, ts_figure_shape(map->figure)->frame.units);
    if (!isnan(error))
        g_snprintf(map->remark, sizeof map->remark, _("mean %s"), label.text);
}

static void describe_smooth_error(TsMap *map)
{
    describe_method_error(map, 0,
                          is_of_s(map->figure) ? _("Convolution error") : _("Blurring error"));
}

static void describe_sweep_error(TsMap *map)
{
    describe_method_error(map, 1, _("Sweeping error"));
}

static void describe_shortfall(TsMap *map)
{
    describe_error(map, _("Convolution error"), "R − S", TS_FIELD_DISTANCE, TS_FIELD_EXACT);
}

static TsPlot *graph_error_by_distance(const TsFigure *figure, G_GNUC_UNUSED const TsStyle *style)
{
    const TsComparison *comparison = figure->comparison;
    TsPlot *plot =
        ts_plot_of_lengths(figure, _("Error by distance"), _("Exact distance R"), _("Mean error"));
    ts_plot_set_x_range(plot, 0, figure->plane->farthest);
    ts_plot_add(plot, TS_SERIES_LINE, name_method(figure), comparison->distance,
                comparison->mean_error[0], TS_DISTANCE_BINS);
    ts_plot_add(plot, TS_SERIES_DASHED, _("Fast sweeping"), comparison->distance,
                comparison->mean_error[1], TS_DISTANCE_BINS);
    return plot;
}

static char *explain(const TsFigure *figure)
{
    GString *text = g_string_new(
        is_of_s(figure) ? _("A percentage is the mean of error ÷ R, so the nodes beside the "
                            "outline count most.\n"
                            "S lies up to τ·log K below R, so its error grows with τ. Sweeping’s "
                            "error comes from the grid.")
                        : _("Each mean is of the absolute error over the grid’s nodes.\n"
                            "The blur rounds corners and ridges, so its error grows with τ. "
                            "Sweeping’s error comes from the grid."));
    double crossing = figure->comparison->crossing_tau;
    TsLabel label =
        ts_label_number(crossing > 0 ? crossing : 0, 3, ts_figure_shape(figure)->frame.units);
    g_string_append_c(text, '\n');
    if (crossing == 0)
        g_string_append(text, _("The two are equal at no τ."));
    else if (crossing > 0)
        g_string_append_printf(
            text, _("The two are equal at τ = %s. Below that, sweeping’s is the larger."),
            label.text);
    return g_string_free(text, FALSE);
}

const TsSubject ts_error_subject = {TS_PANEL_MAP, describe_shortfall, .view = TS_VIEW_COMPARE};

static const TsSubject subjects[] = {
    {TS_PANEL_MAP, describe_exact, .view = TS_VIEW_COMPARE},
    {TS_PANEL_MAP, describe_smooth, .view = TS_VIEW_COMPARE},
    {TS_PANEL_MAP, describe_sweep, .view = TS_VIEW_COMPARE},
    {TS_PANEL_PLOT, .plot = graph_error_by_distance, .view = TS_VIEW_COMPARE},
    {TS_PANEL_MAP, describe_smooth_error, .view = TS_VIEW_COMPARE},
    {TS_PANEL_MAP, describe_sweep_error, .view = TS_VIEW_COMPARE},
};

const TsViewInfo ts_compare_view = {
    .name = "compare",
    .title = N_("Compare"),
    .summary = N_("The convolution and fast sweeping against the exact distance"),
    .key = "9",
    .shows = TS_SHOWS_MAP | TS_SHOWS_TAU | TS_SHOWS_CONTOURS | TS_SHOWS_METHODS,
    .subjects = {&subjects[0], &subjects[1], &subjects[2], &subjects[3], &subjects[4],
                 &subjects[5]},
    .lead = 1,
    .fields = TS_FIELD_BIT(TS_FIELD_SWEEP),
    .own_nodes = true,
    .footnote = explain,
};
