/* A picture reduced to square patches, on which light is estimated and thresholds are judged.
 * A stack keeps a few evenly spaced slices, as layers that are each treated as a picture. */
#pragma once

#include "core/geometry/grid.h"

#define TS_SMALLEST_SIDE 24 /* of a picture that has enough patches */

typedef struct {
    TsGrid grid;       /* in the picture's pixels */
    float *low, *high; /* high is below low where a patch has no data */
    float *mean, *middle;
} TsPatches;

/* The patches of these pixels. */
TsGrid ts_patches_grid(const TsGrid *pixels);

TsPatches ts_patches_new(const TsGrid *grid);
TsPatches ts_patches_of(const TsGrid *pixels, const float *values);
void ts_patches_clear(TsPatches *patches);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(TsPatches, ts_patches_clear)

/* The greatest value within `reach` along both axes, or for a `sign` of −1 the least. A new array.
 */
float *ts_patches_spread(const TsGrid *grid, const float *values, int reach, float sign);

/* A morphological closing, which fills the dips that are narrower than twice `reach`; or for a
 * `sign` of −1 an opening, which cuts such peaks. A new array. */
float *ts_patches_close(const TsGrid *grid, const float *values, int reach, float sign);

/* The range of values within `reach` of each patch, in a new array, and what noise gives
 * everywhere. */
float *ts_patches_steps(const TsPatches *patches, int reach, float *noise);

/* Of a sample of the finite values; 0 if there are none. */
float ts_patches_quantile(const float *values, size_t count, double share);
