#include "io/image/patches.h"

#include <math.h>

#define MOST_PATCHES 256 /* along the longer side, unless the picture is a thin strip */

TsPatches ts_patches_new(const TsGrid *grid)
{
    size_t count = ts_grid_count(grid);
    return (TsPatches){*grid, g_new(float, count), g_new(float, count), g_new(float, count),
                       g_new(float, count)};
}

void ts_patches_clear(TsPatches *patches)
{
    g_free(patches->low);
    g_free(patches->high);
    g_free(patches->mean);
    g_free(patches->middle);
}

/* Down the columns first, which vectorises. */
static void gather(const float *restrict row, int width, float *restrict low, float *restrict high,
                   float *restrict sum)
{
    for (int x = 0; x < width; x++) {
        low[x] = row[x] < low[x] ? row[x] : low[x];
        high[x] = row[x] > high[x] ? row[x] : high[x];
        sum[x] += row[x];
    }
}

TsPatches ts_patches_of(const TsGrid *pixels, const float *values)
{
    int shorter = MIN(pixels->n[0], pixels->n[1]), longer = MAX(pixels->n[0], pixels->n[1]);
    int side =
        MIN(MAX((longer + MOST_PATCHES - 1) / MOST_PATCHES, 2), 2 * shorter / TS_SMALLEST_SIDE);
    TsGrid grid = ts_grid_unit(2, pixels->n[0] / side, pixels->n[1] / side, 1);
    grid.spacing[0] = grid.spacing[1] = side;
    grid.origin[0] = grid.origin[1] = (side - 1) / 2.0;
    TsPatches patches = ts_patches_new(&grid);
    int width = pixels->n[0];
    g_autofree float *low = g_new0(float, width), *high = g_new0(float, width);
    g_autofree float *sum = g_new0(float, width);
    for (int j = 0; j < grid.n[1]; j++) {
        for (int x = 0; x < width; x++) {
            low[x] = INFINITY;
            high[x] = -INFINITY;
            sum[x] = 0;
        }
        for (int y = j * side; y < (j + 1) * side; y++)
            gather(values + ts_grid_index(pixels, 0, y, 0), width, low, high, sum);
        for (int i = 0; i < grid.n[0]; i++) {
            float least = INFINITY, greatest = -INFINITY, total = 0;
            for (int x = i * side; x < (i + 1) * side; x++) {
                least = MIN(least, low[x]);
                greatest = MAX(greatest, high[x]);
                total += sum[x];
            }
            size_t at = ts_grid_index(&grid, i, j, 0);
            patches.low[at] = least;
            patches.high[at] = greatest;
            patches.mean[at] = total / (float)(side * side);
            patches.middle[at] =
                values[ts_grid_index(pixels, i * side + side / 2, j * side + side / 2, 0)];
        }
    }
    return patches;
}

/* The greatest of `sign` × the values within `reach`, down the columns, times `sign`. The result
 * has `margin` more rows at each end, or fewer, and is transposed so that a second call does the
 * rows. */
static float *sweep(const float *values, int width, int height, int reach, int margin, float sign)
{
    size_t rows = height + 2 * margin;
    float *result = g_malloc0_n(rows * width, sizeof(float));
    g_autofree float *best = g_new(float, width);
    for (int y = -margin; y < height + margin; y++) {
        for (int x = 0; x < width; x++)
            best[x] = -INFINITY;
        for (int k = MAX(y - reach, 0); k <= MIN(y + reach, height - 1); k++) {
            const float *row = values + (size_t)k * width;
            for (int x = 0; x < width; x++)
                best[x] = sign * row[x] > best[x] ? sign * row[x] : best[x];
        }
        for (int x = 0; x < width; x++)
            result[x * rows + y + margin] = sign * best[x];
    }
    return result;
}

static float *sweep_both(const float *values, int width, int height, int reach, int margin,
                         float sign)
{
    g_autofree float *turned = sweep(values, width, height, reach, margin, sign);
    return sweep(turned, height + 2 * margin, width, reach, margin, sign);
}

float *ts_patches_spread(const TsGrid *grid, const float *values, int reach, float sign)
{
    return sweep_both(values, grid->n[0], grid->n[1], reach, 0, sign);
}

/* Windows may hang over the border, so that a ramp stays a ramp up to it. */
float *ts_patches_close(const TsGrid *grid, const float *values, int reach, float sign)
{
    g_autofree float *grown = sweep_both(values, grid->n[0], grid->n[1], reach, reach, sign);
    return sweep_both(grown, grid->n[0] + 2 * reach, grid->n[1] + 2 * reach, reach, -reach, -sign);
}
