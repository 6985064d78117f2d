/* The numeric factorisation, A = L·Lᵀ, and solving with it. A is a symmetric M-matrix, so only the
 * diagonal ever subtracts, and even the tiniest entry keeps its relative accuracy, provided that
 * nothing underflows. A front is therefore done in doubles where its entries allow, and otherwise
 * in wide numbers. The factor does not depend on the starts. */
#pragma once

#include "core/engine/simd/kernels.h"
#include "core/geodesic/fronts.h"
#include "core/geodesic/wide.h"

/* A is scaled by 2^(2 × this), which gives L the doubles' whole range. */
#define TS_FACTOR_SCALE 500

typedef struct {
    const TsFronts *tree;
    double *panels;       /* each front's columns of L, one after another */
    TsWide **wide_panels; /* for each front, NULL or what stands in their place */
} TsFactor;

/* Reference-counted, as a g_atomic_rc_box. The tree must outlive it. */
TsFactor *ts_factor_new(const TsFronts *tree, const TsStencil *stencil, const TsKernels *kernels,
                        TsTask *task, GError **error);
void ts_factor_unref(TsFactor *factor);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TsFactor, ts_factor_unref)
