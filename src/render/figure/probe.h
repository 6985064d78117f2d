/* The sum behind S at one position, taken over the sources themselves. */
#pragma once

#include "core/base/vector.h"
#include "core/fields/scene.h"

/* A scene's sources, with a box around each run of them. They come in the order of the outline or
 * of the grid, so most runs are compact, and a search passes over those that are far away.
 * Immutable, and made by g_atomic_rc_box_new0(). */
typedef struct {
    size_t count, n_runs;
    double (*positions)[3];
    TsBounds *runs;
    TsBounds bounds;
} TsSourceRuns;

TsSourceRuns *ts_source_runs_new(TsScene *scene, TsTask *task, GError **error);
void ts_source_runs_unref(TsSourceRuns *sources);

/* Calls `visit` for each source within `reach` of a position, with its distance. */
typedef void TsSourceVisitor(const double source[3], double distance, void *data);
void ts_source_runs_visit(const TsSourceRuns *sources, const double position[3], double reach,
                          TsSourceVisitor *visit, void *data);

/* The sources within `reach` of a plane across an axis, as TsPoint along `axes`. */
GArray *ts_source_runs_slice(const TsSourceRuns *sources, const int axes[2], int normal,
                             double depth, double reach);

typedef struct {
    double position[3], tau;
    double nearest[3], radius; /* R; not finite if the position is not */
    double sum;                /* of the weights exp(−(r − R)/τ) */
    double distance, gradient[3];
} TsProbeSum;

TsProbeSum ts_probe(const TsSourceRuns *sources, const double position[3], double tau);
