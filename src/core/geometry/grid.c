#include "core/geometry/grid.h"

#include <math.h>

#include "core/base/limit.h"
#include "core/geometry/shape.h"

#define DEFAULT_MARGIN 0.1
/* In cells: how far rounding may move a position that is meant to be on a node. */
#define SLACK 1e-6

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
        if (fabs(at - round(at)) < SLACK)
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

/* The span that the nodes must cover, before any margin. Returns its longest side. */
static double find_span(const TsShape *shape, const TsGridRequest *request, double low[3],
                        double high[3])
{
    double longest = 0;
    for (int axis = 0; axis < shape->dim; axis++) {
        double inset = shape->has_lattice ? shape->lattice.spacing[axis] / 2 : 0;
        low[axis] = request->bounds_dim ? request->low[axis] : shape->frame.low[axis] + inset;
        high[axis] = request->bounds_dim ? request->high[axis] : shape->frame.high[axis] - inset;
        longest = fmax(longest, high[axis] - low[axis]);
    }
    return longest;
}

bool ts_grid_for_shape(const TsShape *shape, const TsGridRequest *request, TsGrid *grid,
                       GError **error)
{
    int dim = shape->dim;
    if (request->bounds_dim && request->bounds_dim != dim)
        return ts_fail(error, TS_ERROR_INVALID,
                       _("The bounds are in %dD but the input is in %dD: give %d numbers."),
                       request->bounds_dim, dim, 2 * dim);

    double low[3], high[3];
    double longest = find_span(shape, request, low, high);
    double margin = shape->has_lattice ? 0 : DEFAULT_MARGIN;
    if (request->has_margin)
        margin = request->margin;
    double room = request->bounds_dim ? 0 : margin * longest;
    if (longest == 0 && !request->bounds_dim && !shape->has_lattice)
        room = 1; /* a single point has no size to go by */

    bool on_lattice = shape->has_lattice && !request->nodes && request->spacing == 0;
    int nodes = request->nodes ? request->nodes : dim == 3 ? TS_SOLID_NODES : TS_FLAT_NODES;
    double spacing = request->spacing;
    if (spacing == 0)
        spacing = longest + room > 0 ? (longest + 2 * room) / MAX(nodes - 1, 1) : 1;

    *grid = ts_grid_unit(dim, 1, 1, 1);
    double counts[3] = {1, 1, 1};
    for (int axis = 0; axis < dim; axis++) {
        double step = on_lattice ? shape->lattice.spacing[axis] : spacing;
        double cells = 0, origin = low[axis];
        if (request->bounds_dim) {
            cells = round((high[axis] - low[axis]) / step);
        } else if (on_lattice) {
            double zero = shape->lattice.origin[axis];
            double first = floor((low[axis] - room - zero) / step + SLACK);
            cells = ceil((high[axis] + room - zero) / step - SLACK) - first;
            origin = zero + first * step;
        } else {
            double side = high[axis] - low[axis] + 2 * room;
            cells = fmax(ceil(side / step - SLACK), 0);
            origin = low[axis] - room;
            if (fabs(cells - side / step) > SLACK)
                origin -= (cells * step - side) / 2;
        }
        if (!isnormal(step * step) || !isfinite(origin) || origin + step * 1e-3 == origin)
            return ts_fail(error, TS_ERROR_INVALID,
                           _("Nodes %g apart cannot be told apart at coordinates near %g. Use "
                             "another spacing, or other units."),
                           step, origin);
        grid->origin[axis] = origin;
        grid->spacing[axis] = step;
        counts[axis] = cells + 1;
    }
    if (!ts_check_nodes(counts[0] * counts[1] * counts[2], error))
        return false;
    for (int axis = 0; axis < dim; axis++)
        grid->n[axis] = (int)counts[axis];
    return true;
}
