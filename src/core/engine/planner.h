/* The planner, which picks the engine that solves a TsProblem. See docs/method.md. */
#pragma once

#include "core/engine/problem/problem.h"
#include "core/engine/problem/work.h"

/* Solves the problem with `wanted` if that can, else with the cheaper engine, and says which, and
 * whether the shells took a coarse lattice. */
bool ts_engine_run(const TsProblem *problem, TsEngine wanted, TsEngine *used, bool *coarse,
                   GError **error);

/* What the planner expects of the tiles or the shells; false if they cannot solve the problem. */
bool ts_engine_estimate(const TsProblem *problem, TsEngine engine, TsWork *work);
