/* The smooth geodesic distance, −τ log φ. It chooses a solver, and keeps what the next call can
 * use: the symbolic step for any τ, and the factor for any starts at the last τ. Threads may share
 * it. */
#pragma once

#include "core/engine/simd/kernels.h"
#include "core/geodesic/medium.h"

typedef struct TsEquation TsEquation;

typedef enum {
    TS_SOLVER_AUTO,
    TS_SOLVER_FACTOR,
    TS_SOLVER_RELAXATION,
} TsSolver;

typedef struct {
    const TsPlace *starts;
    int n_starts;
    double tau; /* a time; it is raised to ts_stencil_least_tau() */
    TsSolver solver;
    const TsKernels *kernels;
    TsTask *task;
} TsEquationQuery;

/* The medium must outlive it. */
TsEquation *ts_equation_new(const TsMedium *medium);
void ts_equation_free(TsEquation *equation);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TsEquation, ts_equation_free)

/* The values are 0 at the lowest node, and infinite where there is no way. A grid that is too large
 * fails with TS_ERROR_LIMIT and the size that would fit. */
bool ts_equation_solve(TsEquation *equation, const TsEquationQuery *query, double *out,
                       GError **error);
