#include "io/image/survey.h"

#include <math.h>

#define BINS 4096
#define SMALLEST_FRAMED 24
#define WITHIN_FRAME 0.8 /* the share of the pixels next to a frame that differ from it */

TsValueRange ts_survey_range(const float *values, const float *alpha, size_t count)
{
    TsValueRange range = {.low = INFINITY, .high = -INFINITY, .integers = true};
    float previous = NAN;
    for (size_t i = 0; i < count; i++) {
        float value = values[i];
        if (value == previous) {
            while (i % TS_STRETCH == 0 && ts_stretch_repeats(values, i + 1, 1, count))
                i += TS_STRETCH;
            continue;
        }
        range.gaps = range.gaps || isnan(value);
        if (!isfinite(value) || (alpha && !(alpha[i] > 0)))
            continue;
        previous = value;
        range.low = MIN(range.low, value);
        range.high = MAX(range.high, value);
        range.integers = range.integers && value == floorf(value);
        bool known = range.n_values > TS_FEW_VALUES;
        for (int k = 0; !known && k < range.n_values; k++)
            known = range.values[k] == value;
        if (!known && range.n_values++ < TS_FEW_VALUES)
            range.values[range.n_values - 1] = value;
    }
    return range;
}

GArray *ts_survey_border(const TsGrid *grid)
{
    GArray *border = g_array_new(FALSE, FALSE, sizeof(size_t));
    for (int k = 0; k < grid->n[2]; k++) {
        for (int j = 0; j < grid->n[1]; j++) {
            bool whole_row = grid->n[1] > 1 && (j == 0 || j == grid->n[1] - 1);
            int step = whole_row ? 1 : MAX(grid->n[0] - 1, 1);
            for (int i = 0; i < grid->n[0]; i += step) {
                size_t index = ts_grid_index(grid, i, j, k);
                g_array_append_val(border, index);
            }
        }
    }
    return border;
}

/* The first value that is not NaN, from a pixel of the border straight across the slice. */
static float first_inwards(const TsGrid *grid, const float *values, size_t index)
{
    if (!isnan(values[index]))
        return values[index];
    ptrdiff_t width = grid->n[0], column = (ptrdiff_t)(index % width);
    bool across = column == 0 || column == width - 1;
    ptrdiff_t step = across ? (column ? -1 : 1) : (index / width % grid->n[1] ? -width : width);
    const float *at = values + index;
    for (int left = grid->n[across ? 0 : 1] - 1; left > 0 && isnan(*at); left--)
        at += step;
    return *at;
}

double ts_survey_border_above(const TsGrid *grid, const float *values, double threshold)
{
    g_autoptr(GArray) border = ts_survey_border(grid);
    size_t above = 0, known = 0;
    for (guint i = 0; i < border->len; i++) {
        float value = first_inwards(grid, values, g_array_index(border, size_t, i));
        above += value > threshold;
        known += !isnan(value);
    }
    return (double)above / (double)MAX(known, 1);
}

/* How many levels of a slice are above 0, `margin` pixels or more from its border. */
static size_t count_within(const TsGrid *grid, const float *levels, int margin)
{
    size_t count = 0;
    for (int j = margin; j < grid->n[1] - margin; j++)
        for (int i = margin; i < grid->n[0] - margin; i++)
            count += levels[ts_grid_index(grid, i, j, 0)] > 0;
    return count;
}

/* The share of them that are exactly so far from it. */
static double share_of_ring(const TsGrid *grid, const float *levels, int margin)
{
    int right = grid->n[0] - 1 - margin, bottom = grid->n[1] - 1 - margin;
    double above = 0, count = 0;
    for (int j = margin; j <= bottom; j++) {
        for (int i = margin; i <= right; i += j == margin || j == bottom ? 1 : right - margin) {
            above += levels[ts_grid_index(grid, i, j, 0)] > 0;
            count++;
        }
    }
    return above / count;
}

static int thickest_frame(const TsGrid *grid)
{
    int shorter = MIN(grid->n[0], grid->n[1]);
    return shorter < SMALLEST_FRAMED ? 0 : MAX(3, shorter / 100);
}

size_t ts_survey_past_frame(const TsGrid *grid)
{
    int inset = thickest_frame(grid);
    return inset ? ts_grid_index(grid, inset + 1, inset + 1, grid->n[2] / 2) : 0;
}

bool ts_survey_is_framed(const TsGrid *grid, const float *levels)
{
    int thickest = thickest_frame(grid), margin = 0;
    if (thickest == 0)
        return false;
    levels += ts_grid_index(grid, 0, 0, grid->n[2] / 2);
    while (margin <= thickest && share_of_ring(grid, levels, margin) < 0.5)
        margin++;
    /* One more, since the frame may be thicker on two sides. */
    if (margin == 0 || margin++ > thickest || share_of_ring(grid, levels, margin) < WITHIN_FRAME)
        return false;
    return count_within(grid, levels, margin) <
           (size_t)(grid->n[0] - 2 * margin) * (grid->n[1] - 2 * margin);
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

double ts_survey_threshold(const float *values, size_t count, const TsValueRange *range,
                           double *contrast)
{
    g_autofree double *counts = g_new0(double, BINS), *sums = g_new0(double, BINS);
    double scale = (BINS - 1) / fmax((double)range->high - range->low, 1e-300), total = 0, sum = 0;
    for (size_t i = 0; i < count; i++) {
        if (!(values[i] >= range->low && values[i] <= range->high))
            continue;
        int bin = (int)(((double)values[i] - range->low) * scale);
        size_t first = i;
        while (i % TS_STRETCH == 0 && ts_stretch_repeats(values, i + 1, 1, count))
            i += TS_STRETCH;
        double run = (double)(i - first + 1);
        counts[bin] += run;
        sums[bin] += run * values[i];
        total += run;
        sum += run * values[i];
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
    double dark = bin_median(counts, sums, 0, cut), light = bin_median(counts, sums, cut, BINS);
    if (contrast)
        *contrast = light - dark;
    return (dark + light) / 2;
}

double ts_survey_scatter(const float *values, size_t count, double threshold)
{
    double counts[2] = {0}, sums[2] = {0}, squares = 0;
    for (size_t i = 0; i < count; i++) {
        double value = values[i] - threshold;
        if (!isfinite(value))
            continue;
        counts[value > 0]++;
        sums[value > 0] += value;
        squares += value * value;
    }
    double within = squares - sums[0] * sums[0] / counts[0] - sums[1] * sums[1] / counts[1];
    return within / (squares - pow(sums[0] + sums[1], 2) / (counts[0] + counts[1]));
}
