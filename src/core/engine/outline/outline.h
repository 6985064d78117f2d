/* The true distance from a grid's nodes to a shape's segments, triangles and loose points. */
#pragma once

#include "core/engine/simd/kernels.h"

/* Each output has a value for each node, or is NULL. */
typedef struct {
    const TsShape *shape;
    const TsGrid *grid;
    const TsKernels *kernels;
    TsTask *task;

    double *distance;
    bool is_signed;    /* `distance` comes holding `inside`, and is negated where that is 0 */
    double *place[3];  /* the coordinates of the nearest place on the outline */
    uint32_t *element; /* what that place is on, counted in the order of ts_elements_visit() */
} TsOutlineQuery;

bool ts_outline_measure(const TsOutlineQuery *query, GError **error);
