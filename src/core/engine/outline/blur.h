/* A Gaussian filter from one grid's nodes to another's, one axis at a time. */
#pragma once

#include "core/engine/simd/kernels.h"

/* In widths: how far the Gaussian is followed. Its mass beyond is 6e-5. */
#define TS_BLUR_REACH 4

typedef struct {
    TsGrid grid;
    double *values;
} TsLayer;

typedef struct {
    const TsLayer *layer; /* must pass `grid` by the reach, and two nodes more */
    const TsGrid *grid;
    double tau;     /* in the grids' units; 0 interpolates linearly */
    int derivative; /* the axis to differentiate along, or −1 */
    const TsKernels *kernels;
    TsTask *task;
} TsBlur;

bool ts_blur(const TsBlur *blur, double *out, GError **error);

/* Low-pass filters a layer onto `grid`, which has all or every second of its nodes along each axis,
 * and keeps three nodes from its ends where it skips. Polynomials up to cubics are unchanged. */
bool ts_decimate(const TsLayer *layer, const TsGrid *grid, double *out, const TsKernels *kernels,
                 TsTask *task, GError **error);

/* Whether each node of `grid` falls on a node of `other`, continued past its ends. */
bool ts_nodes_are_among(const TsGrid *grid, const TsGrid *other);
