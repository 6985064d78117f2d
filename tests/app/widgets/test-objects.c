/* A label image in the window: its objects, and their table. */
#include "driver.h"

static GtkSingleSelection *rows_of(TsWindow *window)
{
    return GTK_SINGLE_SELECTION(gtk_column_view_get_model(driver_find(window, "measures_view")));
}

static void sort_by(TsWindow *window, const char *title, GtkSortType order)
{
    GtkColumnView *view = driver_find(window, "measures_view");
    GListModel *columns = gtk_column_view_get_columns(view);

    for (guint i = 0; i < g_list_model_get_n_items(columns); i++) {
        g_autoptr(GtkColumnViewColumn) column = g_list_model_get_item(columns, i);
        if (g_str_equal(gtk_column_view_column_get_title(column), title))
            gtk_column_view_sort_by_column(view, column, order);
    }
}

/* Three bars that touch: 7 is 12 pixels wide, 300 is 4, and 20 is 8. */
static const char *write_bars(void)
{
    g_autoptr(GString) image = g_string_new("P2 40 30 65535\n");

    for (int y = 0; y < 30; y++)
        for (int x = 0; x < 40; x++)
            g_string_append_printf(image, "%d\n",
                                   y < 4 || y > 25 || x < 8 || x > 31 ? 0
                                   : x < 20                           ? 7
                                   : x < 24                           ? 300
                                                                      : 20);
    g_file_set_contents(scratch_path("bars.pgm"), image->str, -1, NULL);
    return scratch_path("bars.pgm");
}

static void test_table_and_picture(void)
{
    TsWindow *window = driver_new_window(write_bars());
    const TsStyle *style = &window->session->style;

    g_assert_cmpint(style->view, ==, TS_VIEW_OBJECTS);
    g_assert_true(driver_shows(window, "measures_view"));
    g_assert_cmpuint(g_list_model_get_n_items(G_LIST_MODEL(rows_of(window))), ==, 3);

    driver_point_at_input(window, 28, 15);
    g_assert_nonnull(strstr(gtk_label_get_text(window->probe_label), "Object 20"));
    xdotool("click 1");
    WAIT_UNTIL(style->object == 20);
    g_assert_cmpuint(gtk_single_selection_get_selected(rows_of(window)), ==, 1);

    sort_by(window, "Area", GTK_SORT_ASCENDING);
    g_assert_cmpuint(style->object, ==, 20);
    gtk_single_selection_set_selected(rows_of(window), 0);
    g_assert_cmpuint(style->object, ==, 300);
    sort_by(window, "Area", GTK_SORT_DESCENDING);
    g_assert_cmpuint(gtk_single_selection_get_selected(rows_of(window)), ==, 2);

    /* A row brings its object back into sight. */
    ts_navigator_pan(ts_canvas_navigator(window->canvas), 5000, 0);
    gtk_single_selection_set_selected(rows_of(window), 0);
    gtk_switch_set_active(driver_find(window, "alone"), TRUE);
    driver_rest(window);
    const TsPicture *picture = ts_session_outcome(window->session)->picture;
    TsPoint at = ts_panel_to_picture(&picture->layout.panels[0], (double[]){13.5, 15, 0});
    g_assert_nonnull(ts_layout_find(&picture->layout, at.x, at.y));
    g_assert_true(picture->style.alone && picture->style.object == 7);

    driver_choose(window, "labels", "One shape");
    driver_rest(window);
    g_assert_cmpuint(g_list_model_get_n_items(G_LIST_MODEL(rows_of(window))), ==, 1);
    g_assert_cmpuint(style->object, ==, 0);

    driver_enter_number(window, "chosen-labels", "7, 20");
    driver_rest(window);
    g_assert_cmpuint(g_list_model_get_n_items(G_LIST_MODEL(rows_of(window))), ==, 2);
    driver_enter_number(window, "chosen-labels", "8");
    driver_rest(window);
    g_assert_nonnull(strstr(driver_error(window), "300"));
    /* This choice takes the list of labels off the offer. */
    driver_choose(window, "labels", "Separate objects");
    driver_rest(window);
    g_assert_null(driver_error(window));
    g_assert_cmpuint(g_list_model_get_n_items(G_LIST_MODEL(rows_of(window))), ==, 3);

    driver_open(window, case_path("disc-dark.png"));
    g_assert_false(driver_shows(window, "measure_table") || driver_shows(window, "labels"));
    driver_close(window);
}

static void test_row_moves_slice(void)
{
    TsWindow *window = driver_new_window(case_path("ball-anisotropic.tif"));

    driver_activate(window, "view::thickness");
    gtk_range_set_value(driver_find(window, "slice"), 0);
    driver_rest(window);
    gtk_single_selection_set_selected(rows_of(window), 0);
    g_assert_cmpfloat_with_epsilon(window->session->style.slice_position, 0.5, 0.1);
    driver_close(window);
}

static void test_export(void)
{
    TsWindow *window = driver_new_window(write_bars());
    g_autofree char *ours = NULL, *theirs = NULL, *lines = NULL;

    driver_activate(window, "export");
    void *dialog = driver_wait_for_dialog(TS_TYPE_EXPORT_DIALOG);
    driver_choose(dialog, "kind", "The table of measures");
    driver_click(driver_find(dialog, "export_button"));
    driver_choose_file(window, scratch_path("table"));
    ts_window_export(window, &(TsExportChoice){.kind = TS_EXPORT_CENTRELINES},
                     scratch_path("lines.csv"));
    driver_rest(window);
    driver_run((const char *const[]){TS_CLI_PROGRAM, "measure", scratch_path("bars.pgm"), "-o",
                                     scratch_path("cli.csv"), NULL});

    g_assert_true(g_file_get_contents(scratch_path("table.csv"), &ours, NULL, NULL));
    g_assert_true(g_file_get_contents(scratch_path("cli.csv"), &theirs, NULL, NULL));
    g_assert_cmpstr(ours, ==, theirs);
    g_assert_true(g_file_get_contents(scratch_path("lines.csv"), &lines, NULL, NULL));
    g_assert_nonnull(strstr(lines, "300"));
    driver_close(window);
}

int main(int argc, char **argv)
{
    driver_start(1);
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/objects/table-and-picture", test_table_and_picture);
    g_test_add_func("/objects/slice", test_row_moves_slice);
    g_test_add_func("/objects/export", test_export);
    return driver_stop(g_test_run());
}
