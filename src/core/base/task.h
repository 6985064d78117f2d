/* Cancellation, progress and the parallel loop that every long computation runs in. */
#pragma once

#include <stdatomic.h>

#include "core/base/error.h"

/* Shared between a computation and whoever watches it. Zero-initialise it. Wherever a function
 * takes a task, NULL means all cores and no way to cancel. */
typedef struct {
    int threads; /* 0 for all cores */
    /* Optional, called on the computing thread. Returning false cancels. */
    bool (*report)(double fraction, void *data);
    void *report_data;
    /* Optional: on this thread, loops that do not advance call it too, so it can always cancel. */
    GThread *reporter;

    /* Private. */
    atomic_bool cancelled;
    atomic_int progress;
    double stage_start, stage_size;
    double part_start, part_skipped; /* the second is 1 − the part's size */
} TsTask;

/* These three are safe on any thread, and ts_task_cancel() in a signal handler too. */
void ts_task_cancel(TsTask *task);
bool ts_task_cancelled(TsTask *task);
double ts_task_progress(TsTask *task);

/* False, with TS_ERROR_CANCELLED, once the task is cancelled. */
bool ts_task_check(TsTask *task, GError **error);

/* Progress is reported in stages: a stage covers [start, end] of the whole, and
 * ts_task_advance() says how much of the stage is done. Progress never goes back. */
void ts_task_stage(TsTask *task, double start, double end);
void ts_task_advance(TsTask *task, double fraction);

/* For several computations on one task: maps the stages that follow into [start, end]. */
void ts_task_part(TsTask *task, double start, double end);

/* Takes the value of the `threads` option. Fails with TS_ERROR_USAGE. */
bool ts_task_set_threads(TsTask *task, const char *value, GError **error);

/* The `worker` argument of a loop body is below this. */
int ts_task_threads(const TsTask *task);

typedef void (*TsLoopBody)(size_t index, int worker, void *data);

/* Calls `body` for each index below `count`, handing indices out in order to a pool of threads, and
 * stops early when cancelled. Several threads may run loops at once, and loops may nest. */
void ts_parallel_for(TsTask *task, size_t count, TsLoopBody body, void *data);

/* The same, and advances the task's current stage as it goes. */
void ts_parallel_stage(TsTask *task, size_t count, TsLoopBody body, void *data);

typedef void (*TsRangeBody)(size_t start, size_t end, void *data);

/* Like ts_parallel_for(), for cheap items: hands out `span` of them at a time. */
void ts_parallel_ranges(TsTask *task, size_t count, size_t span, TsRangeBody body, void *data);
