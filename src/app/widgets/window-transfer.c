/* Copying, pasting and dropping. Curves that were copied join the drawing. Otherwise both take
 * files, or else an image, an SVG or a list as bytes, which go to the same readers as a file's
 * would and so keep their bit depth. */
#include "app/edit/clip.h"
#include "app/widgets/window-private.h"

#define URI_LIST "text/uri-list"

/* The best first. */
static const char *accepted_types[] = {
    URI_LIST,    "image/svg+xml", "image/png", "image/tiff",
    "image/bmp", "image/jpeg",    "image/gif", "text/plain;charset=utf-8",
    "text/csv",  "text/plain",    NULL,
};

typedef struct {
    TsWindow *window;
    GCancellable *cancellable; /* once cancelled, the window may be gone */
    GdkDrop *drop;             /* NULL for a paste */
    char *type;
} Transfer;

static void transfer_end(Transfer *transfer, const char *problem)
{
    if (problem && !g_cancellable_is_cancelled(transfer->cancellable))
        ts_window_show_error(transfer->window, problem);
    if (transfer->drop)
        gdk_drop_finish(transfer->drop, GDK_ACTION_COPY);
    g_clear_object(&transfer->drop);
    g_object_unref(transfer->cancellable);
    g_free(transfer->type);
    g_free(transfer);
}

/* The file that the text names, if it is a list of URIs or one path. */
static char *path_in(GBytes *bytes, bool is_uri_list)
{
    size_t size = g_bytes_get_size(bytes);

    if (size == 0 || (!is_uri_list && size > PATH_MAX))
        return NULL;
    g_autofree char *text = g_strstrip(g_strndup(g_bytes_get_data(bytes, NULL), size));
    if (!is_uri_list && g_path_is_absolute(text) && g_file_test(text, G_FILE_TEST_IS_REGULAR))
        return g_steal_pointer(&text);
    g_auto(GStrv) uris = g_uri_list_extract_uris(text);
    return uris[0] ? g_filename_from_uri(uris[0], NULL, NULL) : NULL;
}

static void paste_curves(Transfer *transfer, GBytes *clip)
{
    TsSession *session = transfer->window->session;
    g_autoptr(GError) error = NULL;
    TsPointer pointer;
    bool pointing = ts_navigator_pointer(ts_canvas_navigator(transfer->window->canvas), &pointer);

    if (!ts_session_allows_tool(session, TS_TOOL_SELECT)) {
        transfer_end(transfer, _("Curves can be pasted only on a flat shape or a new drawing."));
        return;
    }
    ts_session_set_tool(session, TS_TOOL_SELECT);
    ts_session_hold_frame(session);
    ts_clip_paste(session->editor, clip, pointing ? &pointer.at : NULL, &error);
    ts_session_changed(session);
    transfer_end(transfer, error ? error->message : NULL);
}

static void bytes_arrived(GObject *sink, GAsyncResult *result, void *data)
{
    Transfer *transfer = data;
    g_autoptr(GError) error = NULL;

    if (g_output_stream_splice_finish(G_OUTPUT_STREAM(sink), result, &error) < 0 ||
        g_cancellable_set_error_if_cancelled(transfer->cancellable, &error)) {
        transfer_end(transfer, error->message);
        return;
    }

    g_autoptr(GBytes) bytes = g_memory_output_stream_steal_as_bytes(G_MEMORY_OUTPUT_STREAM(sink));
    if (g_str_equal(transfer->type, TS_CLIP_TYPE)) {
        paste_curves(transfer, bytes);
        return;
    }
    bool is_uri_list = g_str_equal(transfer->type, URI_LIST);
    g_autofree char *path =
        g_str_has_prefix(transfer->type, "text/") ? path_in(bytes, is_uri_list) : NULL;
    if (!path && is_uri_list) {
        transfer_end(transfer, _("Only files on this computer can be opened. Save it first."));
        return;
    }

    g_autoptr(TsOrigin) origin =
        path ? ts_origin_for_file(path)
             : ts_origin_for_bytes(bytes, transfer->drop ? _("Dropped shape") : _("Pasted shape"));
    ts_window_open(transfer->window, origin);
    transfer_end(transfer, NULL);
}

static void stream_opened(GObject *source, GAsyncResult *result, void *data)
{
    Transfer *transfer = data;
    const char *type = NULL;
    g_autoptr(GInputStream) stream =
        transfer->drop ? gdk_drop_read_finish(transfer->drop, result, &type, NULL)
                       : gdk_clipboard_read_finish(GDK_CLIPBOARD(source), result, &type, NULL);

    if (!stream) {
        transfer_end(transfer, transfer->drop
                                   ? _("What was dropped could not be read.")
                                   : _("The clipboard holds no image, SVG, list or file."));
        return;
    }
    g_autoptr(GOutputStream) sink = g_memory_output_stream_new_resizable();
    transfer->type = g_strdup(type ? type : "");
    g_output_stream_splice_async(
        sink, stream, G_OUTPUT_STREAM_SPLICE_CLOSE_SOURCE | G_OUTPUT_STREAM_SPLICE_CLOSE_TARGET,
        G_PRIORITY_DEFAULT, transfer->cancellable, bytes_arrived, transfer);
}

static Transfer *transfer_begin(TsWindow *window, GdkDrop *drop)
{
    Transfer *transfer = g_new(Transfer, 1);

    if (!window->transfer)
        window->transfer = g_cancellable_new();
    *transfer =
        (Transfer){window, g_object_ref(window->transfer), drop ? g_object_ref(drop) : NULL, NULL};
    return transfer;
}

void ts_window_paste(TsWindow *window)
{
    GdkClipboard *clipboard = gtk_widget_get_clipboard(GTK_WIDGET(window));
    GdkContentFormats *offered = gdk_clipboard_get_formats(clipboard);
    Transfer *transfer = transfer_begin(window, NULL);
    static const char *own_types[] = {TS_CLIP_TYPE, NULL};
    const char **types =
        gdk_content_formats_contain_mime_type(offered, TS_CLIP_TYPE) ? own_types : accepted_types;

    /* Some owners answer a request for any type with the one that they have. */
    while (*types && !gdk_content_formats_contain_mime_type(offered, *types))
        types++;
    gdk_clipboard_read_async(clipboard, *types ? types : accepted_types, G_PRIORITY_DEFAULT,
                             transfer->cancellable, stream_opened, transfer);
}

void ts_window_copy(TsWindow *window)
{
    const TsEditor *editor = window->session->editor;
    g_autoptr(GBytes) own = ts_clip_copy(editor), svg = ts_clip_copy_svg(editor);
    GdkContentProvider *forms[] = {gdk_content_provider_new_for_bytes(TS_CLIP_TYPE, own),
                                   gdk_content_provider_new_for_bytes("image/svg+xml", svg)};
    g_autoptr(GdkContentProvider) content =
        gdk_content_provider_new_union(forms, G_N_ELEMENTS(forms));

    gdk_clipboard_set_content(gtk_widget_get_clipboard(GTK_WIDGET(window)), content);
}

void ts_window_cut(TsWindow *window)
{
    ts_window_copy(window);
    ts_session_edit(window->session, TS_EDIT_DELETE_CURVE);
}

static gboolean dropped(TsWindow *window, GdkDrop *drop)
{
    Transfer *transfer = transfer_begin(window, drop);

    gdk_drop_read_async(drop, accepted_types, G_PRIORITY_DEFAULT, transfer->cancellable,
                        stream_opened, transfer);
    return TRUE;
}

void ts_window_accept_drops(TsWindow *window)
{
    GtkDropTargetAsync *target = gtk_drop_target_async_new(
        gdk_content_formats_new(accepted_types, G_N_ELEMENTS(accepted_types) - 1), GDK_ACTION_COPY);

    g_signal_connect_swapped(target, "drop", G_CALLBACK(dropped), window);
    gtk_widget_add_controller(GTK_WIDGET(window->toasts), GTK_EVENT_CONTROLLER(target));
}
