#include "core/geometry/contour.h"

#include "core/geometry/contour-level.h"

void ts_contour_border(const TsGrid *grid, const double *values, double level, size_t *below,
                       size_t *above)
{
    size_t counts[TS_UNKNOWN + 1] = {0};
    for (int row = 0; row < grid->n[1] * grid->n[2]; row++) {
        int j = row % grid->n[1], k = row / grid->n[1];
        bool outer =
            j == 0 || j == grid->n[1] - 1 || (grid->dim == 3 && (k == 0 || k == grid->n[2] - 1));
        for (int i = 0; i < grid->n[0]; i += outer ? 1 : MAX(grid->n[0] - 1, 1)) {
            uint8_t side;
            ts_classify(values + ts_grid_index(grid, i, j, k), 1, level, &side);
            counts[side]++;
        }
    }
    *below = counts[TS_BELOW];
    *above = counts[TS_ABOVE];
}
