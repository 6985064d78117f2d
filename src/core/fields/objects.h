/* A scene's objects: its labels where they are separate, and else the connected pieces of its
 * inside. Each goes by the number that the field `label` has. Given a view, these answer for its
 * scene. */
#pragma once

#include "core/fields/scene.h"
#include "core/objects/curves.h"
#include "core/objects/measures.h"

/* One row for each object, by rising label. Of the settings, it uses only `pruning` and `cpu`.
 * Fails for a shape in 1D, or one with no inside. */
TsMeasures *ts_scene_measure(TsScene *scene, const TsSettings *settings, TsTask *task,
                             GError **error);

/* For layers of segments on one grid: lets the objects of `other` be neighbours in `measures`,
 * which are those of `scene`. */
bool ts_scene_relate(TsScene *scene, TsScene *other, TsMeasures *measures, TsTask *task,
                     GError **error);

/* The field `centreline` as branches with radii, in 2D or 3D. */
TsCurves *ts_scene_centrelines(TsScene *scene, const TsSettings *settings, TsTask *task,
                               GError **error);

/* One object alone, as a shape with the same frame. */
TsShape *ts_scene_object_shape(TsScene *scene, uint32_t label, TsTask *task, GError **error);
