/* What geodesics.c, which keeps the medium, shares with route.c. */
#pragma once

#include "core/fields/geodesics.h"
#include "core/geodesic/equation.h"

typedef struct {
    TsMedium *medium;
    TsEquation *equation;
    TsShape *stops; /* the nodes of speed 0 that border on passable ones, or NULL */
} TsWays;

/* Of the scene's root, and made on first use. */
const TsWays *ts_scene_ways(TsScene *scene, TsTask *task, GError **error);

/* Finds the settings' starts, or else its goal, on the grid. Returns a new array. */
TsPlace *ts_scene_places(TsScene *scene, const TsSettings *settings, bool goal, TsTask *task,
                         GError **error);
