#include "render/figure/comparison.h"

#include <math.h>

#include "render/figure/plane.h"

#define MOST_NODES 1.1e6 /* the crossing is sought on a sample of a larger grid */
#define MOST_TRIALS 16
#define CLOSE_ENOUGH 0.004 /* the logarithm of the errors' ratio */

static double measure(const TsComparison *comparison, const TsResult *result, int method)
{
    const double *values = result->fields[comparison->fields[method]];
    const double *truth = result->fields[comparison->truths[method]];
    size_t count = ts_grid_count(&result->grid);
    if (!values)
        return NAN;
    if (comparison->in_percent)
        return ts_percent_error(values, truth, count);
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += fabs(values[i] - truth[i]);
    return sum / (double)count;
}

TsComparison *ts_comparison_new(const TsResult *result, TsField asked, double farthest)
{
    bool of_s = asked != TS_FIELD_SMOOTH_SIGNED;
    TsComparison *comparison = g_atomic_rc_box_new(TsComparison);
    *comparison =
        (TsComparison){.fields = {of_s ? TS_FIELD_DISTANCE : asked, TS_FIELD_SWEEP},
                       .truths = {of_s ? TS_FIELD_EXACT : TS_FIELD_EXACT_SIGNED, TS_FIELD_EXACT},
                       .in_percent = of_s,
                       .crossing_tau = NAN};
    size_t count = ts_grid_count(&result->grid);
    /* Bins narrower than a cell would hold only some of the directions. */
    double width = MAX(farthest / TS_DISTANCE_BINS, ts_scene_cell(result->scene));
    for (int method = 0; method < 2; method++) {
        const double *values = result->fields[comparison->fields[method]];
        const double *truth = result->fields[comparison->truths[method]];
        double sums[TS_DISTANCE_BINS] = {0}, nodes[TS_DISTANCE_BINS] = {0};
        comparison->errors[method] = measure(comparison, result, method);
        for (size_t i = 0; values && i < count; i++) {
            if (isnan(values[i]))
                continue;
            int bin = (int)MIN(fabs(truth[i]) / width, TS_DISTANCE_BINS - 1);
            sums[bin] += fabs(values[i] - truth[i]);
            nodes[bin]++;
        }
        for (int bin = 0; bin < TS_DISTANCE_BINS; bin++) {
            comparison->distance[bin] = (bin + 0.5) * width;
            comparison->mean_error[method][bin] = nodes[bin] > 0 ? sums[bin] / nodes[bin] : NAN;
        }
    }
    return comparison;
}

bool ts_comparison_serves(const TsComparison *comparison, TsField asked)
{
    return comparison && comparison->in_percent == (asked != TS_FIELD_SMOOTH_SIGNED);
}

/* The error grows about as a power of τ, so the secant method on both logarithms needs few trials.
 * Where a step leaves what is known to hold the crossing, that is halved instead. */
bool ts_comparison_find_crossing(TsComparison *comparison, TsScene *nodes, TsTask *task,
                                 GError **error)
{
    TsGrid grid = ts_grid_thin(ts_scene_grid(nodes), MOST_NODES);
    g_autoptr(TsScene) sample = ts_scene_on(nodes, &grid);
    TsFieldSet fields = TS_FIELD_BIT(comparison->fields[0]) | TS_FIELD_BIT(comparison->truths[0]);
    TsSettings settings = ts_settings_default();
    settings.tau_in_cells = true;
    double low = log(TS_MIN_TAU_CELLS), high = log(TS_MAX_TAU_CELLS);
    double x = log(0.3), last_x = NAN, last_y = NAN;
    comparison->crossing_tau = 0;
    for (int trial = 0; trial < MOST_TRIALS && comparison->errors[1] > 0; trial++) {
        settings.tau = exp(x);
        g_autoptr(TsResult) result = ts_scene_compute(sample, &settings, fields, task, error);
        if (!result)
            return false;
        double y = log(measure(comparison, result, 0) / comparison->errors[1]);
        if (fabs(y) < CLOSE_ENOUGH) {
            comparison->crossing_tau = result->tau;
            break;
        }
        *(y < 0 ? &low : &high) = x;
        double next = x - y / (trial == 0 ? 1.5 : (y - last_y) / (x - last_x));
        last_x = x;
        last_y = y;
        x = next > low && next < high ? next : (low + high) / 2;
    }
    return true;
}
