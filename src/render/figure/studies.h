/* The statistics behind the graphs. Each is made by g_atomic_rc_box_new0() and holds no pointers.
 */
#pragma once

#include "core/fields/scene.h"

#define TS_CURVE_POINTS 15

/* R − S at values of τ across its whole range. */
typedef struct {
    double tau[TS_CURVE_POINTS], worst[TS_CURVE_POINTS], mean[TS_CURVE_POINTS];
    size_t n_nodes; /* measured on this many of the grid's nodes */
    bool is_complete;
} TsErrorCurve;

TsErrorCurve *ts_error_curve_new(TsScene *scene, TsTask *task, GError **error);

#define TS_MOST_BINS 128

typedef struct {
    int count;
    double centres[TS_MOST_BINS], nodes[TS_MOST_BINS];
    double marked_share; /* of the nodes: above 0.9, or within 0.05 of a whole number */
} TsHistogram;

typedef struct {
    TsHistogram gradient, winding;
    bool of_slice;
} TsHistograms;

TsHistograms *ts_histograms_new(const TsResult *result);
