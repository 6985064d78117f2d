/* The Geodesic view's controls, its previews and its export. */
#include "driver.h"

static const TsJourney *journey_of(TsWindow *window)
{
    driver_rest(window);
    g_assert_null(driver_error(window));
    return ts_figure_journey(ts_session_outcome(window->session)->picture->figure);
}

/* A room of 60 × 40 pixels, with a wall from the top down to y = 29. */
static const char *write_image(const char *name, int floor, int wall)
{
    g_autoptr(GString) image = g_string_new("P2 60 40 255\n");

    for (int y = 0; y < 40; y++)
        for (int x = 0; x < 60; x++)
            g_string_append_printf(image, "%d\n",
                                   x == 0 || y == 0 || x == 59 || y == 39 ? 0
                                   : x == 30 && y < 30                    ? wall
                                                                          : floor);
    g_file_set_contents(scratch_path(name), image->str, -1, NULL);
    return scratch_path(name);
}

static TsWindow *window_on_room(int wall)
{
    TsWindow *window = driver_new_window(write_image("room.pgm", 255, wall));

    g_assert_false(driver_shows(window, "from"));
    driver_activate(window, "view::geodesic");
    g_assert_nonnull(journey_of(window)->route);
    g_assert_cmpint(window->session->settings.from.count, ==, 1);
    driver_enter_number(window, "from", "10,10");
    driver_enter_number(window, "to", "50, 10");
    return window;
}

static void test_ends_and_export(void)
{
    TsWindow *window = window_on_room(0);
    g_autofree char *ours = NULL, *theirs = NULL;

    /* Round the wall's end: twice the way from (10, 10) to (30, 30). */
    driver_choose(window, "geodesic-field", "Shortest");
    g_assert_cmpfloat_with_epsilon(journey_of(window)->route->length, 56.6, 1.5);
    double grazing = journey_of(window)->route->clearance;
    driver_choose(window, "geodesic-field", "Clear of walls (τ)");
    driver_enter_number(window, "tau-cells", "5");
    g_assert_cmpfloat(journey_of(window)->route->clearance, >, grazing + 1);

    driver_activate(window, "export");
    void *dialog = driver_wait_for_dialog(TS_TYPE_EXPORT_DIALOG);
    driver_choose(dialog, "kind", "The path");
    driver_click(driver_find(dialog, "export_button"));
    driver_choose_file(window, scratch_path("ours"));
    driver_rest(window);
    driver_run((const char *const[]){TS_CLI_PROGRAM, "path", scratch_path("room.pgm"),
                                     "--from=10,10", "--to=50,10", "--tau-cells=5", "-o",
                                     scratch_path("theirs.csv"), NULL});
    g_assert_true(g_file_get_contents(scratch_path("ours.csv"), &ours, NULL, NULL));
    g_assert_true(g_file_get_contents(scratch_path("theirs.csv"), &theirs, NULL, NULL));
    g_assert_cmpstr(ours, ==, theirs);

    driver_enter_number(window, "from", "10, 10; 55, 10");
    g_assert_cmpfloat(journey_of(window)->route->length, <, 7);
    g_assert_cmpstr(gtk_editable_get_text(driver_find(window, "from")), ==, "10, 10; 55, 10");

    driver_enter_number(window, "to", "30,10");
    g_assert_null(journey_of(window)->route);
    g_assert_nonnull(journey_of(window)->problem);
    g_assert_cmpstr(gtk_label_get_text(driver_find(window, "route-length")), ==, "–");
    driver_close(window);
}

static void test_speed(void)
{
    TsWindow *window = window_on_room(255);

    g_assert_cmpfloat(journey_of(window)->route->length, <, 45);
    driver_click(driver_find(window, "choose-speed"));
    driver_choose_file(window, write_image("speed.pgm", 1, 0));
    g_assert_cmpfloat(journey_of(window)->route->length, >, 55);

    driver_enter_number(window, "nodes", "50");
    driver_rest(window);
    g_assert_nonnull(strstr(driver_error(window), "speed.pgm"));
    g_signal_emit_by_name(driver_find(window, "drop-speed"), "clicked");
    g_assert_cmpfloat(journey_of(window)->route->length, <, 45);
    driver_close(window);
}

static void note_preview(TsSession *session, bool *seen)
{
    const TsFigure *figure = ts_session_outcome(session)->figure;
    *seen |= ts_figure_info(figure)->is_preview;
}

static void test_sample(void)
{
    TsWindow *window = driver_new_window("sample:floor-plan");
    TsSession *session = window->session;
    bool previewed = false;

    g_assert_nonnull(journey_of(window)->route);
    g_assert_false(ts_session_is_modified(session));
    gulong handler = g_signal_connect(session, "changed", G_CALLBACK(note_preview), &previewed);
    const TsRoute *route = journey_of(window)->route;
    memcpy(session->settings.to.at, route->points[route->count / 2].at, sizeof(double[3]));
    ts_session_changed(session);
    g_assert_nonnull(journey_of(window)->route);
    g_assert_false(previewed);

    driver_enter_number(window, "tau-cells", "7");
    g_assert_nonnull(journey_of(window)->route);
    g_assert_true(previewed);
    g_assert_false(ts_figure_info(ts_session_outcome(session)->picture->figure)->is_preview);
    g_signal_handler_disconnect(session, handler);
    driver_close(window);
}

int main(int argc, char **argv)
{
    driver_start(1);
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/routes/ends-and-export", test_ends_and_export);
    g_test_add_func("/routes/speed", test_speed);
    g_test_add_func("/routes/sample", test_sample);
    return driver_stop(g_test_run());
}
