/* Background work: which jobs run, which are cancelled, and what reaches the screen. No window. */
#include <math.h>

#include "app/model/session.h"
#include "wait.h"

typedef struct {
    char name;
    atomic_bool *gate; /* the job runs until this opens, or it is cancelled */
} Job;

static void job_run(void *data, TsTask *task, GError **error)
{
    while (!*((Job *)data)->gate && ts_task_check(task, error))
        g_usleep(200);
}

/* A capital for a job that finished. */
static void job_done(void *data, const GError *error, void *log)
{
    char name = ((Job *)data)->name;
    g_string_append_c(log, error ? name : g_ascii_toupper(name));
}

static const TsJobType job_type = {job_run, job_done, g_free};

static Job *job_new(char name, atomic_bool *gate)
{
    return g_memdup2(&(Job){name, gate}, sizeof(Job));
}

/* Keeps a drag going, however long the running job takes to see its gate open. */
static bool drag_until(TsWorker *worker, atomic_bool *gate, bool enough)
{
    if (!enough)
        ts_worker_submit(worker, &job_type, job_new('g', gate), 0);
    return enough;
}

static void test_worker(void)
{
    g_autoptr(GString) log = g_string_new(NULL);
    TsWorker *worker = ts_worker_new(log);
    atomic_bool never = false, gate = false;

    /* No grace: cancelled at once. A short grace: cancelled when it is over. */
    ts_worker_submit(worker, &job_type, job_new('a', &never), 0);
    ts_worker_submit(worker, &job_type, job_new('b', &never), 0);
    ts_worker_submit(worker, &job_type, job_new('c', &never), 20);
    WAIT_UNTIL(log->len == 1);
    ts_worker_submit(worker, &job_type, job_new('d', &gate), G_MAXINT);
    WAIT_UNTIL(log->len == 2);

    /* Within its grace a job ends, and a queued one is never replaced. */
    ts_worker_queue(worker, &job_type, job_new('e', &gate));
    ts_worker_submit(worker, &job_type, job_new('f', &gate), 0);
    ts_worker_submit(worker, &job_type, job_new('g', &gate), 0);
    gate = true;
    WAIT_UNTIL(drag_until(worker, &gate, log->len >= 3));
    WAIT_UNTIL(!ts_worker_busy(worker));
    g_assert_cmpstr(log->str, ==, "acDEG");

    /* Once no more jobs come, even the longest grace ends. */
    ts_worker_submit(worker, &job_type, job_new('h', &never), G_MAXINT);
    ts_worker_submit(worker, &job_type, job_new('i', &gate), 0);
    WAIT_UNTIL(!ts_worker_busy(worker));
    g_assert_cmpstr(log->str, ==, "acDEGhI");

    ts_worker_submit(worker, &job_type, job_new('j', &never), 0);
    ts_worker_free(worker);
    ts_worker_drain();
    g_assert_cmpstr(log->str, ==, "acDEGhI");
}

static TsReady ready_up_to(int count)
{
    return (TsReady){count > 0, count > 1, count > 2, count > 3, count > 4};
}

/* Every state, with every event, at every stage of readiness. */
static void test_transitions(void)
{
    for (TsPipelineState state = 0; state < TS_N_PIPELINE_STATES; state++) {
        bool empty = state == TS_PIPELINE_EMPTY, stopped = ts_pipeline_state_is_stopped(state);
        bool computing = state == TS_PIPELINE_SCENE || state == TS_PIPELINE_FIGURE;
        for (int count = 0; count <= 5; count++) {
            TsPipelineState missing = TS_PIPELINE_SCENE + count;
            TsPipelineState onward = empty || stopped ? state : missing;
            const TsPipelineState expected[TS_N_PIPELINE_EVENTS] = {
                [TS_EVENT_NEW_FIELDS] = missing,
                [TS_EVENT_NEW_LOOK] = onward,
                [TS_EVENT_PROGRESS] = onward,
                [TS_EVENT_FAILURE] = empty ? state : TS_PIPELINE_FAILED,
                [TS_EVENT_CANCEL] = computing ? TS_PIPELINE_CANCELLED : onward,
                [TS_EVENT_RESUME] = empty ? state : missing,
            };
            for (TsPipelineEvent event = 0; event < TS_N_PIPELINE_EVENTS; event++)
                g_assert_cmpint(ts_pipeline_transition(state, event, ready_up_to(count)), ==,
                                expected[event]);
        }
    }
}

static void settle(TsSession *session)
{
    ts_session_changed(session);
    WAIT_UNTIL(ts_session_idle(session));
}

static TsSession *session_on(const char *argument)
{
    TsSession *session = ts_session_new();
    g_autoptr(TsOrigin) origin = ts_origin_for_argument(argument);

    session->width = 600;
    session->height = 450;
    ts_session_open(session, origin);
    settle(session);
    g_assert_true(ts_pipeline_finished(session->pipeline));
    return session;
}

static const TsFigureInfo *shown(const TsSession *session)
{
    return ts_figure_info(ts_session_outcome(session)->picture->figure);
}

/* The drag goes on, a step for every turn of the loop, until enough pictures have come. */
static bool drag_on(TsSession *session, double *shown_tau, int *pictures)
{
    g_assert_cmpfloat(shown(session)->tau, >=, *shown_tau);
    *pictures += shown(session)->tau > *shown_tau;
    *shown_tau = shown(session)->tau;
    session->settings.tau += 1e-4;
    ts_session_changed(session);
    return *pictures >= 5;
}

static void test_drag(const void *precision)
{
    g_autoptr(TsSession) session = session_on("sample:horse");
    const TsScene *scene = ts_session_outcome(session)->scene;
    double shown_tau = shown(session)->tau;
    int pictures = 0;

    session->settings.precision = GPOINTER_TO_INT(precision);
    WAIT_UNTIL(drag_on(session, &shown_tau, &pictures));

    session->settings.precision = 0;
    settle(session);
    g_assert_true(ts_session_outcome(session)->scene == scene);
    g_assert_false(shown(session)->is_preview);
    g_assert_cmpfloat_with_epsilon(shown(session)->tau,
                                   session->settings.tau * ts_scene_cell(scene), 1e-12);
}

static void test_slow_job(void)
{
    g_autoptr(TsSession) session = session_on("sample:horse");
    const TsOutcome *outcome = ts_session_outcome(session);

    session->settings.precision = TS_MAX_PRECISION;
    session->settings.tau = 2;
    ts_session_changed(session);
    WAIT_UNTIL(shown(session)->is_preview);
    session->style.zoom = 2;
    ts_session_changed(session);
    WAIT_UNTIL(outcome->picture->style.zoom == 2);
    g_assert_true(ts_pipeline_computing(session->pipeline));

    ts_pipeline_cancel(session->pipeline);
    session->style.zoom = 3;
    settle(session);
    g_assert_true(outcome->cancelled);
    g_assert_true(shown(session)->is_preview);
    g_assert_cmpfloat(outcome->picture->style.zoom, ==, 3);

    session->settings.precision = 0;
    settle(session);
    g_assert_true(ts_pipeline_finished(session->pipeline));
}

/* Notes each state that is entered, by its initial. */
static void note_state(TsSession *session, GString *log)
{
    char initial = "-SFPREDCX"[ts_session_outcome(session)->state];

    if (log->len == 0 || log->str[log->len - 1] != initial)
        g_string_append_c(log, initial);
}

static void assert_states(TsSession *session, GString *log, const char *pattern)
{
    settle(session);
    if (!g_regex_match_simple(pattern, log->str, 0, 0))
        g_error("the states were %s, not %s", log->str, pattern);
    g_string_truncate(log, 0);
}

/* On a loaded machine the rest may be over before the picture is. */
static void test_states_in_order(void)
{
    g_autoptr(GString) log = g_string_new(NULL);
    g_autoptr(TsSession) session = session_on(case_path("disc-dark.png"));

    g_signal_connect(session, "changed", G_CALLBACK(note_state), log);
    session->settings.grid.nodes = 300;
    assert_states(session, log, "^SFPR?ED$");
    session->settings.tau = 2;
    assert_states(session, log, "^FPR?ED$");
    session->style.pan[0] = 1;
    assert_states(session, log, "^PR?ED$");

    session->settings.tau = 3;
    ts_session_changed(session);
    ts_pipeline_cancel(session->pipeline);
    session->style.pan[0] = 2;
    assert_states(session, log, "^FC$");
    ts_pipeline_resume(session->pipeline);
    assert_states(session, log, "^FPED$");

    session->settings.grid.nodes = 1000000;
    assert_states(session, log, "^SX$");
    session->settings.grid.nodes = 200;
    assert_states(session, log, "^SFPR?ED$");
}

/* As a library does that is deep in a large file. */
static void ignore_cancelling(void *data, TsTask *task G_GNUC_UNUSED, GError **error)
{
    job_run(data, NULL, error);
}

static void test_stuck_reading(void)
{
    static const TsJobType stuck = {ignore_cancelling, job_done, g_free};
    g_autoptr(TsSession) session = session_on(case_path("disc-dark.png"));
    g_autoptr(TsOrigin) next = ts_origin_for_file(case_path("pentagram.csv"));
    atomic_bool gate = false;

    ts_worker_submit(session->reader, &stuck, job_new('a', &gate), 0);
    ts_session_cancel_reading(session);
    g_assert_true(ts_session_idle(session));
    ts_session_open(session, next);
    settle(session);
    g_assert_cmpstr(session->origin->title, ==, "pentagram.csv");
    gate = true;
    ts_worker_drain();
}

static void test_bits_needed(void)
{
    g_autoptr(TsSession) session = session_on(case_path("disc-dark.png"));

    session->settings.tau = 0.3;
    session->settings.precision = 24;
    settle(session);
    g_assert_cmpfloat(shown(session)->unresolved, >, 0.1);
    session->settings.precision = ts_session_outcome(session)->bits_needed;
    settle(session);
    g_assert_cmpfloat(shown(session)->unresolved, ==, 0);
}

/* Between the nodes only a sharp zoom can give the cone of one source exactly. */
static void test_sharp_zoom(void)
{
    g_file_set_contents(scratch_path("two.csv"), "0,0\n100,100\n", -1, NULL);
    g_autoptr(TsSession) session = session_on(scratch_path("two.csv"));
    double source[3], cell = ts_scene_cell(ts_session_outcome(session)->scene);

    ts_scene_source_position(ts_session_outcome(session)->scene, 0, source);
    session->style.view = TS_VIEW_CONTOURS;
    settle(session);
    const TsPanel *panel = &ts_session_outcome(session)->picture->layout.panels[0];
    session->style.pan[0] = source[0] - panel->centre[0];
    session->style.pan[1] = source[1] - panel->centre[1];
    session->style.zoom = 50;
    settle(session);
    g_assert_cmpfloat_with_epsilon(
        ts_figure_sample(ts_session_outcome(session)->picture->figure, TS_FIELD_DISTANCE,
                         (double[]){source[0] + cell / 2, source[1] + cell / 2, 0}),
        sqrt(0.5) * cell, 0.01 * cell);
}

static void test_problem(void)
{
    g_autoptr(TsSession) session = session_on("sample:bird");
    const TsOutcome *outcome = ts_session_outcome(session);
    const TsPicture *picture = outcome->picture;

    session->settings.grid.nodes = 1000000;
    settle(session);
    g_assert_nonnull(outcome->problem);
    g_assert_true(outcome->picture == picture);

    session->settings.grid.nodes = 100;
    settle(session);
    g_assert_null(outcome->problem);
    g_assert_true(ts_pipeline_finished(session->pipeline));
}

static void test_volume_after_slice(void)
{
    g_autoptr(TsSession) session = session_on(case_path("cube.obj"));

    g_assert_cmpint(session->style.view, ==, TS_VIEW_ISOSURFACE);
    session->settings.grid.nodes = 40;
    session->settings.tau = 0.5;
    ts_session_set_view(session, TS_VIEW_CONTOURS);
    settle(session);
    g_assert_cmpint(ts_figure_result(ts_session_outcome(session)->figure)->grid.n[2], ==, 1);

    ts_session_set_view(session, TS_VIEW_ISOSURFACE);
    g_assert_false(ts_pipeline_computing(session->pipeline));
    WAIT_UNTIL(ts_pipeline_finished(session->pipeline));
}

int main(int argc, char **argv)
{
    use_private_folders();
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/pipeline/worker", test_worker);
    g_test_add_func("/pipeline/transitions", test_transitions);
    g_test_add_func("/pipeline/states-in-order", test_states_in_order);
    g_test_add_func("/pipeline/stuck-reading", test_stuck_reading);
    g_test_add_data_func("/pipeline/quick-drag", NULL, test_drag);
    g_test_add_data_func("/pipeline/slow-drag", GINT_TO_POINTER(TS_MAX_PRECISION), test_drag);
    g_test_add_func("/pipeline/slow-job", test_slow_job);
    g_test_add_func("/pipeline/bits-needed", test_bits_needed);
    g_test_add_func("/pipeline/sharp-zoom", test_sharp_zoom);
    g_test_add_func("/pipeline/problem", test_problem);
    g_test_add_func("/pipeline/volume-after-slice", test_volume_after_slice);

    int status = g_test_run();
    ts_worker_drain();
    return status;
}
