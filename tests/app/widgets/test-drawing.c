/* Drawing in the real window, and never losing the work. */
#include <math.h>

#include "driver.h"

#define assert_winding(window, x, y, expected)                                                     \
    g_assert_cmpfloat_with_epsilon(driver_sample(window, TS_FIELD_WINDING, x, y), expected, 0.02)

static TsWindow *new_drawing(void)
{
    TsWindow *window = driver_new_window("sample:star");

    xdotool("key ctrl+n");
    WAIT_UNTIL(window->session->tools.tool == TS_TOOL_PEN);
    driver_rest(window);
    return window;
}

static void click_at(TsWindow *window, double x, double y)
{
    driver_point_at_input(window, x, y);
    xdotool("click 1");
    driver_rest(window);
}

static void drag_between(TsWindow *window, double x0, double y0, double x1, double y1)
{
    driver_point_at_input(window, x0, y0);
    xdotool("mousedown 1");
    driver_point_at_input(window, x1, y1);
    xdotool("mouseup 1");
    driver_rest(window);
}

static void press(TsWindow *window, const char *keys)
{
    xdotool("key %s", keys);
    driver_rest(window);
}

static TsResult *fields_of(TsWindow *window)
{
    return ts_result_ref(ts_figure_result(ts_session_outcome(window->session)->picture->figure));
}

static void assert_same_fields(TsWindow *window, const TsResult *expected)
{
    static const TsField fields[] = {TS_FIELD_DISTANCE, TS_FIELD_SIGNED, TS_FIELD_GRAD_X,
                                     TS_FIELD_GRAD_Y, TS_FIELD_WINDING};
    g_autoptr(TsResult) actual = fields_of(window);

    for (size_t i = 0; i < G_N_ELEMENTS(fields); i++)
        g_assert_cmpmem(actual->fields[fields[i]], ts_grid_count(&actual->grid) * sizeof(double),
                        expected->fields[fields[i]],
                        ts_grid_count(&expected->grid) * sizeof(double));
}

static void test_figure_eight(void)
{
    static const TsPoint corners[] = {{20, 20}, {100, 80}, {100, 20}, {20, 80}, {20, 20}};
    TsWindow *window = new_drawing();
    const char *path = scratch_path("eight.tauscope");

    for (size_t i = 0; i < G_N_ELEMENTS(corners); i++)
        click_at(window, corners[i].x, corners[i].y);
    assert_winding(window, 30, 50, 1);
    assert_winding(window, 90, 50, -1);
    assert_winding(window, 110, 70, 0);
    driver_enter_number(window, "tau-cells", "0.7");
    press(window, "s");
    g_autoptr(TsResult) drawn = fields_of(window);

    /* The fields follow before the button is released, and the picture stays put. */
    TsPanel panel = ts_session_outcome(window->session)->picture->layout.panels[0];
    driver_point_at_input(window, 100, 80);
    xdotool("mousedown 1");
    driver_point_at_input(window, 127, 85);
    driver_rest(window);
    assert_winding(window, 110, 70, -1);
    const TsPanel *now = &ts_session_outcome(window->session)->picture->layout.panels[0];
    g_assert_cmpfloat(now->scale[0], ==, panel.scale[0]);
    g_assert_cmpfloat(now->centre[0], ==, panel.centre[0]);
    xdotool("mouseup 1");

    press(window, "ctrl+z");
    assert_same_fields(window, drawn);
    press(window, "ctrl+shift+z");
    assert_winding(window, 110, 70, -1);
    press(window, "ctrl+z");

    xdotool("key ctrl+s");
    driver_choose_file(window, path);
    driver_rest(window);
    g_assert_false(ts_session_is_modified(window->session));
    g_assert_false(window->session->changed_on_disk);
    driver_close(window);

    window = driver_new_window(path);
    assert_same_fields(window, drawn);
    g_assert_cmpuint(window->session->editor->document->paths->len, ==, 1);
    driver_close(window);
}

static void test_windings(void)
{
    TsWindow *window = new_drawing();

    press(window, "r");
    drag_between(window, 10, 10, 110, 90);
    press(window, "e");
    drag_between(window, 40, 30, 80, 70);
    assert_winding(window, 60, 50, 2);
    press(window, "x");
    assert_winding(window, 60, 50, 0);
    assert_winding(window, 20, 50, 1);

    /* Three sides of a rectangle subtend all but the angle of the fourth. */
    press(window, "Delete s");
    click_at(window, 10, 90);
    press(window, "o");
    assert_winding(window, 60, 50, 1 - atan2(40, 50) / G_PI);
    driver_close(window);
}

static void test_keyboard_alone(void)
{
    TsWindow *window = new_drawing();
    const TsEditor *editor = window->session->editor;

    driver_point_at(window->sidebar, 5, 5);
    press(window, "space Right Right Right Right space Up Up Up Up space c");
    const TsPath *path = ts_editor_selected_path(editor);
    g_assert_cmpint(path->kind, ==, TS_PATH_CLOSED);
    TsVertex a = *ts_path_vertex(path, 0), b = *ts_path_vertex(path, 1);
    assert_winding(window, b.x - (b.x - a.x) / 4, b.y + (b.x - a.x) / 4, 1);

    press(window, "Escape Page_Down space Left Left Left Left space");
    g_assert_cmpfloat_with_epsilon(ts_editor_selected_vertex(editor)->x, 2 * a.x - b.x, 1e-9);
    press(window, "e space Down Down Down Left Left Left space");
    g_assert_cmpuint(editor->document->paths->len, ==, 2);
    driver_close(window);
}

static void test_silhouette(void)
{
    TsWindow *window = driver_new_window(case_path("disc-dark.png"));
    g_autoptr(TsResult) opened = fields_of(window);

    press(window, "r");
    drag_between(window, 25, 25, 39, 39);
    press(window, "x");
    assert_winding(window, 32, 32, 0);
    press(window, "ctrl+t");
    g_assert_null(window->session->editor->document->base);
    g_assert_cmpuint(window->session->editor->document->paths->len, ==, 2);
    assert_winding(window, 32, 32, 0);
    assert_winding(window, 45, 32, 1);

    press(window, "ctrl+z ctrl+z ctrl+z");
    assert_same_fields(window, opened);
    g_assert_false(ts_session_is_modified(window->session));
    driver_close(window);
}

static void test_unsaved_question(void)
{
    TsWindow *window = new_drawing();

    press(window, "r");
    drag_between(window, 10, 10, 50, 50);
    driver_open(window, "sample:bird");
    driver_wait_for_dialog(ADW_TYPE_MESSAGE_DIALOG);
    xdotool("key Escape");
    WAIT_UNTIL(!window->question);
    driver_rest(window);
    assert_winding(window, 30, 30, 1);

    /* A save that fails keeps the window open. */
    gtk_window_close(GTK_WINDOW(window));
    driver_wait_for_dialog(ADW_TYPE_MESSAGE_DIALOG);
    xdotool("key Return");
    g_mkdir_with_parents(scratch_path("taken.tauscope"), 0700);
    driver_choose_file(window, scratch_path("taken"));
    driver_answer(window, "discard");
    WAIT_UNTIL(driver_error(window));
    g_assert_true(ts_session_is_modified(window->session));

    g_autoptr(TsWindow) held = g_object_ref(window);
    gtk_window_close(GTK_WINDOW(window));
    driver_wait_for_dialog(ADW_TYPE_MESSAGE_DIALOG);
    xdotool("key Return");
    driver_choose_file(window, scratch_path("kept"));
    WAIT_UNTIL(!gtk_widget_get_visible(GTK_WIDGET(held)));
    g_autoptr(TsInput) saved = ts_read_file(scratch_path("kept.tauscope"), NULL, NULL, NULL);
    g_assert_cmpuint(saved->document->paths->len, ==, 1);
}

static bool has_autosave(void)
{
    g_autofree char *folder = g_build_filename(g_get_user_state_dir(), "tauscope/drafts", NULL);
    g_autoptr(GDir) entries = g_dir_open(folder, 0, NULL);

    for (const char *entry; entries && (entry = g_dir_read_name(entries));)
        if (g_str_has_suffix(entry, ".tauscope"))
            return true;
    return false;
}

/* The program itself, uninstalled and with no session bus, is killed with work unsaved. */
static void test_crash(void)
{
    g_autoptr(GSubprocessLauncher) launcher = g_subprocess_launcher_new(G_SUBPROCESS_FLAGS_NONE);

    ts_worker_drain();
    g_assert_false(has_autosave());
    g_subprocess_launcher_unsetenv(launcher, "DBUS_SESSION_BUS_ADDRESS");
    g_subprocess_launcher_unsetenv(launcher, "GSETTINGS_BACKEND");
    g_subprocess_launcher_unsetenv(launcher, "GTK_A11Y");
    g_autoptr(GSubprocess) program = g_subprocess_launcher_spawn(launcher, NULL, TS_WINDOW_PROGRAM,
                                                                 case_path("pentagram.csv"), NULL);
    xdotool("search --sync --onlyvisible --name ^pentagram windowfocus --sync key ctrl+t");
    WAIT_UNTIL(has_autosave());

    /* The autosave of a window that lives is not on offer. */
    g_assert_null(ts_autosave_find_abandoned());
    g_subprocess_force_exit(program);
    g_subprocess_wait(program, NULL, NULL);

    TsWindow *window = driver_new_window(NULL);
    driver_wait_for_dialog(ADW_TYPE_MESSAGE_DIALOG);
    xdotool("key Return");
    WAIT_UNTIL(g_str_equal(window->session->origin->title, "pentagram.csv"));
    driver_rest(window);
    assert_winding(window, 0, 0, 2);
    g_assert_cmpuint(window->session->editor->document->paths->len, ==, 1);
    g_assert_true(ts_session_is_modified(window->session));
    g_assert_true(has_autosave());

    gtk_window_close(GTK_WINDOW(window));
    driver_wait_for_dialog(ADW_TYPE_MESSAGE_DIALOG);
    g_object_add_weak_pointer(G_OBJECT(window), (void **)&window);
    xdotool("key alt+d");
    WAIT_UNTIL(!window);
    ts_worker_drain();
    g_assert_false(has_autosave());
}

static void test_menu_takes_the_curve_under_it(void)
{
    TsWindow *window = new_drawing();

    press(window, "r");
    drag_between(window, 10, 10, 40, 40);
    drag_between(window, 60, 60, 90, 90);
    driver_point_at_input(window, 25, 10);
    /* Held for a moment: GTK warns if the release lands on a menu that the press has opened. */
    xdotool("mousedown 3 sleep 0.2 mousemove_relative 3 3 sleep 0.1 mouseup 3");
    WAIT_UNTIL(window->session->editor->selection.path == 0);
    GtkWidget *menu = gtk_widget_get_first_child(GTK_WIDGET(window->canvas));
    WAIT_UNTIL(gtk_widget_get_mapped(menu));
    xdotool("key Up Return");
    WAIT_UNTIL(!gtk_widget_get_mapped(menu));
    driver_rest(window);
    assert_winding(window, 25, 25, 0);
    assert_winding(window, 75, 75, 1);
    driver_close(window);
}

static void test_undo_on_an_image(void)
{
    TsWindow *window = driver_new_window(case_path("disc-dark.png"));
    TsSession *session = window->session;

    gtk_drop_down_set_selected(driver_find(window, "sources"), TS_SOURCES_PIXELS);
    press(window, "r");
    drag_between(window, 5, 5, 20, 20);
    g_assert_cmpint(session->settings.sources, ==, TS_SOURCES_GRID);
    press(window, "ctrl+z");
    g_assert_cmpint(session->settings.sources, ==, TS_SOURCES_PIXELS);

    g_assert_true(ts_editor_can(session->editor, TS_EDIT_REDO));
    driver_enter_number(window, "pixel-width", "0.5");
    driver_rest(window);
    g_assert_false(ts_editor_can(session->editor, TS_EDIT_REDO));
    driver_close(window);
}

static void test_several_curves(void)
{
    TsWindow *window = new_drawing();
    const TsEditor *editor = window->session->editor;
    TsHandle handles[TS_MOST_HANDLES];

    press(window, "r");
    drag_between(window, 10, 10, 20, 30);
    drag_between(window, 30, 10, 40, 30);
    press(window, "s");
    drag_between(window, 3, 40, 35, 20);
    g_assert_cmpuint(ts_editor_count_selected(editor), ==, 2);

    /* The corner with the greatest x and y doubles them. */
    g_assert_cmpint(ts_selection_handles(editor, handles, &(TsBounds){0}), ==, TS_MOST_HANDLES);
    drag_between(window, handles[7].at.x, handles[7].at.y, handles[7].at.x + 30,
                 handles[7].at.y + 20);
    assert_winding(window, 60, 40, 1);
    assert_winding(window, 40, 40, 0);

    press(window, "bracketleft bracketleft bracketleft bracketleft bracketleft bracketleft");
    assert_winding(window, 40, 50, 1);
    assert_winding(window, 60, 30, 0);
    press(window, "ctrl+z ctrl+z ctrl+z ctrl+z ctrl+z ctrl+z");

    double x = ts_path_vertex(ts_editor_path(editor, 0), 0)->x;
    press(window, "alt+Right alt+shift+Left");
    g_assert_cmpfloat_with_epsilon(ts_path_vertex(ts_editor_path(editor, 0), 0)->x,
                                   x + 9 * editor->sight.step.x, 1e-9);
    press(window, "shift+h");
    g_assert_cmpfloat(ts_path_vertex(ts_editor_path(editor, 0), 0)->x, >, 45);

    press(window, "ctrl+d");
    assert_winding(window, 62, 30, 2);
    press(window, "ctrl+x");
    assert_winding(window, 62, 30, 1);
    driver_point_at_input(window, 60, 75);
    press(window, "ctrl+v");
    WAIT_UNTIL(ts_editor_count_paths(editor) == 4);
    driver_rest(window);
    assert_winding(window, 80, 75, 1);

    press(window, "h ctrl+a Delete");
    g_assert_cmpuint(ts_editor_count_paths(editor), ==, 0);
    driver_close(window);
}

static void test_text(void)
{
    TsWindow *window = new_drawing();
    const TsEditor *editor = window->session->editor;
    TsBounds bounds;

    press(window, "a");
    click_at(window, 20, 40);
    press(window, "o x BackSpace");
    g_assert_cmpuint(ts_editor_count_paths(editor), ==, 2);
    press(window, "Return");
    g_assert_cmpint(window->session->tools.tool, ==, TS_TOOL_SELECT);
    g_assert_true(ts_selection_bounds(editor, &bounds));
    g_assert_cmpfloat_with_epsilon(bounds.low.y, 40, 1);
    TsPoint middle = ts_bounds_middle(bounds);
    assert_winding(window, middle.x, middle.y, 0);
    assert_winding(window, bounds.low.x + 2, middle.y, 1);
    press(window, "ctrl+z");
    g_assert_false(ts_editor_can(editor, TS_EDIT_UNDO));
    driver_close(window);
}

static void test_probe_and_way_back(void)
{
    TsWindow *window = driver_new_window(case_path("disc-dark.png"));
    const TsStyle *style = &window->session->style;

    click_at(window, 20, 30);
    g_assert_true(style->has_probe);
    g_assert_cmpfloat_with_epsilon(style->probe[0], 20, 0.5);
    driver_point_at_input(window, 45, 45);
    xdotool("click --repeat 2 --delay 30 1");
    driver_rest(window);
    g_assert_cmpint(style->view, !=, TS_VIEW_OVERVIEW);
    g_assert_cmpfloat_with_epsilon(style->probe[0], 20, 0.5);
    press(window, "Escape");
    g_assert_false(style->has_probe);
    drag_between(window, 20, 30, 40, 30);
    g_assert_false(style->has_probe);

    GtkWidget *way_back = driver_find(window, "way-back");
    g_assert_false(gtk_widget_get_visible(way_back));
    press(window, "p");
    ts_navigator_pan(ts_canvas_navigator(window->canvas), 3000, 0);
    driver_rest(window);
    driver_click(way_back);
    driver_rest(window);
    g_assert_cmpfloat(style->pan[0], ==, 0);
    g_assert_false(gtk_widget_get_visible(way_back));
    g_assert_cmpuint(ts_editor_count_paths(window->session->editor), ==, 0);
    driver_close(window);
}

/* Zooming about a point of the second half keeps that point still in both. */
static void test_pair_is_linked(void)
{
    TsWindow *window = driver_new_window(case_path("disc-dark.png"));
    double before[3], after[3];

    driver_activate(window, "view::contours");
    ts_session_set_option(window->session, "second-tau", "8");
    ts_session_changed(window->session);
    driver_rest(window);
    TsPanel second = ts_session_outcome(window->session)->picture->layout.panels[1];
    double x = round(second.x + second.width / 4), y = round(second.y + second.height / 3);
    g_assert_true(second.is_second);
    ts_panel_to_input(&second, x, y, before);
    driver_point_at(window->canvas, x, y);
    xdotool("click 4 click 4");
    driver_rest(window);

    const TsPanel *panels = ts_session_outcome(window->session)->picture->layout.panels;
    g_assert_cmpfloat(fabs(panels[1].scale[0]), >, 1.5 * fabs(second.scale[0]));
    for (int half = 0; half < 2; half++) {
        ts_panel_to_input(&panels[half], x - panels[1].x + panels[half].x,
                          y - panels[1].y + panels[half].y, after);
        g_assert_cmpfloat_with_epsilon(after[0], before[0], 0.3);
        g_assert_cmpfloat_with_epsilon(after[1], before[1], 0.3);
    }
    driver_close(window);
}

static double route_length(TsWindow *window)
{
    driver_rest(window);
    const TsJourney *journey = ts_figure_journey(ts_session_outcome(window->session)->figure);
    g_assert_cmpstr(journey->problem, ==, NULL);
    return journey->route->length;
}

/* On an image of a disc, a wall across the straight way is gone round, and a document keeps it. */
static void test_wall_reroutes(void)
{
    TsWindow *window = driver_new_window(case_path("disc-dark.png"));

    g_assert_false(driver_shows(window, "ends"));
    ts_session_set_option(window->session, "geodesic-field", "exact-geodesic");
    press(window, "g");
    g_assert_true(driver_shows(window, "ends"));
    g_assert_cmpfloat(route_length(window), >, 20);
    const TsSettings *settings = &window->session->settings;
    drag_between(window, settings->from.at[0][0], settings->from.at[0][1], 22, 32);
    click_at(window, 42, 32);
    g_assert_cmpfloat_with_epsilon(route_length(window), 20, 0.5);

    press(window, "p");
    click_at(window, 32, 2);
    click_at(window, 32, 42);
    press(window, "Return");
    double detour = route_length(window);
    g_assert_cmpfloat_with_epsilon(detour, 2 * hypot(10, 10), 2);
    ts_session_save(window->session, scratch_path("walled.tauscope"));
    driver_rest(window);
    press(window, "ctrl+z");
    g_assert_cmpfloat_with_epsilon(route_length(window), 20, 0.5);
    driver_close(window);

    window = driver_new_window(scratch_path("walled.tauscope"));
    g_assert_cmpint(window->session->tools.tool, ==, TS_TOOL_ENDS);
    g_assert_true(ts_editor_path(window->session->editor, 0)->wall);
    g_assert_cmpfloat(route_length(window), ==, detour);
    driver_activate(window, "view::contours");
    g_assert_cmpint(window->session->tools.tool, ==, TS_TOOL_PAN);
    driver_close(window);
}

int main(int argc, char **argv)
{
    driver_start(1);
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/drawing/figure-eight", test_figure_eight);
    g_test_add_func("/drawing/windings", test_windings);
    g_test_add_func("/drawing/keyboard-alone", test_keyboard_alone);
    g_test_add_func("/drawing/silhouette", test_silhouette);
    g_test_add_func("/drawing/unsaved-question", test_unsaved_question);
    g_test_add_func("/drawing/crash", test_crash);
    g_test_add_func("/drawing/menu-takes-the-curve-under-it", test_menu_takes_the_curve_under_it);
    g_test_add_func("/drawing/on-an-image", test_undo_on_an_image);
    g_test_add_func("/drawing/several-curves", test_several_curves);
    g_test_add_func("/drawing/text", test_text);
    g_test_add_func("/drawing/probe-and-way-back", test_probe_and_way_back);
    g_test_add_func("/drawing/pair-is-linked", test_pair_is_linked);
    g_test_add_func("/drawing/wall-reroutes", test_wall_reroutes);
    return driver_stop(g_test_run());
}
