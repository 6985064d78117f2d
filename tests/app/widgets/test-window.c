/* The main job in the real window, and what a user expects of any window. */
#include <math.h>

#include "app/model/readout.h"
#include "app/widgets/menus.h"
#include "driver.h"

static const TsFigureInfo *shown(TsWindow *window)
{
    return ts_figure_info(ts_session_outcome(window->session)->picture->figure);
}

/* How much two images of one size differ on average, from 0 to 255. */
static double difference(cairo_surface_t *a, cairo_surface_t *b)
{
    int height = cairo_image_surface_get_height(a), width = cairo_image_surface_get_width(a);
    const guchar *p = cairo_image_surface_get_data(a), *q = cairo_image_surface_get_data(b);
    double sum = 0;

    g_assert_cmpint(cairo_image_surface_get_width(b), ==, width);
    g_assert_cmpint(cairo_image_surface_get_height(b), ==, height);
    for (int i = 0; i < 4 * width * height; i++)
        sum += i % 4 < 3 ? abs(p[i] - q[i]) : 0;
    return sum / (3.0 * width * height);
}

static void test_open_drag_export(void)
{
    TsWindow *window = driver_new_window(NULL);
    TsSession *session = window->session;
    GtkWidget *slider = driver_find(window, "tau");
    double middle = gtk_widget_get_height(slider) / 2.0, width = gtk_widget_get_width(slider);

    xdotool("key ctrl+o");
    driver_choose_file(window, copy_case(scratch_path("disc.png"), "disc-dark.png"));
    driver_rest(window);
    driver_focus(window);
    g_assert_cmpstr(session->origin->title, ==, "disc.png");
    g_assert_cmpint(ts_session_outcome(session)->picture->layout.count, ==, 4);

    /* With the button held, every step of the thumb brings its own picture. */
    driver_point_at(slider, width / 2, middle);
    xdotool("mousedown 1");
    driver_point_at(slider, -20, middle);
    WAIT_UNTIL(shown(window)->tau == TS_MIN_TAU_CELLS);
    for (int step = 1; step <= 8; step++) {
        double before = session->settings.tau;
        driver_point_at(slider, (width + 10) * step / 8, middle);
        WAIT_UNTIL(session->settings.tau > before && ts_pipeline_finished(session->pipeline));
        g_assert_cmpfloat(shown(window)->tau, ==, session->settings.tau);
        g_assert_cmpfloat(shown(window)->worst_error, <=, shown(window)->bound * 1.00001);
    }
    xdotool("mouseup 1");
    g_assert_cmpfloat(session->settings.tau, ==, TS_MAX_TAU_CELLS);
    driver_enter_number(window, "tau-cells", "0,5");
    driver_rest(window);
    g_assert_cmpfloat(shown(window)->tau, ==, 0.5);

    driver_click(driver_find(window, "export"));
    GtkWidget *dialog = driver_wait_for_dialog(TS_TYPE_EXPORT_DIALOG);
    g_autofree char *pixels = g_strdup_printf("%.0f", session->width);
    driver_enter_number(dialog, "pixels", pixels);
    driver_click(driver_find(dialog, "export_button"));
    driver_choose_file(window, scratch_path("figure"));
    driver_rest(window);

    cairo_surface_t *exported = cairo_image_surface_create_from_png(scratch_path("figure.png"));
    g_assert_cmpint(cairo_surface_status(exported), ==, CAIRO_STATUS_SUCCESS);
    g_assert_cmpfloat(difference(ts_session_outcome(session)->picture->surface, exported), <, 0.5);
    cairo_surface_destroy(exported);
    driver_close(window);
}

static void test_first_start(void)
{
    TsWindow *window = driver_new_window(NULL);
    int width, height;

    g_assert_true(ts_pipeline_finished(window->session->pipeline));
    GtkButton *sample = driver_find(window->gallery, "gear");
    g_assert_nonnull(gtk_image_get_paintable(GTK_IMAGE(gtk_button_get_child(sample))));
    driver_click(sample);
    WAIT_UNTIL(g_strcmp0(window->session->origin->location, "gear") == 0);

    /* With every bar that can show, and the longest row of views. A coarse grid has them too. */
    g_autoptr(TsOrigin) cube = ts_origin_for_file(case_path("cube.obj"));
    ts_window_open(window, cube);
    WAIT_UNTIL(ts_session_dim(window->session) == 3);
    driver_enter_number(window, "nodes", "24");
    g_object_set(gtk_settings_get_default(), "gtk-font-name", "DejaVu Sans 11", NULL);
    driver_activate(window, "view::error-plot");
    driver_activate(window, "gallery");
    driver_open(window, case_path("blank.png"));
    gtk_widget_measure(GTK_WIDGET(window), GTK_ORIENTATION_HORIZONTAL, -1, &width, NULL, NULL,
                       NULL);
    gtk_widget_measure(GTK_WIDGET(window), GTK_ORIENTATION_VERTICAL, 1024, &height, NULL, NULL,
                       NULL);
    g_assert_cmpint(width, <=, 1024);
    g_assert_cmpint(height, <=, 700);
    g_object_set(gtk_settings_get_default(), "gtk-font-name", "Cantarell 11", NULL);
    driver_close(window);
}

static void test_keyboard_reaches_menus_and_samples(void)
{
    TsWindow *window = driver_new_window(case_path("disc-dark.png"));
    GtkWidget *menu = GTK_WIDGET(gtk_menu_button_get_popover(window->main_button));

    xdotool("key F10");
    WAIT_UNTIL(gtk_widget_get_mapped(menu));
    xdotool("key Up Up Up Return");
    WAIT_UNTIL(window->session->style.dark && !gtk_widget_get_mapped(menu));
    xdotool("key 3");
    WAIT_UNTIL(window->session->style.view == TS_VIEW_WINDING);
    xdotool("key ctrl+g");
    driver_rest(window);
    xdotool("key Right Right Return");
    WAIT_UNTIL(g_strcmp0(window->session->origin->location, "bird") == 0);
    driver_close(window);
}

static bool has_menu(void *window)
{
    GtkWidget *focus = gtk_root_get_focus(window);
    return focus && GTK_IS_POPOVER(gtk_widget_get_native(focus));
}

/* Clicks a button, or else presses the keys. On a busy machine a synthetic press now and then opens
 * nothing, so it is repeated. */
static void open_menu(void *window, void *button, const char *keys)
{
    for (int tries = 0; tries < 4 && !has_menu(window); tries++) {
        gint64 deadline = g_get_monotonic_time() + 10 * G_TIME_SPAN_SECOND;
        driver_focus(window);
        if (button)
            driver_click(button);
        else
            xdotool("%s", keys);
        WAIT_UNTIL(has_menu(window) || g_get_monotonic_time() > deadline);
    }
    g_assert_true(has_menu(window));
}

/* The window manager can close a window or a dialog whose menu is open. */
static void test_closing_under_a_menu(const void *keys)
{
    TsWindow *window = driver_new_window(case_path("disc-dark.png"));

    xdotool("key d");
    driver_point_at_input(window, 2, 2);
    xdotool("click 1");
    driver_rest(window);
    open_menu(window, NULL, keys);
    driver_close(window);

    window = driver_new_window(case_path("disc-dark.png"));
    driver_click(driver_find(window, "export"));
    GtkWindow *dialog = driver_wait_for_dialog(TS_TYPE_EXPORT_DIALOG);
    open_menu(dialog, driver_find(dialog, "kind"), NULL);
    gtk_window_close(dialog);

    driver_focus(window);
    driver_click(driver_find(window, "export"));
    gtk_window_destroy(driver_wait_for_dialog(TS_TYPE_EXPORT_DIALOG));
    driver_close(window);
}

static void test_numbers_read_true(void)
{
    TsWindow *window = driver_new_window(case_path("disc-dark.png"));
    GtkAdjustment *scroll =
        gtk_scrolled_window_get_vadjustment(driver_find(window->sidebar, "scroller"));

    driver_point_at_input(window, 2, 2);
    g_assert_nonnull(strstr(gtk_label_get_text(window->probe_label), "Signed S −"));
    g_autofree char *small = ts_readout_within(3.757e-5, 4, 8),
                    *long_one = ts_readout_within(-0.0022586, 4, 8);
    g_assert_cmpstr(small, ==, "3.757e−5");
    g_assert_cmpstr(long_one, ==, "−0.00226");

    gtk_adjustment_set_value(scroll, 100);
    g_assert_cmpfloat(gtk_adjustment_get_value(scroll), >, 0);
    driver_open(window, case_path("even-bar.png"));
    g_assert_cmpfloat(gtk_adjustment_get_value(scroll), ==, 0);
    driver_close(window);
}

static void test_every_view(const void *name)
{
    TsWindow *window = driver_new_window(case_path(name));

    driver_enter_number(window, "nodes", "40");
    for (TsView view = 0; view < TS_N_VIEWS; view++) {
        g_autofree char *action = g_strconcat("view::", ts_view_info(view)->name, NULL);
        driver_activate(window, action);
        driver_rest(window);
        g_assert_null(driver_error(window));
        g_assert_cmpint(ts_session_outcome(window->session)->picture->style.view == view, ==,
                        ts_view_applies(view, ts_session_shape(window->session)));
    }
    driver_close(window);
}

static void position_under_pointer(TsWindow *window, double position[3])
{
    const TsNavigator *navigator = ts_canvas_navigator(window->canvas);

    driver_rest(window);
    ts_panel_to_input(ts_navigator_panel(navigator), navigator->x, navigator->y, position);
}

static void test_pan_zoom_probe(void)
{
    TsWindow *window = driver_new_window(case_path("pentagram.csv"));
    const TsStyle *style = &window->session->style;
    double before[3], after[3];

    driver_point_at_input(window, 1, 0.5);
    position_under_pointer(window, before);
    g_assert_true(g_str_has_suffix(gtk_label_get_text(window->probe_label), "μ 2.00"));

    /* What is under the pointer stays there through a zoom and a drag. */
    xdotool("click 4 click 4");
    xdotool("mousedown 1 mousemove_relative 20 10 mousemove_relative 10 10 mouseup 1");
    position_under_pointer(window, after);
    g_assert_cmpfloat(style->zoom, >, 1.2);
    g_assert_cmpfloat(hypot(after[0] - before[0], after[1] - before[1]), <, 1e-6);

    xdotool("key 0 l");
    driver_rest(window);
    g_assert_cmpfloat(style->zoom, ==, 1);
    driver_point_at_input(window, -5, 1);
    xdotool("mousedown 1");
    driver_point_at_input(window, 6, 3);
    xdotool("mouseup 1");
    g_assert_true(style->has_profile);
    g_assert_cmpfloat(hypot(style->profile_from[0] + 5, style->profile_to[1] - 3), <, 0.2);
    driver_close(window);
}

static void test_controls(void)
{
    TsWindow *window = driver_new_window(case_path("disc-dark.png"));
    const TsSettings *settings = &window->session->settings;

    gtk_range_set_value(driver_find(window, "precision"), log10(24));
    driver_rest(window);
    g_assert_cmpint(settings->precision, ==, 24);
    g_assert_true(g_str_has_suffix(gtk_label_get_text(driver_find(window, "unresolved")), "%"));

    /* Bits and sub-cell sources exclude each other. */
    gtk_switch_set_active(driver_find(window, "accurate"), TRUE);
    driver_rest(window);
    g_assert_null(driver_error(window));
    g_assert_cmpint(settings->precision, ==, 0);
    g_assert_false(gtk_widget_is_sensitive(driver_find(window, "precision")));

    driver_enter_number(window, "tau-cells", "much");
    g_assert_cmpstr(gtk_editable_get_text(driver_find(window, "tau-cells")), ==, "1");
    driver_enter_number(window, "tau-cells", "1e9");
    g_assert_cmpfloat(settings->tau, ==, TS_MAX_TAU_CELLS);
    driver_enter_number(window, "tau-units", "3");
    driver_enter_number(window, "nodes", "200");
    driver_rest(window);
    g_assert_cmpfloat(shown(window)->tau, ==, 3);

    /* Keys typed into an entry are not shortcuts. */
    gtk_widget_grab_focus(driver_find(window, "tau-cells"));
    xdotool("key 2 e minus 1 Return");
    WAIT_UNTIL(settings->tau == 0.2);
    g_assert_cmpint(window->session->style.view, ==, TS_VIEW_OVERVIEW);
    g_assert_cmpint(window->session->tools.tool, ==, TS_TOOL_PAN);
    driver_close(window);
}

static void test_remembered(void)
{
    TsWindow *window = driver_new_window(case_path("disc-dark.png"));

    driver_enter_number(window, "tau-cells", "2.5");
    driver_activate(window, "view::quiver");
    driver_close(window);

    window = driver_next_window("sample:star", 1024, 700);
    g_assert_cmpfloat(window->session->settings.tau, ==, 2.5);
    g_assert_cmpint(window->session->style.view, ==, TS_VIEW_QUIVER);
    GMenuModel *recent_menu =
        ts_menu(gtk_window_get_application(GTK_WINDOW(window)), "recent_menu");
    g_assert_cmpint(g_menu_model_get_n_items(recent_menu), ==, 1);
    g_autoptr(GVariant) path =
        g_menu_model_get_item_attribute_value(recent_menu, 0, "target", NULL);
    g_action_group_activate_action(G_ACTION_GROUP(window), "recent", path);
    driver_rest(window);
    g_assert_cmpstr(window->session->origin->title, ==, "disc-dark.png");

    g_settings_set_string(driver_preferences(), "color-scheme", "dark");
    WAIT_UNTIL(ts_session_outcome(window->session)->picture->style.dark);
    driver_close(window);
}

static bool has_text(GtkWidget *widget)
{
    for (GtkWidget *child = gtk_widget_get_first_child(widget); child;
         child = gtk_widget_get_next_sibling(child))
        if (has_text(child))
            return true;
    return GTK_IS_LABEL(widget) && *gtk_label_get_text(GTK_LABEL(widget));
}

static int count_named_controls(GtkWidget *widget)
{
    bool is_button = GTK_IS_BUTTON(widget) || GTK_IS_MENU_BUTTON(widget);
    int count = 0;

    if (!gtk_widget_get_mapped(widget) || GTK_IS_SCROLLBAR(widget))
        return 0;
    if (is_button || GTK_IS_RANGE(widget) || GTK_IS_SWITCH(widget) || GTK_IS_ENTRY(widget) ||
        GTK_IS_DROP_DOWN(widget) || TS_IS_CANVAS(widget)) {
        if (!(is_button && has_text(widget)) &&
            !gtk_test_accessible_has_property(GTK_ACCESSIBLE(widget),
                                              GTK_ACCESSIBLE_PROPERTY_LABEL))
            g_error("%s has no accessible name", gtk_widget_get_name(widget));
        if (GTK_IS_DROP_DOWN(widget))
            g_assert_true(gtk_test_accessible_has_property(
                GTK_ACCESSIBLE(gtk_widget_get_first_child(widget)), GTK_ACCESSIBLE_PROPERTY_LABEL));
        return 1;
    }
    for (GtkWidget *child = gtk_widget_get_first_child(widget); child;
         child = gtk_widget_get_next_sibling(child))
        count += count_named_controls(child);
    return count;
}

static void test_accessible(void)
{
    TsWindow *window = driver_new_window(NULL);

    driver_activate(window, "tool::pen");
    driver_rest(window);
    g_assert_cmpint(count_named_controls(GTK_WIDGET(window)), >, 50);

    gtk_test_accessible_assert_property(driver_find(window, "export"),
                                        GTK_ACCESSIBLE_PROPERTY_LABEL, "Export");

    xdotool("key ctrl+question");
    gtk_window_close(driver_wait_for_dialog(GTK_TYPE_SHORTCUTS_WINDOW));
    gtk_widget_activate_action(GTK_WIDGET(window), "app.about", NULL);
    gtk_window_destroy(driver_wait_for_dialog(ADW_TYPE_ABOUT_WINDOW));
    driver_close(window);
}

/* True if the main loop would sleep until the next input. */
static bool loop_would_sleep(void)
{
    GMainContext *loop = g_main_context_default();
    GPollFD polled[32];
    int priority, timeout;

    g_main_context_acquire(loop);
    g_main_context_prepare(loop, &priority);
    int count = g_main_context_query(loop, priority, &timeout, polled, G_N_ELEMENTS(polled));
    g_main_context_check(loop, priority, polled, MIN(count, (int)G_N_ELEMENTS(polled)));
    g_main_context_release(loop);
    return timeout == -1;
}

static void test_idle(void)
{
    TsWindow *window = driver_new_window("sample:star");

    /* After a slow job, cancelled from its progress bar. */
    gtk_range_set_value(driver_find(window, "precision"), log10(TS_MAX_PRECISION));
    WAIT_UNTIL(gtk_widget_get_mapped(window->cancel_button));
    driver_click(window->cancel_button);
    WAIT_UNTIL(gtk_widget_get_mapped(window->resume_button) && ts_window_idle(window));
    gtk_switch_set_active(driver_find(window, "automatic"), TRUE);
    driver_enter_number(window, "tau-cells", "3");
    WAIT_UNTIL(ts_window_idle(window) && loop_would_sleep());
    g_assert_true(ts_pipeline_finished(window->session->pipeline));
    driver_close(window);
}

int main(int argc, char **argv)
{
    driver_start(1);
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/window/idle", test_idle);
    g_test_add_func("/window/open-drag-export", test_open_drag_export);
    g_test_add_func("/window/first-start", test_first_start);
    g_test_add_data_func("/window/views/flat", "pentagram.csv", test_every_view);
    g_test_add_data_func("/window/views/volume", "cube.obj", test_every_view);
    g_test_add_func("/window/pan-zoom-probe", test_pan_zoom_probe);
    g_test_add_func("/window/keyboard", test_keyboard_reaches_menus_and_samples);
    g_test_add_data_func("/window/closing/context-menu", "click 3", test_closing_under_a_menu);
    g_test_add_data_func("/window/closing/main-menu", "key F10", test_closing_under_a_menu);
    g_test_add_func("/window/numbers", test_numbers_read_true);
    g_test_add_func("/window/controls", test_controls);
    g_test_add_func("/window/remembered", test_remembered);
    g_test_add_func("/window/accessible", test_accessible);
    return driver_stop(g_test_run());
}
