/* Sharp zoom: S is defined between the nodes too, so the visible part is computed again, finer. */
#include <math.h>

#include "render/figure/layout.h"

#define COARSE_CELL 2.5 /* in pixels */
#define MOST_NODES 1.2e6

/* The part of the grid that a map shows along one of its axes. False if there is none. */
static bool visible_range(const TsGrid *grid, const TsPanel *panel, int i, double *low,
                          double *high)
{
    int axis = panel->axes[i];
    double half = (i == 0 ? panel->width : panel->height) / 2 / fabs(panel->scale[i]);
    *low = fmax(panel->centre[axis] - half, ts_grid_coordinate(grid, axis, -0.5));
    *high = fmin(panel->centre[axis] + half, ts_grid_coordinate(grid, axis, grid->n[axis] - 0.5));
    return *low < *high;
}

const TsResult *ts_figure_layer(const TsFigure *figure, const TsPanel *panel)
{
    if (!figure->detail)
        return figure->result;
    const TsGrid *fine = &figure->detail->grid;
    for (int i = 0; i < MIN(fine->dim, 2); i++) {
        int axis = panel->axes[i];
        double low, high;
        if (!visible_range(&figure->result->grid, panel, i, &low, &high) ||
            low < ts_grid_coordinate(fine, axis, -0.51) ||
            high > ts_grid_coordinate(fine, axis, fine->n[axis] - 0.49))
            return figure->result;
    }
    return figure->detail;
}

/* Bits and sweeping exist only at the scene's own nodes. */
bool ts_figure_moves_nodes(const TsFigure *figure, const TsStyle *style)
{
    return figure->settings.precision == 0 && !ts_view_info(style->view)->own_nodes &&
           style->distance_field != TS_FIELD_SWEEP;
}

/* The grid that would sharpen a panel. False if it needs none, or can have none. */
static bool plan_detail(const TsFigure *whole, const TsStyle *style, int index, double width,
                        double height, double scale, TsGrid *grid)
{
    TsPlan plan = ts_plan(whole, style, width, height);
    const TsPanel *panel = &plan.layout.panels[MIN(index, plan.layout.count - 1)];
    const TsFigure *figure = ts_figure_of_panel(whole, panel);
    /* Labels are not interpolated, so their cells would show at any zoom. */
    bool of_labels = ts_view_shows(style->view, TS_SHOWS_OBJECTS);
    /* So would those of a geodesic's walls, beside an outline that is not of pixels. */
    bool of_walls =
        ts_view_shows(style->view, TS_SHOWS_GEODESIC) && !ts_figure_shape(figure)->has_lattice;
    if ((style->zoom <= 1 && !of_labels && !of_walls) || figure->info.is_preview ||
        !ts_figure_moves_nodes(figure, style) || panel->kind != TS_PANEL_MAP)
        return false;

    scale = fmin(scale, sqrt(MOST_NODES / (panel->width * panel->height)));
    const TsGrid *drawn = &ts_figure_layer(figure, panel)->grid;
    bool coarse = false;
    *grid = figure->result->grid;
    for (int i = 0; i < MIN(grid->dim, 2); i++) {
        int axis = panel->axes[i];
        double low, high, pixels = fabs(panel->scale[i]) * scale;
        if (!visible_range(&figure->result->grid, panel, i, &low, &high))
            return false;
        coarse |= drawn->spacing[axis] * pixels >
                  (figure->plane->is_thinned || of_labels ? 1.01 : COARSE_CELL);
        grid->n[axis] = (int)ceil((high - low) * pixels);
        grid->spacing[axis] = (high - low) / grid->n[axis];
        grid->origin[axis] = low + grid->spacing[axis] / 2;
    }
    return coarse;
}

bool ts_figure_wants_detail(const TsFigure *figure, const TsStyle *style, double width,
                            double height, double scale)
{
    TsStyle settled = ts_figure_settle_style(figure, style);
    TsGrid grid;
    return plan_detail(figure, &settled, 0, width, height, scale, &grid) ||
           (settled.has_second_tau &&
            plan_detail(figure, &settled, 1, width, height, scale, &grid));
}

static TsFigure *sharpen(const TsFigure *figure, const TsStyle *style, const TsGrid *grid,
                         TsTask *task, GError **error)
{
    /* Whatever the figure can draw without computing, its detail must be able to draw too. */
    TsFieldSet fields =
        ts_figure_plane_fields(figure, style) | ts_figure_plane_fields(figure, &figure->style);
    g_autoptr(TsScene) view = ts_scene_new_view(figure->plane->scene, grid);
    TsResult *detail = ts_scene_compute(view, &figure->settings,
                                        fields & ~TS_FIELD_BIT(TS_FIELD_SWEEP), task, error);
    if (!detail)
        return NULL;
    TsFigure *sharp = ts_figure_clone(figure);
    ts_result_unref(sharp->detail);
    sharp->detail = detail;
    return sharp;
}

TsFigure *ts_figure_new_detail(TsFigure *figure, const TsStyle *style, double width, double height,
                               double scale, TsTask *task, GError **error)
{
    TsStyle settled = ts_figure_settle_style(figure, style);
    TsGrid grid;
    g_autoptr(TsFigure) sharp = plan_detail(figure, &settled, 0, width, height, scale, &grid)
                                    ? sharpen(figure, &settled, &grid, task, error)
                                    : ts_figure_ref(figure);
    if (!sharp || !settled.has_second_tau ||
        !plan_detail(sharp, &settled, 1, width, height, scale, &grid))
        return g_steal_pointer(&sharp);
    TsFigure *second = sharpen(figure->second, &settled, &grid, task, error);
    if (!second)
        return NULL;
    TsFigure *both = ts_figure_clone(sharp);
    ts_figure_unref(both->second);
    both->second = second;
    return both;
}

TsProbeSum ts_figure_probe(const TsFigure *figure, const double position[3])
{
    double placed[3] = {position[0], ts_figure_shape(figure)->dim > 1 ? position[1] : 0,
                        position[2]};
    placed[figure->plane->choice.axis] = figure->info.slice_coordinate;
    return ts_probe(figure->plane->runs, placed, figure->info.tau);
}

static double sum_on_the_spot(const TsFigure *figure, TsField field, const double position[3])
{
    int axis = (int)field - TS_FIELD_GRAD_X;
    bool is_gradient = axis >= 0 && axis < ts_figure_shape(figure)->dim;
    if ((field != TS_FIELD_DISTANCE && !is_gradient) ||
        isnan(ts_figure_sample(figure, TS_FIELD_EXACT, position)))
        return NAN;
    TsProbeSum probe = ts_figure_probe(figure, position);
    return is_gradient ? probe.gradient[axis] : probe.distance;
}

double ts_figure_sample(const TsFigure *figure, TsField field, const double position[3])
{
    const TsResult *ways = figure->journey ? figure->journey->result : NULL;
    if (ways && field == figure->journey->field)
        return ts_result_nearest(ways, field, position);
    if (!figure->result->fields[field])
        return sum_on_the_spot(figure, field, position);
    const TsResult *layers[] = {figure->detail, figure->result};
    for (size_t i = 0; i < G_N_ELEMENTS(layers); i++) {
        if (!layers[i] || !layers[i]->fields[field])
            continue;
        /* The picture shows half a cell beyond the last node, and any depth of a single one. */
        const TsGrid *grid = &layers[i]->grid;
        double nearest[3];
        for (int axis = 0; axis < 3; axis++) {
            double last = ts_grid_coordinate(grid, axis, grid->n[axis] - 1);
            nearest[axis] = CLAMP(position[axis], grid->origin[axis], last);
            if (grid->n[axis] > 1 && fabs(nearest[axis] - position[axis]) > grid->spacing[axis] / 2)
                nearest[axis] = position[axis];
        }
        double value = ts_field_info(field)->is_label
                           ? ts_result_nearest(layers[i], field, nearest)
                           : ts_grid_sample(grid, layers[i]->fields[field], nearest);
        if (!isnan(value))
            return value;
    }
    return NAN;
}
