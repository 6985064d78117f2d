#include "core/sign/seams.h"

/* In tolerances, and unequal so that a seam at a round angle holds none of the probes. */
static const double probe[3] = {2.0, 2.74, 3.46};

bool ts_seams_side(const TsSolid *solid, bool even_odd, const double point[3], bool inside)
{
    /* A sheet has nothing round it, and yet a place on it is inside. */
    if ((inside && solid->caps && !even_odd) || !ts_solid_is_near(solid, point, solid->tolerance))
        return inside;
    for (int side = 0; side < 1 << solid->dim; side++) {
        double beside[3];
        for (int axis = 0; axis < 3; axis++)
            beside[axis] =
                point[axis] + (side >> axis & 1 ? 1 : -1) * probe[axis] * solid->tolerance;
        if (ts_depth_is_inside(ts_solid_depth(solid, beside), even_odd) == inside)
            return inside;
    }
    return !inside;
}

typedef struct {
    const TsSolid *solid;
    bool even_odd;
    const TsGrid *grid; /* relative to the solid's origin */
    double *inside;
} Mending;

/* The nodes along an axis between two coordinates. */
static void find_span(const TsGrid *grid, int axis, double low, double high, int span[2])
{
    double step = grid->spacing[axis], origin = grid->origin[axis];
    span[0] = (int)CLAMP(ceil((low - origin) / step), 0, grid->n[axis]);
    span[1] = (int)CLAMP(floor((high - origin) / step), -1, grid->n[axis] - 1);
}

static void mend_face(const Mending *mending, const TsElement *face)
{
    const TsGrid *grid = mending->grid;
    double tolerance = mending->solid->tolerance, nearest[3];
    TsBounds bounds = ts_bounds_empty();
    for (int c = 0; c < face->size; c++)
        ts_bounds_add(&bounds, face->corners[c]);
    int spans[3][2], across = 0, node[3];
    for (int axis = 0; axis < 3; axis++) {
        find_span(grid, axis, bounds.low[axis] - tolerance, bounds.high[axis] + tolerance,
                  spans[axis]);
        if (spans[axis][0] > spans[axis][1])
            return;
        across = fabs(face->normal[axis]) > fabs(face->normal[across]) ? axis : across;
    }
    int u = (across + 1) % 3, v = (across + 2) % 3;
    const double *normal = face->normal, *corner = face->corners[0];
    for (node[v] = spans[v][0]; normal[across] != 0 && node[v] <= spans[v][1]; node[v]++) {
        for (node[u] = spans[u][0]; node[u] <= spans[u][1]; node[u]++) {
            double point[3];
            point[u] = ts_grid_coordinate(grid, u, node[u]);
            point[v] = ts_grid_coordinate(grid, v, node[v]);
            double plane = corner[across] - (normal[u] * (point[u] - corner[u]) +
                                             normal[v] * (point[v] - corner[v])) /
                                                normal[across];
            int span[2];
            find_span(grid, across, plane - 2 * tolerance, plane + 2 * tolerance, span);
            for (node[across] = span[0]; node[across] <= span[1]; node[across]++) {
                point[across] = ts_grid_coordinate(grid, across, node[across]);
                double *side = &mending->inside[ts_grid_index(grid, node[0], node[1], node[2])];
                if (ts_element_nearest(face, point, nearest) <= tolerance * tolerance)
                    *side = ts_seams_side(mending->solid, mending->even_odd, point, *side != 0);
            }
        }
    }
}

bool ts_seams_mend(const TsSolid *solid, bool even_odd, const TsGrid *grid, double *inside,
                   TsTask *task, GError **error)
{
    TsGrid relative = *grid;
    ts_subtract(grid->origin, solid->origin, relative.origin);
    Mending mending = {solid, even_odd, &relative, inside};
    for (size_t face = 0; face < solid->n_faces && !ts_task_cancelled(task); face++) {
        TsElement element = ts_solid_element(solid, face);
        mend_face(&mending, &element);
    }
    return ts_task_check(task, error);
}
