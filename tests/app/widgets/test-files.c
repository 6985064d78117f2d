/* Files in and out of the real window. */
#include <glib/gstdio.h>
#include <math.h>

#include "driver.h"

static GBytes *contents_of(const char *path)
{
    g_autoptr(GFile) file = g_file_new_for_path(path);
    GBytes *bytes = g_file_load_bytes(file, NULL, NULL, NULL);

    g_assert_nonnull(bytes);
    return bytes;
}

static void assert_same_files(const char *first, const char *second)
{
    g_autoptr(GBytes) a = contents_of(first);
    g_autoptr(GBytes) b = contents_of(second);
    g_assert_true(g_bytes_equal(a, b));
}

static void test_bad_files(void)
{
    static const char *const names[] = {"missing.png", "empty.png", "cut.png",
                                        "huge.pgm",    "blank.png", "folder"};
    TsWindow *window = driver_new_window(case_path("pentagram.csv"));
    const TsScene *scene = ts_session_outcome(window->session)->scene;

    g_file_set_contents(scratch_path("empty.png"), "", 0, NULL);
    g_assert_cmpint(truncate(copy_case(scratch_path("cut.png"), "disc-dark.png"), 100), ==, 0);
    g_file_set_contents(scratch_path("huge.pgm"), "P5 100000 100000 255\nabc", -1, NULL);
    copy_case(scratch_path("blank.png"), "blank.png");
    g_mkdir(scratch_path("folder"), 0700);

    for (size_t i = 0; i < G_N_ELEMENTS(names); i++) {
        driver_open(window, scratch_path(names[i]));
        g_assert_nonnull(strstr(driver_error(window), names[i]));
        g_assert_cmpstr(window->session->origin->title, ==, "pentagram.csv");
        g_assert_true(ts_session_outcome(window->session)->scene == scene);
        g_assert_cmpfloat_with_epsilon(driver_sample(window, TS_FIELD_WINDING, 0, 0), 2, 0.01);
    }
    driver_open(window, case_path("disc-dark.png"));
    g_assert_null(driver_error(window));
    driver_close(window);

    window = driver_new_window(scratch_path("missing.png"));
    g_assert_nonnull(strstr(driver_error(window), "missing.png"));
    driver_close(window);
}

static void text_arrived(GObject *clipboard, GAsyncResult *result, void *text)
{
    *(char **)text = gdk_clipboard_read_text_finish(GDK_CLIPBOARD(clipboard), result, NULL);
}

/* Runs the copied command in a shell, and compares its picture with the window's export. */
static void assert_command_reproduces(TsWindow *window)
{
    g_autofree char *command = NULL;
    g_autofree char *folder = g_mkdtemp(g_strdup(scratch_path("run-XXXXXX")));
    g_autofree char *programs = g_path_get_dirname(TS_CLI_PROGRAM);

    window->export_options.choice.pixels = 500;
    ts_window_export(window, &window->export_options.choice, scratch_path("expected.png"));
    driver_rest(window);
    driver_activate(window, "copy-command");
    gdk_clipboard_read_text_async(gtk_widget_get_clipboard(GTK_WIDGET(window)), NULL, text_arrived,
                                  &command);
    WAIT_UNTIL(command);
    g_test_message("%s", command);
    driver_run((const char *[]){"sh", "-c", "cd \"$1\" && PATH=\"$2:$PATH\" && eval \"$3\"", "sh",
                                folder, programs, command, NULL});

    g_autoptr(GDir) made = g_dir_open(folder, 0, NULL);
    g_autofree char *picture = g_build_filename(folder, g_dir_read_name(made), NULL);
    assert_same_files(picture, scratch_path("expected.png"));
    g_assert_null(g_dir_read_name(made));
}

static void test_odd_names(void)
{
    static const char *const names[] = {"<b>a & b_c \"d\" 'e' $HOME *.png", "-馬 лошадь حصان.png",
                                        "caf\xe9 100%s.png"};
    TsWindow *window = driver_new_window("sample:star");

    for (size_t i = 0; i < G_N_ELEMENTS(names); i++) {
        g_autofree char *shown = g_filename_display_name(names[i]);
        g_autofree char *output = g_strconcat(scratch_path(names[i]), ".svg", NULL);

        driver_open(window, scratch_path(names[i]));
        g_assert_nonnull(driver_error(window));
        driver_open(window, copy_case(scratch_path(names[i]), "disc-dark.png"));
        g_assert_cmpstr(adw_window_title_get_title(window->title), ==, shown);

        ts_window_export(window, &window->export_options.choice, output);
        driver_rest(window);
        g_assert_null(driver_error(window));
        g_assert_true(g_file_test(output, G_FILE_TEST_IS_REGULAR));
        assert_command_reproduces(window);
    }
    driver_close(window);
}

static void test_command(void)
{
    TsWindow *window = driver_new_window("sample:gear");
    TsSession *session = window->session;

    driver_enter_number(window, "nodes", "150");
    driver_enter_number(window, "tau-cells", "0.4");
    gtk_switch_set_active(driver_find(window, "negative-inside"), TRUE);
    gtk_range_set_value(driver_find(window, "precision"), 1.6);
    driver_rest(window);
    assert_command_reproduces(window);

    gtk_switch_set_active(driver_find(window, "accurate"), TRUE);
    driver_activate(window, "view::contours");
    driver_rest(window);
    for (int i = 0; i < 4; i++)
        driver_activate(window, "zoom-in");
    ts_navigator_pan(ts_canvas_navigator(window->canvas), 130, -70);
    driver_rest(window);
    assert_command_reproduces(window);

    /* A document whose saved settings are no longer those on screen. */
    ts_session_save(session, scratch_path("gear.tauscope"));
    driver_rest(window);
    driver_enter_number(window, "tau-cells", "1");
    driver_activate(window, "view::overview");
    driver_activate(window, "zoom-fit");
    assert_command_reproduces(window);
    driver_close(window);

    window = driver_new_window(case_path("cube.obj"));
    driver_enter_number(window, "nodes", "32");
    driver_rest(window);
    ts_navigator_pan(ts_canvas_navigator(window->canvas), 40, 15);
    assert_command_reproduces(window);
    driver_close(window);
}

static void test_command_of_other_views(void)
{
    TsWindow *window = driver_new_window(case_path("objects/three-labels.png"));

    ts_session_show_object(window->session, 2);
    assert_command_reproduces(window);
    gtk_switch_set_active(driver_find(window, "show-image"), TRUE);
    driver_rest(window);
    assert_command_reproduces(window);
    gtk_switch_set_active(driver_find(window, "show-image"), FALSE);
    g_assert_cmpint(window->session->style.view, ==, TS_VIEW_OBJECTS);

    driver_open(window, case_path("disc-dark.png"));
    driver_activate(window, "view::geodesic");
    driver_rest(window);
    ts_session_set_speed(window->session, case_path("disc-dark.png"));
    ts_session_set_option(window->session, "foreground", "light");
    driver_enter_number(window, "from", "2, 3; 60, 4");
    driver_enter_number(window, "to", "30, 61");
    driver_rest(window);
    assert_command_reproduces(window);
    driver_close(window);
}

static void test_export_data(void)
{
    static const char *const commands[][4] = {
        [TS_EXPORT_FIELD] = {"compute", "--field=signed", "--tau-cells=1"},
        [TS_EXPORT_LEVEL_SET] = {"extract", "--field=signed", "--level=-0.5"},
        [TS_EXPORT_MEDIAL] = {"extract", "--field=medial", "--tau-cells=1"},
        [TS_EXPORT_CENTRELINES] = {"extract", "--field=centreline", "--tau-cells=1"},
        [TS_EXPORT_MEASURES] = {"measure", "--sources=grid", "--pruning=1.4"},
    };
    const char *input = copy_case(scratch_path("input.png"), "even-bar.png");
    TsWindow *window = driver_new_window(input);

    for (TsExportKind kind = TS_EXPORT_FIELD; kind < G_N_ELEMENTS(commands); kind++) {
        g_auto(GStrv) extensions = ts_export_extensions(window->session, kind);
        g_assert_nonnull(extensions[0]);
        for (char **extension = extensions; *extension; extension++) {
            g_autofree char *ours = g_strconcat(scratch_path("window."), *extension, NULL);
            g_autofree char *theirs = g_strconcat(scratch_path("cli."), *extension, NULL);
            ts_window_export(
                window, &(TsExportChoice){kind, .field = TS_FIELD_SIGNED, .level = -0.5}, ours);
            driver_run((const char *[]){TS_CLI_PROGRAM, commands[kind][0], input, commands[kind][1],
                                        commands[kind][2], "-o", theirs, NULL});
            WAIT_UNTIL(ts_window_idle(window));
            assert_same_files(ours, theirs);
        }
    }

    ts_window_export(window, &window->export_options.choice, input);
    driver_rest(window);
    g_assert_nonnull(strstr(driver_error(window), "input.png"));
    assert_same_files(input, case_path("even-bar.png"));

    /* Closing waits for an export, and only one that succeeds lets it go on. */
    ts_window_export(window, &window->export_options.choice, scratch_path("no/such/folder.png"));
    gtk_window_close(GTK_WINDOW(window));
    driver_rest(window);
    g_assert_nonnull(strstr(driver_error(window), "folder.png"));
    ts_window_export(window, &window->export_options.choice, scratch_path("last.pdf"));
    g_object_add_weak_pointer(G_OBJECT(window), (void **)&window);
    gtk_window_close(GTK_WINDOW(window));
    WAIT_UNTIL(!window);
    g_assert_true(g_file_test(scratch_path("last.pdf"), G_FILE_TEST_IS_REGULAR));
}

static void test_export_starts_afresh(void)
{
    TsWindow *window = driver_new_window(case_path("cube.obj"));

    for (int flat = 0; flat < 2; flat++) {
        driver_activate(window, "export");
        driver_click(driver_find(driver_wait_for_dialog(TS_TYPE_EXPORT_DIALOG), "export_button"));
        driver_choose_file(window, scratch_path(flat ? "flat.png" : "solid.png"));
        const TsExportChoice *choice = &window->export_options.choice;
        g_assert_cmpint(choice->field, ==, flat ? TS_FIELD_SIGNED : TS_FIELD_DISTANCE);
        g_assert_cmpint(choice->level == 0, ==, flat);
        driver_open(window, case_path("pentagram.csv"));
    }
    driver_close(window);
}

/* Answers the question, and checks that the file holds a document or else still "old". */
static void answer_replacing(TsWindow *window, const char *path, bool agreed)
{
    g_autofree char *text = NULL;

    driver_answer(window, agreed ? "discard" : "cancel");
    driver_rest(window);
    g_assert_true(g_file_get_contents(path, &text, NULL, NULL));
    g_assert_true(g_str_has_prefix(text, agreed ? "{" : "old"));
}

/* The chooser asks only about the name as it was typed. */
static void test_replacing_asks(void)
{
    TsWindow *window = driver_new_window(case_path("pentagram.csv"));
    const char *path = scratch_path("mine.tauscope");

    g_assert_true(g_file_set_contents(path, "old", -1, NULL));
    for (int agreed = 0; agreed < 2; agreed++) {
        driver_activate(window, "save");
        driver_choose_file(window, scratch_path("mine"));
        answer_replacing(window, path, agreed);
    }
    driver_close(window);
}

static void test_guesses_and_reload(void)
{
    const char *path = copy_case(scratch_path("changing.png"), "disc-dark.png");
    TsWindow *window = driver_new_window(path);
    GtkDropDown *foreground = driver_find(window, "foreground");

    g_assert_true(gtk_widget_get_mapped(driver_find(window, "guesses")));
    g_assert_cmpstr(gtk_string_object_get_string(gtk_drop_down_get_selected_item(foreground)), ==,
                    "Dark parts");
    g_assert_cmpfloat(driver_sample(window, TS_FIELD_WINDING, 32, 32), >, 0.9);
    gtk_drop_down_set_selected(foreground, 0);
    driver_rest(window);
    g_assert_cmpfloat(driver_sample(window, TS_FIELD_WINDING, 32, 32), <, 0.1);
    assert_command_reproduces(window);

    /* The choice of light parts outlasts a reload. */
    copy_case(path, "disc-light.png");
    WAIT_UNTIL(gtk_widget_get_visible(GTK_WIDGET(window->reload_bar)));
    driver_rest(window);
    driver_click(driver_find(window, "reload_button"));
    WAIT_UNTIL(!gtk_widget_get_visible(GTK_WIDGET(window->reload_bar)));
    driver_rest(window);
    g_assert_cmpfloat(driver_sample(window, TS_FIELD_WINDING, 32, 32), >, 0.9);

    driver_enter_number(window, "pixel-height", "2.5");
    driver_rest(window);
    g_assert_cmpfloat(driver_sample(window, TS_FIELD_WINDING, 32, 2.5 * 45), >, 0.9);
    assert_command_reproduces(window);

    driver_open(window, case_path("pentagram.csv"));
    gtk_drop_down_set_selected(driver_find(window, "as"), 1);
    driver_rest(window);
    g_assert_cmpuint(ts_scene_source_count(ts_session_outcome(window->session)->scene), ==, 5);
    g_assert_null(driver_error(window));
    driver_close(window);
}

static void test_ambiguous_list(void)
{
    g_file_set_contents(scratch_path("list.csv"),
                        "1.000;1.000\n5.000;1.000\n5.000;7.000\n900;950\n", -1, NULL);
    TsWindow *window = driver_new_window(scratch_path("list.csv"));

    g_assert_nonnull(window->question);
    driver_answer(window, "comma");
    driver_rest(window);
    g_assert_null(driver_error(window));
    g_assert_cmpfloat(ts_session_frame(window->session)->high[1], ==, 7000);
    assert_command_reproduces(window);
    gtk_drop_down_set_selected(driver_find(window, "decimal"), 0);
    driver_rest(window);
    g_assert_cmpfloat(ts_session_frame(window->session)->high[1], ==, 950);
    driver_close(window);
}

static void paste(TsWindow *window, const char *type, GBytes *taken)
{
    g_autoptr(GBytes) bytes = taken;
    g_autoptr(GdkContentProvider) content = gdk_content_provider_new_for_bytes(type, bytes);
    guint opening = window->session->opening;

    gdk_clipboard_set_content(gtk_widget_get_clipboard(GTK_WIDGET(window)), content);
    xdotool("key ctrl+v");
    WAIT_UNTIL(window->session->opening != opening || driver_error(window));
    driver_rest(window);
}

static void test_paste(void)
{
    TsWindow *window = driver_new_window("sample:star");
    g_autofree char *uri = g_filename_to_uri(case_path("pentagram.csv"), NULL, NULL);

    paste(window, "image/png", contents_of(case_path("disc-label16.png")));
    g_assert_cmpfloat_with_epsilon(driver_sample(window, TS_FIELD_WINDING, 32, 32), 1, 0.01);
    paste(window, "text/plain;charset=utf-8", contents_of(case_path("overlap.svg")));
    g_assert_cmpstr(window->session->input->format, ==, "svg");
    paste(window, "text/uri-list", g_bytes_new(uri, strlen(uri)));
    g_assert_cmpstr(window->session->origin->title, ==, "pentagram.csv");
    paste(window, "text/plain;charset=utf-8", g_bytes_new("hello", 5));
    g_assert_nonnull(driver_error(window));
    g_assert_cmpstr(window->session->origin->title, ==, "pentagram.csv");
    driver_close(window);
}

static void note_accepted(GdkDrag *drag, GParamSpec *property G_GNUC_UNUSED, bool *accepted)
{
    *accepted = gdk_drag_get_selected_action(drag) == GDK_ACTION_COPY;
}

static void watch_drag(GtkDragSource *source G_GNUC_UNUSED, GdkDrag *drag, bool *accepted)
{
    g_signal_connect(drag, "notify::selected-action", G_CALLBACK(note_accepted), accepted);
}

static void test_drop(void)
{
    static bool accepted;
    TsWindow *window = driver_new_window("sample:star");
    g_autoptr(GFile) file = g_file_new_for_path(case_path("pentagram.csv"));
    g_autoptr(GdkContentProvider) content = gdk_content_provider_new_typed(G_TYPE_FILE, file);
    GtkDragSource *source = gtk_drag_source_new();
    GtkWidget *handle = driver_find(window, "bound");

    /* A label of the sidebar stands in for a file manager. */
    gtk_drag_source_set_content(source, content);
    g_signal_connect(source, "drag-begin", G_CALLBACK(watch_drag), &accepted);
    gtk_widget_add_controller(handle, GTK_EVENT_CONTROLLER(source));
    driver_point_at(handle, 5, 5);
    xdotool("mousedown 1");
    for (int step = 0; !accepted; step++) {
        g_assert_cmpint(step, <, 2000);
        driver_point_at(window->canvas, 200 + step % 50, 200);
    }
    xdotool("mouseup 1");
    WAIT_UNTIL(g_str_equal(window->session->origin->title, "pentagram.csv"));
    driver_close(window);
}

static void test_saving_loses_nothing(void)
{
    TsWindow *window = driver_new_window(case_path("pentagram.csv"));
    const char *path = scratch_path("shared.tauscope");

    ts_session_save(window->session, path);
    driver_rest(window);
    gtk_editable_set_text(driver_find(window, "tau-cells"), "7");
    driver_activate(window, "save");
    driver_rest(window);
    g_autoptr(TsInput) saved = ts_read_file(path, NULL, NULL, NULL);
    g_assert_cmpfloat(saved->document->settings.tau, ==, 7);

    g_assert_true(g_file_set_contents(path, "old", -1, NULL));
    WAIT_UNTIL(window->session->changed_on_disk);
    for (int agreed = 0; agreed < 2; agreed++) {
        driver_activate(window, "save");
        answer_replacing(window, path, agreed);
    }
    driver_close(window);
}

static void test_exports_say_how_they_end(void)
{
    TsWindow *window = driver_new_window(case_path("bar-at-border.png"));
    TsExportChoice choice = {TS_EXPORT_LEVEL_SET, .field = TS_FIELD_SIGNED, .level = -3};

    ts_window_export(window, &choice, scratch_path("offset.csv"));
    driver_rest(window);
    g_assert_nonnull(strstr(adw_toast_get_title(window->toast), "cut open"));

    driver_open(window, "sample:star");
    gtk_range_set_value(driver_find(window, "precision"), log10(TS_MAX_PRECISION));
    ts_window_export(window, &choice, scratch_path("slow.csv"));
    WAIT_UNTIL(gtk_widget_get_mapped(window->cancel_button));
    xdotool("key Escape");
    g_usleep(G_USEC_PER_SEC / 5);
    xdotool("key Escape");
    g_assert_true(ts_worker_busy(window->exporter));
    driver_activate(window, "cancel");
    WAIT_UNTIL(!ts_worker_busy(window->exporter));
    g_assert_cmpstr(adw_toast_get_title(window->toast), ==, "slow.csv was not exported");
    driver_close(window);
}

int main(int argc, char **argv)
{
    driver_start(1);
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/files/bad", test_bad_files);
    g_test_add_func("/files/ambiguous-list", test_ambiguous_list);
    g_test_add_func("/files/paste", test_paste);
    g_test_add_func("/files/drop", test_drop);
    g_test_add_func("/files/guesses-and-reload", test_guesses_and_reload);
    g_test_add_func("/files/odd-names", test_odd_names);
    g_test_add_func("/files/export-starts-afresh", test_export_starts_afresh);
    g_test_add_func("/files/replacing-asks", test_replacing_asks);
    g_test_add_func("/files/command", test_command);
    g_test_add_func("/files/command-of-other-views", test_command_of_other_views);
    g_test_add_func("/files/export-data", test_export_data);
    g_test_add_func("/files/saving-loses-nothing", test_saving_loses_nothing);
    g_test_add_func("/files/exports-say-how-they-end", test_exports_say_how_they_end);

    return driver_stop(g_test_run());
}
