/* A scene is a shape's sources on a grid. It keeps all that does not depend on τ, so hold on to it
 * while a slider moves. Scenes and results are reference-counted, and threads may share them. */
#pragma once

#include "core/base/settings.h"
#include "core/fields/field.h"
#include "core/geometry/shape-grid.h"

typedef struct TsScene TsScene;

/* Uses only the settings that make a scene. Sources are placed when something first needs them. */
TsScene *ts_scene_new(TsShape *shape, const TsSettings *settings, TsTask *task, GError **error);

/* The same sources seen through other nodes: a slice (ts_grid_slice()), a zoomed region or a coarse
 * preview. Quick, and τ in cells still means the cells of `scene`. A precision in bits needs nodes
 * that coincide with those of `scene`, as a slice's do. Borrowed fields, such as `medial`, belong
 * to the nodes of `scene`, and are sampled from there. */
TsScene *ts_scene_new_view(TsScene *scene, const TsGrid *grid);

TsScene *ts_scene_ref(TsScene *scene);
void ts_scene_unref(TsScene *scene);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TsScene, ts_scene_unref)

TsShape *ts_scene_shape(const TsScene *scene);
const TsGrid *ts_scene_grid(const TsScene *scene);
double ts_scene_cell(const TsScene *scene);
bool ts_scene_is_filled(const TsScene *scene); /* every node inside is a source */

/* The last two place the sources if need be, which cannot be cancelled and gives none on failure.
 * To do that under a task, call the first. */
bool ts_scene_place_sources(TsScene *scene, TsTask *task, GError **error);
size_t ts_scene_source_count(const TsScene *scene);
void ts_scene_source_position(const TsScene *scene, size_t index, double position[3]);

/* Read its members freely. */
struct TsResult {
    TsScene *scene;
    TsGrid grid;
    TsSettings settings;
    double tau; /* in the input's units */
    TsEngine engine;
    bool coarse;       /* the shells ran on a coarse lattice */
    const char *cpu;   /* the tier that ran: "scalar", "avx2" or "avx512" */
    size_t unresolved; /* nodes that are NaN for want of bits */
    double compute_ms;
    /* In the input's units; masks are 0 or 1. Those asked for are set, others may be NULL. */
    const double *fields[TS_N_FIELDS];

    /* Private. */
    GBytes *storage[TS_N_FIELDS];
    double tolerance;
};

/* Uses the settings that do not make a scene. Fails if the shape lacks a field; see
 * ts_fields_of_shape(). */
TsResult *ts_scene_compute(TsScene *scene, const TsSettings *settings, TsFieldSet fields,
                           TsTask *task, GError **error);

/* Fails, saying why, if the shape lacks one of the fields. */
bool ts_fields_check(const TsShape *shape, TsFieldSet fields, GError **error);

/* About how many bytes computing these fields takes, for refusing a job before it starts. */
double ts_fields_memory(const TsShape *shape, const TsGrid *grid, TsFieldSet fields);

TsResult *ts_result_ref(TsResult *result);

/* The precision at which no node of this result is unresolved, or 0 if cancelled. The first call on
 * a scene runs the exact transform; later ones are instant. */
int ts_result_bits_needed(const TsResult *result, TsTask *task);

/* Adds notices if some nodes are unresolved, or if τ had to be raised. */
void ts_result_note(const TsResult *result, GPtrArray *notices);

/* The paper's percentage error of `values` against `exact`: the sum of |Δ|/R over the nodes with
 * R > 0, divided by all nodes. NaN if one of them is unresolved. */
double ts_percent_error(const double *values, const double *exact, size_t count);

/* The branches of a 2D result's `medial` field, which it must have. `radii` receives an array of
 * doubles: the distance to the outline at each point. */
TsLines *ts_result_medial_lines(const TsResult *result, GArray **radii);
