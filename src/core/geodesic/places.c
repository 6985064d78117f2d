#include "core/geodesic/places.h"

#include <math.h>

#include "core/engine/outline/sites.h"
#include "core/geodesic/walls.h"
#include "core/sign/points.h"

#define SIGHT_STEPS 64

/* Whether a straight line keeps off the outline, by steps as long as the distance to that. */
static bool is_in_sight(const TsSites *sites, const double from[3], const double to[3])
{
    double length = sqrt(ts_distance2(from, to)), done = length / 1000;
    for (int step = 0; step < SIGHT_STEPS && done < length * 0.999; step++) {
        double at[3], nearest[3];
        uint32_t element;
        for (int axis = 0; axis < 3; axis++)
            at[axis] = from[axis] + (to[axis] - from[axis]) * done / length;
        done += ts_sites_nearest(sites, at, nearest, &element);
    }
    return done >= length * 0.999;
}

bool ts_place_find(const TsMedium *medium, const TsShape *shape, const double point[3],
                   TsPlace *place)
{
    const TsGrid *grid = &medium->grid;
    double within[3];
    for (int axis = 0; axis < 3; axis++) {
        place->at[axis] = (point[axis] - grid->origin[axis]) / grid->spacing[axis];
        within[axis] = CLAMP(place->at[axis], 0, grid->n[axis] - 1);
        if (!(fabs(within[axis] - place->at[axis]) <= 0.5 + TS_NODE_SLACK))
            return false;
    }
    TsCell cell;
    bool is_open = ts_medium_cell(medium, within, &cell),
         by_pixel = ts_walls_are_on_nodes(shape, grid);
    const TsSites *sites = is_open || by_pixel ? NULL : ts_shape_sites(shape, NULL, NULL);
    TsSides sides;
    if (sites && !(ts_sides_prepare(&sides, shape, NULL, NULL) && ts_sides_inside(&sides, point)))
        return false;

    /* The nearest corner that is passable; beside a wall, the nearest on this side of it. */
    double best = -INFINITY, heaviest = 0;
    for (int c = 0; c < cell.count; c++) {
        double corner[3];
        ts_grid_position(grid, cell.nodes[c], corner);
        heaviest = fmax(heaviest, cell.weights[c]);
        double score = cell.weights[c] - (sites && !is_in_sight(sites, point, corner));
        if (medium->links[cell.nodes[c]] && score > best) {
            best = score;
            place->node = cell.nodes[c];
        }
    }
    return by_pixel ? best >= heaviest - TS_NODE_SLACK : isfinite(best);
}

size_t ts_place_nearest(const TsMedium *medium, const double point[3])
{
    const TsGrid *grid = &medium->grid;
    size_t nearest = 0, node = 0;
    double least = INFINITY;
    for (int k = 0; k < grid->n[2]; k++) {
        for (int j = 0; j < grid->n[1]; j++) {
            for (int i = 0; i < grid->n[0]; i++, node++) {
                double at[3] = {ts_grid_coordinate(grid, 0, i), ts_grid_coordinate(grid, 1, j),
                                ts_grid_coordinate(grid, 2, k)};
                double square = fmin(ts_distance2(at, point), G_MAXDOUBLE);
                if (medium->links[node] && square < least) {
                    least = square;
                    nearest = node;
                }
            }
        }
    }
    return nearest;
}
