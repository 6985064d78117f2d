/* The exact winding number of a closed outline at a grid's nodes, by counting crossings. */
#pragma once

#include "core/geometry/shape.h"

typedef enum {
    TS_CROSSINGS_COUNT,   /* the number itself */
    TS_CROSSINGS_NONZERO, /* 1 where it is not 0 */
    TS_CROSSINGS_ODD,
} TsCrossingRule;

/* A node on the outline takes the value of a side where that is not zero. An open outline counts
 * with the caps that close it (core/geometry/solid.h). */
bool ts_crossings_compute(const TsShape *shape, const TsGrid *grid, TsCrossingRule rule,
                          double *out, TsTask *task, GError **error);
