/* What scene.c, which keeps things, shares with result.c and the makers of fields. */
#pragma once

#include "core/engine/problem/problem.h"
#include "core/fields/scene.h"

/* What the maker of a field is given. */
struct TsMaking {
    TsScene *scene; /* may be a view */
    const TsShape *shape;
    const TsGrid *grid;
    const TsSettings *settings;
    int part;                        /* from its row */
    double tau;                      /* in the input's units */
    const double *used[TS_N_FIELDS]; /* the row's `uses`; NULL where the shape lacks one */
    const TsProblem *solved;         /* with the row's `sums` */
    const TsKernels *kernels;
    TsTask *task;
};

/* The problem of this scene's nodes and sources, with no τ or outputs yet. */
bool ts_scene_problem(TsScene *scene, TsCpu cpu, TsTask *task, TsProblem *problem, GError **error);

/* The fixed fields that a field's maker is given on this grid. */
TsFieldSet ts_field_uses(TsField field, const TsShape *shape, const TsGrid *grid);

/* Runs a field's maker, and returns a new array, or `spare` filled anew if there is one. `solved`
 * has the sums that its row asks for. */
GBytes *ts_scene_make_field(TsScene *scene, TsField field, const TsSettings *settings,
                            const TsProblem *solved, GBytes *spare, TsTask *task, GError **error);

/* A fixed field, which is made on first use. Returns a new reference. */
GBytes *ts_scene_fixed_field(TsScene *scene, TsField field, const TsSettings *settings,
                             TsTask *task, GError **error);

/* Work that several fields share. `make` returns NULL on failure. */
typedef struct {
    void *(*make)(TsScene *scene, TsTask *task, GError **error);
    GDestroyNotify free;
} TsKeptKind;

/* The scene's one thing of a kind, which must be static. It is made on first use, and lives as long
 * as the scene. */
void *ts_scene_keep(TsScene *scene, const TsKeptKind *kind, TsTask *task, GError **error);

/* The sources in steps of this scene's own grid. */
const TsSources *ts_scene_sources(TsScene *scene, TsTask *task, GError **error);

/* Under bounds, a scene may hold only the sources that matter at its own τ. These give a reference
 * to the same nodes with enough sources: for other settings, or for any point at all. That is
 * nearly always the scene itself. The second takes no view. */
TsScene *ts_scene_widened(TsScene *scene, const TsSettings *settings);
TsScene *ts_scene_new_whole(TsScene *scene);

/* For a new scene that is given something which a wider copy would lack. */
void ts_scene_never_widen(TsScene *scene);

/* The same outline on another grid. Unlike a view, it borrows nothing. */
TsScene *ts_scene_new_root(const TsScene *scene, const TsGrid *grid);

/* The scene that a view was made from, or else the scene itself. */
TsScene *ts_scene_root(const TsScene *scene);

/* What the root was made with. */
const TsSettings *ts_scene_settings(const TsScene *scene);

/* The largest R, in cells, or NaN if it cannot be had. */
double ts_scene_farthest(TsScene *scene, TsTask *task);

/* An uninitialised field. */
GBytes *ts_field_storage(const TsGrid *grid, GError **error);

static inline double *ts_field_values(GBytes *storage)
{
    return storage ? (double *)g_bytes_get_data(storage, NULL) : NULL;
}
