#include "driver.h"

#include <gdk/x11/gdkx.h>
#include <math.h>
#include <signal.h>
#include <sys/prctl.h>

#include "app/model/preferences.h"

static TsApplication *application;

/* GTK's file chooser leaks, and its stacks are too short to tell from ours. So in these programs
 * driver_close() and the random run's heap look for leaks instead. */
int __lsan_is_turned_off(void);
int __lsan_is_turned_off(void)
{
    return getenv("TAUSCOPE_TEST_LEAKS") == NULL;
}

static void die_with_parent(void *unused G_GNUC_UNUSED)
{
    prctl(PR_SET_PDEATHSIG, SIGTERM);
}

static void start_display(int scale)
{
    g_autofree char *screen = g_strdup_printf("%dx%dx24", 1400 * scale, 1000 * scale);
    g_autoptr(GSubprocessLauncher) launcher = g_subprocess_launcher_new(
        G_SUBPROCESS_FLAGS_STDOUT_PIPE | G_SUBPROCESS_FLAGS_STDERR_SILENCE);
    g_autoptr(GError) error = NULL;

    g_subprocess_launcher_set_child_setup(launcher, die_with_parent, NULL, NULL);
    g_autoptr(GSubprocess) server =
        g_subprocess_launcher_spawn(launcher, &error, "Xvfb", "-displayfd", "1", "-screen", "0",
                                    screen, "-nolisten", "tcp", "-noreset", NULL);
    g_assert_no_error(error);

    /* The server prints its number once it is ready. */
    g_autoptr(GDataInputStream) output =
        g_data_input_stream_new(g_subprocess_get_stdout_pipe(server));
    g_autofree char *number = g_data_input_stream_read_line(output, NULL, NULL, NULL);
    g_assert_nonnull(number);
    g_autofree char *display = g_strconcat(":", number, NULL);
    g_setenv("DISPLAY", display, TRUE);
}

void driver_start(int scale)
{
    g_autoptr(GError) error = NULL;
    g_autofree char *scale_text = g_strdup_printf("%d", scale);

    use_private_folders();
    g_setenv("GDK_BACKEND", "x11", TRUE);
    g_setenv("GDK_SCALE", scale_text, TRUE);
    g_setenv("GDK_DEBUG", "gl-disable", TRUE);
    g_setenv("GSK_RENDERER", "cairo", TRUE);
    g_setenv("GTK_A11Y", "test", TRUE);
    g_setenv("GTK_IM_MODULE", "simple", TRUE);
    start_display(scale);

    application = ts_application_new(&error);
    g_assert_no_error(error);
    g_application_register(G_APPLICATION(application), NULL, &error);
    g_assert_no_error(error);
    g_object_set(gtk_settings_get_default(), "gtk-enable-animations", FALSE, "gtk-font-name",
                 "Cantarell 11", NULL);
}

int driver_stop(int status)
{
    ts_worker_drain();
    g_clear_object(&application);
    return status;
}

GSettings *driver_preferences(void)
{
    return ts_application_preferences(application);
}

static unsigned long x_window(void *widget)
{
    return gdk_x11_surface_get_xid(gtk_native_get_surface(gtk_widget_get_native(widget)));
}

static void take_in_events(void)
{
    gdk_display_sync(gdk_display_get_default());
    /* A slow job's progress bar never lets the loop run dry. */
    for (int i = 0; i < 200 && g_main_context_iteration(NULL, FALSE); i++)
        continue;
}

static gboolean count_frame(GtkWidget *widget G_GNUC_UNUSED, GdkFrameClock *clock G_GNUC_UNUSED,
                            void *frames)
{
    return ++*(int *)frames < 2;
}

static void wait_for_frame(void *widget)
{
    int frames = 0;

    gtk_widget_add_tick_callback(widget, count_frame, &frames, NULL);
    WAIT_UNTIL(frames == 2);
}

void driver_rest(TsWindow *window)
{
    do {
        WAIT_UNTIL(ts_window_idle(window));
        wait_for_frame(window);
    } while (!ts_window_idle(window));
}

TsWindow *driver_next_window(const char *argument, int width, int height)
{
    g_autoptr(TsOrigin) origin = argument ? ts_origin_for_argument(argument) : NULL;
    TsWindow *window = ts_window_new(GTK_APPLICATION(application), driver_preferences());

    gtk_window_set_default_size(GTK_WINDOW(window), width, height);
    ts_window_start(window, origin);
    driver_rest(window);
    driver_focus(window);
    return window;
}

static TsWindow *fresh_window(const char *argument, bool unfolded)
{
    g_autoptr(GSettingsSchema) schema = NULL;

    g_object_get(driver_preferences(), "settings-schema", &schema, NULL);
    g_auto(GStrv) keys = g_settings_schema_list_keys(schema);
    for (char **key = keys; *key; key++)
        g_settings_reset(driver_preferences(), *key);
    if (unfolded)
        g_settings_set_strv(driver_preferences(), "folded-sections", NULL);
    return driver_next_window(argument, 1024, 700);
}

TsWindow *driver_new_window(const char *argument)
{
    return fresh_window(argument, true);
}

TsWindow *driver_newcomers_window(const char *argument)
{
    return fresh_window(argument, false);
}

void driver_answer(TsWindow *window, const char *response)
{
    g_autoptr(GtkWindow) question = g_object_ref(window->question);

    gtk_window_destroy(question);
    adw_message_dialog_response(ADW_MESSAGE_DIALOG(question), response);
}

void driver_close(TsWindow *window)
{
    void *watched[] = {window, window->session};

    g_object_add_weak_pointer(watched[0], &watched[0]);
    g_object_add_weak_pointer(watched[1], &watched[1]);
    WAIT_UNTIL(!ts_worker_busy(window->exporter));
    bool asks = ts_session_is_modified(window->session);
    gtk_window_close(GTK_WINDOW(window));
    if (asks)
        driver_answer(window, "discard");
    WAIT_UNTIL(!watched[0] && !watched[1]);
    ts_worker_drain();
}

void driver_open(TsWindow *window, const char *argument)
{
    g_autoptr(TsOrigin) origin = ts_origin_for_argument(argument);

    ts_window_open(window, origin);
    driver_rest(window);
}

void driver_activate(TsWindow *window, const char *action)
{
    g_autofree char *name = NULL;
    g_autoptr(GVariant) target = NULL;

    g_assert_true(g_action_parse_detailed_name(action, &name, &target, NULL));
    g_assert_true(g_action_group_has_action(G_ACTION_GROUP(window), name));
    g_action_group_activate_action(G_ACTION_GROUP(window), name, target);
}

static GtkWidget *find_below(GtkWidget *widget, const char *name)
{
    GtkWidget *found = NULL;

    if (g_str_equal(gtk_widget_get_name(widget), name) ||
        g_strcmp0(gtk_buildable_get_buildable_id(GTK_BUILDABLE(widget)), name) == 0)
        return widget;
    for (GtkWidget *child = gtk_widget_get_first_child(widget); child && !found;
         child = gtk_widget_get_next_sibling(child))
        found = find_below(child, name);
    return found;
}

void *driver_find(void *root, const char *name)
{
    GtkWidget *found = find_below(root, name);

    if (!found)
        g_error("there is no widget named %s", name);
    return found;
}

static GtkWidget *shown_window(GType type)
{
    GListModel *windows = gtk_window_get_toplevels();

    for (guint i = 0; i < g_list_model_get_n_items(windows); i++) {
        g_autoptr(GtkWidget) window = g_list_model_get_item(windows, i);
        if (g_type_is_a(G_OBJECT_TYPE(window), type) && gtk_widget_get_mapped(window))
            return window;
    }
    return NULL;
}

void driver_focus(void *window)
{
    xdotool("windowfocus %lu", x_window(window));
    WAIT_UNTIL(gtk_window_is_active(window));
}

void *driver_wait_for_dialog(GType type)
{
    WAIT_UNTIL(shown_window(type));
    GtkWidget *dialog = shown_window(type);
    wait_for_frame(dialog);
    driver_focus(dialog);
    return dialog;
}

static void note_exit(GObject *process, GAsyncResult *result, void *ended)
{
    g_autoptr(GError) error = NULL;

    g_subprocess_wait_check_finish(G_SUBPROCESS(process), result, &error);
    g_assert_no_error(error);
    *(bool *)ended = true;
}

void driver_run(const char *const *argv)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(GSubprocess) process = g_subprocess_newv(argv, G_SUBPROCESS_FLAGS_NONE, &error);
    bool ended = false;

    g_assert_no_error(error);
    g_subprocess_wait_check_async(process, NULL, note_exit, &ended);
    WAIT_UNTIL(ended);
}

void xdotool(const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    g_autofree char *words = g_strdup_vprintf(format, arguments);
    va_end(arguments);

    g_autofree char *line = g_strconcat("xdotool ", words, NULL);
    g_auto(GStrv) argv = NULL;
    g_assert_true(g_shell_parse_argv(line, NULL, &argv, NULL));
    driver_run((const char *const *)argv);
    take_in_events();
}

void driver_point_at(void *widget, double x, double y)
{
    GtkNative *native = gtk_widget_get_native(widget);
    int scale = gtk_widget_get_scale_factor(widget);
    double left, top;

    gtk_native_get_surface_transform(native, &left, &top);
    g_assert_true(gtk_widget_translate_coordinates(widget, GTK_WIDGET(native), x, y, &x, &y));
    xdotool("mousemove --window %lu %ld %ld", x_window(widget), lround((x + left) * scale),
            lround((y + top) * scale));
    /* GTK holds motion back until the next frame. */
    wait_for_frame(native);
}

void driver_point_at_input(TsWindow *window, double x, double y)
{
    const TsLayout *layout = &ts_session_outcome(window->session)->picture->layout;
    TsPoint at = ts_panel_to_picture(&layout->panels[0], (double[]){x, y, 0});

    driver_point_at(window->canvas, at.x, at.y);
}

void driver_click(void *widget)
{
    wait_for_frame(widget);
    driver_point_at(widget, gtk_widget_get_width(widget) / 2.0,
                    gtk_widget_get_height(widget) / 2.0);
    xdotool("click 1");
}

static bool has_chosen(GtkFileChooser *chooser, const char *path)
{
    g_autoptr(GFile) file = gtk_file_chooser_get_file(chooser);
    return file && g_strcmp0(g_file_peek_path(file), path) == 0;
}

void driver_choose_file(TsWindow *window, const char *path)
{
    GtkFileChooser *chooser = driver_wait_for_dialog(GTK_TYPE_FILE_CHOOSER_DIALOG);
    g_autoptr(GdkContentProvider) text = gdk_content_provider_new_typed(G_TYPE_STRING, path);

    /* Pasted, because the chooser completes what is typed. */
    gdk_clipboard_set_content(gtk_widget_get_clipboard(GTK_WIDGET(window)), text);
    if (gtk_file_chooser_get_action(chooser) == GTK_FILE_CHOOSER_ACTION_OPEN)
        xdotool("key ctrl+l");
    xdotool("key ctrl+a ctrl+v");
    WAIT_UNTIL(has_chosen(chooser, path));
    xdotool("key Return");
    WAIT_UNTIL(!window->chooser);
}

void driver_enter_number(void *root, const char *name, const char *text)
{
    GtkEditable *entry = driver_find(root, name);

    gtk_editable_set_text(entry, text);
    g_signal_emit_by_name(entry, "activate");
}

void driver_choose(void *root, const char *name, const char *title)
{
    GtkDropDown *drop_down = driver_find(root, name);
    GtkStringList *titles = GTK_STRING_LIST(gtk_drop_down_get_model(drop_down));
    guint place = 0;

    g_assert_true(driver_shows(root, name));
    while (g_strcmp0(gtk_string_list_get_string(titles, place), title) != 0)
        g_assert_nonnull(gtk_string_list_get_string(titles, ++place));
    gtk_drop_down_set_selected(drop_down, place);
}

bool driver_shows(void *root, const char *name)
{
    return gtk_widget_is_visible(driver_find(root, name));
}

const char *driver_error(TsWindow *window)
{
    return gtk_widget_get_visible(GTK_WIDGET(window->error_bar))
               ? gtk_label_get_text(window->error_label)
               : NULL;
}

double driver_sample(TsWindow *window, TsField field, double x, double y)
{
    return ts_figure_sample(ts_session_outcome(window->session)->picture->figure, field,
                            (double[]){x, y, 0});
}
