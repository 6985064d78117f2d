#include "core/geometry/grid.h"

#include <math.h>

TsGrid ts_grid_unit(int dim, int nx, int ny, int nz)
{
    return (TsGrid){.dim = dim, .n = {nx, ny, nz}, .spacing = {1, 1, 1}};
}

double ts_grid_cell(const TsGrid *grid)
{
    double cell = grid->spacing[0];
    for (int axis = 1; axis < grid->dim; axis++)
        cell = fmin(cell, grid->spacing[axis]);
    return cell;
}

void ts_grid_node(const TsGrid *grid, size_t index, int node[3])
{
    node[0] = index % grid->n[0];
    node[1] = index / grid->n[0] % grid->n[1];
    node[2] = index / grid->n[0] / grid->n[1];
}

void ts_grid_position(const TsGrid *grid, size_t index, double position[3])
{
    int node[3];
    ts_grid_node(grid, index, node);
    for (int axis = 0; axis < 3; axis++)
        position[axis] = ts_grid_coordinate(grid, axis, node[axis]);
}

TsGrid ts_grid_slice(const TsGrid *grid, int axis, int index)
{
    TsGrid slice = *grid;
    slice.n[axis] = 1;
    slice.origin[axis] = ts_grid_coordinate(grid, axis, index);
    return slice;
}

double ts_grid_sample(const TsGrid *grid, const double *values, const double position[3])
{
    int node[3] = {0};
    double part[3] = {0};
    for (int axis = 0; axis < grid->dim; axis++) {
        double at = (position[axis] - grid->origin[axis]) / grid->spacing[axis];
        if (fabs(at - round(at)) < TS_NODE_SLACK)
            at = round(at);
        if (!(at >= 0 && at <= grid->n[axis] - 1))
            return NAN;
        node[axis] = (int)at;
        part[axis] = at - node[axis];
    }
    double sum = -0.0; /* keeps the sign of a sum of zeros */
    for (int corner = 0; corner < 1 << grid->dim; corner++) {
        double weight = 1;
        for (int axis = 0; axis < grid->dim; axis++)
            weight *= corner >> axis & 1 ? part[axis] : 1 - part[axis];
        if (weight > 0)
            sum += weight *
                   values[ts_grid_index(grid, node[0] + (corner & 1), node[1] + (corner >> 1 & 1),
                                        node[2] + (corner >> 2))];
    }
    return sum;
}
