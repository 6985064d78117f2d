/* What scene.c, which keeps things, shares with result.c, which computes from them. */
#pragma once

#include "core/engine/problem/problem.h"
#include "core/fields/scene.h"

/* The problem of this scene's nodes and sources, with no τ or outputs yet. */
bool ts_scene_problem(TsScene *scene, TsCpu cpu, TsTask *task, TsProblem *problem, GError **error);

/* A field that does not depend on τ, computed on first use: winding, inside, sources, medial, exact
 * or sweep; for exact-signed, its size alone. Returns a new reference. */
GBytes *ts_scene_fixed_field(TsScene *scene, TsField field, const TsSettings *settings,
                             TsTask *task, GError **error);

/* The largest R, in cells, or NaN if it cannot be had. */
double ts_scene_farthest(TsScene *scene, TsTask *task);

/* 0 for loose points, 1 along curves, 2 on surfaces. */
int ts_scene_source_dim(const TsScene *scene);

/* An uninitialised field. */
GBytes *ts_field_storage(const TsGrid *grid, GError **error);

static inline double *ts_field_values(GBytes *storage)
{
    return storage ? (double *)g_bytes_get_data(storage, NULL) : NULL;
}
