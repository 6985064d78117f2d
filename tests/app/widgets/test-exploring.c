/* What the window offers for exploring τ, and for seeing and overruling what was read. */
#include <math.h>

#include "app/controls/controls.h"
#include "driver.h"

static const TsPicture *picture_of(TsWindow *window)
{
    driver_rest(window);
    return ts_session_outcome(window->session)->picture;
}

static bool sidebar_scrolls(TsWindow *window)
{
    GtkAdjustment *scroll = gtk_scrolled_window_get_vadjustment(driver_find(window, "scroller"));

    driver_rest(window);
    return gtk_adjustment_get_upper(scroll) > gtk_adjustment_get_page_size(scroll);
}

static void test_sidebar_folds(void)
{
    TsWindow *window = driver_newcomers_window(case_path("disc-dark.png"));

    g_assert_false(sidebar_scrolls(window));
    g_assert_true(gtk_widget_get_mapped(driver_find(window, "threshold")));
    g_assert_false(gtk_widget_get_mapped(driver_find(window, "nodes")));
    driver_click(gtk_widget_get_first_child(driver_find(window, "grid-section")));
    WAIT_UNTIL(gtk_widget_get_mapped(driver_find(window, "nodes")));
    driver_close(window);

    window = driver_next_window(case_path("bar-at-border.png"), 1024, 700);
    g_assert_true(gtk_widget_get_mapped(driver_find(window, "nodes")));
    driver_close(window);
}

static void test_rows_have_controls(void)
{
    const TsOptionTable *tables[] = {&ts_read_table, &ts_settings_table, &ts_style_table};
    TsWindow *window = driver_new_window(case_path("solids/boxes-overlap.obj"));

    for (size_t i = 0; i < G_N_ELEMENTS(tables); i++)
        for (const TsOption *option = tables[i]->rows; option->name; option++)
            if (option->label)
                g_assert_nonnull(driver_find(window->sidebar, option->name));

    g_assert_cmpint(window->session->settings.sources, ==, TS_SOURCES_SUBCELL);
    g_assert_true(driver_shows(window, "outline"));
    g_assert_false(driver_shows(window, "border") || driver_shows(window, "threshold"));

    driver_open(window, case_path("bar-at-border.png"));
    g_assert_cmpint(window->session->settings.sources, ==, TS_SOURCES_GRID);
    g_assert_false(driver_shows(window, "outline") || driver_shows(window, "labels"));
    driver_choose(window, "border", "Shape goes on");
    g_assert_true(window->session->settings.open_border);
    driver_close(window);
}

static void test_smooth_in_one_click(void)
{
    TsWindow *window = driver_new_window(case_path("disc-dark.png"));

    driver_enter_number(window, "tau-cells", "8");
    driver_rest(window);
    g_assert_cmpfloat(driver_sample(window, TS_FIELD_SIGNED, 32, 32), ==, 0);
    driver_click(gtk_widget_get_last_child(driver_find(window, "signed-field")));
    WAIT_UNTIL(window->session->style.distance_field == TS_FIELD_SMOOTH_SIGNED);
    driver_rest(window);
    g_assert_cmpfloat(driver_sample(window, TS_FIELD_SMOOTH_SIGNED, 32, 32), >, 5);
    driver_close(window);
}

static void test_probe_stays_pinned(void)
{
    TsWindow *window = driver_new_window(case_path("disc-dark.png"));
    const TsPanel panel = picture_of(window)->layout.panels[0];
    TsPoint at = ts_panel_to_picture(&panel, (double[]){20, 30, 0});

    ts_session_click(window->session, &panel, at.x, at.y);
    driver_enter_number(window, "tau-cells", "4");
    const TsStyle *style = &picture_of(window)->style;
    g_assert_true(style->has_probe);
    g_assert_cmpfloat(hypot(style->probe[0] - 20, style->probe[1] - 30), <, 1e-9);
    ts_session_click(window->session, &panel, at.x + 2, at.y);
    g_assert_false(picture_of(window)->style.has_probe);
    driver_close(window);
}

static void test_two_values(void)
{
    TsWindow *window = driver_new_window(case_path("disc-dark.png"));

    driver_activate(window, "view::contours");
    gtk_switch_set_active(driver_find(window, "has-second-tau"), TRUE);
    driver_enter_number(window, "second-tau-cells", "7");
    const TsPicture *picture = picture_of(window);
    g_assert_cmpint(picture->layout.count, ==, 2);
    for (int i = 0; i < 2; i++)
        g_assert_cmpfloat(
            ts_figure_info(ts_figure_of_panel(picture->figure, &picture->layout.panels[i]))->tau,
            ==, i ? 7 : 1);
    driver_close(window);
}

static void test_crossing(void)
{
    TsWindow *window = driver_new_window("sample:horse");

    g_assert_false(driver_shows(window, "crossing"));
    driver_enter_number(window, "nodes", "128");
    driver_activate(window, "view::compare");
    double crossing = ts_figure_info(picture_of(window)->figure)->crossing_tau;
    driver_click(driver_find(window, "crossing"));
    WAIT_UNTIL(window->session->settings.tau != 1);
    g_assert_cmpfloat_with_epsilon(ts_figure_info(picture_of(window)->figure)->tau / crossing, 1,
                                   0.01);
    driver_close(window);
}

static void test_play(void)
{
    TsWindow *window = driver_new_window(case_path("disc-dark.png"));
    TsSession *session = window->session;

    driver_enter_number(window, "tau-cells", "90");
    driver_click(driver_find(window, "play"));
    WAIT_UNTIL(ts_player_is_playing(session->player));
    WAIT_UNTIL(session->settings.tau < 70);

    /* Taking the slider ends it. */
    driver_enter_number(window, "tau-cells", "2");
    WAIT_UNTIL(!ts_player_is_playing(session->player));
    g_assert_cmpfloat(ts_figure_info(picture_of(window)->figure)->tau, ==, 2);

    driver_activate(window, "play");
    WAIT_UNTIL(session->settings.tau != 2);
    driver_activate(window, "view::winding");
    WAIT_UNTIL(!ts_player_is_playing(session->player));
    driver_close(window);
}

static void export_sweep(TsWindow *window, const char *format, const char *name)
{
    driver_activate(window, "export");
    void *dialog = driver_wait_for_dialog(TS_TYPE_EXPORT_DIALOG);
    driver_choose(dialog, "kind", "An animation over τ");
    driver_choose(dialog, "format", format);
    driver_enter_number(dialog, "frames", "3");
    driver_enter_number(dialog, "sweep-pixels", "240");
    driver_click(driver_find(dialog, "export_button"));
    driver_choose_file(window, scratch_path(name));
    driver_rest(window);
    g_assert_null(driver_error(window));
}

static void test_sweep(void)
{
    TsWindow *window = driver_new_window(case_path("disc-dark.png"));
    g_autofree char *gif = NULL;

    export_sweep(window, "Looping GIF", "sweep");
    g_assert_true(g_file_get_contents(scratch_path("sweep.gif"), &gif, NULL, NULL));
    g_assert_true(g_str_has_prefix(gif, "GIF89a\xf0"));

    /* The chooser cannot know that a frame's name is taken. */
    g_file_set_contents(scratch_path("sweep-001.png"), "old", -1, NULL);
    export_sweep(window, "Numbered PNG frames", "sweep");
    g_assert_false(g_file_test(scratch_path("sweep-000.png"), G_FILE_TEST_EXISTS));
    driver_answer(window, "discard");
    driver_rest(window);
    g_assert_true(g_file_test(scratch_path("sweep-002.png"), G_FILE_TEST_EXISTS));
    g_assert_false(g_file_test(scratch_path("sweep-003.png"), G_FILE_TEST_EXISTS));
    driver_close(window);
}

/* A cone, whose outline at a threshold t is the circle of radius 25.5 − t/10. */
static const char *write_cone(void)
{
    g_autoptr(GString) image = g_string_new("P2 65 65 255\n");

    for (int y = 0; y < 65; y++)
        for (int x = 0; x < 65; x++)
            g_string_append_printf(image, "%.0f\n", MAX(255 - 10 * hypot(x - 32, y - 32), 0));
    g_file_set_contents(scratch_path("cone.pgm"), image->str, -1, NULL);
    return scratch_path("cone.pgm");
}

static void assert_threshold_moves(TsWindow *window, double threshold)
{
    gtk_range_set_value(driver_find(window, "threshold"), threshold);
    driver_rest(window);
    g_assert_null(driver_error(window));
    const TsShape *shape = ts_session_shape(window->session);
    g_assert_true(ts_shape_trace(shape, NULL, NULL));
    const TsPoint *point = &g_array_index(shape->lines->points, TsPoint, 0);
    g_assert_cmpfloat_with_epsilon(hypot(point->x - 32, point->y - 32), 25.5 - threshold / 10, 0.2);
}

static void test_threshold_in_documents(void)
{
    TsWindow *window = driver_new_window(write_cone());
    const char *path = scratch_path("cone.tauscope");
    size_t pixels = 0;

    for (int bin = 0; bin < TS_IMAGE_BINS; bin++)
        pixels += window->session->histogram[bin];
    g_assert_cmpuint(pixels, ==, 4225);
    assert_threshold_moves(window, 55);
    ts_session_save(window->session, path);
    driver_rest(window);
    assert_threshold_moves(window, 155);
    g_assert_true(ts_session_is_modified(window->session));
    driver_activate(window, "save");
    driver_rest(window);
    g_assert_false(ts_session_is_modified(window->session));
    driver_close(window);

    g_assert_cmpint(remove(scratch_path("cone.pgm")), ==, 0);
    window = driver_new_window(path);
    g_assert_cmpfloat(gtk_range_get_value(driver_find(window, "threshold")), ==, 155);
    driver_activate(window, "convert");
    driver_rest(window);
    g_assert_false(driver_shows(window, "threshold"));
    driver_activate(window, "undo");
    assert_threshold_moves(window, 105);
    driver_close(window);
}

int main(int argc, char **argv)
{
    driver_start(1);
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/exploring/sidebar-folds", test_sidebar_folds);
    g_test_add_func("/exploring/rows-have-controls", test_rows_have_controls);
    g_test_add_func("/exploring/smooth", test_smooth_in_one_click);
    g_test_add_func("/exploring/probe", test_probe_stays_pinned);
    g_test_add_func("/exploring/two-values", test_two_values);
    g_test_add_func("/exploring/crossing", test_crossing);
    g_test_add_func("/exploring/play", test_play);
    g_test_add_func("/exploring/sweep", test_sweep);
    g_test_add_func("/exploring/threshold", test_threshold_in_documents);
    return driver_stop(g_test_run());
}
