/* A picture reduced to square patches, on which light is estimated and thresholds are judged. */
#pragma once

#include "core/geometry/grid.h"

#define TS_SMALLEST_SIDE 24 /* of a picture that has enough patches */

typedef struct {
    TsGrid grid;       /* in the picture's pixels */
    float *low, *high; /* high is below low where a patch has no data */
    float *mean, *middle;
} TsPatches;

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
