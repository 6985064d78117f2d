/* The makers of the fields that do not depend on τ. */
#pragma once

#include "core/fields/field.h"

TsFieldMaker ts_make_winding, ts_make_inside, ts_make_sources;
TsFieldMaker ts_make_exact, ts_make_exact_signed, ts_make_sweep;

double ts_winding_workspace(const TsShape *shape, const TsGrid *grid);
