/* The engines that solve a TsProblem, and the planner that picks one. See docs/method.md. Tiles are
 * in boxes.h. Costs are estimates of processor time, in nanoseconds. */
#pragma once

#include "core/engine/problem/problem.h"
#include "core/fft/convolve.h"

/* Solves the problem with `wanted` if that can, else with the cheaper engine, and says which. */
bool ts_engine_run(const TsProblem *problem, TsEngine wanted, TsEngine *used, GError **error);

/* R, the exact distance to the nearest source, into out[TS_SUM_S]. Ignores τ. */
bool ts_exact_run(const TsProblem *problem, GError **error);

/* ---- Shells: FFT convolution, one range of R at a time. ---- */

/* A convolution on one lattice: the problem's own, or a coarser one. Lengths are in cells. */
typedef struct {
    TsConvolution layout;
    double step[3];
    double softening; /* the radius inside which the kernel is smoothed, or 0 */
    double guard;     /* how much nearer than R a node that carries a source's weight may be */
    double blur;      /* how far off the R that picks a node's shell may be */
} TsLattice;

/* `weights` is dense over the layout's inputs, and `distances` holds R at its targets. Leaves in
 * `out` what ts_problem_finish() takes. */
bool ts_shells_convolve(const TsProblem *problem, const TsLattice *lattice, const double *weights,
                        const double *distances, double *const *out, GError **error);

/* The cost of that when R runs from `nearest` to `farthest`, or infinity if it cannot be done. */
double ts_shells_cost(const TsProblem *problem, const TsLattice *lattice, double nearest,
                      double farthest);

/* The problem's own nodes as a lattice; false if the sources are off them or too far away. */
bool ts_lattice_of_nodes(const TsProblem *problem, TsLattice *lattice);

/* The 0/1 image of the sources over such a lattice's inputs. */
double *ts_lattice_source_image(const TsProblem *problem, const TsLattice *lattice, GError **error);

bool ts_shells_run(const TsProblem *problem, const TsLattice *lattice, GError **error);

/* ---- Shells on a coarser lattice, which also takes sources between the nodes. ---- */

typedef struct {
    TsLattice lattice;
    int factor[3];      /* steps of the problem to one of the lattice */
    int spread_taps[3]; /* lattice nodes that share a source, along each axis */
    int gather_taps[3]; /* lattice nodes that a node is interpolated from */
} TsCoarsePlan;

/* Plans a lattice about `spacing` cells apart; false if that would not meet the contract. */
bool ts_coarse_plan(const TsProblem *problem, double spacing, TsCoarsePlan *plan);
double ts_coarse_cost(const TsProblem *problem, const TsCoarsePlan *plan, double nearest,
                      double farthest);
bool ts_coarse_run(const TsProblem *problem, const TsCoarsePlan *plan, GError **error);

/* ---- Digits: p-bit fixed-point arithmetic. ---- */

/* The relative error in φ up to which a node counts as resolved. */
double ts_digits_tolerance(const TsProblem *problem);

/* The precision that resolves every node up to `farthest` cells from the sources. */
int ts_digits_needed(double farthest, double tau, size_t sources, double tolerance);

/* Unresolved nodes become NaN, and are counted. */
bool ts_digits_run(const TsProblem *problem, int bits, size_t *unresolved, GError **error);
