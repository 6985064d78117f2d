#include "io/svg/aside.h"

#include <stdlib.h>

#define POLL_MICROSECONDS 10000
#define MOST_ABANDONED 2 /* each may hold a large picture */

typedef struct {
    TsShapeReader read;
    TsReader reader;
    TsReadOptions options;
    TsTask task;
    TsShape *shape;
    GError *error;
    bool done, abandoned;
} Job;

static GMutex lock;
static GCond changed;
static int n_abandoned;

static void job_free(Job *job)
{
    g_free((void *)job->reader.data);
    g_clear_pointer(&job->reader.text, g_bytes_unref);
    ts_input_free(job->reader.input);
    ts_shape_unref(job->shape);
    g_clear_error(&job->error);
    g_free(job);
}

static void *run(void *data)
{
    Job *job = data;
    job->shape = job->read(&job->reader, &job->error);
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&lock);
    job->done = true;
    if (job->abandoned) {
        job_free(job);
        n_abandoned--;
    }
    g_cond_broadcast(&changed);
    return NULL;
}

/* The libraries' destructors must not run under a thread that still uses them. */
static void wait_for_abandoned(void)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&lock);
    while (n_abandoned > 0)
        g_cond_wait(&changed, &lock);
}

/* With the lock held. The task's callback may cancel it, so that is called too. */
static bool wait_briefly(TsTask *task)
{
    g_cond_wait_until(&changed, &lock, g_get_monotonic_time() + POLL_MICROSECONDS);
    g_mutex_unlock(&lock);
    ts_task_advance(task, 0);
    g_mutex_lock(&lock);
    return !ts_task_cancelled(task);
}

static bool wait_for_room(TsTask *task, GError **error)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&lock);
    while (n_abandoned >= MOST_ABANDONED && wait_briefly(task))
        continue;
    return ts_task_check(task, error);
}

/* False if the job now belongs to its thread. */
static bool wait_for_job(Job *job, TsTask *task)
{
    static bool exit_waits;
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&lock);
    while (!job->done && wait_briefly(task))
        continue;
    if (job->done)
        return true;
    ts_task_cancel(&job->task);
    job->abandoned = true;
    n_abandoned++;
    exit_waits = exit_waits || atexit(wait_for_abandoned) == 0;
    return false;
}

static void move_items(GPtrArray *to, GPtrArray *from)
{
    gsize count;
    g_autofree void **items = g_ptr_array_steal(from, &count);
    for (gsize i = 0; i < count; i++)
        g_ptr_array_add(to, items[i]);
}

TsShape *ts_read_aside(TsShapeReader read, TsReader *reader, GError **error)
{
    if (!reader->task)
        return read(reader, error);
    guint8 *data = wait_for_room(reader->task, error) ? ts_alloc(reader->size, 1, error) : NULL;
    if (!data)
        return NULL;
    Job *job = g_new(Job, 1);
    *job = (Job){.read = read, .options = *reader->options, .task.threads = reader->task->threads};
    job->reader = (TsReader){.data = memcpy(data, reader->data, reader->size),
                             .size = reader->size,
                             .extension = "",
                             .options = &job->options,
                             .task = &job->task,
                             .input = ts_input_new()};
    GThread *thread = g_thread_try_new("svg", run, job, NULL);
    if (!thread) {
        job_free(job);
        return read(reader, error);
    }
    if (!wait_for_job(job, reader->task)) {
        g_thread_unref(thread);
        ts_task_check(reader->task, error);
        return NULL;
    }
    g_thread_join(thread);

    move_items(reader->input->guesses, job->reader.input->guesses);
    move_items(reader->input->notices, job->reader.input->notices);
    reader->input->used = job->reader.input->used;
    if (job->error)
        g_propagate_error(error, g_steal_pointer(&job->error));
    TsShape *shape = g_steal_pointer(&job->shape);
    job_free(job);
    return shape;
}
