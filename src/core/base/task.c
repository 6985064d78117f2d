/* The pool uses pthreads directly: ThreadSanitizer cannot see into GLib's locks, and GThreadPool
 * cannot take back a loop that its caller has already finished alone. */
#include "core/base/task.h"

#include <math.h>
#include <pthread.h>
#include <sched.h>

#include "core/base/option.h"

#define PROGRESS_STEPS 1000000
#define MAX_THREADS 256
#define LINGER_MICROSECONDS 150

typedef struct Loop {
    TsTask *task;
    TsLoopBody body;
    void *data;
    size_t count;
    bool advances;
    atomic_size_t next;
    /* Guarded by the pool's lock. */
    int seats, taken;
    atomic_int running;
    struct Loop *older;
} Loop;

static struct {
    pthread_mutex_t lock;
    pthread_cond_t posted, left;
    Loop *loops;
    int threads;
    atomic_int posts;
} pool = {
    PTHREAD_MUTEX_INITIALIZER, PTHREAD_COND_INITIALIZER, PTHREAD_COND_INITIALIZER, NULL, 0, 0};

void ts_task_cancel(TsTask *task)
{
    atomic_store(&task->cancelled, true);
}

bool ts_task_cancelled(TsTask *task)
{
    return task && atomic_load_explicit(&task->cancelled, memory_order_relaxed);
}

bool ts_task_check(TsTask *task, GError **error)
{
    return !ts_task_cancelled(task) || ts_fail(error, TS_ERROR_CANCELLED, _("Cancelled."));
}

double ts_task_progress(TsTask *task)
{
    return (double)atomic_load(&task->progress) / PROGRESS_STEPS;
}

void ts_task_part(TsTask *task, double start, double end)
{
    if (!task)
        return;
    task->part_start = start;
    task->part_skipped = 1 - (end - start);
}

void ts_task_stage(TsTask *task, double start, double end)
{
    if (!task)
        return;
    task->stage_start = task->part_start + start * (1 - task->part_skipped);
    task->stage_size = (end - start) * (1 - task->part_skipped);
    ts_task_advance(task, 0);
}

void ts_task_advance(TsTask *task, double fraction)
{
    if (!task)
        return;
    int steps = (int)lround((task->stage_start + fraction * task->stage_size) * PROGRESS_STEPS);
    if (steps > atomic_load(&task->progress))
        atomic_store(&task->progress, steps);
    if (task->report && !task->report(ts_task_progress(task), task->report_data))
        ts_task_cancel(task);
}

bool ts_task_set_threads(TsTask *task, const char *value, GError **error)
{
    guint64 threads = 0;
    if (!g_ascii_string_to_unsigned(value, 10, 1, G_MAXINT, &threads, NULL))
        return ts_option_reject("threads", value, _("a whole number from 1 up"), error);
    task->threads = (int)threads;
    return true;
}

int ts_task_threads(const TsTask *task)
{
    static atomic_int cores;
    if (task && task->threads > 0)
        return MIN(task->threads, MAX_THREADS);
    if (cores == 0) {
        /* The affinity mask honours taskset and batch schedulers. */
        cpu_set_t allowed;
        int count = sched_getaffinity(0, sizeof allowed, &allowed) == 0
                        ? CPU_COUNT(&allowed)
                        : (int)g_get_num_processors();
        cores = CLAMP(count, 1, MAX_THREADS);
    }
    return cores;
}

static void run_loop(Loop *loop, int worker)
{
    while (!ts_task_cancelled(loop->task)) {
        size_t index = atomic_fetch_add_explicit(&loop->next, 1, memory_order_relaxed);
        if (index >= loop->count)
            break;
        loop->body(index, worker, loop->data);
        if (worker == 0 && loop->advances)
            ts_task_advance(loop->task, (index + 1.0) / loop->count);
        else if (worker == 0 && loop->task && loop->task->reporter &&
                 loop->task->reporter == g_thread_self())
            ts_task_advance(loop->task, 0);
    }
}

/* Waking a thread can take longer than a short loop does, and loops come in runs, so a thread stays
 * awake for a moment first. Call it with the lock held; returns whether `value` changed. */
static bool linger(const atomic_int *value)
{
    int before = *value;
    pthread_mutex_unlock(&pool.lock);
    gint64 end = g_get_monotonic_time() + LINGER_MICROSECONDS;
    /* No yielding: on a busy machine that would give away a whole time slice for each loop. */
    while (*value == before && g_get_monotonic_time() < end)
        continue;
    pthread_mutex_lock(&pool.lock);
    return *value != before;
}

G_GNUC_NORETURN static void *serve(G_GNUC_UNUSED void *unused)
{
    pthread_mutex_lock(&pool.lock);
    for (;;) {
        Loop *loop = pool.loops;
        while (loop && loop->taken >= loop->seats)
            loop = loop->older;
        if (!loop) {
            if (!linger(&pool.posts))
                pthread_cond_wait(&pool.posted, &pool.lock);
            continue;
        }
        int worker = ++loop->taken;
        loop->running++;
        pthread_mutex_unlock(&pool.lock);
        run_loop(loop, worker);
        pthread_mutex_lock(&pool.lock);
        if (--loop->running == 0)
            pthread_cond_broadcast(&pool.left);
    }
}

static void lock_pool(void)
{
    pthread_mutex_lock(&pool.lock);
}

static void unlock_pool(void)
{
    pthread_mutex_unlock(&pool.lock);
}

/* A forked child has none of the pool's threads, and starts its own. */
static void empty_pool(void)
{
    pthread_cond_init(&pool.posted, NULL);
    pthread_cond_init(&pool.left, NULL);
    pool.loops = NULL;
    pool.threads = 0;
    unlock_pool();
}

static void watch_forks(void)
{
    pthread_atfork(lock_pool, unlock_pool, empty_pool);
}

static void run_on_pool(Loop *loop)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, watch_forks);
    loop->seats = (int)MIN((size_t)ts_task_threads(loop->task), loop->count) - 1;
    if (loop->seats <= 0) {
        run_loop(loop, 0);
        return;
    }
    pthread_mutex_lock(&pool.lock);
    /* The caller works too, so a thread that cannot start only costs speed. */
    pthread_t thread;
    while (pool.threads < loop->seats && pthread_create(&thread, NULL, serve, NULL) == 0) {
        pthread_detach(thread);
        pool.threads++;
    }
    loop->older = pool.loops;
    pool.loops = loop;
    pool.posts++;
    pthread_mutex_unlock(&pool.lock);
    pthread_cond_broadcast(&pool.posted);

    run_loop(loop, 0);

    pthread_mutex_lock(&pool.lock);
    Loop **link = &pool.loops;
    while (*link != loop)
        link = &(*link)->older;
    *link = loop->older;
    while (loop->running > 0)
        if (!linger(&loop->running))
            pthread_cond_wait(&pool.left, &pool.lock);
    pthread_mutex_unlock(&pool.lock);
}

void ts_parallel_for(TsTask *task, size_t count, TsLoopBody body, void *data)
{
    run_on_pool(&(Loop){.task = task, .body = body, .data = data, .count = count});
}

void ts_parallel_stage(TsTask *task, size_t count, TsLoopBody body, void *data)
{
    run_on_pool(
        &(Loop){.task = task, .body = body, .data = data, .count = count, .advances = true});
}

typedef struct {
    size_t count, span;
    TsRangeBody body;
    void *data;
} Ranges;

static void run_range(size_t index, G_GNUC_UNUSED int worker, void *data)
{
    const Ranges *ranges = data;
    size_t start = index * ranges->span;
    ranges->body(start, MIN(start + ranges->span, ranges->count), ranges->data);
}

void ts_parallel_ranges(TsTask *task, size_t count, size_t span, TsRangeBody body, void *data)
{
    ts_parallel_for(task, (count + span - 1) / span, run_range, &(Ranges){count, span, body, data});
}
