#include "app/controls/screen-reader.h"
#include "app/model/preferences.h"
#include "app/widgets/menus.h"
#include "app/widgets/window-private.h"

#define FIRST_SAMPLE "horse"
#define TOAST_SECONDS 3

G_DEFINE_FINAL_TYPE(TsWindow, ts_window, ADW_TYPE_APPLICATION_WINDOW)

void ts_window_show_error(TsWindow *window, const char *message)
{
    g_autofree char *text = g_utf8_make_valid(message, -1);

    g_clear_pointer(&window->shown_problem, g_free);
    gtk_label_set_text(window->error_label, text);
    gtk_widget_show(GTK_WIDGET(window->error_bar));
}

void ts_window_toast(TsWindow *window, const char *message)
{
    g_autofree char *markup = g_markup_escape_text(message, -1);

    if (window->toast)
        adw_toast_dismiss(window->toast);
    g_set_weak_pointer(&window->toast, adw_toast_new(markup));
    adw_toast_set_timeout(window->toast, TOAST_SECONDS);
    adw_toast_overlay_add_toast(window->toasts, window->toast);
}

static void session_changed(TsWindow *window)
{
    ts_window_update_actions(window);
    ts_window_update_status(window);
    /* The gallery waits for the main picture. */
    if (gtk_widget_get_visible(window->gallery_bar) && ts_session_outcome(window->session)->picture)
        ts_gallery_paint(window->gallery, window->session->style.dark);
}

static void note_recent(TsWindow *window)
{
    const TsOrigin *origin = window->session->origin;

    gtk_widget_hide(GTK_WIDGET(window->error_bar));
    if (origin->kind == TS_ORIGIN_FILE)
        ts_preferences_add_recent(window->preferences, origin->location);
}

static void session_opened(TsWindow *window)
{
    note_recent(window);
    if (window->session->origin->kind != TS_ORIGIN_SAMPLE) {
        gtk_widget_hide(window->gallery_bar);
        gtk_widget_grab_focus(GTK_WIDGET(window->canvas));
    }
    session_changed(window);
}

static void session_saved(TsWindow *window)
{
    note_recent(window);
    ts_window_saved(window);
}

static void show_samples(TsWindow *window)
{
    g_autoptr(TsOrigin) sample = ts_origin_for_sample(FIRST_SAMPLE);

    gtk_widget_show(window->gallery_bar);
    ts_session_open(window->session, sample);
}

static void session_failed(TsWindow *window, const char *message)
{
    window->after_saving = NULL;
    ts_window_show_error(window, message);
    /* The file on the command line failed, and there is no shape to leave in place. */
    if (window->session->opening == 0) {
        ts_session_new_drawing(window->session);
        gtk_widget_show(window->gallery_bar);
        ts_window_show_error(window, message);
    }
}

static void follow_colour_scheme(TsWindow *window)
{
    window->session->style.dark = adw_style_manager_get_dark(adw_style_manager_get_default());
    ts_session_changed(window->session);
}

static void remember(TsWindow *window)
{
    int width, height;

    gtk_window_get_default_size(GTK_WINDOW(window), &width, &height);
    g_settings_set(window->preferences, "window-size", "(ii)", width, height);
    g_settings_set_boolean(window->preferences, "maximized",
                           gtk_window_is_maximized(GTK_WINDOW(window)));
    g_settings_set_int(window->preferences, "export-width", window->export_options.choice.pixels);
    g_auto(GStrv) folded = ts_sidebar_folded(window->sidebar);
    g_settings_set_strv(window->preferences, "folded-sections", (const char *const *)folded);
    ts_preferences_remember(window->preferences, window->session);
}

static void restore(TsWindow *window)
{
    int width, height;

    g_settings_get(window->preferences, "window-size", "(ii)", &width, &height);
    gtk_window_set_default_size(GTK_WINDOW(window), MAX(width, 1), MAX(height, 1));
    if (g_settings_get_boolean(window->preferences, "maximized"))
        gtk_window_maximize(GTK_WINDOW(window));
    window->export_options = ts_export_options_default();
    window->export_options.choice.pixels = g_settings_get_int(window->preferences, "export-width");
    ts_preferences_restore(window->preferences, window->session);
}

static void close_now(TsWindow *window)
{
    remember(window);
    ts_session_close(window->session);
    gtk_window_destroy(GTK_WINDOW(window));
}

/* The window stays for an export that is under way, to show its progress or its failure. */
static gboolean ts_window_close_request(GtkWindow *widget)
{
    TsWindow *window = TS_WINDOW(widget);

    window->closing = ts_worker_busy(window->exporter);
    if (window->closing)
        ts_window_toast(window, _("Closing once the export has finished"));
    else
        ts_window_after_asking(window, close_now);
    return TRUE;
}

static void ts_window_dispose(GObject *object)
{
    TsWindow *window = TS_WINDOW(object);

    if (window->session) {
        g_signal_handlers_disconnect_by_data(window->session, window);
        g_signal_handlers_disconnect_by_data(window->canvas, window);
        g_signal_handlers_disconnect_by_data(adw_style_manager_get_default(), window);
    }
    if (window->chooser)
        gtk_native_dialog_destroy(GTK_NATIVE_DIALOG(window->chooser));
    g_cancellable_cancel(window->transfer);
    g_clear_handle_id(&window->progress_timer, g_source_remove);
    g_clear_weak_pointer(&window->toast);
    g_clear_weak_pointer(&window->question);
    g_clear_object(&window->chooser);
    g_clear_object(&window->transfer);
    g_clear_object(&window->session);
    g_clear_object(&window->preferences);
    g_clear_pointer(&window->exporter, ts_worker_free);
    g_clear_pointer(&window->next_origin, ts_origin_free);
    g_clear_pointer(&window->offered_autosave, ts_autosave_free);
    g_clear_pointer(&window->taken_path, g_free);
    g_clear_pointer(&window->exported_path, g_free);
    g_clear_pointer(&window->shown_problem, g_free);
    G_OBJECT_CLASS(ts_window_parent_class)->dispose(object);
}

static void hide_bar(GtkWidget *bar)
{
    gtk_widget_hide(bar);
}

static void reload_answered(TsWindow *window, int response)
{
    if (response == GTK_RESPONSE_ACCEPT) {
        ts_window_reload(window);
    } else {
        window->session->changed_on_disk = false;
        ts_session_changed(window->session);
    }
}

#define BIND(member) gtk_widget_class_bind_template_child(widget_class, TsWindow, member)

static void ts_window_class_init(TsWindowClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);

    G_OBJECT_CLASS(class)->dispose = ts_window_dispose;
    GTK_WINDOW_CLASS(class)->close_request = ts_window_close_request;
    g_type_ensure(TS_TYPE_CANVAS);
    g_type_ensure(TS_TYPE_SIDEBAR);
    g_type_ensure(TS_TYPE_GALLERY);
    g_type_ensure(TS_TYPE_NOTICE_BAR);
    g_type_ensure(TS_TYPE_MEASURE_TABLE);
    gtk_widget_class_set_template_from_resource(widget_class, "/org/tauscope/Tauscope/window.ui");
    BIND(canvas);
    BIND(sidebar);
    BIND(gallery);
    BIND(gallery_bar);
    BIND(title);
    BIND(toasts);
    BIND(tool_buttons);
    BIND(view_buttons);
    BIND(notice_bar);
    BIND(measure_table);
    BIND(open_button);
    BIND(main_button);
    BIND(more_button);
    BIND(more_label);
    BIND(error_bar);
    BIND(error_label);
    BIND(reload_bar);
    BIND(reload_label);
    BIND(blank_hint);
    BIND(probe_label);
    BIND(summary_label);
    BIND(progress_box);
    BIND(progress_label);
    BIND(progress_bar);
    BIND(cancel_button);
    BIND(resume_button);
    gtk_widget_class_bind_template_callback(widget_class, hide_bar);
    gtk_widget_class_bind_template_callback(widget_class, reload_answered);
}

static void ts_window_init(TsWindow *window)
{
    gtk_widget_init_template(GTK_WIDGET(window));
    ts_screen_reader_mend_buttons(GTK_WIDGET(window));
    ts_screen_reader_name(gtk_widget_get_last_child(GTK_WIDGET(window->open_button)),
                          adw_split_button_get_dropdown_tooltip(window->open_button));
}

TsWindow *ts_window_new(GtkApplication *application, GSettings *preferences)
{
    TsWindow *window = g_object_new(TS_TYPE_WINDOW, "application", application, NULL);
    TsSession *session = ts_session_new();

    window->session = session;
    window->preferences = g_object_ref(preferences);
    window->exporter = ts_worker_new(window);
    restore(window);
    ts_window_add_actions(window);
    ts_window_accept_drops(window);
    ts_canvas_set_session(window->canvas, session, ts_menu(application, "edit_menu"));
    adw_split_button_set_menu_model(window->open_button, ts_menu(application, "open_menu"));
    gtk_menu_button_set_menu_model(window->main_button, ts_menu(application, "main_menu"));

    g_auto(GStrv) folded = g_settings_get_strv(preferences, "folded-sections");
    ts_sidebar_set_session(window->sidebar, session, (const char *const *)folded);

    ts_measure_table_set_session(window->measure_table, session);
    ts_notice_bar_set_session(window->notice_bar, session);
    g_signal_connect_swapped(window->notice_bar, "export-again", G_CALLBACK(ts_window_export_again),
                             window);

    g_signal_connect_swapped(session, "changed", G_CALLBACK(session_changed), window);
    g_signal_connect_swapped(session, "opened", G_CALLBACK(session_opened), window);
    g_signal_connect_swapped(session, "saved", G_CALLBACK(session_saved), window);
    g_signal_connect_swapped(session, "failed", G_CALLBACK(session_failed), window);
    g_signal_connect_swapped(session, "ambiguous", G_CALLBACK(ts_window_ask_decimal), window);
    g_signal_connect_swapped(window->canvas, "pointed", G_CALLBACK(ts_window_update_probe), window);
    g_signal_connect_swapped(adw_style_manager_get_default(), "notify::dark",
                             G_CALLBACK(follow_colour_scheme), window);
    follow_colour_scheme(window);
    gtk_widget_grab_focus(GTK_WIDGET(window->canvas));
    return window;
}

void ts_window_start(TsWindow *window, const TsOrigin *origin)
{
    if (origin)
        ts_session_open(window->session, origin);
    else
        show_samples(window);
    gtk_window_present(GTK_WINDOW(window));
    ts_window_offer_autosave(window);
}

TsSession *ts_window_session(TsWindow *window)
{
    return window->session;
}

bool ts_window_idle(TsWindow *window)
{
    GtkWidget *canvas = GTK_WIDGET(window->canvas);

    return ts_session_idle(window->session) && !ts_worker_busy(window->exporter) &&
           !ts_gallery_busy(window->gallery) && gtk_widget_get_width(canvas) > 0 &&
           window->session->width == gtk_widget_get_width(canvas) &&
           window->session->height == gtk_widget_get_height(canvas);
}
