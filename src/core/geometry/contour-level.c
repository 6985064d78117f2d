#include "core/geometry/contour-level.h"

TsSamples ts_samples_of_image(const TsGrid *lattice, const float *pixels, bool open_border)
{
    TsSamples samples = {*lattice, .pixels = pixels, .open_border = open_border};
    for (int axis = 0; axis < ts_axes(lattice->dim); axis++) {
        samples.grid.n[axis] += 2;
        samples.grid.origin[axis] -= lattice->spacing[axis];
    }
    return samples;
}

void ts_samples_classify(const TsSamples *samples, int j, int k, uint8_t *restrict sides)
{
    int width = samples->grid.n[0];
    if (samples->values) {
        const double *values = samples->values + ts_grid_index(&samples->grid, 0, j, k);
        for (int i = 0; i < width; i++)
            sides[i] = ts_side_of(values[i], samples->level);
        return;
    }
    bool beyond;
    const float *pixels = ts_samples_row(samples, j, k, &beyond);
    if (beyond && !samples->open_border) {
        memset(sides, TS_BELOW, width);
        return;
    }
    for (int i = 0; i < width - 2; i++)
        sides[i + 1] = pixels[i] > 0;
    sides[0] = samples->open_border && pixels[0] > 0;
    sides[width - 1] = samples->open_border && pixels[width - 3] > 0;
}

void ts_contour_border(const TsGrid *grid, const double *values, double level, size_t *below,
                       size_t *above)
{
    size_t counts[TS_UNKNOWN + 1] = {0};
    for (int row = 0; row < grid->n[1] * grid->n[2]; row++) {
        int j = row % grid->n[1], k = row / grid->n[1];
        bool outer =
            j == 0 || j == grid->n[1] - 1 || (grid->dim == 3 && (k == 0 || k == grid->n[2] - 1));
        for (int i = 0; i < grid->n[0]; i += outer ? 1 : MAX(grid->n[0] - 1, 1))
            counts[ts_side_of(values[ts_grid_index(grid, i, j, k)], level)]++;
    }
    *below = counts[TS_BELOW];
    *above = counts[TS_ABOVE];
}
