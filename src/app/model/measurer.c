#include "app/model/measurer.h"

#include "app/pipeline/worker.h"

struct TsMeasurer {
    void (*changed)(void *data);
    void *data;
    TsWorker *worker;
    TsScene *asked;
    double pruning;
    TsMeasures *table;
    char *problem;
};

typedef struct {
    TsScene *scene;
    TsSettings settings;
    TsMeasures *table;
} Measuring;

TsMeasurer *ts_measurer_new(void (*changed)(void *data), void *data)
{
    TsMeasurer *measurer = g_new0(TsMeasurer, 1);

    measurer->changed = changed;
    measurer->data = data;
    measurer->worker = ts_worker_new(measurer);
    return measurer;
}

void ts_measurer_free(TsMeasurer *measurer)
{
    ts_measurer_clear(measurer);
    ts_worker_free(measurer->worker);
    g_free(measurer);
}

static void measuring_run(void *data, TsTask *task, GError **error)
{
    Measuring *measuring = data;
    measuring->table = ts_scene_measure(measuring->scene, &measuring->settings, task, error);
}

static void measuring_done(void *data, const GError *error, void *owner)
{
    TsMeasurer *measurer = owner;

    if (g_error_matches(error, TS_ERROR, TS_ERROR_CANCELLED))
        return;
    ts_measures_unref(measurer->table);
    g_free(measurer->problem);
    measurer->table = g_steal_pointer(&((Measuring *)data)->table);
    measurer->problem = error ? g_strdup(error->message) : NULL;
    measurer->changed(measurer->data);
}

static void measuring_free(void *data)
{
    Measuring *measuring = data;

    ts_scene_unref(measuring->scene);
    ts_measures_unref(measuring->table);
    g_free(measuring);
}

void ts_measurer_ask(TsMeasurer *measurer, TsScene *scene, const TsSettings *settings)
{
    static const TsJobType type = {measuring_run, measuring_done, measuring_free};

    if (scene == measurer->asked && settings->pruning == measurer->pruning)
        return;
    g_clear_pointer(&measurer->asked, ts_scene_unref);
    measurer->asked = ts_scene_ref(scene);
    measurer->pruning = settings->pruning;
    Measuring measuring = {ts_scene_ref(scene), *settings, NULL};
    ts_worker_submit(measurer->worker, &type, g_memdup2(&measuring, sizeof measuring), 0);
}

void ts_measurer_stop(TsMeasurer *measurer)
{
    if (!ts_worker_busy(measurer->worker))
        return;
    ts_worker_cancel(measurer->worker);
    g_clear_pointer(&measurer->asked, ts_scene_unref);
}

void ts_measurer_clear(TsMeasurer *measurer)
{
    ts_worker_cancel(measurer->worker);
    g_clear_pointer(&measurer->asked, ts_scene_unref);
    g_clear_pointer(&measurer->table, ts_measures_unref);
    g_clear_pointer(&measurer->problem, g_free);
}

bool ts_measurer_busy(const TsMeasurer *measurer)
{
    return ts_worker_busy(measurer->worker);
}

TsMeasures *ts_measurer_table(const TsMeasurer *measurer)
{
    return measurer->table;
}

const char *ts_measurer_problem(const TsMeasurer *measurer)
{
    return measurer->problem;
}
