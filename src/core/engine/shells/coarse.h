/* What planning a coarse lattice shares with running it. */
#pragma once

#include "core/engine/engine.h"

#define TS_MAX_TAPS 16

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
