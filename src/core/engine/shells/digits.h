/* Digits: p-bit fixed-point arithmetic. */
#pragma once

#include "core/engine/problem/problem.h"

/* The relative error in φ up to which a node counts as resolved. */
double ts_digits_tolerance(const TsProblem *problem);

/* The precision that resolves every node up to `farthest` cells from the sources. */
int ts_digits_needed(double farthest, double tau, size_t sources, double tolerance);

/* Unresolved nodes become NaN, and are counted. */
bool ts_digits_run(const TsProblem *problem, int bits, size_t *unresolved, GError **error);
