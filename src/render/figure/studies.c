#include "render/figure/studies.h"

#include <math.h>

#include "render/figure/plane.h"
#include "render/graphics/ticks.h"

#define ALL_NODES 300000 /* a grid up to this size is measured whole */
#define MOST_TERMS 3e8   /* nodes times sources, for each τ on a larger one */
#define GRADIENT_BINS 50

TsErrorCurve *ts_error_curve_new(TsScene *scene, TsTask *task, GError **error)
{
    TsGrid grid = *ts_scene_grid(scene);
    bool is_complete = ts_grid_count(&grid) <= ALL_NODES;
    double affordable = MOST_TERMS / (double)ts_scene_source_count(scene);
    if (!is_complete)
        grid = ts_grid_thin(&grid, CLAMP(affordable, 1000, ALL_NODES));
    g_autoptr(TsScene) nodes = ts_scene_on(scene, &grid);

    TsErrorCurve curve = {.n_nodes = ts_grid_count(&grid), .is_complete = is_complete};
    TsSettings settings = ts_settings_default();
    settings.tau_in_cells = true;
    for (int i = 0; i < TS_CURVE_POINTS; i++) {
        double tau = TS_MIN_TAU_CELLS *
                     pow(TS_MAX_TAU_CELLS / TS_MIN_TAU_CELLS, i / (TS_CURVE_POINTS - 1.0));
        settings.tau = MIN(tau, TS_MAX_TAU_CELLS);
        ts_task_part(task, (double)i / TS_CURVE_POINTS, (i + 1.0) / TS_CURVE_POINTS);
        g_autoptr(TsResult) result =
            ts_scene_compute(nodes, &settings, TS_FIELD_BIT(TS_FIELD_ERROR), task, error);
        if (!result)
            return NULL;
        curve.tau[i] = result->tau;
        for (size_t node = 0; node < curve.n_nodes; node++) {
            double shortfall = result->fields[TS_FIELD_ERROR][node];
            curve.worst[i] = MAX(curve.worst[i], shortfall);
            curve.mean[i] += shortfall / (double)curve.n_nodes;
        }
    }
    ts_task_part(task, 0, 1);
    return g_atomic_rc_box_dup(sizeof curve, &curve);
}

static bool is_steep(double value)
{
    return value > 0.9;
}

static bool is_nearly_whole(double value)
{
    return fabs(value - nearbyint(value)) <= 0.05;
}

static TsHistogram count_nodes(const double *values, size_t count, double low, double width,
                               int n_bins, bool (*is_marked)(double))
{
    TsHistogram histogram = {.count = n_bins};
    size_t resolved = 0, marked = 0;
    for (size_t i = 0; i < count; i++) {
        if (isnan(values[i]))
            continue;
        double bin = (values[i] - low) / width;
        histogram.nodes[(int)CLAMP(bin, 0, n_bins - 1)]++;
        marked += is_marked(values[i]);
        resolved++;
    }
    for (int bin = 0; bin < n_bins; bin++)
        histogram.centres[bin] = low + (bin + 0.5) * width;
    histogram.marked_share = (double)marked / (double)MAX(resolved, 1);
    return histogram;
}

TsHistograms *ts_histograms_new(const TsResult *result)
{
    TsHistograms *histograms = g_atomic_rc_box_new0(TsHistograms);
    const TsGrid *grid = &result->grid;
    size_t count = ts_grid_count(grid);
    histograms->of_slice = grid->dim == 3 && MIN(grid->n[0], MIN(grid->n[1], grid->n[2])) == 1;
    histograms->gradient = count_nodes(result->fields[TS_FIELD_GRAD_NORM], count, 0,
                                       1.0 / GRADIENT_BINS, GRADIENT_BINS, is_steep);
    const double *winding = result->fields[TS_FIELD_WINDING];
    if (!winding)
        return histograms;
    double low = 0, high = 0;
    for (size_t i = 0; i < count; i++) {
        low = winding[i] < low ? winding[i] : low;
        high = winding[i] > high ? winding[i] : high;
    }
    /* Whole numbers fall in the middles of bins. */
    double width = ts_round_step(MAX(high - low, 1) / 45);
    double first = round(low / width), last = round(high / width);
    histograms->winding = count_nodes(winding, count, (first - 1.5) * width, width,
                                      (int)MIN(last - first + 3, TS_MOST_BINS), is_nearly_whole);
    return histograms;
}
