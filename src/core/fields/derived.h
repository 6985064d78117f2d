/* Fields that follow, node by node, from an engine's sums and a scene's fixed fields. */
#pragma once

#include "core/fields/field.h"

typedef enum {
    TS_CURVATURE_MEAN,
    TS_CURVATURE_GAUSS,
    TS_CURVATURE_LARGER,
    TS_CURVATURE_SMALLER,
} TsCurvature;

TsFieldMaker ts_make_signed, ts_make_corrected, ts_make_error, ts_make_gradient_norm;
TsFieldMaker ts_make_curvature; /* its part is a TsCurvature */
