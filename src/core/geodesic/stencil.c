#include "core/geodesic/stencil.h"

#include <math.h>

double ts_stencil_least_tau(const TsMedium *medium)
{
    double longest = 0;
    for (int axis = 0; axis < ts_axes(medium->grid.dim); axis++)
        longest = fmax(longest, medium->grid.spacing[axis]);
    return longest * medium->slowest;
}

static ptrdiff_t offset_of(const TsMedium *medium, int way)
{
    return way < 0 ? 0 : ts_medium_offset(medium, way);
}

static void add(TsStencil *stencil, int first, int second, double weight)
{
    int at = stencil->count++;
    stencil->offsets[at] = offset_of(stencil->medium, first) + offset_of(stencil->medium, second);
    stencil->ways[at][0] = first;
    stencil->ways[at][1] = second;
    stencil->weights[at] = weight;
    stencil->total += weight;
}

TsStencil ts_stencil(const TsMedium *medium, double tau)
{
    const TsGrid *grid = &medium->grid;
    TsStencil stencil = {medium, .rate = ts_grid_cell(grid) / tau};
    int dim = ts_axes(grid->dim);
    /* About 1 / step², such that the decay along each axis is exact at the lowest speed. */
    double along[3], half = medium->slowest / tau / 2;
    for (int axis = 0; axis < dim; axis++)
        along[axis] = pow(sinh(half * ts_grid_cell(grid)) / sinh(half * grid->spacing[axis]), 2);
    for (int way = 0; way < 2 * dim; way++) {
        double side = along[way / 2];
        for (int other = 0; other < 2 * dim; other++) {
            if (other / 2 == way / 2)
                continue;
            double corner = fmin(along[way / 2], along[other / 2]) / 6;
            side -= corner;
            if (other > way)
                add(&stencil, way, other, corner);
        }
        add(&stencil, way, -1, side);
    }
    return stencil;
}

double ts_stencil_diagonal(const TsStencil *stencil, double slowness)
{
    double half = sinh(slowness * stencil->rate / 2); /* 2 cosh x − 2 = 4 sinh²(x / 2) */
    return stencil->total + 4 * half * half;
}

static bool turns(const TsMedium *medium, size_t node, int first, int second)
{
    return medium->links[node] & 1 << first &&
           (second < 0 || medium->links[node + offset_of(medium, first)] & 1 << second);
}

uint32_t ts_stencil_neighbours(const TsStencil *stencil, size_t node)
{
    uint32_t bits = 0;
    for (int i = 0; i < stencil->count; i++) {
        int first = stencil->ways[i][0], second = stencil->ways[i][1];
        if (turns(stencil->medium, node, first, second) ||
            (second >= 0 && turns(stencil->medium, node, second, first)))
            bits |= 1u << i;
    }
    return bits;
}
