/* The rows of −τ²∇²φ + f²φ = sources: 9 points in 2D and 19 in 3D. See docs/method.md. */
#pragma once

#include "core/geodesic/medium.h"

#define TS_MAX_NEIGHBOURS 18

typedef struct {
    const TsMedium *medium;
    int count;
    ptrdiff_t offsets[TS_MAX_NEIGHBOURS];
    int ways[TS_MAX_NEIGHBOURS][2]; /* the numbers of its link bits; the second −1 for a side */

    double rate; /* a cell over τ */
    double weights[TS_MAX_NEIGHBOURS], total;
} TsStencil;

/* `tau` is a time, and at least ts_stencil_least_tau(). */
TsStencil ts_stencil(const TsMedium *medium, double tau);

/* The time of the slowest step. Below it, the grid cannot follow φ's decay off the axes. */
double ts_stencil_least_tau(const TsMedium *medium);

double ts_stencil_diagonal(const TsStencil *stencil, double slowness);

/* A bit for each neighbour that counts: a diagonal one needs an open way through a side one. */
uint32_t ts_stencil_neighbours(const TsStencil *stencil, size_t node);
