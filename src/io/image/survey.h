/* Statistics of an image's grey values. */
#pragma once

#include <string.h>

#include "core/geometry/grid.h"

#define TS_FEW_VALUES 4
#define TS_STRETCH 32

/* Whether the TS_STRETCH items of 4 bytes from `at` repeat those `back` items before them, all
 * before `end`. Most of a mask does, and can be passed over. */
static inline bool ts_stretch_repeats(const void *items, size_t at, size_t back, size_t end)
{
    const char *bytes = (const char *)items + 4 * at;
    return at >= back && at + TS_STRETCH <= end &&
           memcmp(bytes, bytes - 4 * back, (size_t)4 * TS_STRETCH) == 0;
}

typedef struct {
    float low, high;
    int n_values; /* distinct ones, counted up to TS_FEW_VALUES + 1 */
    float values[TS_FEW_VALUES];
    bool integers;
    bool gaps; /* some values are NaN */
} TsValueRange;

/* Over the finite values, and only where `alpha`, if given, is above zero. */
TsValueRange ts_survey_range(const float *values, const float *alpha, size_t count);

/* The indices of the border's pixels, as size_t. Only the sides of a stack count, because its first
 * and last slices often cut through the object. */
GArray *ts_survey_border(const TsGrid *grid);

/* The share of the border's values that are above `threshold`. Where there is no data, as round
 * a map that was projected, the border is where the data begin. */
double ts_survey_border_above(const TsGrid *grid, const float *values, double threshold);

/* The index of a pixel near a corner but inside any frame; 0 if the image is too small for one. */
size_t ts_survey_past_frame(const TsGrid *grid);

/* Whether the levels of an image, or of a stack's middle slice, are above 0 just inside a thin line
 * round it, but not on the line, and not everywhere within. */
bool ts_survey_is_framed(const TsGrid *grid, const float *levels);

/* Otsu's method parts two classes. The threshold is midway between their medians, where an
 * antialiased pixel is half covered. `contrast`, unless NULL, receives the gap between them. */
double ts_survey_threshold(const float *values, size_t count, const TsValueRange *range,
                           double *contrast);

/* The share of the variance that is left within the two classes of a threshold. */
double ts_survey_scatter(const float *values, size_t count, double threshold);
