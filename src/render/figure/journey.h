/* What the geodesic view shows: the fronts that spread from the starts, and the path to the goal.
 */
#pragma once

#include "render/figure/plane.h"
#include "render/render.h"

/* A geodesic on a plane. Infinities cannot be interpolated, so they are given no weight.
 * Immutable and reference-counted. */
struct TsFronts {
    TsResult *result;
    double *values, *weights; /* both 0 where there is no way; else the field, and 1 */
    double greatest;          /* of the values */
    bool leaves_some;         /* enough of the inside to notice has no way there */
    bool tau_is_raised;
};

typedef struct {
    const TsPlane *plane;
    const TsSettings *settings;
    TsField field;
    bool is_preview;
} TsJourneyQuery;

/* `old` may be NULL, or one of the same scene, which lends what has not changed. An end that is
 * outside, or a goal out of reach, is the journey's `problem` and no failure. */
TsJourney *ts_journey_new(const TsJourneyQuery *query, const TsJourney *old, TsTask *task,
                          GError **error);
void ts_journey_unref(TsJourney *journey);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TsJourney, ts_journey_unref)

bool ts_same_ends(const TsSettings *a, const TsSettings *b);
