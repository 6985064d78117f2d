/* What marching squares and marching cubes share: the values that they cut. */
#pragma once

#include <math.h>
#include <string.h>

#include "core/geometry/contour.h"

enum {
    TS_BELOW = 0,
    TS_ABOVE = 1,
    TS_UNKNOWN = 2
};

/* Either `values` on the whole grid, or an image's `pixels` on all but its outermost nodes. That
 * ring is background, set so that the outline runs along the image's edge. Past an open border it
 * repeats the pixels instead. */
typedef struct {
    TsGrid grid;
    const double *values;
    double level;
    const float *pixels;
    bool open_border;
} TsSamples;

TsSamples ts_samples_of_image(const TsGrid *lattice, const float *pixels, bool open_border);

/* The side of each node in a row. */
void ts_samples_classify(const TsSamples *samples, int j, int k, uint8_t *sides);

/* As ts_contour_lines() and ts_contour_surface(). */
TsLines *ts_samples_lines(const TsSamples *samples, TsTask *task, GError **error);
TsMesh *ts_samples_surface(const TsSamples *samples, bool high_inside, TsTask *task,
                           GError **error);

static inline uint8_t ts_side_of(double value, double level)
{
    int above = level == 0 ? !signbit(value) : value > level;
    return isnan(value) ? TS_UNKNOWN : above;
}

/* The row of pixels that a row of nodes repeats, and whether it lies in the ring. */
static inline const float *ts_samples_row(const TsSamples *samples, int j, int k, bool *beyond)
{
    const TsGrid *grid = &samples->grid;
    int row = grid->dim > 1 ? CLAMP(j - 1, 0, grid->n[1] - 3) : -1;
    int slice = grid->dim > 2 ? CLAMP(k - 1, 0, grid->n[2] - 3) : -1;
    *beyond = row != j - 1 || slice != k - 1;
    return samples->pixels +
           ((size_t)MAX(slice, 0) * (grid->n[1] - 2) + MAX(row, 0)) * (grid->n[0] - 2);
}

static inline double ts_samples_at(const TsSamples *samples, int i, int j, int k)
{
    if (samples->values)
        return samples->values[ts_grid_index(&samples->grid, i, j, k)];
    bool beyond;
    int column = CLAMP(i - 1, 0, samples->grid.n[0] - 3);
    float pixel = ts_samples_row(samples, j, k, &beyond)[column];
    return (pixel <= 0 || ((beyond || column != i - 1) && !samples->open_border)) ? -fabsf(pixel)
                                                                                  : pixel;
}

/* How far from `a` towards `b` the level is crossed. */
static inline double ts_crossing(double a, double b, double level)
{
    double part = (level - a) / (b - a);
    return isnan(part) ? 0.5 : part;
}

/* The first byte from `at` on that is not 0, or `end`. */
static inline size_t ts_skip_zeros(const uint8_t *bytes, size_t at, size_t end)
{
    for (uint64_t word; at + sizeof word <= end; at += sizeof word) {
        memcpy(&word, bytes + at, sizeof word);
        if (word)
            break;
    }
    while (at < end && !bytes[at])
        at++;
    return at;
}
