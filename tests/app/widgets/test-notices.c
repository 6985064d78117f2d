/* Notices, and the options that they offer. */
#include "driver.h"

/* NULL if none is shown. */
static const char *notice(TsWindow *window)
{
    driver_rest(window);
    return driver_shows(window, "notice_bar")
               ? gtk_label_get_text(driver_find(window, "notice_label"))
               : NULL;
}

static void take_offer(TsWindow *window)
{
    guint revision = ts_notice_board_revision(window->session->notices);

    g_assert_nonnull(notice(window));
    g_assert_true(driver_shows(window, "remedy_button"));
    driver_click(driver_find(window, "remedy_button"));
    WAIT_UNTIL(ts_notice_board_revision(window->session->notices) != revision);
    driver_rest(window);
    g_assert_null(driver_error(window));
}

static void test_of_reading(void)
{
    TsWindow *window = driver_new_window(case_path("drawings/off-page.svg"));
    guint pieces = ts_session_shape(window->session)->lines->points->len;

    take_offer(window);
    g_assert_null(notice(window));
    g_assert_cmpuint(ts_session_shape(window->session)->lines->points->len, >, pieces);

    driver_choose(window, "page", "Cut off");
    driver_rest(window);
    g_assert_cmpuint(ts_session_shape(window->session)->lines->points->len, ==, pieces);
    driver_close(window);
}

static void test_of_scene(void)
{
    TsWindow *window = driver_new_window(case_path("drawings/ring-same-turn.csv"));

    g_assert_cmpfloat(driver_sample(window, TS_FIELD_SIGNED, 50, 50), >, 5);
    take_offer(window);
    g_assert_null(notice(window));
    g_assert_cmpfloat(driver_sample(window, TS_FIELD_SIGNED, 50, 50), <, -5);

    /* Each outline is derived from what was read, and not from the last one. */
    driver_choose(window, "outline", "Merge");
    driver_rest(window);
    g_assert_cmpfloat(driver_sample(window, TS_FIELD_SIGNED, 50, 50), >, 30);
    driver_choose(window, "outline", "Keep every edge");
    driver_rest(window);
    g_assert_cmpfloat_with_epsilon(driver_sample(window, TS_FIELD_SIGNED, 50, 50), 10, 2);
    driver_close(window);
}

static void test_dismissing(void)
{
    TsWindow *window = driver_new_window(case_path("drawings/off-page.svg"));

    g_assert_nonnull(notice(window));
    driver_click(driver_find(window, "dismiss_button"));
    WAIT_UNTIL(!driver_shows(window, "notice_bar"));
    driver_enter_number(window, "nodes", "100");
    g_assert_null(notice(window));

    driver_open(window, case_path("drawings/off-page.svg"));
    g_assert_nonnull(notice(window));
    driver_open(window, case_path("disc-dark.png"));
    g_assert_null(notice(window));
    driver_close(window);
}

static void test_of_export(void)
{
    TsWindow *window = driver_new_window(case_path("disc-dark.png"));
    TsExportChoice choice = {TS_EXPORT_FIELD, .field = TS_FIELD_EXACT, .write.float64 = true};
    g_autofree char *data = NULL;
    gsize size;

    ts_window_export(window, &choice, scratch_path("wide.tif"));
    g_assert_nonnull(strstr(notice(window), "ImageJ"));
    take_offer(window);
    g_assert_null(notice(window));
    g_assert_true(g_file_get_contents(scratch_path("wide.tif"), &data, &size, NULL));
    g_assert_cmpuint(size, <, sizeof(double[64][64]));
    driver_close(window);
}

static void test_layers(void)
{
    TsWindow *window = driver_new_window(case_path("images/layers.seg.nrrd"));
    GtkSpinButton *channel = driver_find(window, "channel");

    for (int layer = 0; layer < 2; layer++) {
        g_assert_true(driver_shows(window, "channel"));
        g_assert_cmpstr(gtk_editable_get_text(GTK_EDITABLE(channel)), ==, "All");
        gtk_spin_button_set_value(channel, layer);
        driver_rest(window);
        g_assert_true(window->session->input->used.has_channel);
        g_assert_cmpint(window->session->input->used.channel, ==, layer);
        gtk_spin_button_set_value(channel, -1);
        driver_rest(window);
        g_assert_null(driver_error(window));
    }
    driver_close(window);
}

int main(int argc, char **argv)
{
    driver_start(1);
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/notices/reading", test_of_reading);
    g_test_add_func("/notices/scene", test_of_scene);
    g_test_add_func("/notices/dismissing", test_dismissing);
    g_test_add_func("/notices/export", test_of_export);
    g_test_add_func("/notices/layers", test_layers);
    return driver_stop(g_test_run());
}
