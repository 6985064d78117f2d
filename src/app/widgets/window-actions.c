/* The window's actions, their keys, and when each is available. */
#include "app/controls/screen-reader.h"
#include "app/pipeline/document-scene.h"
#include "app/widgets/window-private.h"

#define ZOOM_STEP 1.5

static void start_drawing(TsWindow *window)
{
    ts_session_new_drawing(window->session);
}

static void new_drawing(TsWindow *window)
{
    ts_window_after_asking(window, start_drawing);
}

static void save(TsWindow *window)
{
    ts_window_save(window, false);
}

static void save_as(TsWindow *window)
{
    ts_window_save(window, true);
}

static void convert(TsWindow *window)
{
    ts_session_convert(window->session);
}

static void zoom_in(TsWindow *window)
{
    ts_navigator_zoom(ts_canvas_navigator(window->canvas), ZOOM_STEP, false);
}

static void zoom_out(TsWindow *window)
{
    ts_navigator_zoom(ts_canvas_navigator(window->canvas), 1 / ZOOM_STEP, false);
}

static void zoom_fit(TsWindow *window)
{
    ts_style_reset_camera(&window->session->style);
    ts_session_changed(window->session);
}

/* In the order that the progress bar shows them. */
static void cancel(TsWindow *window)
{
    if (window->session->reading && window->session->opening == 0)
        ts_session_new_drawing(window->session);
    else if (window->session->reading)
        ts_session_cancel_reading(window->session);
    else if (ts_worker_busy(window->exporter))
        ts_worker_cancel(window->exporter);
    else
        ts_pipeline_cancel(window->session->pipeline);
    ts_session_changed(window->session);
}

static void resume(TsWindow *window)
{
    ts_pipeline_resume(window->session->pipeline);
    ts_session_changed(window->session);
}

/* Escape ends the nearest thing that there is to end, but an export takes its Cancel button. */
static void escape(TsWindow *window)
{
    const TsTools *tools = &window->session->tools;
    bool drawing = tools->pressed || tools->extending;

    if (!drawing && gtk_widget_get_visible(window->progress_box) && window->progress_timer &&
        !ts_worker_busy(window->exporter))
        cancel(window);
    else if (!drawing && gtk_widget_get_visible(GTK_WIDGET(window->error_bar)))
        gtk_widget_hide(GTK_WIDGET(window->error_bar));
    else
        ts_navigator_escape(ts_canvas_navigator(window->canvas));
    gtk_widget_grab_focus(GTK_WIDGET(window->canvas));
}

static void toggle_gallery(TsWindow *window)
{
    bool showing = !gtk_widget_get_visible(window->gallery_bar);

    gtk_widget_set_visible(window->gallery_bar, showing);
    gtk_widget_grab_focus(showing ? gtk_widget_get_first_child(GTK_WIDGET(window->gallery))
                                  : GTK_WIDGET(window->canvas));
    ts_session_changed(window->session);
}

static void focus_tau(TsWindow *window)
{
    ts_sidebar_focus_tau(window->sidebar);
}

static void play(TsWindow *window)
{
    ts_player_set_playing(window->session->player, !ts_player_is_playing(window->session->player));
    ts_session_changed(window->session);
}

static void speed_chosen(TsWindow *window, const char *path)
{
    ts_session_set_speed(window->session, path);
}

static void choose_speed(TsWindow *window)
{
    ts_window_choose_file(window, _("Open a Speed"), NULL, speed_chosen);
}

static void close_window(TsWindow *window)
{
    gtk_window_close(GTK_WINDOW(window));
}

static bool has_shape(const TsSession *session)
{
    return !ts_document_is_blank(session->editor->document);
}

static bool has_file(const TsSession *session)
{
    return session->origin->kind == TS_ORIGIN_FILE;
}

static bool has_selection(const TsSession *session)
{
    return ts_tool_info(session->tools.tool)->edits && session->editor->selection.path >= 0 &&
           !session->editor->before;
}

static bool can_save(const TsSession *session)
{
    return has_shape(session) || session->is_document;
}

static bool can_convert(const TsSession *session)
{
    return session->editor->document->base && ts_session_dim(session) == 2;
}

static bool can_zoom(const TsSession *session)
{
    return ts_view_shows(session->style.view, TS_SHOWS_MAP | TS_SHOWS_SOLID);
}

typedef struct {
    const char *name, *keys;
    TsWindowStep run;
    bool (*enabled)(const TsSession *session);
} Command;

static const Command commands[] = {
    {"new", "<Control>n", new_drawing, NULL},
    {"open", "<Control>o", ts_window_choose_input, NULL},
    {"cut", "<Control>x", ts_window_cut, has_selection},
    {"copy", "<Control>c", ts_window_copy, has_selection},
    {"paste", "<Control>v", ts_window_paste, NULL},
    {"reload", "<Control>r", ts_window_reload, has_file},
    {"save", "<Control>s", save, can_save},
    {"save-as", "<Control><Shift>s", save_as, can_save},
    {"export", "<Control>e", ts_window_choose_export, has_shape},
    {"copy-command", "<Control><Shift>c", ts_window_copy_command, has_shape},
    {"convert", "<Control>t", convert, can_convert},
    {"zoom-in", "<Control>plus|<Control>equal|plus|equal|KP_Add", zoom_in, can_zoom},
    {"zoom-out", "<Control>minus|minus|KP_Subtract", zoom_out, can_zoom},
    {"zoom-fit", "<Control>0|0", zoom_fit, can_zoom},
    {"gallery", "<Control>g", toggle_gallery, NULL},
    {"focus-tau", "t", focus_tau, NULL},
    {"play", "<Control>space", play, has_shape},
    {"choose-speed", NULL, choose_speed, has_shape},
    {"cancel", NULL, cancel, NULL},
    {"resume", NULL, resume, NULL},
    {"escape", "Escape", escape, NULL},
    {"close", "<Control>w|<Control>q", close_window, NULL},
};

static void command_activated(GSimpleAction *action, GVariant *parameter G_GNUC_UNUSED, void *data)
{
    TsWindow *window = data;
    const char *name = g_action_get_name(G_ACTION(action));

    for (TsEdit i = 0; i < TS_N_EDITS; i++)
        if (g_str_equal(name, ts_edit_info(i)->name))
            ts_session_edit(window->session, i);
    for (size_t i = 0; i < G_N_ELEMENTS(commands); i++)
        if (g_str_equal(name, commands[i].name)) {
            ts_sidebar_commit(window->sidebar);
            commands[i].run(window);
        }
}

static void view_chosen(GSimpleAction *action G_GNUC_UNUSED, GVariant *name, void *data)
{
    TsSession *session = TS_WINDOW(data)->session;

    for (TsView view = 0; view < TS_N_VIEWS; view++)
        if (g_str_equal(ts_view_info(view)->name, g_variant_get_string(name, NULL)) &&
            ts_view_applies(view, ts_session_shape(session)))
            ts_session_set_view(session, view);
}

static void tool_chosen(GSimpleAction *action G_GNUC_UNUSED, GVariant *name, void *data)
{
    TsWindow *window = data;

    for (TsTool tool = 0; tool < TS_N_TOOLS; tool++)
        if (g_str_equal(ts_tool_info(tool)->name, g_variant_get_string(name, NULL)))
            ts_session_set_tool(window->session, tool);
    gtk_widget_grab_focus(GTK_WIDGET(window->canvas));
}

static void sample_chosen(GSimpleAction *action G_GNUC_UNUSED, GVariant *name, void *data)
{
    g_autoptr(TsOrigin) origin = ts_origin_for_sample(g_variant_get_string(name, NULL));
    ts_window_open(data, origin);
}

static void recent_chosen(GSimpleAction *action G_GNUC_UNUSED, GVariant *path, void *data)
{
    g_autoptr(TsOrigin) origin = ts_origin_for_file(g_variant_get_bytestring(path));
    ts_window_open(data, origin);
}

static void add_shortcut(GtkEventController *controller, const char *keys, const char *name,
                         const char *target)
{
    g_autofree char *action = g_strconcat("win.", name, NULL);
    g_auto(GStrv) alternatives = g_strsplit(keys ? keys : "", "|", -1);

    /* A menu shows the last shortcut added. */
    for (guint i = g_strv_length(alternatives); i > 0; i--) {
        GtkShortcut *shortcut = gtk_shortcut_new(
            gtk_shortcut_trigger_parse_string(alternatives[i - 1]), gtk_named_action_new(action));
        if (target)
            gtk_shortcut_set_arguments(shortcut, g_variant_new_string(target));
        gtk_shortcut_controller_add_shortcut(GTK_SHORTCUT_CONTROLLER(controller), shortcut);
    }
}

static void add_command(TsWindow *window, GtkEventController *controller, const char *name,
                        const char *keys)
{
    GActionEntry entry = {.name = name, .activate = command_activated};

    g_action_map_add_action_entries(G_ACTION_MAP(window), &entry, 1, window);
    add_shortcut(controller, keys, name, NULL);
}

static void add_tool_button(TsWindow *window, TsTool tool)
{
    const TsToolInfo *info = ts_tool_info(tool);
    g_autofree char *icon = g_strdup_printf("tool-%s-symbolic", info->name);
    g_autofree char *tooltip =
        g_strdup_printf("%s (%c)", _(info->title), g_ascii_toupper(*info->key));
    GtkWidget *button = g_object_new(GTK_TYPE_TOGGLE_BUTTON, "icon-name", icon, "tooltip-text",
                                     tooltip, "has-frame", FALSE, "name", info->name, NULL);

    gtk_actionable_set_action_target(GTK_ACTIONABLE(button), "s", info->name);
    gtk_actionable_set_action_name(GTK_ACTIONABLE(button), "win.tool");
    gtk_accessible_update_property(GTK_ACCESSIBLE(button), GTK_ACCESSIBLE_PROPERTY_LABEL,
                                   _(info->title), -1);
    gtk_box_append(window->tool_buttons, button);
}

static void add_view_button(TsWindow *window, const TsViewInfo *info)
{
    GtkWidget *button = g_object_new(GTK_TYPE_TOGGLE_BUTTON, "label", _(info->short_title),
                                     "tooltip-text", _(info->summary), "has-frame", FALSE, NULL);

    gtk_actionable_set_action_target(GTK_ACTIONABLE(button), "s", info->name);
    gtk_actionable_set_action_name(GTK_ACTIONABLE(button), "win.view");
    gtk_accessible_reset_relation(GTK_ACCESSIBLE(button), GTK_ACCESSIBLE_RELATION_LABELLED_BY);
    ts_screen_reader_name(button, _(info->title));
    gtk_box_append(window->view_buttons, button);
}

void ts_window_add_actions(TsWindow *window)
{
    static const GActionEntry entries[] = {
        {.name = "view", .activate = view_chosen, .parameter_type = "s", .state = "''"},
        {.name = "tool", .activate = tool_chosen, .parameter_type = "s", .state = "''"},
        {.name = "sample", .activate = sample_chosen, .parameter_type = "s"},
        {.name = "recent", .activate = recent_chosen, .parameter_type = "ay"},
    };
    /* Unlike the application's accelerators, these leave a text entry its own keys. */
    GtkEventController *controller = gtk_shortcut_controller_new();

    gtk_widget_add_controller(GTK_WIDGET(window), controller);
    g_action_map_add_action_entries(G_ACTION_MAP(window), entries, G_N_ELEMENTS(entries), window);
    for (size_t i = 0; i < G_N_ELEMENTS(commands); i++)
        add_command(window, controller, commands[i].name, commands[i].keys);
    for (TsEdit i = 0; i < TS_N_EDITS; i++)
        add_command(window, controller, ts_edit_info(i)->name, ts_edit_info(i)->keys);
    for (TsView view = 0; view < TS_N_VIEWS; view++) {
        add_shortcut(controller, ts_view_info(view)->key, "view", ts_view_info(view)->name);
        if (ts_view_info(view)->short_title)
            add_view_button(window, ts_view_info(view));
    }
    for (TsTool tool = 0; tool < TS_N_TOOLS; tool++) {
        add_shortcut(controller, ts_tool_info(tool)->key, "tool", ts_tool_info(tool)->name);
        add_tool_button(window, tool);
    }
}

static GSimpleAction *find_action(TsWindow *window, const char *name)
{
    return G_SIMPLE_ACTION(g_action_map_lookup_action(G_ACTION_MAP(window), name));
}

void ts_window_update_actions(TsWindow *window)
{
    const TsSession *session = window->session;
    GtkWidget *button = gtk_widget_get_first_child(GTK_WIDGET(window->tool_buttons));

    for (size_t i = 0; i < G_N_ELEMENTS(commands); i++)
        g_simple_action_set_enabled(find_action(window, commands[i].name),
                                    !commands[i].enabled || commands[i].enabled(session));
    /* The selection shows only with a drawing tool, and what cannot be seen is not edited. */
    for (TsEdit i = 0; i < TS_N_EDITS; i++)
        g_simple_action_set_enabled(
            find_action(window, ts_edit_info(i)->name),
            ts_editor_can(session->editor, i) &&
                (ts_edit_info(i)->always || ts_tool_info(session->tools.tool)->edits));
    g_simple_action_set_state(find_action(window, "view"),
                              g_variant_new_string(ts_view_info(session->style.view)->name));
    g_simple_action_set_state(find_action(window, "tool"),
                              g_variant_new_string(ts_tool_info(session->tools.tool)->name));
    for (TsTool tool = 0; button; tool++, button = gtk_widget_get_next_sibling(button)) {
        const TsToolInfo *info = ts_tool_info(tool);
        gtk_widget_set_sensitive(button, ts_session_allows_tool(session, tool));
        gtk_widget_set_visible(button,
                               !info->hidden || ts_view_shows(session->style.view, info->shows));
    }
}
