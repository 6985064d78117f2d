#include "app/pipeline/worker.h"

/* A drag has paused when no job has come for twice its last interval, within these bounds. */
#define SHORTEST_PAUSE_MS 40
#define LONGEST_PAUSE_MS 250

typedef struct {
    TsWorker *worker;
    const TsJobType *type;
    void *data;
    bool queued;
    int grace_ms;
    gint64 started;
    TsTask task;
    GError *error;
} Job;

struct TsWorker {
    void *owner; /* NULL once freed: the worker then lives until its last job ends */
    Job *running;
    GQueue waiting;
    guint grace_timer;
    gint64 last_submitted;
};

static int running_jobs;

static void start_next(TsWorker *worker);

static void job_free(void *data)
{
    Job *job = data;
    job->type->free(job->data);
    g_clear_error(&job->error);
    g_free(job);
}

static gboolean job_ended(void *data)
{
    Job *job = data;
    TsWorker *worker = job->worker;

    g_clear_handle_id(&worker->grace_timer, g_source_remove);
    /* A queued job that got to its end has had its effect, so a late cancel changes nothing. */
    if (ts_task_cancelled(&job->task) && (job->error || !job->queued)) {
        g_clear_error(&job->error);
        ts_task_check(&job->task, &job->error);
    }
    worker->running = NULL;
    start_next(worker);

    if (worker->owner)
        job->type->done(job->data, job->error, worker->owner);
    else if (!worker->running)
        g_free(worker);
    job_free(job);
    running_jobs--;
    return G_SOURCE_REMOVE;
}

static void job_run(void *data, void *unused G_GNUC_UNUSED)
{
    Job *job = data;
    job->type->run(job->data, &job->task, &job->error);
    /* Above GTK's redraw, so that a result is never a frame late. */
    g_idle_add_full(G_PRIORITY_DEFAULT, job_ended, job, NULL);
}

static void start_next(TsWorker *worker)
{
    static GThreadPool *pool;

    if (worker->running || g_queue_is_empty(&worker->waiting))
        return;
    if (!pool)
        pool = g_thread_pool_new(job_run, NULL, -1, FALSE, NULL);
    worker->running = g_queue_pop_head(&worker->waiting);
    worker->running->started = g_get_monotonic_time();
    running_jobs++;
    g_thread_pool_push(pool, worker->running, NULL);
}

static void add_job(TsWorker *worker, const TsJobType *type, void *data, bool queued, int grace_ms)
{
    Job *job = g_new0(Job, 1);
    job->worker = worker;
    job->type = type;
    job->data = data;
    job->queued = queued;
    job->grace_ms = grace_ms;
    g_queue_push_tail(&worker->waiting, job);
    start_next(worker);
}

static void drop_submitted(TsWorker *worker)
{
    for (guint count = worker->waiting.length; count > 0; count--) {
        Job *job = g_queue_pop_head(&worker->waiting);
        if (job->queued)
            g_queue_push_tail(&worker->waiting, job);
        else
            job_free(job);
    }
}

static void grace_ended(void *data)
{
    TsWorker *worker = data;
    worker->grace_timer = 0;
    ts_task_cancel(&worker->running->task);
}

TsWorker *ts_worker_new(void *owner)
{
    TsWorker *worker = g_new0(TsWorker, 1);
    worker->owner = owner;
    return worker;
}

void ts_worker_free(TsWorker *worker)
{
    drop_submitted(worker);
    worker->owner = NULL;
    if (!worker->running)
        g_free(worker);
    else if (!worker->running->queued)
        ts_task_cancel(&worker->running->task);
}

void ts_worker_submit(TsWorker *worker, const TsJobType *type, void *data, int grace_ms)
{
    Job *running = worker->running;
    gint64 now = g_get_monotonic_time(), interval_ms = (now - worker->last_submitted) / 1000;
    gint64 pause_ms = interval_ms < LONGEST_PAUSE_MS
                          ? CLAMP(2 * interval_ms, SHORTEST_PAUSE_MS, LONGEST_PAUSE_MS)
                          : SHORTEST_PAUSE_MS;

    worker->last_submitted = now;
    drop_submitted(worker);
    g_clear_handle_id(&worker->grace_timer, g_source_remove);
    if (running && !running->queued) {
        gint64 left_ms = running->grace_ms - (now - running->started) / 1000;
        if (left_ms > 0)
            worker->grace_timer = g_timeout_add_once(MIN(left_ms, pause_ms), grace_ended, worker);
        else
            ts_task_cancel(&running->task);
    }
    add_job(worker, type, data, false, grace_ms);
}

void ts_worker_queue(TsWorker *worker, const TsJobType *type, void *data)
{
    add_job(worker, type, data, true, 0);
}

void ts_worker_cancel(TsWorker *worker)
{
    g_queue_clear_full(&worker->waiting, job_free);
    if (worker->running)
        ts_task_cancel(&worker->running->task);
}

bool ts_worker_busy(const TsWorker *worker)
{
    return worker->running != NULL;
}

double ts_worker_progress(const TsWorker *worker)
{
    return worker->running ? ts_task_progress(&worker->running->task) : 0;
}

void ts_worker_drain(void)
{
    while (running_jobs > 0)
        g_main_context_iteration(NULL, TRUE);
}
