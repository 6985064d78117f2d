/* What pictures of objects need besides their fields. */
#pragma once

#include "core/fields/objects.h"

/* An object's deepest node in a plane. */
typedef struct {
    uint32_t label;
    double position[3], depth;
} TsPlace;

/* Immutable and reference-counted, like the next. */
typedef struct {
    GArray *places;  /* TsPlace, by rising label */
    double thickest; /* 0 if the result lacks `thickness` */
} TsCensus;

/* `result` is of a plane along these axes, and has `label`. */
TsCensus *ts_census_new(const TsResult *result, const int axes[2]);
void ts_census_unref(TsCensus *census);

/* NULL if the object is not in the plane. */
const TsPlace *ts_census_find(const TsCensus *census, uint32_t label);

typedef struct {
    double pruning;
    TsCurves *curves;
} TsCentrelines;

TsCentrelines *ts_centrelines_new(TsScene *scene, const TsSettings *settings, TsTask *task,
                                  GError **error);
void ts_centrelines_unref(TsCentrelines *centrelines);
