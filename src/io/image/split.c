#include "io/image/split.h"

#include <math.h>

#include "io/image/labels.h"

#define SMALL_LABEL 31 /* an 8-bit picture with nothing brighter would look black */
#define FEWEST_BANDS 12
#define TIGHT_CLASSES 0.2 /* the share of the variance within them; a ramp leaves 0.25 */
#define MOST_HOT(count) ((count) / 1000)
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
            int edge = (value != background) & ((before == background) | (after == background));
            float inner = before == background ? after : before;
            edges += edge;
            ramps += edge & (fabsf(inner - background) > fabsf(value - background));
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

/* Large labels are rounded alike as floats. */
static bool has_several_codes(const TsRaster *grey)
{
    uint32_t seen = 0;
    for (size_t i = 0; i < ts_grid_count(&grey->lattice); i++) {
        if (grey->codes[i] && seen && grey->codes[i] != seen)
            return true;
        seen |= grey->codes[i];
    }
    return false;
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

/* Greys of two or four bits, which become multiples of 17, make flat bands of any picture. */
static bool is_posterised(const TsRaster *grey)
{
    for (size_t i = 0; grey->full_scale == 255 && i < ts_grid_count(&grey->lattice); i++)
        if (fmodf(grey->values[i], 17) != 0)
            return false;
    return grey->full_scale == 255;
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
                (expected || (range->low >= 0 &&
                              (small || range->low == 1 || !(on_grey || is_posterised(grey)))));
    }
    split->doubtful = !found;
    return found;
}

static bool find_regions(const TsRaster *grey, const TsValueRange *range,
                         const TsReadOptions *options, TsSplit *split)
{
    const TsGrid *grid = &grey->lattice;
    const float *values = grey->values;
    double low = range->low, high = range->high;
    /* Labels may crowd the border, but then they seldom reach half of white. */
    bool numbers = !has_colours(grey) && (grey->full_scale == 0 || 2 * high < grey->full_scale);
    bool on_light = ts_survey_border_above(grid, values, nextafterf(range->high, -INFINITY)) > 0.5;
    /* Whoever asks for the dark parts of a white page in a frame means more than the frame. */
    on_light |= options->foreground == TS_FOREGROUND_DARK && high == grey->full_scale &&
                values[ts_survey_past_frame(grid)] == high;
    bool expected = options->expect_labels;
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

/* A JPEG of a mask leaves specks near black and near white, which stay when it is saved in another
 * format. Labels that are as faint are flat, or else are not all near the ends of the range. */
static bool has_ringing(const TsRaster *grey, const TsValueRange *range)
{
    size_t count = ts_grid_count(&grey->lattice), width = grey->lattice.n[0];
    size_t faint[2] = {0}, flat = 0, between = 0;
    const float *values = grey->values;
    float reach = (range->high - range->low) / 4;
    for (size_t i = 0; i + width < count; i++) {
        if (values[i] == range->low || values[i] == range->high)
            continue;
        bool light = values[i] > range->high - reach;
        if (!light && values[i] >= range->low + reach) {
            between++;
            continue;
        }
        faint[light]++;
        flat += values[i] == values[i + 1] && values[i] == values[i + width];
    }
    size_t specks = faint[0] + faint[1];
    return 20 * MIN(faint[0], faint[1]) > specks && 2 * flat < specks && 4 * between < specks;
}

/* A gradient without noise is flat regions too. Labels may follow each other in the same way, but
 * seldom for long, and they count from 1. */
static bool is_shaded(const TsRaster *grey, const TsValueRange *range, bool expected)
{
    if (range->n_values > 3 && grey->full_scale == 255 && range->high == 255 &&
        has_ringing(grey, range))
        return true;
    if (range->n_values <= TS_FEW_VALUES)
        return false;
    if ((!expected || !range->integers) && ts_labels_are_blurred(grey))
        return true;
    if (grey->full_scale == 0)
        return false;
    TsShading shading = ts_labels_find_shading(grey);
    if (shading.first > SMALL_LABEL && grey->full_scale == 255 && shading.share > 0.5)
        return !expected || shading.length >= FEWEST_BANDS;
    return shading.length >= FEWEST_BANDS && shading.share > 0.25 &&
           (shading.first > 1 || (!expected && 2 * range->high > grey->full_scale));
}

/* Where the rows pass through a level. */
typedef struct {
    double count, rise;
    double gentle; /* those that rise less than a given step */
    double specks; /* those that the next pixel undoes */
} Crossings;

static Crossings count_crossings(const TsRaster *grey, float level, double step)
{
    Crossings found = {0};
    size_t width = grey->lattice.n[0];
    for (size_t start = 0; start < ts_grid_count(&grey->lattice); start += width) {
        const float *row = grey->values + start;
        for (size_t i = 1; i < width; i++) {
            if ((row[i - 1] < level) == (row[i] < level) || !isfinite(row[i] - row[i - 1]))
                continue;
            double rise = fabsf(row[i] - row[i - 1]);
            found.count++;
            found.rise += rise;
            found.gentle += rise < step;
            found.specks += i + 1 < width && (row[i + 1] < level) != (row[i] < level);
        }
    }
    return found;
}

/* Whole numbers of both signs are as often labels with a negative one for "ignore", or a CT scan.
 * A level set passes through zero on a slope, and without noise. */
static bool slopes_through_zero(const Crossings *zero, const TsValueRange *range)
{
    double rise = zero->rise / fmax(zero->count, 1);
    return 10 * zero->specks < zero->count && 2 * rise <= -range->low && rise <= range->high;
}

/* Both signs make a level-set function, unless there are two clear classes and zero lies in the
 * noise or the ringing of one. */
static bool is_level_set(const TsRaster *grey, const TsValueRange *range)
{
    size_t count = ts_grid_count(&grey->lattice);
    double threshold = ts_survey_threshold(grey->values, count, range, NULL);
    Crossings edge = count_crossings(grey, (float)threshold, 0);
    Crossings zero = count_crossings(grey, 0, edge.rise / fmax(edge.count, 1) / 3);
    if (range->integers && !slopes_through_zero(&zero, range))
        return false;
    if (3 * zero.specks > zero.count && zero.count > 4 * edge.count && edge.count > 0)
        return 3 * edge.specks > edge.count;
    return 3 * zero.gentle <= zero.count ||
           ts_survey_scatter(grey->values, count, threshold) > TIGHT_CLASSES;
}

/* A camera's few hot pixels can outweigh the picture. They are left out if the rest has two clear
 * classes. */
static double find_threshold(const TsRaster *grey, const TsValueRange *range)
{
    size_t count = ts_grid_count(&grey->lattice), above = 0;
    const float *values = grey->values;
    double threshold = ts_survey_threshold(values, count, range, NULL);
    float level = (float)threshold;
    for (size_t i = 0; i < count; i++)
        above += values[i] > level;
    if (above > MOST_HOT(count) || grey->full_scale == 255)
        return threshold;
    g_autofree float *cool = ts_alloc(count, sizeof(float), NULL);
    size_t kept = 0;
    for (size_t i = 0; cool && i < count; i++) {
        if (values[i] <= level)
            cool[kept++] = values[i];
        else if (i > 0 && values[i - 1] > level)
            return threshold; /* an object, then */
    }
    TsValueRange rest = ts_survey_range(cool, NULL, kept);
    if (rest.n_values <= TS_FEW_VALUES)
        return threshold;
    double lower = ts_survey_threshold(cool, kept, &rest, NULL);
    return ts_survey_scatter(cool, kept, lower) < TIGHT_CLASSES ? lower : threshold;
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
    if (counted && grey->codes && range->n_values <= 2 && (low > 0 || has_several_codes(grey)))
        return above_zero();
    /* With white, two values are as likely ink on paper. */
    if (counted && options->expect_labels && range->n_values <= 2 && high != 255 &&
        high != grey->full_scale)
        return above_zero();
    if (range->n_values <= 2)
        return (TsSplit){(low + high) / 2, .hard = true, .doubtful = small};
    if (is_occupancy_map(range))
        return (TsSplit){(205 + 254) / 2.0, TS_FOREGROUND_LIGHT, .hard = true};
    if (low < 0 && high > 0 && is_level_set(grey, range))
        return (TsSplit){.threshold = 0};

    TsSplit split = {0};
    bool flat = !grey->lossy && find_regions(grey, range, options, &split);
    if ((flat || split.doubtful) && is_shaded(grey, range, options->expect_labels))
        split.doubtful = false;
    else if (flat)
        return split;
    /* Thin traces of a third grey are the remains of antialiasing. */
    split.doubtful = split.doubtful &&
                     (has_colours(grey) || ts_labels_have_middle(grey, range->low, range->high));
    return (TsSplit){find_threshold(grey, range), .photo = true, .doubtful = split.doubtful};
}
