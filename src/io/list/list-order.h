/* What the order of a list's rows says: curves or loose points, and where one curve ends. */
#pragma once

#include "core/geometry/lines.h"

/* Whether joining the points of each line in order draws an outline. */
bool ts_order_is_curve(const TsLines *lines);

/* Joins the lines that a stray blank row has cut apart. Returns how many of the joins were between
 * parts that could each have been a curve. */
guint ts_order_mend_breaks(TsLines *lines);

/* A Lednicer airfoil has a row of two counts, then each surface from the leading edge. Returns the
 * outline as a Selig file would list it, or NULL if the points are anything else. */
TsLines *ts_order_from_lednicer(const TsLines *lines);

/* Closes each line, without repeated points. Lines of one point move to `loose`, of TsPoint. */
TsLines *ts_order_close(const TsLines *lines, GArray *loose);
