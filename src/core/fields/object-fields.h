/* The fields that go by objects, and what a scene keeps for them. */
#pragma once

#include "core/fields/scene.h"
#include "core/objects/balls.h"

TsFieldMaker ts_make_label, ts_make_nearest_label, ts_make_thickness, ts_make_medial,
    ts_make_centreline;

double ts_objects_workspace(const TsShape *shape, const TsGrid *grid);

/* On the grid of the scene's root, which owns it. */
const TsObjectMap *ts_scene_objects(TsScene *scene, TsTask *task, GError **error);

typedef struct {
    double *values;  /* for each node */
    TsBall *largest; /* for each id */
} TsThickness;

/* Likewise, from the balls whose centres are on that grid. */
const TsThickness *ts_scene_thickness(TsScene *scene, TsTask *task, GError **error);
