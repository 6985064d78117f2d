/* Times the real window, and prints one line of JSON:
 *
 *   median_ms, worst_ms  from a change of the τ slider to the finished picture on the canvas, over
 *                        the slider's whole range, at 512² nodes with all four views
 *   cpu_ms               the mean CPU time of such a step, which other programs disturb less
 *   smooth_…, probe_…    the same for `smooth-signed`, and for `signed` with the probe pinned
 *   slice_…, smooth_slice_…  the same on a slice of 128³ nodes
 *   goal_…, start_…, route_tau_…  the same for a path's goal, its start and τ, on the corpus's
 *                        practice/depot.yaml, or without $TAUSCOPE_CORPUS on the sample floor plan
 *   route_preview_…      from that change of τ to its preview
 *   table_fill_ms, table_sort_ms, table_choose_ms  the longest that the main loop stood still while
 *                        a table of 50,000 objects came, was sorted, and had far rows chosen
 *   cancel_ms            the longest that a superseded 16,384-bit job took to stop
 *   edit_median_ms       from a move of a vertex to the finished picture
 *   open_stall_ms        the longest that the main loop stood still while a million points opened
 */
#include <math.h>
#include <time.h>

#include "core/base/number.h"
#include "driver.h"

#define DRAG_STEPS 70
#define ROUTE_TAU_STEPS 21
#define CANCEL_TRIALS 5
#define OBJECTS_ACROSS 224
#define OBJECT_PITCH 6

static GString *report;

static void note(const char *name, const char *suffix, double ms)
{
    g_string_append_printf(report, "%s\"%s%s_ms\": %s", report->len ? ", " : "", name, suffix,
                           ts_number_text(round(10 * ms) / 10).text);
}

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

static void note_times(const char *name, double *times, size_t count, clock_t cpu)
{
    if (cpu)
        note(name, "cpu", 1e3 * (double)(clock() - cpu) / CLOCKS_PER_SEC / (double)count);
    qsort(times, count, sizeof *times, compare);
    note(name, "median", times[count / 2]);
    note(name, "worst", times[count - 1]);
}

/* Each step follows the last picture at once, so the window is drawing that meanwhile. */
static void time_drag(TsWindow *window, const char *name, const char *field)
{
    GtkRange *slider = driver_find(window, "tau");
    double times[DRAG_STEPS + 1];

    ts_session_set_option(window->session, "distance-field", field);
    driver_enter_number(window, "tau-cells", "1");
    driver_rest(window);
    clock_t cpu = clock();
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
    note_times(name, times, G_N_ELEMENTS(times), cpu);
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

/* Rectangles of random sizes, each with its own 16-bit label. */
static void write_labels(const char *path)
{
    const int side = OBJECTS_ACROSS * OBJECT_PITCH;
    g_autoptr(GString) image = g_string_new(NULL);

    g_string_printf(image, "P5 %d %d 65535\n", side, side);
    for (int y = 0; y < side; y++) {
        for (int x = 0; x < side; x++) {
            guint label = 1 + x / OBJECT_PITCH + OBJECTS_ACROSS * (y / OBJECT_PITCH),
                  hash = label * 2654435761U >> 16;
            bool inside = x % OBJECT_PITCH < 2 + (int)(hash % 4) &&
                          y % OBJECT_PITCH < 2 + (int)(hash / 4 % 4);
            guint16 value = GUINT16_TO_BE(inside ? label : 0);
            g_string_append_len(image, (const char *)&value, sizeof value);
        }
    }
    g_file_set_contents(path, image->str, (gssize)image->len, NULL);
}

/* From `start`, when something was done, until the window has drawn its outcome. */
static double longest_stall(TsWindow *window, gint64 start)
{
    double longest = 0;
    gint64 last_turn = start;

    WAIT_UNTIL(idle_after_turn(window, &last_turn, &longest) && ms_since(start) > 200);
    return longest;
}

static void time_table(void)
{
    g_autoptr(TsOrigin) origin = ts_origin_for_file(scratch_path("labels.pgm"));
    TsWindow *window = driver_new_window("sample:star");
    GtkColumnView *view = driver_find(window, "measures_view");
    double sort = 0, choose = 0;

    write_labels(origin->location);
    origin->options.foreground = TS_FOREGROUND_LABELS;
    ts_window_open(window, origin);
    note("table_", "fill", longest_stall(window, g_get_monotonic_time()));
    driver_rest(window);
    g_assert_cmpuint(g_list_model_get_n_items(G_LIST_MODEL(gtk_column_view_get_model(view))), ==,
                     (guint)(OBJECTS_ACROSS * OBJECTS_ACROSS));

    for (guint i = 1; i <= 4; i++) {
        g_autoptr(GtkColumnViewColumn) column =
            g_list_model_get_item(gtk_column_view_get_columns(view), i);
        gint64 start = g_get_monotonic_time();
        gtk_column_view_sort_by_column(view, column, GTK_SORT_DESCENDING);
        double stall = longest_stall(window, start);
        sort = MAX(sort, stall);

        start = g_get_monotonic_time();
        ts_session_show_object(window->session, 11111 * i);
        stall = longest_stall(window, start);
        choose = MAX(choose, stall);
    }
    note("table_", "sort", sort);
    note("table_", "choose", choose);
    driver_close(window);
}

static void time_flat(void)
{
    TsWindow *window = window_on("sample:horse", 512);
    const TsPanel *panel = &ts_session_outcome(window->session)->picture->layout.panels[0];

    ts_session_click(window->session, panel, panel->x + panel->width / 2,
                     panel->y + panel->height / 2);
    g_assert_true(window->session->style.has_probe);
    time_drag(window, "probe_", "signed");
    ts_session_let_go(window->session);
    time_drag(window, "smooth_", "smooth-signed");
    time_drag(window, "", "signed");
    note("cancel", "", time_cancel(window));
    note("edit_", "median", time_edit(window));
    driver_close(window);
}

static void time_volume(void)
{
    TsWindow *window = window_on("sample:knot", 128);

    time_drag(window, "slice_", "signed");
    time_drag(window, "smooth_slice_", "smooth-signed");
    note("open_", "stall", time_stall(window));
    driver_close(window);
}

/* Along a third of the route, from one of its ends. */
static void time_end(TsSession *session, const char *name, double end[3], const TsRoute *route,
                     bool is_goal)
{
    double times[DRAG_STEPS];
    clock_t cpu = clock();

    for (size_t step = 0; step < DRAG_STEPS; step++) {
        size_t along = (step + 1) * route->count / 3 / DRAG_STEPS;
        gint64 start = g_get_monotonic_time();
        memcpy(end, route->points[is_goal ? route->count - 1 - along : along].at,
               sizeof(double[3]));
        ts_session_changed(session);
        g_assert_false(ts_pipeline_finished(session->pipeline));
        WAIT_UNTIL(ts_pipeline_finished(session->pipeline));
        times[step] = ms_since(start);
        g_assert_nonnull(ts_figure_journey(ts_session_outcome(session)->figure)->route);
    }
    note_times(name, times, DRAG_STEPS, cpu);
}

static void time_route(void)
{
    const char *corpus = g_getenv("TAUSCOPE_CORPUS");
    g_autofree char *map = corpus ? g_build_filename(corpus, "practice", "depot.yaml", NULL)
                                  : g_strdup("sample:floor-plan");
    TsWindow *window = driver_new_window(map);
    TsSession *session = window->session;
    const TsOutcome *outcome = ts_session_outcome(session);
    double times[ROUTE_TAU_STEPS], previews[ROUTE_TAU_STEPS];

    driver_enter_number(window, "tau-cells", "4");
    driver_activate(window, "view::geodesic");
    driver_rest(window);
    g_autoptr(TsFigure) first = ts_figure_ref(outcome->figure);
    time_end(session, "goal_", session->settings.to.at, ts_figure_journey(first)->route, true);
    time_end(session, "start_", session->settings.from.at[0], ts_figure_journey(first)->route,
             false);

    clock_t cpu = clock();
    for (int step = 0; step < ROUTE_TAU_STEPS; step++) {
        g_autoptr(TsPicture) last = ts_picture_ref(outcome->picture);
        gint64 start = g_get_monotonic_time();
        gtk_range_set_value(driver_find(window, "tau"), 2.0 * step / ROUTE_TAU_STEPS);
        WAIT_UNTIL(outcome->picture != last);
        previews[step] = ms_since(start);
        WAIT_UNTIL(ts_pipeline_finished(session->pipeline));
        times[step] = ms_since(start);
    }
    note_times("route_tau_", times, ROUTE_TAU_STEPS, cpu);
    note_times("route_preview_", previews, ROUTE_TAU_STEPS, 0);
    driver_close(window);
}

/* An argument names the one part to run. */
int main(int argc, char **argv)
{
    static const struct {
        const char *name;
        void (*run)(void);
    } parts[] = {
        {"flat", time_flat}, {"volume", time_volume}, {"table", time_table}, {"route", time_route}};

    driver_start(1);
    report = g_string_new(NULL);
    for (size_t i = 0; i < G_N_ELEMENTS(parts); i++)
        if (argc < 2 || g_str_equal(argv[1], parts[i].name))
            parts[i].run();
    g_print("{%s}\n", report->str);
    g_string_free(report, TRUE);
    return driver_stop(EXIT_SUCCESS);
}
