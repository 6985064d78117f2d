/* From the separate strokes of a CAD file to whole curves. */
#pragma once

#include "core/geometry/lines.h"

/* Keeps one of each line that is drawn twice, and joins the open ones where their ends meet, within
 * a thousandth of `size`. Where several meet, those that go straight on are joined. */
TsLines *ts_join_strokes(const TsLines *strokes, double size);

/* What lies within a box. A closed line stays closed, along the box's edge. */
TsLines *ts_cut_to_box(const TsLines *lines, TsPoint low, TsPoint high);
