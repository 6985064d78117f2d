/* A quick proof that most of a closed mesh does not cross or touch itself. */
#pragma once

#include "core/geometry/shape.h"

/* A mesh of the faces for which there is no proof, or NULL if the mesh does not suit the method.
 * Faces within `tolerance` of each other touch. */
TsMesh *ts_columns_sift(const TsShape *shape, double tolerance, TsTask *task);
