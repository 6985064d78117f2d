/* Distances and routes that stay inside a scene's shape. The scene keeps the medium, the factor and
 * the last fields, so a new goal costs only a descent. A view answers for the scene it came from.
 */
#pragma once

#include "core/base/notice.h"
#include "core/fields/scene.h"

TsFieldMaker ts_make_exact_geodesic, ts_make_geodesic;
double ts_geodesic_workspace(const TsShape *shape, const TsGrid *grid);

/* Copies the speed at each node, x fastest; 0 is a wall. Call it before the scene is used. Fails if
 * `size` is not the grid's, or a speed is negative or not finite. */
bool ts_scene_set_speed(TsScene *scene, int dim, const int *size, const double *speeds,
                        GError **error);

bool ts_scene_has_speed(TsScene *scene);

/* For previews: a scene with geodesics of its own, on a coarser grid over the same ground. A node's
 * speed is the least in its cell, so that no wall is lost. */
TsScene *ts_scene_new_rough(TsScene *scene, const TsGrid *grid);

/* A point as --from takes it, to a thousandth of a cell. */
char *ts_point_text(const TsGrid *grid, const double point[3]);

/* Adds a notice if τ is too small for `geodesic`, and was raised. */
void ts_geodesic_note(const TsResult *result, GPtrArray *notices);

/* Leaves a point alone if one may stand there, and else moves it to the nearest node where one may.
 * Fails if there is none. */
bool ts_scene_snap_inside(TsScene *scene, double point[3], TsTask *task, GError **error);

/* Gives `from` and `to`, where they are empty, two roomy places far apart with a way between. */
bool ts_scene_suggest_ends(TsScene *scene, TsSettings *settings, TsTask *task, GError **error);

typedef struct {
    double at[3];
    double length;    /* from the start */
    double clearance; /* to the outline, or to a node of speed 0 */
} TsWaypoint;

typedef struct {
    int dim;
    size_t count; /* at least 1 */
    TsWaypoint *points;
    double length, clearance; /* in all, and the least */
} TsRoute;

/* From the best of the `from` points to `to`, down `field`, which is one of the two geodesics.
 * Fails with TS_ERROR_INVALID and a sentence for the user if an end is outside or there is no way.
 */
TsRoute *ts_scene_route(TsScene *scene, const TsSettings *settings, TsField field, TsTask *task,
                        GError **error);
void ts_route_free(TsRoute *route);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TsRoute, ts_route_free)
