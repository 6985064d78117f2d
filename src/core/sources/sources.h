/* The points Y_k that distances are measured from. */
#pragma once

#include "core/base/settings.h"
#include "core/base/vector.h"
#include "core/geometry/shape-grid.h"

/* Positions are in steps of a grid, from its first node, and may lie outside it. */
typedef struct {
    size_t count;
    double *at[3];
    TsBounds bounds;
    bool on_nodes; /* every coordinate is a whole number, and no two sources coincide */
} TsSources;

/* Vector code may read this many elements past the end of a list of sources. */
#define TS_SOURCE_PADDING 16

#define TS_MAX_SOURCES 1e8
bool ts_check_sources(double count, GError **error);

/* Room for this many on nodes, with empty bounds. Refuses none, and too many. */
TsSources *ts_sources_allocate(size_t count, GError **error);

/* Takes the positions as triples. */
TsSources *ts_sources_new(const double *triples, size_t count, bool distinct, GError **error);
void ts_sources_free(TsSources *sources);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TsSources, ts_sources_free)

/* A grid on a small part of a shape needs only the sources that come within `reach` cells of being
 * the nearest to some node. With INFINITY, all are placed. */
TsSources *ts_sources_from_shape(const TsShape *shape, const TsGrid *grid, TsSourceMode mode,
                                 double reach, TsTask *task, GError **error);

/* The reach, for each cell of τ, at which the sources left out change no sum. It is INFINITY where
 * placing them all costs little. */
double ts_sources_reach(const TsShape *shape, const TsGrid *grid, TsSourceMode mode, TsTask *task);

/* The same points in steps of another grid. */
TsSources *ts_sources_regrid(const TsSources *sources, const TsGrid *from, const TsGrid *to,
                             GError **error);
