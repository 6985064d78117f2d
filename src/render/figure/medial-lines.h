/* The medial axis of a plane, ready to draw. */
#pragma once

#include "core/fields/scene.h"

/* Immutable and reference-counted. */
typedef struct {
    double pruning;
    TsResult *mask;
    TsLines *lines; /* 2D only */
    GArray *radii;
} TsMedial;

TsMedial *ts_medial_new(TsScene *nodes, double pruning, TsTask *task, GError **error);
void ts_medial_unref(TsMedial *medial);
