/* The window's dealings with files: choosing, saving, and asking before work is lost. */
#include "app/model/command.h"
#include "app/widgets/window-private.h"
#include "io/base/format.h"

#define DOCUMENT_EXTENSION "tauscope"

static void chooser_answered(TsWindow *window, int response)
{
    g_autoptr(GtkFileChooserNative) chooser = g_steal_pointer(&window->chooser);
    g_autoptr(GFile) file = response == GTK_RESPONSE_ACCEPT
                                ? gtk_file_chooser_get_file(GTK_FILE_CHOOSER(chooser))
                                : NULL;
    g_autofree char *path = file ? g_file_get_path(file) : NULL;

    gtk_native_dialog_destroy(GTK_NATIVE_DIALOG(chooser));
    if (path) {
        window->chosen(window, path);
        return;
    }
    window->after_saving = NULL;
    if (file)
        ts_window_show_error(window, _("Only files on this computer can be used."));
}

static void add_filter(TsWindow *window, const char *name, const char *const *extensions)
{
    g_autoptr(GtkFileFilter) filter = gtk_file_filter_new();

    gtk_file_filter_set_name(filter, name);
    if (!extensions)
        gtk_file_filter_add_pattern(filter, "*");
    for (; extensions && *extensions; extensions++)
        gtk_file_filter_add_suffix(filter, *extensions);
    gtk_file_chooser_add_filter(GTK_FILE_CHOOSER(window->chooser), filter);
}

void ts_window_choose_file(TsWindow *window, const char *title, const char *name,
                           void (*chosen)(TsWindow *window, const char *path))
{
    const TsOrigin *origin = window->session->origin;

    if (window->chooser)
        return;
    window->chosen = chosen;
    window->chooser = gtk_file_chooser_native_new(
        title, GTK_WINDOW(window),
        name ? GTK_FILE_CHOOSER_ACTION_SAVE : GTK_FILE_CHOOSER_ACTION_OPEN, NULL, NULL);
    if (origin->kind == TS_ORIGIN_FILE) {
        g_autofree char *path = g_path_get_dirname(origin->location);
        g_autoptr(GFile) folder = g_file_new_for_path(path);
        gtk_file_chooser_set_current_folder(GTK_FILE_CHOOSER(window->chooser), folder, NULL);
    }
    if (name) {
        gtk_file_chooser_set_current_name(GTK_FILE_CHOOSER(window->chooser), name);
    } else {
        g_auto(GStrv) extensions = ts_read_extensions();
        add_filter(window, _("Shapes and documents"), (const char *const *)extensions);
        add_filter(window, _("All files"), NULL);
    }
    g_signal_connect_swapped(window->chooser, "response", G_CALLBACK(chooser_answered), window);
    gtk_native_dialog_set_modal(GTK_NATIVE_DIALOG(window->chooser), TRUE);
    gtk_native_dialog_show(GTK_NATIVE_DIALOG(window->chooser));
}

/* The answer may close the window, and a dialog that outlives its parent must not point to it. */
static void question_ended(TsWindow *window)
{
    if (window->question)
        gtk_window_set_transient_for(window->question, NULL);
    g_clear_weak_pointer(&window->question);
}

/* Takes the responses as identifier, label, … NULL. The last is the default. */
static void ask(TsWindow *window, const char *heading, const char *body, GCallback answered,
                const char *const *responses)
{
    AdwMessageDialog *dialog =
        ADW_MESSAGE_DIALOG(adw_message_dialog_new(GTK_WINDOW(window), heading, body));

    adw_message_dialog_set_close_response(dialog, "cancel");
    for (; *responses; responses += 2) {
        adw_message_dialog_add_response(dialog, responses[0], responses[1]);
        if (g_str_equal(responses[0], "discard"))
            adw_message_dialog_set_response_appearance(dialog, "discard", ADW_RESPONSE_DESTRUCTIVE);
    }
    adw_message_dialog_set_response_appearance(dialog, responses[-2], ADW_RESPONSE_SUGGESTED);
    adw_message_dialog_set_default_response(dialog, responses[-2]);
    g_signal_connect_object(dialog, "response", G_CALLBACK(question_ended), window,
                            G_CONNECT_SWAPPED);
    g_signal_connect_object(dialog, "response", answered, window, G_CONNECT_SWAPPED);
    g_set_weak_pointer(&window->question, GTK_WINDOW(dialog));
    gtk_window_present(GTK_WINDOW(dialog));
}

static void replacing_answered(TsWindow *window, const char *response)
{
    g_autofree char *path = g_steal_pointer(&window->taken_path);

    window->may_replace = path && g_str_equal(response, "discard");
    if (window->may_replace)
        window->chosen(window, path);
    else
        window->after_saving = NULL;
    window->may_replace = false;
}

static void ask_to_replace(TsWindow *window, const char *path, const char *body)
{
    if (window->question)
        return;
    g_free(window->taken_path);
    window->taken_path = g_strdup(path);
    ask(window, _("Replace the File?"), body, G_CALLBACK(replacing_answered),
        (const char *const[]){"discard", _("_Replace"), "cancel", _("_Cancel"), NULL});
}

bool ts_window_may_replace(TsWindow *window, const char *path, const char *taken)
{
    if (window->may_replace || !g_file_test(taken, G_FILE_TEST_EXISTS))
        return true;

    g_autofree char *name = g_filename_display_basename(taken);
    g_autofree char *body = g_strdup_printf(_("“%s” exists already, and would be lost."), name);
    ask_to_replace(window, path, body);
    return false;
}

/* Saving */

static void save_to(TsWindow *window, const char *path)
{
    ts_session_save(window->session, path);
}

static void save_as(TsWindow *window, const char *path)
{
    g_autofree char *longer = g_strconcat(path, "." DOCUMENT_EXTENSION, NULL);

    if (ts_has_extension(path, DOCUMENT_EXTENSION))
        ts_session_save(window->session, path);
    else if (ts_window_may_replace(window, longer, longer))
        ts_session_save(window->session, longer);
}

void ts_window_save(TsWindow *window, bool choose_name)
{
    g_autofree char *stem = ts_origin_stem(window->session->origin);
    g_autofree char *name = g_strconcat(stem, "." DOCUMENT_EXTENSION, NULL);
    const TsOrigin *origin = window->session->origin;

    if (!window->session->is_document || choose_name) {
        ts_window_choose_file(window, _("Save Document"), name, save_as);
    } else if (window->session->changed_on_disk) {
        g_autofree char *body = g_strdup_printf(
            _("“%s” has changed on disk, and those changes would be lost."), origin->title);
        window->chosen = save_to;
        ask_to_replace(window, origin->location, body);
    } else {
        save_to(window, origin->location);
    }
}

static void take_waiting_step(TsWindow *window)
{
    TsWindowStep step = window->after_saving;

    window->after_saving = NULL;
    if (step)
        step(window);
}

void ts_window_saved(TsWindow *window)
{
    g_autofree char *message = g_strdup_printf(_("Saved %s"), window->session->origin->title);
    TsWindowStep step = window->after_saving;

    ts_window_toast(window, message);
    window->after_saving = NULL;
    if (step)
        ts_window_after_asking(window, step);
}

static void saving_answered(TsWindow *window, const char *response)
{
    if (g_str_equal(response, "save"))
        ts_window_save(window, false);
    else if (g_str_equal(response, "discard"))
        take_waiting_step(window);
    else
        window->after_saving = NULL;
}

void ts_window_after_asking(TsWindow *window, TsWindowStep step)
{
    if (window->question) {
        gtk_window_present(window->question);
        return;
    }
    window->after_saving = step;
    if (!ts_session_is_modified(window->session)) {
        take_waiting_step(window);
        return;
    }

    g_autofree char *body =
        g_strdup_printf(_("“%s” has changes that will be lost unless they are saved."),
                        window->session->origin->title);
    ask(window, _("Save Changes?"), body, G_CALLBACK(saving_answered),
        (const char *const[]){"cancel", _("_Cancel"), "discard", _("_Discard"), "save", _("_Save"),
                              NULL});
}

/* Opening */

static void open_next(TsWindow *window)
{
    ts_session_open(window->session, window->next_origin);
}

static void set_next_origin(TsWindow *window, const TsOrigin *origin)
{
    g_clear_pointer(&window->next_origin, ts_origin_free);
    window->next_origin = ts_origin_copy(origin);
}

void ts_window_open(TsWindow *window, const TsOrigin *origin)
{
    set_next_origin(window, origin);
    ts_window_after_asking(window, open_next);
}

static void open_path(TsWindow *window, const char *path)
{
    g_autoptr(TsOrigin) origin = ts_origin_for_file(path);
    ts_window_open(window, origin);
}

void ts_window_choose_input(TsWindow *window)
{
    ts_window_choose_file(window, _("Open Shape"), NULL, open_path);
}

static void decimal_answered(TsWindow *window, const char *response)
{
    if (ts_options_set(&ts_read_table, &window->next_origin->options, "decimal", response, NULL))
        ts_window_after_asking(window, open_next);
}

void ts_window_ask_decimal(TsWindow *window, const TsOrigin *origin)
{
    g_autofree char *body = g_strdup_printf(
        _("The numbers in “%s” can be read in two ways. How does it write one and a half?"),
        origin->title);

    if (window->question)
        return;
    set_next_origin(window, origin);
    ask(window, _("Which Decimal Mark?"), body, G_CALLBACK(decimal_answered),
        (const char *const[]){"cancel", _("_Cancel"), "comma", "1,5", "point", "1.5", NULL});
}

void ts_window_reload(TsWindow *window)
{
    TsSession *session = window->session;

    if (ts_session_can_reread(session)) {
        ts_session_reread(session, ts_session_read_options(session));
    } else if (!ts_session_is_modified(session)) {
        ts_session_open(session, session->origin);
    } else if (!window->question) {
        /* Saving is not offered, as it would overwrite the very file that is wanted. */
        set_next_origin(window, session->origin);
        window->after_saving = open_next;
        ask(window, _("Discard Changes?"), _("Reloading the file discards the changes made here."),
            G_CALLBACK(saving_answered),
            (const char *const[]){"discard", _("_Discard"), "cancel", _("_Cancel"), NULL});
    }
}

static void autosave_answered(TsWindow *window, const char *response)
{
    g_autoptr(TsAutosave) autosave = g_steal_pointer(&window->offered_autosave);

    if (autosave && g_str_equal(response, "restore"))
        ts_session_restore(window->session, g_steal_pointer(&autosave));
    else if (autosave && g_str_equal(response, "discard"))
        ts_autosave_remove(autosave);
}

void ts_window_offer_autosave(TsWindow *window)
{
    window->offered_autosave = ts_autosave_find_abandoned();
    if (!window->offered_autosave)
        return;

    g_autofree char *body =
        g_strdup_printf(_("Tauscope ended before the changes to “%s” were saved."),
                        ts_autosave_origin(window->offered_autosave)->title);
    ask(window, _("Restore Unsaved Work?"), body, G_CALLBACK(autosave_answered),
        (const char *const[]){"cancel", _("_Later"), "discard", _("_Discard"), "restore",
                              _("_Restore"), NULL});
}

void ts_window_copy_command(TsWindow *window)
{
    g_autofree char *command =
        ts_command_for_session(window->session, window->export_options.choice.pixels);

    if (command) {
        gdk_clipboard_set_text(gtk_widget_get_clipboard(GTK_WIDGET(window)), command);
        ts_window_toast(window, _("Copied the command that draws this picture"));
    } else if (!window->question) {
        window->after_saving = ts_window_copy_command;
        ask(window, _("Save First?"), _("A command needs a file to read this shape from."),
            G_CALLBACK(saving_answered),
            (const char *const[]){"cancel", _("_Cancel"), "save", _("_Save"), NULL});
    }
}
