/* A k-d tree over sources in any number of dimensions, and the sums of docs/method.md at a point.
 */
#pragma once

#include "core/engine/simd/kernels.h"

typedef struct TsPointTree TsPointTree;

/* Copies `count` points of `dim` coordinates, which lie `pitch` doubles apart. */
TsPointTree *ts_point_tree_new(int dim, const double *points, size_t pitch, size_t count,
                               TsTask *task, GError **error);
void ts_point_tree_free(TsPointTree *tree);

/* R, and the source that it measures to. */
double ts_point_tree_nearest(const TsPointTree *tree, const double *point, double *nearest);

typedef struct {
    double tau;
    double tolerance;  /* the share of φ that may be left out */
    double coincident; /* a source this near counts as lying on the point */
    int order;         /* of the highest derivative wanted; 2 only in up to three dimensions */
    const TsKernels *kernels;
} TsPointSumming;

typedef struct {
    double smooth, mean; /* S and M */
    double gradient[TS_MAX_DIMENSIONS];
    double hessian[3][3];
} TsPointSums;

/* `least` is R. */
void ts_point_tree_sum(const TsPointTree *tree, const TsPointSumming *summing, const double *point,
                       double least, TsPointSums *sums);
