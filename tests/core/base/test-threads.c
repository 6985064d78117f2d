/* Threads, cancellation, progress and limits. CI runs this under ThreadSanitizer too. */
#include <pthread.h>
#include <string.h>

#include "core/base/limit.h"
#include "shapes.h"

#define MANY_FIELDS "signed,grad-norm,winding,exact,exact-signed,medial"

static const char *const ways[] = {"engine=tiles", "engine=shells", "engine=shells tau-cells=9",
                                   "engine=shells tau-cells=4 sources=subcell", "precision=70"};

static void assert_same(const TsResult *a, const TsResult *b)
{
    size_t bytes = ts_grid_count(&a->grid) * sizeof(double);
    for (int field = 0; field < TS_N_FIELDS; field++)
        if (a->fields[field])
            g_assert_cmpmem(a->fields[field], bytes, b->fields[field], bytes);
}

static void test_any_thread_count(void)
{
    MeshBuilder builder = mesh_builder();
    mesh_add_torus(&builder, 1, 0.4, 12);
    g_autoptr(TsShape) flat = make_blob(1, 0.7, 0.2), solid = mesh_finish(&builder);
    for (size_t i = 0; i < 2 * G_N_ELEMENTS(ways); i++) {
        g_autofree char *one =
            g_strdup_printf("threads=1 grid=%d %s", i % 2 ? 24 : 150, ways[i / 2]);
        g_autofree char *many = g_strconcat(one, " threads=5", NULL);
        g_autoptr(TsResult) a = compute(i % 2 ? solid : flat, MANY_FIELDS, one);
        g_autoptr(TsResult) b = compute(i % 2 ? solid : flat, MANY_FIELDS, many);
        assert_same(a, b);
    }
}

static void *compute_on(void *scene)
{
    TsSettings settings = ts_settings_default();
    settings.tau = 20;
    TsFieldSet fields = 0;
    ts_field_parse_list(MANY_FIELDS, &fields, NULL);
    return ts_scene_compute(scene, &settings, fields, &(TsTask){.threads = 3}, NULL);
}

static void test_shared_scene(void)
{
    g_autoptr(TsShape) shape = make_blob(1, 0.7, 0.2);
    g_autoptr(TsResult) first = compute(shape, "sources", "grid=120");
    g_autoptr(TsScene) view = ts_scene_new_view(first->scene, &first->grid);
    pthread_t threads[4];
    void *results[4];
    for (int i = 0; i < 4; i++)
        pthread_create(&threads[i], NULL, compute_on, i % 2 ? view : first->scene);
    for (int i = 0; i < 4; i++)
        pthread_join(threads[i], &results[i]);
    for (int i = 3; i >= 0; i--) {
        assert_same(results[0], results[i]);
        ts_result_unref(results[i]);
    }
}

typedef struct {
    int calls, stop_at;
    double last;
} Watch;

static gboolean watch_progress(double fraction, void *data)
{
    Watch *watch = data;
    g_assert_cmpfloat(fraction, >=, watch->last);
    watch->last = fraction;
    return ++watch->calls != watch->stop_at;
}

static void test_progress_and_cancel(void)
{
    g_autoptr(TsShape) shape = make_blob(1, 0.7, 0.2);
    for (size_t i = 0; i < G_N_ELEMENTS(ways); i++) {
        g_autofree char *options = g_strconcat("threads=1 grid=90 ", ways[i], NULL);
        Watch whole = {0};
        ts_result_unref(ts_compute(shape, MANY_FIELDS, options, watch_progress, &whole, NULL));
        g_assert_cmpfloat(whole.last, ==, 1);
        g_assert_cmpint(whole.calls, >, 3);
        for (int stop = 1; stop <= whole.calls; stop += stop / 2 + 1) {
            Watch cut = {.stop_at = stop};
            g_autoptr(GError) error = NULL;
            g_assert_null(ts_compute(shape, MANY_FIELDS, options, watch_progress, &cut, &error));
            g_assert_error(error, TS_ERROR, TS_ERROR_CANCELLED);
        }
    }
}

typedef struct {
    TsTask task;
    gulong microseconds;
} Canceller;

static void *cancel_later(void *data)
{
    Canceller *canceller = data;
    g_usleep(canceller->microseconds);
    ts_task_cancel(&canceller->task);
    return NULL;
}

/* Wherever a cancel lands, the scene must not keep anything half made. */
static void test_cancel_spoils_nothing(void)
{
    g_autoptr(TsShape) first = make_polygon((double[]){0, 0, 9, 1, 7, 8, 3, 4, 1, 7}, 5, false);
    g_autoptr(TsResult) wanted = compute(first, MANY_FIELDS, "grid=130 tau-cells=20");
    TsFieldSet fields = 0;
    ts_field_parse_list(MANY_FIELDS, &fields, NULL);
    for (gulong delay = 50; delay < 30000; delay += delay / 3) {
        g_autoptr(TsScene) scene = ts_scene_new(first, &wanted->settings, NULL, NULL);
        Canceller canceller = {.microseconds = delay};
        pthread_t thread;
        pthread_create(&thread, NULL, cancel_later, &canceller);
        ts_result_unref(ts_scene_compute(scene, &wanted->settings, fields, &canceller.task, NULL));
        pthread_join(thread, NULL);
        g_autoptr(TsResult) again = compute_on(scene);
        assert_same(wanted, again);
    }
}

static void assert_refused(TsShape *shape, const char *options, TsError code, const char *words)
{
    g_autoptr(GError) error = NULL;
    g_assert_null(ts_compute(shape, "distance", options, NULL, NULL, &error));
    g_assert_error(error, TS_ERROR, (int)code);
    g_assert_nonnull(strstr(error->message, words));
}

static void test_limits(void)
{
    g_autoptr(TsShape) shape = make_blob(1, 1, 0);
    assert_refused(shape, "grid=1000000", TS_ERROR_LIMIT, "268435456");
    assert_refused(shape, "spacing=1e-9 bounds=0,0,1e-8,1e-8", TS_ERROR_LIMIT, "coarser");
    assert_refused(shape, "spacing=1e-300", TS_ERROR_INVALID, "spacing");
    assert_refused(shape, "bounds=0,0,0,1,1,1", TS_ERROR_INVALID, "2D");
    assert_refused(shape, "tau=1e-9", TS_ERROR_INVALID, "0.001");
    assert_refused(shape, "tau=nan", TS_ERROR_USAGE, "nan");
    assert_refused(shape, "colour=red", TS_ERROR_USAGE, "colour");
    ts_set_max_memory(1e6);
    assert_refused(shape, "grid=1000", TS_ERROR_LIMIT, "--max-memory");
    ts_set_max_memory(0);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/threads/any-count", test_any_thread_count);
    g_test_add_func("/threads/shared-scene", test_shared_scene);
    g_test_add_func("/threads/progress-and-cancel", test_progress_and_cancel);
    g_test_add_func("/threads/cancel-spoils-nothing", test_cancel_spoils_nothing);
    g_test_add_func("/threads/limits", test_limits);
    return g_test_run();
}
