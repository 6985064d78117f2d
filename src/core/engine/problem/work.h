/* What the planner counts. An engine's estimate is so many of each step, and a CPU tier has a price
 * for each. `build-aux/bench costs` measures the prices. */
#pragma once

typedef enum {
    /* Tiles. A term is one source at one point. */
    TS_STEP_TERM,
    TS_STEP_TERM_SUM,       /* adding a term to a sum other than φ */
    TS_STEP_TERM_IN_DOUBLE, /* more, where its square is found in double */
    TS_STEP_DIRECT_TERM,    /* a term in double throughout */
    TS_STEP_TABLE_ROWS,     /* one source at one leaf, from the table */
    TS_STEP_TABLE_GRADIENT, /* more, with the gradient */
    TS_STEP_PRUNE,          /* testing a source against a box */
    TS_STEP_LEAF_SUM,       /* finishing a sum at a point that was summed without the table */
    TS_STEP_TILES_OUTPUT,   /* writing a sum at a node */

    /* Shells. */
    TS_STEP_START,        /* the first use of FFTW */
    TS_STEP_FFT_LINE,     /* a transform of any length */
    TS_STEP_FFT_POINT,    /* each point of a transform, times log₂ of its length */
    TS_STEP_KERNEL_NODE,  /* an exponential for a kernel */
    TS_STEP_SHELL_TARGET, /* taking a sum at a lattice node from a shell */
    TS_STEP_TARGET,       /* R and the logarithm at a lattice node */

    /* Shells on a coarse lattice. */
    TS_STEP_SOURCE, /* spreading and listing a source */
    TS_STEP_TAP,    /* adding to one node of its stencil */
    TS_STEP_STAMP,  /* a sum at a node of a tip, from a table */
    TS_STEP_TIP,    /* the same for a source between nodes */
    TS_STEP_GATHER, /* interpolating and writing a sum at a node */
    TS_N_STEPS
} TsStep;

typedef struct {
    double of[TS_N_STEPS];
} TsWork;

static inline void ts_work_add(TsWork *work, const TsWork *more, double times)
{
    for (int step = 0; step < TS_N_STEPS; step++)
        work->of[step] += more->of[step] * times;
}

/* In nanoseconds of processor time. */
static inline double ts_work_price(const TsWork *work, const TsWork *prices)
{
    double total = 0;
    for (int step = 0; step < TS_N_STEPS; step++)
        total += work->of[step] * prices->of[step];
    return total;
}
