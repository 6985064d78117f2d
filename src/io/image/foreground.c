/* Which pixels of an image are the shape: the channel, the threshold and the side of it. */
#include <math.h>

#include "core/base/number.h"
#include "io/image/raster.h"

#define BINS 4096
#define FEW_VALUES 4
#define SMALL_LABEL 31 /* an 8-bit picture with nothing brighter would look black */

typedef struct {
    float low, high;
    int n_values; /* distinct ones, counted up to FEW_VALUES + 1 */
    float values[FEW_VALUES];
    bool integers;
} Range;

typedef struct {
    double threshold;
    bool hard;   /* the edges lie between pixels, with no antialiasing to interpolate */
    bool labels; /* zero is the background, whatever is on the border */
} Split;

/* Over the finite values, and only where `alpha`, if given, is above zero. */
static Range measure_range(const float *values, const float *alpha, size_t count)
{
    Range range = {.low = INFINITY, .high = -INFINITY, .integers = true};
    float previous = NAN;
    for (size_t i = 0; i < count; i++) {
        float value = values[i];
        if (value == previous || !isfinite(value) || (alpha && !(alpha[i] > 0)))
            continue;
        previous = value;
        range.low = MIN(range.low, value);
        range.high = MAX(range.high, value);
        range.integers = range.integers && value == floorf(value);
        bool known = range.n_values > FEW_VALUES;
        for (int k = 0; !known && k < range.n_values; k++)
            known = range.values[k] == value;
        if (!known && range.n_values++ < FEW_VALUES)
            range.values[range.n_values - 1] = value;
    }
    return range;
}

/* The share of the border's pixels whose value is above `threshold`. Only the sides of a stack
 * count, because its first and last slices often cut through the object. */
static double border_share_above(const TsGrid *grid, const float *values, double threshold)
{
    size_t above = 0, total = 0;
    for (int k = 0; k < grid->n[2]; k++) {
        for (int j = 0; j < grid->n[1]; j++) {
            bool whole_row = grid->n[1] > 1 && (j == 0 || j == grid->n[1] - 1);
            int step = whole_row ? 1 : MAX(grid->n[0] - 1, 1);
            for (int i = 0; i < grid->n[0]; i += step, total++)
                above += values[ts_grid_index(grid, i, j, k)] > threshold;
        }
    }
    return (double)above / MAX(total, 1);
}

/* Stepping off the background into a flat region, the next pixel repeats the first. Across an
 * antialiased or blurred edge it goes on in the same direction. */
static bool has_flat_regions(const TsGrid *grid, const float *values, float background)
{
    size_t edges = 0, ramps = 0, count = ts_grid_count(grid);
    size_t strides[2] = {1, grid->n[0]};
    for (int axis = 0; axis < 2; axis++) {
        size_t stride = strides[axis];
        for (size_t i = stride; i + stride < count; i++) {
            float before = values[i - stride], value = values[i], after = values[i + stride];
            if (value == background || (before != background && after != background))
                continue;
            float inner = before == background ? after : before;
            edges++;
            ramps += fabsf(inner - background) > fabsf(value - background);
        }
    }
    return ramps * 20 <= edges;
}

static double bin_median(const double *counts, const double *sums, int first, int end)
{
    double total = 0, seen = 0;
    for (int bin = first; bin < end; bin++)
        total += counts[bin];
    int bin = first;
    while (bin < end - 1 && 2 * (seen + counts[bin]) < total)
        seen += counts[bin++];
    return sums[bin] / counts[bin];
}

/* Otsu's method parts the two classes. The threshold is midway between their medians, where an
 * antialiased pixel is half covered. */
static double two_class_threshold(const float *values, size_t count, const Range *range)
{
    g_autofree double *counts = g_new0(double, BINS), *sums = g_new0(double, BINS);
    double scale = (BINS - 1) / ((double)range->high - range->low), total = 0, sum = 0;
    for (size_t i = 0; i < count; i++) {
        if (!(values[i] >= range->low && values[i] <= range->high))
            continue;
        int bin = (int)(((double)values[i] - range->low) * scale);
        counts[bin]++;
        sums[bin] += values[i];
        total++;
        sum += values[i];
    }
    double below = 0, sum_below = 0, best = -1;
    int cut = 1;
    for (int bin = 0; bin < BINS - 1 && below + counts[bin] < total; bin++) {
        below += counts[bin];
        sum_below += sums[bin];
        double gap = sum_below / below - (sum - sum_below) / (total - below);
        if (below * (total - below) * gap * gap > best) {
            best = below * (total - below) * gap * gap;
            cut = bin + 1;
        }
    }
    return (bin_median(counts, sums, 0, cut) + bin_median(counts, sums, cut, BINS)) / 2;
}

/* ROS writes 0 for occupied, 205 for unknown and 254 for free. */
static bool is_occupancy_map(const Range *range)
{
    return range->n_values == 3 && range->low == 0 && range->high == 254 &&
           range->values[0] + range->values[1] + range->values[2] == 254 + 205;
}

static double least_above(const float *values, size_t count, float floor)
{
    float least = INFINITY;
    for (size_t i = 0; i < count; i++)
        if (values[i] > floor && values[i] < least)
            least = values[i];
    return least;
}

static Split find_split(const TsRaster *raster, const Range *range)
{
    const TsGrid *grid = &raster->lattice;
    const float *values = raster->values;
    size_t count = ts_grid_count(grid);
    double low = range->low, high = range->high;
    if (low == 0 && range->integers && high <= SMALL_LABEL && !raster->lossy &&
        (raster->full_scale == 0 || raster->full_scale >= 255))
        return (Split){0.5, .hard = true, .labels = true};
    if (range->n_values <= 2)
        return (Split){(low + high) / 2, .hard = true};
    if (is_occupancy_map(range))
        return (Split){(205 + 254) / 2.0, .hard = true, .labels = true};
    if (low < 0 && high > 0 && !range->integers)
        return (Split){.threshold = 0}; /* a level-set function */

    if (!raster->lossy) {
        bool on_light = border_share_above(grid, values, nextafterf(range->high, -INFINITY)) > 0.5;
        if (on_light && has_flat_regions(grid, values, range->high))
            return (Split){high - (high - low) / 16, .hard = true};
        /* Labels may crowd the border, but then they seldom reach half of white. */
        bool on_zero = border_share_above(grid, values, 0) < 0.75 || raster->full_scale == 0 ||
                       2 * high < raster->full_scale;
        if (low == 0 && on_zero && has_flat_regions(grid, values, 0))
            return (Split){fmin(least_above(values, count, 0), 1) / 2, .hard = true,
                           .labels = true};
    }
    return (Split){.threshold = two_class_threshold(values, count, range)};
}

/* Alpha is the shape when a real part of the image is see-through, or nothing else varies. */
static bool alpha_is_shape(const TsRaster *raster)
{
    size_t count = ts_grid_count(&raster->lattice), clear = 0;
    double half = measure_range(raster->alpha, NULL, count).high / 2.0;
    for (size_t i = 0; i < count; i++)
        clear += raster->alpha[i] <= half;
    if (clear == 0)
        return false;
    return clear >= count / 4 || border_share_above(&raster->lattice, raster->alpha, half) < 0.5 ||
           measure_range(raster->values, raster->alpha, count).n_values <= 1;
}

/* Lays the image over the background's value, so that see-through pixels are never the shape. */
static void flatten_alpha(TsRaster *raster, TsForeground foreground)
{
    size_t count = ts_grid_count(&raster->lattice);
    Range range = measure_range(raster->values, raster->alpha, count);
    double opaque = raster->full_scale > 0 ? raster->full_scale : 1;
    bool on_light = foreground == TS_FOREGROUND_DARK;
    if (foreground == TS_FOREGROUND_AUTO)
        on_light = border_share_above(&raster->lattice, raster->values,
                                      ((double)range.low + range.high) / 2) > 0.5;
    double background = on_light ? range.high : range.low;
    if (range.n_values <= 1 && foreground != TS_FOREGROUND_AUTO)
        background = on_light ? opaque : 0;
    for (size_t i = 0; i < count; i++)
        raster->values[i] =
            (float)(background + (raster->values[i] - background) * raster->alpha[i] / opaque);
}

/* Leaves the channel that holds the shape in `values`, and returns ALPHA if it was that one. */
static TsForeground choose_channel(TsRaster *raster, TsForeground foreground)
{
    if (!raster->alpha)
        return foreground;
    if (foreground == TS_FOREGROUND_AUTO && alpha_is_shape(raster))
        foreground = TS_FOREGROUND_ALPHA;
    if (foreground == TS_FOREGROUND_ALPHA) {
        g_free(raster->values);
        raster->values = g_steal_pointer(&raster->alpha);
    } else {
        flatten_alpha(raster, foreground);
        g_clear_pointer(&raster->alpha, g_free);
    }
    return foreground;
}

/* Turns values into levels in place, and returns how many are inside. */
static size_t make_levels(float *values, size_t count, const Range *range, Split split, bool dark)
{
    double scale = (dark ? -2 : 2) / fmax((double)range->high - range->low, 1e-30);
    size_t inside = 0;
    for (size_t i = 0; i < count; i++) {
        double level = (values[i] - split.threshold) * scale;
        if (split.hard || !(fabs(level) <= 2))
            level = level > 0 ? 1 : -1;
        values[i] = (float)level;
        inside += values[i] > 0;
    }
    return inside;
}

static void report(TsReader *reader, const Split *split)
{
    TsForeground foreground = reader->input->used.foreground;
    if (reader->options->foreground == TS_FOREGROUND_AUTO)
        ts_reader_guess(reader, "foreground", ts_foreground_name(foreground), "%s",
                        foreground == TS_FOREGROUND_ALPHA  ? _("The opaque pixels are the shape.")
                        : foreground == TS_FOREGROUND_DARK ? _("The dark pixels are the shape.")
                        : split->labels && split->threshold < 2
                            ? _("Every pixel that is not zero is the shape.")
                            : _("The light pixels are the shape."));
    if (!reader->options->has_threshold)
        ts_reader_guess(reader, "threshold", ts_number_text(split->threshold).text,
                        _("The outline is at the pixel value %g."), split->threshold);
}

TsShape *ts_raster_to_shape(TsRaster *raster, TsReader *reader, GError **error)
{
    const TsReadOptions *options = reader->options;
    if (options->foreground == TS_FOREGROUND_ALPHA && !raster->alpha) {
        ts_fail(error, TS_ERROR_INVALID,
                _("The image has no transparency. Choose a light or dark foreground."));
        return NULL;
    }
    size_t count = ts_grid_count(&raster->lattice);
    TsForeground foreground = choose_channel(raster, options->foreground);
    Range range = measure_range(raster->values, NULL, count);
    if (range.n_values == 1) {
        /* One value among NaNs is a mask too. */
        for (size_t i = 0; i < count; i++)
            raster->values[i] = !isnan(raster->values[i]);
        range = measure_range(raster->values, NULL, count);
    }
    if (range.n_values < 2) {
        ts_fail(error, TS_ERROR_INVALID, _("The image has only one colour, and so no shape."));
        return NULL;
    }
    if (!ts_task_check(reader->task, error))
        return NULL;

    Split split = find_split(raster, &range);
    if (options->has_threshold)
        split.threshold = options->threshold;
    if (foreground == TS_FOREGROUND_AUTO) {
        bool on_light = !split.labels &&
                        border_share_above(&raster->lattice, raster->values, split.threshold) > 0.5;
        foreground = on_light ? TS_FOREGROUND_DARK : TS_FOREGROUND_LIGHT;
    }
    if (!make_levels(raster->values, count, &range, split, foreground == TS_FOREGROUND_DARK)) {
        ts_fail(error, TS_ERROR_INVALID,
                _("The threshold %g leaves no shape: the pixel values run from %g to %g."),
                split.threshold, range.low, range.high);
        return NULL;
    }

    TsInput *input = reader->input;
    input->used.foreground = foreground;
    input->used.has_threshold = true;
    input->used.threshold = split.threshold;
    input->value_low = range.low;
    input->value_high = range.high;
    report(reader, &split);
    ts_raster_calibrate(raster, reader);
    return ts_shape_from_levels(&raster->lattice, g_steal_pointer(&raster->values), &raster->frame,
                                reader->task, error);
}
