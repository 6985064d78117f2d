#include "app/model/readout.h"

#include <math.h>

char *ts_readout_length(const TsSession *session, double value)
{
    const char *units = ts_session_frame(session)->units;
    g_autofree char *number = ts_readout_value(value, 3);

    return g_strconcat(number, *units ? " " : "", units, NULL);
}

static void append_value(GString *text, const char *before, double value, int decimals)
{
    if (isnan(value))
        return;
    g_autofree char *number = ts_readout_fixed(value, decimals);
    g_string_append_printf(text, "%s%s", before, number);
}

static bool shows_signed(const TsStyle *style)
{
    return style->distance_field == TS_FIELD_SIGNED &&
           (style->view == TS_VIEW_OVERVIEW || style->view == TS_VIEW_CONTOURS ||
            style->view == TS_VIEW_PROFILE);
}

static void append_object(GString *text, const TsFigure *figure, const double position[3],
                          int decimals)
{
    double label = ts_figure_sample(figure, TS_FIELD_LABEL, position);
    double nearest = ts_figure_sample(figure, TS_FIELD_NEAREST_LABEL, position);
    double thickness = ts_figure_sample(figure, TS_FIELD_THICKNESS, position);

    if (label > 0 || nearest > 0) {
        g_string_append(text, "     ");
        g_string_append_printf(text, label > 0 ? _("Object %.0f") : _("Nearest object %.0f"),
                               label > 0 ? label : nearest);
    }
    append_value(text, "   R ", ts_figure_sample(figure, TS_FIELD_EXACT, position), decimals);
    if (label > 0 && !isnan(thickness)) {
        g_string_append_printf(text, "   %s", _("Thickness"));
        append_value(text, " ", thickness, decimals);
    }
}

static void append_geodesic(GString *text, const TsPicture *picture, const double position[3],
                            int decimals)
{
    TsField field = picture->style.geodesic_field;
    double value = ts_figure_sample(picture->figure, field, position);

    if (!isnan(value))
        g_string_append_printf(text, "     %s",
                               isinf(value) ? _("Not reached") : _(ts_field_info(field)->title));
    if (isfinite(value))
        append_value(text, " ", value, decimals);
    append_value(text, "   R ", ts_figure_sample(picture->figure, TS_FIELD_EXACT, position),
                 decimals);
}

char *ts_readout_probe(const TsPicture *picture, int dim, const double position[3], double pixel)
{
    static const char *const axis_labels[] = {"x ", "   y ", "   z "};
    const TsFigure *figure = picture->figure;
    GString *text = g_string_new(NULL);
    int decimals = CLAMP((int)ceil(-log10(pixel)), 0, 12);

    for (int axis = 0; axis < MIN(dim, 3); axis++)
        append_value(text, axis_labels[axis], position[axis], decimals);
    if (picture->blank)
        return g_string_free(text, FALSE);
    if (ts_view_shows(picture->style.view, TS_SHOWS_OBJECTS)) {
        append_object(text, figure, position, decimals + 1);
        return g_string_free(text, FALSE);
    }
    if (ts_view_shows(picture->style.view, TS_SHOWS_GEODESIC)) {
        append_geodesic(text, picture, position, decimals + 1);
        return g_string_free(text, FALSE);
    }

    double distance = ts_figure_sample(figure, TS_FIELD_DISTANCE, position);
    double exact = ts_figure_sample(figure, TS_FIELD_EXACT, position);
    double plotted = ts_figure_sample(figure, TS_FIELD_SIGNED, position);
    if (shows_signed(&picture->style) && distance > 0 && !isnan(plotted)) {
        g_string_append_printf(text, "     %s", _("Signed S"));
        append_value(text, " ", plotted, decimals + 1);
    } else {
        append_value(text, "     S ", distance, decimals + 1);
    }
    if (isnan(distance) && !isnan(exact))
        g_string_append_printf(text, "     %s", _("S unresolved"));
    append_value(text, "   R ", exact, decimals + 1);

    /* A picture of some other field gives that in place of the gradient. */
    TsField field = picture->style.view == TS_VIEW_CURVATURE ? picture->style.curvature_field
                                                             : picture->style.distance_field;
    double value = ts_figure_sample(figure, field, position);
    if (field != TS_FIELD_SIGNED && field != TS_FIELD_DISTANCE && !isnan(value)) {
        g_autofree char *number = ts_readout_value(value, 3);
        g_string_append_printf(text, "   %s %s", _(ts_field_info(field)->title), number);
    } else if (!isnan(ts_figure_sample(figure, TS_FIELD_GRAD_X, position))) {
        for (int axis = 0; axis < dim; axis++)
            append_value(text, axis ? ", " : "   ∇S (",
                         ts_figure_sample(figure, TS_FIELD_GRAD_X + axis, position), 2);
        g_string_append_c(text, ')');
    }
    append_value(text, "   μ ", ts_figure_sample(figure, TS_FIELD_WINDING, position), 2);
    return g_string_free(text, FALSE);
}

char *ts_readout_summary(const TsSession *session)
{
    const TsOutcome *outcome = ts_session_outcome(session);
    GString *text = g_string_new(NULL);

    if (!outcome->figure || outcome->blank)
        return g_string_free(text, FALSE);

    const TsGrid *grid = ts_scene_grid(outcome->scene);
    const TsFigureInfo *info = ts_figure_info(outcome->figure);
    for (int axis = 0; axis < grid->dim; axis++)
        g_string_append_printf(text, "%s%d", axis ? " × " : "", grid->n[axis]);
    g_string_append_printf(text, " · K = %zu · ", ts_scene_source_count(outcome->scene));
    if (info->is_preview)
        g_string_append(text, _("preview"));
    else if (info->compute_ms < 1000)
        g_string_append_printf(text, _("%.0f ms"), ceil(info->compute_ms));
    else
        g_string_append_printf(text, _("%.1f s"), info->compute_ms / 1000);
    return g_string_free(text, FALSE);
}
