/* Times the real window, and prints one line of JSON:
 *
 *   median_ms, worst_ms  from a change of the τ slider to the finished picture on the canvas, over
 *                        the slider's whole range, at 512² nodes with all four views
 *   slice_median_ms, slice_worst_ms  the same on a slice of 128³ nodes
 *   cancel_ms            the longest that a superseded 16,384-bit job took to stop
 *   edit_median_ms       from a move of a vertex to the finished picture
 *   open_stall_ms        the longest that the main loop stood still while a million points opened
 */
#include <math.h>

#include "core/base/number.h"
#include "driver.h"

#define DRAG_STEPS 70
#define CANCEL_TRIALS 5

static double ms_since(gint64 start)
{
    return (g_get_monotonic_time() - start) / 1e3;
}

static void run_for(double ms)
{
    gint64 start = g_get_monotonic_time();
    WAIT_UNTIL(ms_since(start) >= ms);
}

static int compare(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* A window on a sample whose grid is `nodes` along every axis. */
static TsWindow *window_on(const char *sample, int nodes)
{
    TsWindow *window = driver_new_window(sample);
    TsSession *session = window->session;
    const TsShape *shape = ts_scene_shape(ts_session_outcome(session)->scene);
    const TsFrame *frame = &shape->frame;
    TsGridRequest *grid = &session->settings.grid;
    double side = 0;

    for (int axis = 0; axis < shape->dim; axis++)
        side = MAX(side, 1.2 * (frame->high[axis] - frame->low[axis]));
    *grid = (TsGridRequest){.nodes = nodes, .bounds_dim = shape->dim};
    for (int axis = 0; axis < shape->dim; axis++) {
        grid->low[axis] = (frame->low[axis] + frame->high[axis] - side) / 2;
        grid->high[axis] = grid->low[axis] + side;
    }
    ts_session_set_view(session, TS_VIEW_OVERVIEW);
    driver_rest(window);
    g_assert_cmpuint(ts_grid_count(ts_scene_grid(ts_session_outcome(session)->scene)), ==,
                     (size_t)pow(nodes, shape->dim));
    return window;
}

/* Each step follows the last picture at once, so the window is drawing that meanwhile. */
static void time_drag(TsWindow *window, double *median, double *worst)
{
    GtkRange *slider = driver_find(window, "tau");
    double times[DRAG_STEPS + 1];

    for (int step = 0; step <= DRAG_STEPS; step++) {
        gint64 start = g_get_monotonic_time();
        gtk_range_set_value(slider,
                            log10(TS_MIN_TAU_CELLS) +
                                log10(TS_MAX_TAU_CELLS / TS_MIN_TAU_CELLS) * step / DRAG_STEPS);
        g_assert_false(ts_pipeline_finished(window->session->pipeline));
        WAIT_UNTIL(ts_pipeline_finished(window->session->pipeline));
        times[step] = ms_since(start);
        g_debug("τ %g: %.1f ms, of which fields %.1f", window->session->settings.tau, times[step],
                ts_figure_info(ts_session_outcome(window->session)->figure)->compute_ms);
    }
    qsort(times, G_N_ELEMENTS(times), sizeof *times, compare);
    *median = times[DRAG_STEPS / 2];
    *worst = times[DRAG_STEPS];
}

/* Back at Auto the picture on screen is right again, so only the old job is left to wait for. */
static double time_cancel(TsWindow *window)
{
    double worst = 0;

    driver_enter_number(window, "tau-cells", "1");
    for (int trial = 0; trial < CANCEL_TRIALS; trial++) {
        driver_rest(window);
        gtk_range_set_value(driver_find(window, "precision"), log10(TS_MAX_PRECISION));
        run_for(100 * pow(2, trial));
        g_assert_true(ts_pipeline_computing(window->session->pipeline));

        gint64 start = g_get_monotonic_time();
        gtk_switch_set_active(driver_find(window, "automatic"), TRUE);
        WAIT_UNTIL(!ts_pipeline_computing(window->session->pipeline));
        worst = MAX(worst, ms_since(start));
    }
    return worst;
}

static double time_edit(TsWindow *window)
{
    TsEditor *editor = window->session->editor;
    double times[DRAG_STEPS + 1];

    driver_activate(window, "convert");
    driver_rest(window);
    ts_session_edit(window->session, TS_EDIT_NEXT_VERTEX);
    for (int step = 0; step <= DRAG_STEPS; step++) {
        gint64 start = g_get_monotonic_time();
        ts_editor_touch(editor);
        ts_editor_selected_vertex(editor)->x += 1;
        ts_session_changed(window->session);
        WAIT_UNTIL(ts_pipeline_finished(window->session->pipeline));
        times[step] = ms_since(start);
    }
    qsort(times, G_N_ELEMENTS(times), sizeof *times, compare);
    return times[DRAG_STEPS / 2];
}

static bool idle_after_turn(TsWindow *window, gint64 *last_turn, double *longest)
{
    *longest = MAX(*longest, ms_since(*last_turn));
    *last_turn = g_get_monotonic_time();
    return ts_window_idle(window);
}

static double time_stall(TsWindow *window)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    g_autoptr(GString) list = g_string_new(NULL);
    g_autoptr(TsOrigin) origin = ts_origin_for_file(scratch_path("million.csv"));
    double longest = 0;

    for (int i = 0; i < 1000000; i++)
        g_string_append_printf(list, "%d %d\n", g_rand_int_range(random, 0, 1000000),
                               g_rand_int_range(random, 0, 1000000));
    g_file_set_contents(origin->location, list->str, (gssize)list->len, NULL);

    gint64 last_turn = g_get_monotonic_time();
    ts_window_open(window, origin);
    WAIT_UNTIL(idle_after_turn(window, &last_turn, &longest));
    g_assert_cmpuint(window->session->input->shape->n_points, ==, 1000000);
    return longest;
}

static TsNumberText tenths(double ms)
{
    return ts_number_text(round(10 * ms) / 10);
}

int main(void)
{
    double median, worst, slice_median, slice_worst;

    driver_start(1);
    TsWindow *window = window_on("sample:horse", 512);
    time_drag(window, &median, &worst);
    double cancel = time_cancel(window), edit = time_edit(window);
    driver_close(window);

    window = window_on("sample:knot", 128);
    time_drag(window, &slice_median, &slice_worst);
    double stall = time_stall(window);
    driver_close(window);

    g_print("{\"median_ms\": %s, \"worst_ms\": %s, \"slice_median_ms\": %s, "
            "\"slice_worst_ms\": %s, \"cancel_ms\": %s, \"edit_median_ms\": %s, \"open_stall_ms\": "
            "%s}\n",
            tenths(median).text, tenths(worst).text, tenths(slice_median).text,
            tenths(slice_worst).text, tenths(cancel).text, tenths(edit).text, tenths(stall).text);
    return driver_stop(EXIT_SUCCESS);
}
