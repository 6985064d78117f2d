#include "io/image/split.h"

#include <math.h>

#include "io/image/labels.h"

#define SMALL_LABEL 31 /* an 8-bit picture with nothing brighter would look black */
#define MOST_OF_BORDER 0.75
#define FEWEST_COLOURS 5 /* that are taken for labels where none is a background */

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

/* ROS writes 0 for occupied, 205 for unknown and 254 for free. */
static bool is_occupancy_map(const TsValueRange *range)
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

static bool has_colours(const TsRaster *grey)
{
    return grey->codes && grey->coding != TS_CODES_NUMBERS;
}

static TsSplit above_zero(void)
{
    return (TsSplit){0.5, TS_FOREGROUND_LIGHT, .hard = true};
}

/* The background is the colour that has most of the border, or else black or a palette's first. */
static TsSplit by_colour(const TsRaster *grey, const TsValueRange *range)
{
    double share;
    uint32_t commonest = ts_labels_on_border(grey, &share);
    bool has_zero = false;
    for (size_t i = 0; !has_zero && i < ts_grid_count(&grey->lattice); i++)
        has_zero = grey->codes[i] == 0;
    return (TsSplit){((double)range->low + range->high) / 2, TS_FOREGROUND_LABELS,
                     share >= (has_zero ? MOST_OF_BORDER : 0.5) ? commonest : 0, .hard = true};
}

/* Flat regions that only the image as a whole shows: crowded, or with no background at all. */
static bool find_patchwork(const TsRaster *grey, const TsValueRange *range, bool expected,
                           TsSplit *split)
{
    bool small = range->high <= SMALL_LABEL && !has_colours(grey);
    if (!(has_colours(grey) || range->integers) ||
        !((small && expected) || ts_labels_are_flat(grey, small || expected)))
        return false;
    double share;
    uint32_t commonest = ts_labels_on_border(grey, &share);
    bool found;
    if (has_colours(grey)) {
        *split = by_colour(grey, range);
        found = expected || share >= 0.5 || range->low == 0 || range->n_values >= FEWEST_COLOURS;
    } else {
        *split = above_zero();
        bool on_grey = share >= MOST_OF_BORDER && commonest != 0;
        found = range->high >= 1 &&
                (expected || (range->low >= 0 && (small || range->low == 1 || !on_grey)));
    }
    split->doubtful = !found;
    return found;
}

static bool find_regions(const TsRaster *grey, const TsValueRange *range, bool expected,
                         TsSplit *split)
{
    const TsGrid *grid = &grey->lattice;
    const float *values = grey->values;
    double low = range->low, high = range->high;
    /* Labels may crowd the border, but then they seldom reach half of white. */
    bool numbers = !has_colours(grey) && (grey->full_scale == 0 || 2 * high < grey->full_scale);
    bool on_light = ts_survey_border_above(grid, values, nextafterf(range->high, -INFINITY)) > 0.5;
    bool counted = numbers && range->integers && (low == 0 || low == 1) && high != 255 &&
                   (expected || high <= SMALL_LABEL);
    if (on_light && !counted && has_flat_regions(grid, values, range->high)) {
        *split = (TsSplit){high - (high - low) / 16, .hard = true};
        return true;
    }
    bool on_zero = ts_survey_border_above(grid, values, 0) < MOST_OF_BORDER ||
                   grey->full_scale == 0 || 2 * high < grey->full_scale;
    if (low == 0 && on_zero && has_flat_regions(grid, values, 0)) {
        *split = above_zero();
        split->threshold = fmin(least_above(values, ts_grid_count(grid), 0), 1) / 2;
        return true;
    }
    return find_patchwork(grey, range, expected, split);
}

TsSplit ts_split_find(const TsRaster *grey, const TsValueRange *range, const TsReadOptions *options)
{
    double low = range->low, high = range->high;
    if (options->foreground == TS_FOREGROUND_LABELS || grey->labelled)
        return has_colours(grey) ? by_colour(grey, range) : above_zero();
    if (grey->level.placed)
        return (TsSplit){grey->level.threshold, grey->level.side, .hard = grey->level.hard};

    bool counted = range->integers && !grey->lossy && low >= 0 && !has_colours(grey) &&
                   (grey->full_scale == 0 || grey->full_scale >= 255);
    bool small = counted && high <= SMALL_LABEL;
    if (small && (low == 0 || range->gaps || options->expect_labels))
        return above_zero();
    if (counted && low > 0 && grey->codes && range->n_values <= 2) /* rounded alike as floats */
        return above_zero();
    /* With white, two values are as likely ink on paper. */
    if (counted && options->expect_labels && range->n_values <= 2 && high != 255 &&
        high != grey->full_scale)
        return above_zero();
    if (range->n_values <= 2)
        return (TsSplit){(low + high) / 2, .hard = true, .doubtful = small};
    if (is_occupancy_map(range))
        return (TsSplit){(205 + 254) / 2.0, TS_FOREGROUND_LIGHT, .hard = true};
    if (low < 0 && high > 0 && !range->integers)
        return (TsSplit){.threshold = 0}; /* a level-set function */

    TsSplit split = {0};
    if (!grey->lossy && find_regions(grey, range, options->expect_labels, &split))
        return split;
    return (TsSplit){ts_survey_threshold(grey->values, ts_grid_count(&grey->lattice), range, NULL),
                     .photo = true, .doubtful = split.doubtful};
}
