/* The smooth background of a picture, as a polynomial that the objects do not pull on. */
#pragma once

#include "core/geometry/grid.h"

/* Its values on each layer of a grid, of at least 2 × 2, in a new array. The background is what
 * holds most of the border. */
float *ts_background_fit(const TsGrid *grid, const float *values);
