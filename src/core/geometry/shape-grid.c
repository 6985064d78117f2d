#include "core/geometry/shape-grid.h"

#include <math.h>

#include "core/base/limit.h"

#define DEFAULT_MARGIN 0.1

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
            double first = floor((low[axis] - room - zero) / step + TS_NODE_SLACK);
            cells = ceil((high[axis] + room - zero) / step - TS_NODE_SLACK) - first;
            origin = zero + first * step;
        } else {
            double side = high[axis] - low[axis] + 2 * room;
            cells = fmax(ceil(side / step - TS_NODE_SLACK), 0);
            origin = low[axis] - room;
            if (fabs(cells - side / step) > TS_NODE_SLACK)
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

bool ts_pixels_on_grid(const TsShape *shape, const TsGrid *grid, double offset[3])
{
    if (!shape->levels)
        return false;
    for (int axis = 0; axis < 3; axis++) {
        double shift = (shape->lattice.origin[axis] - grid->origin[axis]) / grid->spacing[axis];
        offset[axis] = rint(shift);
        if (fabs(shape->lattice.spacing[axis] / grid->spacing[axis] - 1) > 1e-12 ||
            fabs(shift - offset[axis]) > 1e-6)
            return false;
    }
    return true;
}

bool ts_pixels_are_nodes(const TsShape *shape, const TsGrid *grid)
{
    double offset[3];
    bool same = ts_pixels_on_grid(shape, grid, offset);
    for (int axis = 0; same && axis < 3; axis++)
        same = offset[axis] == 0 && grid->n[axis] == shape->lattice.n[axis];
    return same;
}
