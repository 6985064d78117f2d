/* The fields `nearest-x`, `nearest-y` and `nearest-z`. */
#pragma once

#include "core/fields/field.h"

TsFieldMaker ts_make_nearest;
