/* What the window says about its session: the title, the bars, the progress and the status line. */
#include "app/controls/screen-reader.h"
#include "app/model/readout.h"
#include "app/widgets/window-private.h"

/* Also how long work must have lasted to be shown, so that quick jobs never flash a bar. */
#define PROGRESS_INTERVAL_MS 250

static char *subtitle_of(const TsOrigin *origin)
{
    const char *home = g_get_home_dir();

    if (origin->kind != TS_ORIGIN_FILE)
        return g_strdup(origin->kind == TS_ORIGIN_SAMPLE ? _("Sample") : "");
    g_autofree char *folder = g_path_get_dirname(origin->location);
    const char *rest = g_str_has_prefix(folder, home) ? folder + strlen(home) : NULL;
    if (!rest || (*rest && *rest != G_DIR_SEPARATOR))
        return g_filename_display_name(folder);
    g_autofree char *name = g_filename_display_name(rest);
    return g_strconcat("~", name, NULL);
}

static void update_title(TsWindow *window)
{
    const TsOrigin *origin = window->session->origin;
    g_autofree char *subtitle = subtitle_of(origin);
    g_autofree char *title =
        g_strconcat(ts_session_is_modified(window->session) ? "• " : "", origin->title, NULL);
    g_autofree char *full = g_strdup_printf(_("%s – Tauscope"), title);

    adw_window_title_set_title(window->title, title);
    adw_window_title_set_subtitle(window->title, subtitle);
    if (g_strcmp0(full, gtk_window_get_title(GTK_WINDOW(window))) != 0)
        gtk_window_set_title(GTK_WINDOW(window), full);
}

/* The switcher and its menu offer the views that have something to say about the shape. */
static void offer_views(TsWindow *window)
{
    GtkWidget *button = gtk_widget_get_first_child(GTK_WIDGET(window->view_buttons));
    const TsShape *shape = ts_session_shape(window->session);
    guint64 offered = 0;

    for (TsView view = 0; view < TS_N_VIEWS; view++)
        offered |= (guint64)ts_view_applies(view, shape) << view;
    if (offered == window->offered_views)
        return;
    window->offered_views = offered;

    g_autoptr(GMenu) menu = g_menu_new();
    for (TsView view = 0; view < TS_N_VIEWS; view++) {
        const TsViewInfo *info = ts_view_info(view);
        g_autofree char *action = g_strconcat("win.view::", info->name, NULL);
        if (info->short_title) {
            gtk_widget_set_visible(button, ts_view_applies(view, shape));
            button = gtk_widget_get_next_sibling(button);
        } else if (ts_view_applies(view, shape)) {
            g_menu_append(menu, _(info->title), action);
        }
    }
    gtk_menu_button_popdown(window->more_button);
    gtk_menu_button_set_menu_model(window->more_button, G_MENU_MODEL(menu));
}

static void update_view_buttons(TsWindow *window)
{
    TsView view = window->session->style.view;
    bool in_menu = !ts_view_info(view)->short_title;
    const char *label = in_menu ? _(ts_view_info(view)->title) : _("More");

    if (g_strcmp0(label, gtk_label_get_label(window->more_label)) == 0)
        return;
    gtk_label_set_label(window->more_label, label);
    ts_screen_reader_name(GTK_WIDGET(window->more_button), label);
    gtk_menu_button_set_has_frame(window->more_button, in_menu);
}

/* A problem with the settings is shown for as long as it lasts. */
static void update_bars(TsWindow *window)
{
    const TsSession *session = window->session;
    const char *problem = ts_session_outcome(session)->problem;

    if (problem && g_strcmp0(problem, window->shown_problem) != 0) {
        g_autofree char *message = g_strdup_printf("%s: %s", session->origin->title, problem);
        ts_window_show_error(window, message);
        window->shown_problem = g_strdup(problem);
    } else if (!problem && window->shown_problem && !ts_pipeline_computing(session->pipeline)) {
        g_clear_pointer(&window->shown_problem, g_free);
        gtk_widget_hide(GTK_WIDGET(window->error_bar));
    }

    if (session->changed_on_disk) {
        g_autofree char *text =
            g_strdup_printf(_("%s has changed on disk."), session->origin->title);
        gtk_label_set_label(window->reload_label, text);
    }
    gtk_widget_set_visible(GTK_WIDGET(window->reload_bar), session->changed_on_disk);
}

/* What is being worked on, or NULL. */
static const char *current_work(const TsWindow *window, double *progress)
{
    const TsSession *session = window->session;

    if (session->reading) {
        *progress = ts_worker_progress(session->reader);
        return _("Reading…");
    }
    if (ts_worker_busy(window->exporter)) {
        *progress = ts_worker_progress(window->exporter);
        return _("Exporting…");
    }
    *progress = ts_pipeline_progress(session->pipeline);
    return ts_pipeline_computing(session->pipeline) && !ts_session_outcome(session)->cancelled
               ? _("Computing…")
               : NULL;
}

static void show_progress(TsWindow *window, const char *text, bool working)
{
    gtk_label_set_label(window->progress_label, text);
    gtk_widget_set_visible(GTK_WIDGET(window->progress_bar), working);
    gtk_widget_set_visible(window->cancel_button, working);
    gtk_widget_set_visible(window->resume_button, !working);
    gtk_widget_show(window->progress_box);
}

static gboolean tick_progress(void *data)
{
    TsWindow *window = data;
    double progress;
    const char *work = current_work(window, &progress);

    if (work)
        show_progress(window, work, true);
    /* It never pulses: a pulsing bar keeps the frame clock running even when it is hidden. */
    gtk_progress_bar_set_fraction(window->progress_bar, progress);
    return G_SOURCE_CONTINUE;
}

static void update_progress(TsWindow *window)
{
    const TsOutcome *outcome = ts_session_outcome(window->session);
    double progress;
    bool working = current_work(window, &progress) != NULL;
    /* While a drag keeps finished pictures coming, nothing is slow. */
    bool advanced = outcome->figure && outcome->figure != window->timed_figure &&
                    !ts_figure_info(outcome->figure)->is_preview;

    window->timed_figure = outcome->figure;
    if (!working || advanced) {
        g_clear_handle_id(&window->progress_timer, g_source_remove);
        if (outcome->cancelled)
            show_progress(window, _("Cancelled. The picture is not up to date."), false);
        else
            gtk_widget_hide(window->progress_box);
    }
    if (working && !window->progress_timer) {
        gtk_widget_hide(window->progress_box);
        window->progress_timer = g_timeout_add(PROGRESS_INTERVAL_MS, tick_progress, window);
    }
}

void ts_window_update_status(TsWindow *window)
{
    g_autofree char *summary = ts_readout_summary(window->session);

    gtk_label_set_label(window->summary_label, summary);
    gtk_widget_set_visible(window->blank_hint,
                           ts_session_outcome(window->session)->blank &&
                               !window->session->editor->document->base &&
                               window->session->editor->document->paths->len == 0);
    update_title(window);
    offer_views(window);
    update_view_buttons(window);
    update_bars(window);
    update_progress(window);
}

static const char *hint_for(const TsSession *session)
{
    if (ts_view_shows(session->style.view, TS_SHOWS_SOLID))
        return _("Drag to turn, scroll to zoom");
    if (!ts_view_shows(session->style.view, TS_SHOWS_MAP))
        return "";
    if (session->tools.tool != TS_TOOL_PAN)
        return _("With the keyboard: arrows move the pointer, Space presses and releases");
    if (ts_session_shows_objects(session))
        return _("Click an object to find its row, drag to pan, scroll to zoom");
    if (ts_style_allows_probe(&session->style))
        return session->style.has_probe
                   ? _("The probe is pinned: move τ to see its weights change, or press Esc")
                   : _("Point to probe, click to pin, drag to pan, scroll to zoom");
    return _("Point to read the fields, drag to pan, scroll to zoom");
}

void ts_window_update_probe(TsWindow *window)
{
    g_autofree char *probe = ts_canvas_probe(window->canvas);

    gtk_label_set_label(window->probe_label, probe ? probe : hint_for(window->session));
    if (probe)
        gtk_widget_remove_css_class(GTK_WIDGET(window->probe_label), "dim-label");
    else
        gtk_widget_add_css_class(GTK_WIDGET(window->probe_label), "dim-label");
}
