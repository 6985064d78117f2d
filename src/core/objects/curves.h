/* Centrelines as a graph: points with radii, joined by branches. */
#pragma once

#include "core/objects/map.h"

typedef struct {
    double at[3];
    double radius; /* the distance to the outline */
} TsCurvePoint;

/* From an end or junction to the next. Branches that meet share a point, a ring ends with its
 * first, and a round object has a branch of one point. */
typedef struct {
    uint32_t label;
    guint start, count; /* in `steps` */
} TsBranch;

typedef struct {
    int dim;
    GArray *points;   /* TsCurvePoint */
    GArray *steps;    /* guint: indices of points */
    GArray *branches; /* TsBranch, by rising label */
} TsCurves;

/* Traces a thin mask on the map's grid. The points are then centred and smoothed, each within its
 * own node's cell. */
TsCurves *ts_curves_trace(const TsObjectMap *map, const double *mask, TsTask *task, GError **error);

void ts_curves_free(TsCurves *curves);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TsCurves, ts_curves_free)

static inline const TsBranch *ts_curves_branch(const TsCurves *curves, guint index)
{
    return &g_array_index(curves->branches, TsBranch, index);
}

static inline guint ts_branch_step(const TsCurves *curves, const TsBranch *branch, guint step)
{
    return g_array_index(curves->steps, guint, branch->start + step);
}

static inline const TsCurvePoint *ts_branch_point(const TsCurves *curves, const TsBranch *branch,
                                                  guint step)
{
    return &g_array_index(curves->points, TsCurvePoint, ts_branch_step(curves, branch, step));
}

double ts_branch_length(const TsCurves *curves, const TsBranch *branch);
