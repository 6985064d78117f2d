/* Regular grids. Arrays on a grid run x fastest, then y, then z. */
#pragma once

#include "core/base/error.h"

/* In cells: how far rounding may move a position that is meant to be on a node. */
#define TS_NODE_SLACK 1e-6

/* Axes from `dim` on have one node, origin 0 and spacing 1. A slice of a volume is a 3D grid with
 * one node along an axis. */
typedef struct {
    int dim;
    int n[3];
    double origin[3];
    double spacing[3];
} TsGrid;

/* Loops over `dim` axes index arrays of three; this says so to compilers and analysers. */
static inline int ts_axes(int dim)
{
    return dim == 1 ? 1 : dim == 2 ? 2 : 3;
}

static inline size_t ts_grid_count(const TsGrid *grid)
{
    return (size_t)grid->n[0] * grid->n[1] * grid->n[2];
}

static inline size_t ts_grid_index(const TsGrid *grid, int i, int j, int k)
{
    return ((size_t)k * grid->n[1] + j) * grid->n[0] + i;
}

static inline double ts_grid_coordinate(const TsGrid *grid, int axis, double index)
{
    return grid->origin[axis] + index * grid->spacing[axis];
}

/* A grid at the origin with unit spacing. Pass 1 for the axes that it lacks. */
TsGrid ts_grid_unit(int dim, int nx, int ny, int nz);

/* The length of a cell: the smallest spacing. */
double ts_grid_cell(const TsGrid *grid);

/* The node (i, j, k) of an array index, and its position. */
void ts_grid_node(const TsGrid *grid, size_t index, int node[3]);
void ts_grid_position(const TsGrid *grid, size_t index, double position[3]);

/* The plane of nodes at `index` along `axis`. */
TsGrid ts_grid_slice(const TsGrid *grid, int axis, int index);

/* Multilinear interpolation of `values` at a position; NaN outside the grid. */
double ts_grid_sample(const TsGrid *grid, const double *values, const double position[3]);
