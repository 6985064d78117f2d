/* The planner, which picks the engine that solves a TsProblem. See docs/method.md. */
#pragma once

#include "core/engine/problem/problem.h"

/* Solves the problem with `wanted` if that can, else with the cheaper engine, and says which, and
 * whether the shells took a coarse lattice. */
bool ts_engine_run(const TsProblem *problem, TsEngine wanted, TsEngine *used, bool *coarse,
                   GError **error);
