/* Exporting from the window: the dialog, the file's name, and how it ended. */
#include "app/widgets/window-private.h"
#include "io/base/format.h"

#define FRAME_MARK "{frame}"

static void export_done(void *data, const GError *error, void *owner)
{
    TsWindow *window = owner;
    bool failed = error && !g_error_matches(error, TS_ERROR, TS_ERROR_CANCELLED);
    g_autofree char *name = g_filename_display_basename(ts_export_path(data));
    g_autofree char *message = g_strdup_printf(
        error                    ? _("%s was not exported")
        : ts_export_is_cut(data) ? _("Exported %s, cut open where it runs off the grid")
                                 : _("Exported %s"),
        name);

    if (failed)
        ts_window_show_error(window, error->message);
    else
        ts_window_toast(window, message);
    if (!error) {
        window->exported = *ts_export_choice(data);
        window->exported.write.notices = NULL;
        g_free(window->exported_path);
        window->exported_path = g_strdup(ts_export_path(data));
        ts_notice_board_post(window->session->notices, TS_NOTICES_EXPORT, ts_export_notices(data));
    }
    ts_session_changed(window->session);
    window->closing = window->closing && !failed;
    if (window->closing && !ts_worker_busy(window->exporter))
        gtk_window_close(GTK_WINDOW(window));
}

void ts_window_export(TsWindow *window, const TsExportChoice *choice, const char *path)
{
    static const TsJobType type = {ts_export_run, export_done, ts_export_free};

    ts_worker_queue(window->exporter, &type, ts_export_new(window->session, choice, path));
    ts_window_update_status(window);
}

void ts_window_export_again(TsWindow *window, const char *option, const char *value)
{
    ts_notice_board_post(window->session->notices, TS_NOTICES_EXPORT, NULL);
    if (ts_options_set(&ts_write_table, &window->exported.write, option, value, NULL)) {
        window->export_options.choice.write = window->exported.write;
        ts_window_export(window, &window->exported, window->exported_path);
    }
}

/* The name as typed, with what it lacks: an extension, and for frames a place for their numbers. */
static char *complete_name(const TsWindow *window, const char *typed)
{
    const TsExportOptions *options = &window->export_options;
    GString *path = g_string_new(typed);

    if (!ts_export_takes_name(window->session, options->choice.kind, typed))
        g_string_append_printf(path, ".%s", ts_export_options_extension(options, window->session));
    if (options->choice.kind == TS_EXPORT_SWEEP && !ts_has_extension(path->str, "gif") &&
        !strstr(path->str, FRAME_MARK))
        g_string_insert(path, strrchr(path->str, '.') - path->str, "-" FRAME_MARK);
    return g_string_free(path, FALSE);
}

static void export_to(TsWindow *window, const char *typed)
{
    TsExportChoice choice = ts_export_options_choice(&window->export_options);
    g_autofree char *path = complete_name(window, typed);
    g_auto(GStrv) files = choice.kind == TS_EXPORT_SWEEP
                              ? ts_animation_paths(&choice.animation, path)
                              : g_strdupv((char *[]){path, NULL});

    for (char **file = files; *file; file++)
        if (!g_str_equal(*file, typed) && !ts_window_may_replace(window, path, *file))
            return;
    ts_window_export(window, &choice, path);
}

static const char *contents_name(const TsWindow *window)
{
    const TsExportChoice *choice = &window->export_options.choice;

    if (choice->kind == TS_EXPORT_PICTURE || choice->kind == TS_EXPORT_SWEEP)
        return ts_view_info(window->session->style.view)->name;
    if (choice->kind == TS_EXPORT_ROUTE)
        return "path";
    if (choice->kind == TS_EXPORT_MEASURES)
        return "measures";
    if (choice->kind == TS_EXPORT_CENTRELINES)
        return "centrelines";
    return ts_field_info(choice->kind == TS_EXPORT_MEDIAL ? TS_FIELD_MEDIAL : choice->field)->name;
}

static void export_chosen(TsWindow *window)
{
    g_autofree char *stem = ts_origin_stem(window->session->origin);
    g_autofree char *plain =
        g_strdup_printf("%s-%s.%s", stem, contents_name(window),
                        ts_export_options_extension(&window->export_options, window->session));
    g_autofree char *name = complete_name(window, plain);

    ts_window_choose_file(window, _("Export"), name, export_to);
}

void ts_window_choose_export(TsWindow *window)
{
    TsExportDialog *dialog =
        ts_export_dialog_new(GTK_WINDOW(window), window->session, &window->export_options);

    g_signal_connect_object(dialog, "chosen", G_CALLBACK(export_chosen), window, G_CONNECT_SWAPPED);
    gtk_window_present(GTK_WINDOW(dialog));
}
