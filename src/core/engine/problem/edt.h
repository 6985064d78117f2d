/* The plain transform, in place on a grid's nodes. */
#pragma once

#include "core/base/task.h"

/* `values` has n[0] × n[1] × n[2] nodes, `step` apart: 0 at the sources and infinity elsewhere.
 * Each becomes the distance to the nearest source, times `scale`. */
bool ts_edt(double *values, const int n[3], const double step[3], double scale, TsTask *task,
            GError **error);
