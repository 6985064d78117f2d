/* Shells: FFT convolution, one range of R at a time. */
#pragma once

#include "core/engine/problem/problem.h"
#include "core/engine/problem/work.h"
#include "core/fft/convolve.h"

/* A convolution on one lattice: the problem's own, or a coarser one. Lengths are in cells. */
typedef struct {
    TsConvolution layout;
    int first[3]; /* of a piece of the nodes, which its layout counts from */
    double step[3];
    double softening; /* the radius inside which the kernel is smoothed, or 0 */
    double guard;     /* how much nearer than R a node that carries a source's weight may be */
    double blur;      /* how far off the R that picks a node's shell may be */
} TsLattice;

/* `weights` is dense over the layout's inputs, or NULL on the lattice of the nodes. S in `out`
 * holds R at its targets. Leaves in `out` what ts_problem_finish() takes. */
bool ts_shells_convolve(const TsProblem *problem, const TsLattice *lattice, const double *weights,
                        double *const *out, GError **error);

/* Estimates that work when R runs from `nearest` to `farthest`; false if it cannot be done. */
bool ts_shells_work(const TsProblem *problem, const TsLattice *lattice, double nearest,
                    double farthest, TsWork *work);

/* The problem's own nodes as a lattice; false if the sources are off them or too far away. */
bool ts_lattice_of_nodes(const TsProblem *problem, TsLattice *lattice);

/* A convolver of the sources on such a lattice. */
TsConvolver *ts_lattice_convolver(const TsProblem *problem, const TsLattice *lattice,
                                  const int reach[3], GError **error);

bool ts_shells_run(const TsProblem *problem, const TsLattice *lattice, GError **error);
