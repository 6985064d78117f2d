#include "io/image/patches.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define MOST_PATCHES 256 /* along the longer side, unless the picture is a thin strip */
#define MOST_LAYERS 10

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

TsGrid ts_patches_grid(const TsGrid *pixels)
{
    int shorter = MIN(pixels->n[0], pixels->n[1]), longer = MAX(pixels->n[0], pixels->n[1]);
    int layers = MIN(pixels->n[2], MOST_LAYERS), most = MOST_PATCHES / (layers > 1 ? 2 : 1);
    int side = MIN(MAX((longer + most - 1) / most, 2), 2 * shorter / TS_SMALLEST_SIDE);
    TsGrid grid = ts_grid_unit(pixels->dim, pixels->n[0] / side, pixels->n[1] / side, layers);
    grid.spacing[0] = grid.spacing[1] = side;
    grid.origin[0] = grid.origin[1] = (side - 1) / 2.0;
    if (layers > 1)
        grid.spacing[2] = (pixels->n[2] - 1.0) / (layers - 1);
    return grid;
}

/* Row `j` of layer `k`. The extremes take in the next slices, so that an edge which lies along the
 * slices shows too. `low` has room for three rows of pixels. */
static void reduce_row(const TsGrid *pixels, const float *values, int j, int k, float *low,
                       TsPatches *patches)
{
    const TsGrid *grid = &patches->grid;
    int width = pixels->n[0], side = (int)grid->spacing[0],
        slice = (int)lround(k * grid->spacing[2]);
    int first = MAX(slice - 1, 0), last = MIN(slice + 1, pixels->n[2] - 1);
    float *high = low + width, *sum = high + width;
    for (int x = 0; x < width; x++) {
        low[x] = INFINITY;
        high[x] = -INFINITY;
        sum[x] = 0;
    }
    for (int z = first; z <= last; z++)
        for (int y = j * side; y < (j + 1) * side; y++)
            gather(values + ts_grid_index(pixels, 0, y, z), width, low, high, sum);
    for (int i = 0; i < grid->n[0]; i++) {
        float least = INFINITY, greatest = -INFINITY, total = 0;
        for (int x = i * side; x < (i + 1) * side; x++) {
            least = MIN(least, low[x]);
            greatest = MAX(greatest, high[x]);
            total += sum[x];
        }
        size_t at = ts_grid_index(grid, i, j, k);
        patches->low[at] = least;
        patches->high[at] = greatest;
        patches->mean[at] = total / (float)(side * side * (last - first + 1));
        patches->middle[at] =
            values[ts_grid_index(pixels, i * side + side / 2, j * side + side / 2, slice)];
    }
}

TsPatches ts_patches_of(const TsGrid *pixels, const float *values)
{
    TsGrid grid = ts_patches_grid(pixels);
    TsPatches patches = ts_patches_new(&grid);
    g_autofree float *rows = g_new0(float, 3 * (size_t)pixels->n[0]);
    for (int k = 0; k < grid.n[2]; k++)
        for (int j = 0; j < grid.n[1]; j++)
            reduce_row(pixels, values, j, k, rows, &patches);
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

/* In a closing, windows may hang over the border, so that a ramp stays a ramp up to it. */
static float *filter(const TsGrid *grid, const float *values, int reach, float sign, bool closing)
{
    size_t area = (size_t)grid->n[0] * grid->n[1];
    int margin = closing ? reach : 0;
    float *result = g_new0(float, ts_grid_count(grid));
    for (int k = 0; k < grid->n[2]; k++) {
        g_autofree float *grown =
            sweep_both(values + k * area, grid->n[0], grid->n[1], reach, margin, sign);
        g_autofree float *closed = closing
                                       ? sweep_both(grown, grid->n[0] + 2 * reach,
                                                    grid->n[1] + 2 * reach, reach, -reach, -sign)
                                       : NULL;
        memcpy(result + k * area, closed ? closed : grown, area * sizeof(float));
    }
    return result;
}

float *ts_patches_spread(const TsGrid *grid, const float *values, int reach, float sign)
{
    return filter(grid, values, reach, sign, false);
}

float *ts_patches_close(const TsGrid *grid, const float *values, int reach, float sign)
{
    return filter(grid, values, reach, sign, true);
}

static int compare(const void *a, const void *b)
{
    return (*(const float *)a > *(const float *)b) - (*(const float *)a < *(const float *)b);
}

float ts_patches_quantile(const float *values, size_t count, double share)
{
    float sample[1024];
    size_t taken = 0;
    for (size_t i = 0; i < count; i += (count / G_N_ELEMENTS(sample) + 1) | 1)
        if (isfinite(values[i]))
            sample[taken++] = values[i];
    qsort(sample, taken, sizeof *sample, compare);
    return taken ? sample[(size_t)(share * (double)(taken - 1))] : 0;
}

float *ts_patches_steps(const TsPatches *patches, int reach, float *noise)
{
    size_t count = ts_grid_count(&patches->grid);
    g_autofree float *low = ts_patches_spread(&patches->grid, patches->low, reach, -1);
    float *steps = ts_patches_spread(&patches->grid, patches->high, reach, 1);
    for (size_t i = 0; i < count; i++)
        steps[i] -= low[i];
    *noise = ts_patches_quantile(steps, count, 0.1);
    return steps;
}
