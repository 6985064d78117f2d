/* Balls that lie within an object. Their radii are true distances to the outline. */
#pragma once

#include "core/engine/outline/sites.h"
#include "core/objects/map.h"

typedef struct {
    double centre[3], radius;
} TsBall;

static inline double ts_ball_radius_at(const TsSites *sites, const double centre[3])
{
    double place[3];
    uint32_t element;
    return ts_sites_nearest(sites, centre, place, &element);
}

/* Moves a ball's centre away from the outline, in `count` steps that shrink from `step` to
 * `last_step`, and keeps the place where it was largest. With a unit vector `across`, it moves only
 * across that. */
void ts_ball_grow(TsBall *ball, const TsSites *sites, const double *across, double step,
                  double last_step, int count);

/* Gives each node of an object the diameter of the largest ball that holds it, and the others 0.
 * `depth` is the signed distance. `largest` receives each id's largest ball. */
bool ts_thickness_compute(const TsObjectMap *map, const double *depth, double *out, TsBall *largest,
                          TsTask *task, GError **error);
