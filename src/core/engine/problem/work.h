/* What the planner counts. An engine's estimate is so many operations of each kind, and a CPU tier
 * has a price for each. `build-aux/bench costs` measures the prices. */
#pragma once

typedef enum {
    /* Tiles. A term is one source at one point. */
    TS_WORK_TERM,
    TS_WORK_TERM_SUM,       /* adding a term to a sum other than φ */
    TS_WORK_TERM_IN_DOUBLE, /* more, where its square is found in double */
    TS_WORK_DIRECT_TERM,    /* a term in double throughout */
    TS_WORK_TABLE_ROWS,     /* one source at one leaf, from the table */
    TS_WORK_TABLE_GRADIENT, /* more, with the gradient */
    TS_WORK_PRUNE,          /* testing a source against a box */
    TS_WORK_LEAF_SUM,       /* finishing a sum at a point that was summed without the table */
    TS_WORK_TILES_OUTPUT,   /* writing a sum at a node */

    /* Shells. */
    TS_WORK_START,        /* the first use of FFTW */
    TS_WORK_FFT_LINE,     /* a transform of any length */
    TS_WORK_FFT_POINT,    /* each point of a transform, times log₂ of its length */
    TS_WORK_KERNEL_NODE,  /* an exponential for a kernel */
    TS_WORK_SHELL_TARGET, /* taking a sum at a lattice node from a shell */
    TS_WORK_TARGET,       /* R and the logarithm at a lattice node */

    /* Shells on a coarse lattice. */
    TS_WORK_SOURCE, /* spreading and listing a source */
    TS_WORK_TAP,    /* adding to one node of its stencil */
    TS_WORK_STAMP,  /* a sum at a node of a tip, from a table */
    TS_WORK_TIP,    /* the same for a source between nodes */
    TS_WORK_GATHER, /* interpolating and writing a sum at a node */
    TS_N_WORK_KINDS
} TsWorkKind;

typedef struct {
    double of[TS_N_WORK_KINDS];
} TsWork;

static inline void ts_work_add(TsWork *work, const TsWork *more, double times)
{
    for (int kind = 0; kind < TS_N_WORK_KINDS; kind++)
        work->of[kind] += more->of[kind] * times;
}

/* In nanoseconds of processor time. */
static inline double ts_work_price(const TsWork *work, const TsWork *prices)
{
    double total = 0;
    for (int kind = 0; kind < TS_N_WORK_KINDS; kind++)
        total += work->of[kind] * prices->of[kind];
    return total;
}
