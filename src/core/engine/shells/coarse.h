/* Shells on a coarser lattice, which also takes sources between the nodes. */
#pragma once

#include "core/engine/shells/shells.h"

#define TS_MAX_TAPS 16

typedef struct {
    TsLattice lattice;
    int factor[3];      /* steps of the problem to one of the lattice */
    int spread_taps[3]; /* lattice nodes that share a source, along each axis */
    int gather_taps[3]; /* lattice nodes that a node is interpolated from */
} TsCoarsePlan;

/* Plans a lattice about `spacing` cells apart; false if that would not meet the contract. */
bool ts_coarse_plan(const TsProblem *problem, double spacing, TsCoarsePlan *plan);
bool ts_coarse_work(const TsProblem *problem, const TsCoarsePlan *plan, double nearest,
                    double farthest, TsWork *work);
bool ts_coarse_run(const TsProblem *problem, const TsCoarsePlan *plan, GError **error);

/* Lattice nodes before the problem's first. */
static inline int ts_lattice_lead(const TsCoarsePlan *plan, int axis)
{
    return (plan->gather_taps[axis] - 1) / 2;
}

static inline double ts_lattice_position(const TsCoarsePlan *plan, int axis, double steps)
{
    return steps / plan->factor[axis] + ts_lattice_lead(plan, axis);
}

static inline size_t ts_volume(const int n[3])
{
    return (size_t)n[0] * n[1] * n[2];
}
