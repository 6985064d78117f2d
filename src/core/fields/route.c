/* Routes down the geodesics, and where they might start and end. */
#include "core/fields/geodesics-private.h"

#include <math.h>
#include <string.h>

#include "core/base/limit.h"
#include "core/engine/outline/sites.h"
#include "core/fields/scene-private.h"
#include "core/geodesic/descent.h"
#include "core/geodesic/marching.h"

/* A suggested end has at least this share of the greatest clearance. */
#define ROOMY 0.3

void ts_route_free(TsRoute *route)
{
    if (route)
        g_free(route->points);
    g_free(route);
}

static bool measure_clearance(TsRoute *route, const TsShape *walls, double margin, TsTask *task,
                              GError **error)
{
    const TsSites *sites = ts_shape_sites(walls, task, error);
    for (size_t i = 0; sites && i < route->count; i++) {
        TsWaypoint *point = &route->points[i];
        double nearest[3];
        uint32_t element;
        double distance = ts_sites_nearest(sites, point->at, nearest, &element) - margin;
        point->clearance = fmin(point->clearance, fmax(distance, 0));
        route->clearance = fmin(route->clearance, point->clearance);
    }
    return sites != NULL;
}

/* `steps` runs from the goal. The ends are the user's own points, free of rounding. */
static TsRoute *new_route(const TsGrid *grid, const GArray *steps, const TsSettings *settings)
{
    TsRoute *route = g_new(TsRoute, 1);
    *route = (TsRoute){grid->dim, steps->len, g_new(TsWaypoint, steps->len), .clearance = INFINITY};
    for (size_t i = 0; i < route->count; i++) {
        TsWaypoint *point = &route->points[i];
        const double *at = (const double *)(void *)steps->data + 3 * (route->count - 1 - i);
        for (int axis = 0; axis < 3; axis++)
            point->at[axis] = ts_grid_coordinate(grid, axis, at[axis]);
        for (int s = 0; i == 0 && s < settings->from.count; s++)
            if (sqrt(ts_distance2(point->at, settings->from.at[s])) <
                TS_NODE_SLACK * ts_grid_cell(grid))
                memcpy(point->at, settings->from.at[s], sizeof point->at);
        if (i == route->count - 1)
            memcpy(point->at, settings->to.at, sizeof point->at);
        route->length += i ? sqrt(ts_distance2(point->at, point[-1].at)) : 0;
        point->length = route->length;
        point->clearance = INFINITY;
    }
    return route;
}

TsRoute *ts_scene_route(TsScene *scene, const TsSettings *settings, TsField field, TsTask *task,
                        GError **error)
{
    scene = ts_scene_root(scene);
    g_autofree TsPlace *starts = ts_scene_places(scene, settings, false, task, error);
    g_autofree TsPlace *goal = starts ? ts_scene_places(scene, settings, true, task, error) : NULL;
    g_autoptr(GBytes) kept =
        goal ? ts_scene_fixed_field(scene, field, settings, task, error) : NULL;
    if (!kept)
        return NULL;
    const double *values = ts_field_values(kept);
    if (isinf(values[goal->node])) {
        ts_fail(error, TS_ERROR_INVALID,
                _("The goal cannot be reached: no way leads there from a start."));
        return NULL;
    }
    const TsWays *ways = ts_scene_ways(scene, NULL, NULL);
    const TsGrid *grid = ts_scene_grid(scene);
    g_autoptr(GArray) steps = ts_descend(ways->medium, values, starts, settings->from.count, goal,
                                         field == TS_FIELD_EXACT_GEODESIC);
    g_autoptr(TsRoute) route = new_route(grid, steps, settings);
    return measure_clearance(route, ts_scene_shape(scene), 0, task, error) &&
                   (!ways->stops ||
                    measure_clearance(route, ways->stops, ts_grid_cell(grid) / 2, task, error))
               ? g_steal_pointer(&route)
               : NULL;
}

/* Moves a place to the roomy node that takes longest to reach from it. */
static bool go_far(const TsMedium *medium, const double *depths, TsPlace *place, TsTask *task,
                   GError **error)
{
    size_t count = ts_grid_count(&medium->grid);
    g_autofree double *times = ts_alloc(count, sizeof *times, error);
    if (!times || !ts_march(medium, place, 1, times, task, error))
        return false;
    double deepest = 0;
    for (size_t i = 0; i < count; i++)
        deepest = isinf(times[i]) ? deepest : MAX(deepest, depths[i]);
    for (size_t i = 0; i < count; i++)
        if (depths[i] >= ROOMY * deepest && isfinite(times[i]) && times[i] > times[place->node])
            place->node = i;
    ts_medium_steps(medium, place->node, place->at);
    return true;
}

bool ts_scene_suggest_ends(TsScene *scene, TsSettings *settings, TsTask *task, GError **error)
{
    if (settings->from.count && settings->to.dim)
        return true;
    scene = ts_scene_root(scene);
    const TsWays *ways = ts_scene_ways(scene, task, error);
    g_autoptr(GBytes) kept =
        ways ? ts_scene_fixed_field(scene, TS_FIELD_EXACT_SIGNED, settings, task, error) : NULL;
    if (!kept)
        return false;
    const TsMedium *medium = ways->medium;
    const double *depths = ts_field_values(kept);
    if (!settings->from.count) {
        TsPlace place = {0};
        for (size_t i = 0; i < ts_grid_count(&medium->grid); i++)
            if (medium->links[i] && (!medium->links[place.node] || depths[i] > depths[place.node]))
                place.node = i;
        ts_medium_steps(medium, place.node, place.at);
        if (!go_far(medium, depths, &place, task, error))
            return false;
        settings->from = (TsStarts){medium->grid.dim, .count = 1};
        ts_grid_position(&medium->grid, place.node, settings->from.at[0]);
    }
    if (settings->to.dim)
        return true;
    g_autofree TsPlace *places = ts_scene_places(scene, settings, false, task, error);
    if (!places || !go_far(medium, depths, places, task, error))
        return false;
    settings->to.dim = medium->grid.dim;
    ts_grid_position(&medium->grid, places->node, settings->to.at);
    return true;
}
