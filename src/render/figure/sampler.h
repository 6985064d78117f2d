/* Resamples fields from their nodes to an even lattice over a map, a row at a time. */
#pragma once

#include "render/render.h"

#define TS_MOST_TAPS 4

typedef struct {
    int nodes[TS_MOST_TAPS];
    double weights[TS_MOST_TAPS];
} TsTaps;

typedef struct {
    /* For each axis: the samples from `first` up to `end` lie on the grid. */
    int first[2], end[2];

    /* Private. */
    int n_taps[2];
    TsTaps *taps[2];
    int first_node, n_nodes, stride;
} TsSampler;

/* `columns` × `rows` samples, in the middles of equal parts of the panel. With `average`, a sample
 * that spans several nodes takes their mean, so that thin features do not break up. */
TsSampler ts_sampler_make(const TsGrid *grid, const TsPanel *panel, int columns, int rows,
                          bool average);
void ts_sampler_clear(TsSampler *sampler);

/* Room for ts_sampler_row() to work in. Free it with g_free(). */
double *ts_sampler_scratch(const TsSampler *sampler);

/* Like the next, for values with gaps: they and their `weights` are 0 there, and the weights are
 * else 1. A sample is NaN unless more than `least` of it comes from outside the gaps. `spare` is as
 * long as `samples`. */
void ts_sampler_row_with_gaps(const TsSampler *sampler, const double *values, const double *weights,
                              double least, int row, double *scratch, double *spare,
                              double *samples);

/* Fills `samples` from first[0] up to end[0], for a row that lies on the grid. */
void ts_sampler_row(const TsSampler *sampler, const double *values, int row, double *scratch,
                    double *samples);
