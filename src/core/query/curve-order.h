/* An order of points along a space-filling curve, in which neighbours search the same branches. */
#pragma once

#include "core/base/task.h"

/* The indices of `count` points of `dim` coordinates, by their first three. Free with g_free(). */
uint32_t *ts_curve_order(int dim, const double *points, size_t count, GError **error);
