/* The nodes of one object that no ball has covered yet, as a pyramid of bits. Covering costs by
 * what is left to cover, and not by the ball's volume. */
#pragma once

#include "core/objects/map.h"

typedef struct TsUncovered TsUncovered;

/* NULL for want of memory. */
TsUncovered *ts_uncovered_new(const TsGrid *grid, const TsObjectNodes *object);
void ts_uncovered_free(TsUncovered *uncovered);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TsUncovered, ts_uncovered_free)

size_t ts_uncovered_count(const TsUncovered *uncovered);

/* Whether any lies within `reach` of `centre`. */
bool ts_uncovered_near(TsUncovered *uncovered, const double centre[3], double reach);

/* Takes those away, and sets them to `value` in `out`, which is on the grid. */
void ts_uncovered_cover(TsUncovered *uncovered, const double centre[3], double reach, double value,
                        double *out);
