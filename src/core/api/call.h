/* What every long call of the public interface begins with. */
#pragma once

#include "core/fields/scene.h"

/* It points to itself, so it must not be copied. */
typedef struct {
    TsSettings settings;
    TsTask task;
    TsProgress progress;
    void *data;
} TsCall;

/* `options` and `progress` are as ts_compute() takes them. */
bool ts_call_begin(TsCall *call, const char *options, TsProgress progress, void *data,
                   GError **error);

/* The messages of a result's notices, or with NULL of those that need no nodes. */
char **ts_call_list_warnings(TsScene *scene, const TsResult *result, const TsSettings *settings,
                             TsTask *task);
