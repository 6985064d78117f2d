/* One background job at a time, where the newest request wins. No GTK. Every function here, and
 * every `done` and `free`, runs on the main thread, so owners need no locks. */
#pragma once

#include "core/base/task.h"

typedef struct TsWorker TsWorker;

typedef struct {
    /* On a thread. Touches nothing but `data`. */
    void (*run)(void *data, TsTask *task, GError **error);
    /* Follows every `run`, in order, unless the worker was freed. The error of a cancelled job is
     * TS_ERROR_CANCELLED, whatever `run` made of it. */
    void (*done)(void *data, const GError *error, void *owner);
    GDestroyNotify free;
} TsJobType;

TsWorker *ts_worker_new(void *owner);

/* Does not wait. Submitted jobs are cancelled, and queued ones still run to their end. */
void ts_worker_free(TsWorker *worker);

/* Replaces the jobs that wait, and cancels the running one once that has had its grace. A grace
 * lets quick jobs finish during a drag, which would otherwise show nothing until it stopped.
 * It ends early when no newer job follows soon, since the one that waits is then the last. */
void ts_worker_submit(TsWorker *worker, const TsJobType *type, void *data, int grace_ms);

/* Adds a job that later ones never replace, such as a save. */
void ts_worker_queue(TsWorker *worker, const TsJobType *type, void *data);

/* Cancels the running job at once, and drops those that wait. */
void ts_worker_cancel(TsWorker *worker);

bool ts_worker_busy(const TsWorker *worker);

/* Of the running job, from 0 to 1. */
double ts_worker_progress(const TsWorker *worker);

/* Runs the main loop until the jobs of all workers, freed ones too, have ended. */
void ts_worker_drain(void);
