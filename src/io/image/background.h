/* The smooth background of a picture, as a polynomial that the objects do not pull on. */
#pragma once

#include "core/geometry/grid.h"

#define TS_BACKGROUND_DEGREE 4
#define TS_BACKGROUND_TERMS ((TS_BACKGROUND_DEGREE + 1) * (TS_BACKGROUND_DEGREE + 2) / 2)

typedef struct {
    double centre[2], scale[2]; /* take the grid's coordinates to −1…1 */
    double terms[TS_BACKGROUND_TERMS];
    double typical; /* its median */
} TsBackground;

/* The median difference between neighbours in a row. */
double ts_background_noise(const TsGrid *grid, const float *values);

/* For a 2D grid of at least 2 × 2. The background is what holds most of the border. */
TsBackground ts_background_fit(const TsGrid *grid, const float *values);

/* Its values at the coordinates (0, y) to (count − 1, y). */
void ts_background_row(const TsBackground *background, double y, int count, double *values);
