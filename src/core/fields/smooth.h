/* The true signed distance under a Gaussian of width τ, and its gradient. */
#pragma once

#include "core/fields/field.h"

TsFieldMaker ts_make_smooth_signed;
TsFieldMaker ts_make_smooth_gradient; /* its part is the axis */

double ts_smooth_workspace(const TsShape *shape, const TsGrid *grid);
