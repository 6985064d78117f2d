/* The symbolic step of a sparse Cholesky factorisation, which serves every τ and every start.
 * SuiteSparse orders the unknowns and counts the factor's columns. Runs of columns that are alike
 * then become the dense fronts of Duff and Reid's multifrontal method. */
#pragma once

#include "core/geodesic/stencil.h"

typedef struct {
    int first, width; /* its pivots, which are consecutive unknowns */
    int height;       /* its rows: the pivots, and then those that it passes to its parent */
    int parent, child, sibling; /* or −1; a parent comes after its children */
    int next;                   /* in its branch, or −1 */
    size_t rows;                /* where it starts in the arrays `rows` and `lifted` */
    size_t panel;               /* where its width × height entries start in the factor */
} TsFront;

typedef struct {
    int n_unknowns, n_fronts;
    uint32_t *nodes; /* of each unknown */
    int *unknowns;   /* of each passable node */
    TsFront *fronts;
    int *rows;   /* unknowns, ascending in each front */
    int *lifted; /* the same row's place in the parent */
    size_t factor_size;

    /* The matrix below its diagonal, by column: a row of the front, and the stencil's neighbour. */
    int *entry_starts, *entry_rows;
    uint8_t *entry_kinds;

    /* The first front of each branch. Those from 1 on do not depend on each other, and the trunk,
     * at 0, depends on them. */
    int *branches, n_branches;
} TsFronts;

/* Fails with TS_ERROR_LIMIT if a factorisation would need more than `most_work` multiplications,
 * or more memory than there is. */
TsFronts *ts_fronts_new(const TsStencil *stencil, double most_work, TsTask *task, GError **error);
void ts_fronts_free(TsFronts *tree);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TsFronts, ts_fronts_free)
