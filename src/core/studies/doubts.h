/* What may not be as it was meant in a shape on a grid. docs/outlines.md lists the notices. */
#pragma once

#include "core/base/notice.h"
#include "core/fields/scene.h"

/* Adds the notices that bear on some fields at any points, or on all fields for 0: labels that were
 * merged, a hollow that was filled, and room that is enclosed and yet outside. */
bool ts_shape_doubts(TsShape *shape, const TsSettings *settings, TsFieldSet fields,
                     GPtrArray *notices, TsTask *task, GError **error);

/* The same for the scene's shape, and parts that are too thin for its grid. It takes milliseconds
 * for an ordinary shape, but may have to build the shape's search structures first. */
bool ts_scene_doubts(TsScene *scene, TsFieldSet fields, GPtrArray *notices, TsTask *task,
                     GError **error);
