/* Shadows that are too small and too steep to be told from objects by levelling. */
#pragma once

#include "core/base/notice.h"
#include "io/image/patches.h"

/* Adds a notice if part of what is darker than `threshold`, on a light ground, behaves like a
 * shadow. `contrast` is the gap between the two classes. */
void ts_shadow_report(const TsPatches *patches, double threshold, double contrast,
                      GPtrArray *notices);
