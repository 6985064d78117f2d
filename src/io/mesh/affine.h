/* Where a part of an assembly stands. */
#pragma once

#include "core/base/vector.h"

/* Where it takes x, y and z, and then the origin: the order of both glTF's and 3MF's matrices. */
typedef struct {
    double columns[4][3];
} TsAffine;

static inline TsAffine ts_affine_scale(double scale)
{
    return (TsAffine){{{scale, 0, 0}, {0, scale, 0}, {0, 0, scale}}};
}

/* `weight` is 1 for a point, and 0 for a direction. */
static inline void ts_affine_apply(const TsAffine *affine, const double in[3], double weight,
                                   double out[3])
{
    const double(*columns)[3] = affine->columns;
    for (int row = 0; row < 3; row++)
        out[row] = columns[0][row] * in[0] + columns[1][row] * in[1] + columns[2][row] * in[2] +
                   columns[3][row] * weight;
}

/* `inner` acts first. */
static inline TsAffine ts_affine_multiply(const TsAffine *outer, const TsAffine *inner)
{
    TsAffine product;
    for (int column = 0; column < 4; column++)
        ts_affine_apply(outer, inner->columns[column], column == 3, product.columns[column]);
    return product;
}

/* Then faces must be turned, to keep looking out. */
static inline int ts_affine_mirrors(const TsAffine *affine)
{
    double normal[3];
    ts_cross(affine->columns[0], affine->columns[1], normal);
    return ts_dot(normal, affine->columns[2]) < 0;
}

/* By the inverse transpose, up to a positive factor. */
static inline void ts_affine_apply_normal(const TsAffine *affine, const double in[3], double out[3])
{
    TsAffine duals = {0};
    for (int axis = 0; axis < 3; axis++)
        ts_cross(affine->columns[(axis + 1) % 3], affine->columns[(axis + 2) % 3],
                 duals.columns[axis]);
    ts_affine_apply(&duals, in, 0, out);
    for (int axis = 0; axis < 3 && ts_affine_mirrors(affine); axis++)
        out[axis] = -out[axis];
}
