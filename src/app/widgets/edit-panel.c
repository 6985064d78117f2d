#include "app/widgets/edit-panel.h"

#include "app/edit/tool-text.h"

struct _TsEditPanel {
    GtkBox parent;
    TsSession *session;

    GtkWidget *edit_buttons, *smooth_row, *convert_button, *open_button, *close_button;
    GtkLabel *tool_title, *tool_hint;
    GtkSwitch *smooth_switch;

    GtkWidget *text_box;
    GtkEditable *text_entry;
    GtkFontChooser *font_button;
    GtkLabel *text_problem;
    bool typed;    /* the entry's text is in the drawing */
    bool awaiting; /* the text tool is in use, and no button is down */
    guint focus_idle;
};

G_DEFINE_FINAL_TYPE(TsEditPanel, ts_edit_panel, GTK_TYPE_BOX)

static void type_text(TsEditPanel *panel)
{
    TsSession *session = panel->session;
    g_autoptr(GError) error = NULL;

    if (!session || session->tools.tool != TS_TOOL_TEXT)
        return;
    g_autofree char *font = gtk_font_chooser_get_font(panel->font_button);
    ts_session_hold_frame(session);
    ts_tools_type(&session->tools, gtk_editable_get_text(panel->text_entry), font, &error);
    panel->typed = ts_tools_typing(&session->tools);
    gtk_label_set_text(panel->text_problem, error ? error->message : "");
    gtk_widget_set_visible(GTK_WIDGET(panel->text_problem), error != NULL);
    ts_session_changed(session);
}

static void end_text(TsEditPanel *panel)
{
    gtk_widget_activate_action(GTK_WIDGET(panel), "win.tool", "s",
                               ts_tool_info(TS_TOOL_SELECT)->name);
}

static void focus_text(void *data)
{
    TsEditPanel *panel = data;

    panel->focus_idle = 0;
    if (gtk_widget_get_mapped(GTK_WIDGET(panel->text_entry)))
        gtk_entry_grab_focus_without_selecting(GTK_ENTRY(panel->text_entry));
}

/* Choosing the tool, and clicking with it, both give the canvas the keyboard first. */
static void queue_focus_text(TsEditPanel *panel)
{
    if (!panel->focus_idle)
        panel->focus_idle = g_timeout_add_once(0, focus_text, panel);
}

static void font_chosen(TsEditPanel *panel)
{
    type_text(panel);
    queue_focus_text(panel);
}

static void refresh_text(TsEditPanel *panel)
{
    const TsTools *tools = &panel->session->tools;
    bool shown = tools->tool == TS_TOOL_TEXT, awaiting = shown && !tools->pressed;

    gtk_widget_set_visible(panel->text_box, shown);
    if (awaiting && !panel->awaiting)
        queue_focus_text(panel);
    panel->awaiting = awaiting;
    if ((panel->typed || !awaiting) && !ts_tools_typing(tools) &&
        *gtk_editable_get_text(panel->text_entry)) {
        panel->typed = false;
        g_signal_handlers_block_by_func(panel->text_entry, type_text, panel);
        gtk_editable_set_text(panel->text_entry, "");
        g_signal_handlers_unblock_by_func(panel->text_entry, type_text, panel);
        gtk_widget_hide(GTK_WIDGET(panel->text_problem));
    }
}

static void refresh(TsEditPanel *panel)
{
    const TsSession *session = panel->session;
    const TsToolInfo *tool = ts_tool_info(session->tools.tool);
    bool is_closed = ts_editor_can(session->editor, TS_EDIT_OPEN);
    GtkRoot *root = gtk_widget_get_root(GTK_WIDGET(panel));
    GtkWidget *focus = root ? gtk_root_get_focus(root) : NULL;

    /* GTK 4.8 leaks the first of two widgets that are hidden around the focus in one frame. */
    if (!tool->hint && focus && gtk_widget_is_ancestor(focus, GTK_WIDGET(panel)))
        gtk_root_set_focus(root, NULL);
    gtk_widget_set_visible(GTK_WIDGET(panel), tool->hint != NULL);
    if (tool->hint) {
        bool walls = tool->draws_curves && ts_tools_draw_walls(&session->tools);
        g_autofree char *title = g_strdup_printf(walls ? _("%s: Walls") : "%s", _(tool->title));
        gtk_label_set_label(panel->tool_title, title);
        gtk_label_set_label(panel->tool_hint, _(tool->hint));
    }
    gtk_widget_set_visible(panel->edit_buttons, tool->edits && session->tools.tool != TS_TOOL_TEXT);
    refresh_text(panel);
    gtk_widget_set_visible(panel->smooth_row, session->tools.tool == TS_TOOL_PEN);
    gtk_widget_set_visible(panel->convert_button, session->tools.tool == TS_TOOL_SELECT &&
                                                      session->editor->document->base);
    gtk_widget_set_visible(panel->open_button, is_closed);
    gtk_widget_set_visible(panel->close_button, !is_closed);
}

static void smooth_toggled(TsEditPanel *panel)
{
    panel->session->tools.smooth_pen = gtk_switch_get_active(panel->smooth_switch);
}

void ts_edit_panel_set_session(TsEditPanel *panel, TsSession *session)
{
    panel->session = g_object_ref(session);
    g_signal_connect_object(session, "changed", G_CALLBACK(refresh), panel, G_CONNECT_SWAPPED);
    refresh(panel);
}

static void ts_edit_panel_dispose(GObject *object)
{
    TsEditPanel *panel = TS_EDIT_PANEL(object);

    g_clear_handle_id(&panel->focus_idle, g_source_remove);
    if (panel->session)
        g_signal_handlers_disconnect_by_data(panel->session, panel);
    g_clear_object(&panel->session);
    G_OBJECT_CLASS(ts_edit_panel_parent_class)->dispose(object);
}

#define BIND(member) gtk_widget_class_bind_template_child(widget_class, TsEditPanel, member)

static void ts_edit_panel_class_init(TsEditPanelClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);

    G_OBJECT_CLASS(class)->dispose = ts_edit_panel_dispose;
    gtk_widget_class_set_template_from_resource(widget_class,
                                                "/org/tauscope/Tauscope/edit-panel.ui");
    BIND(tool_title);
    BIND(tool_hint);
    BIND(edit_buttons);
    BIND(smooth_row);
    BIND(smooth_switch);
    BIND(convert_button);
    BIND(open_button);
    BIND(close_button);
    BIND(text_box);
    BIND(text_entry);
    BIND(font_button);
    BIND(text_problem);
    gtk_widget_class_bind_template_callback(widget_class, type_text);
    gtk_widget_class_bind_template_callback(widget_class, end_text);
    gtk_widget_class_bind_template_callback(widget_class, font_chosen);
    gtk_widget_class_bind_template_callback(widget_class, smooth_toggled);
}

static void ts_edit_panel_init(TsEditPanel *panel)
{
    gtk_widget_init_template(GTK_WIDGET(panel));
}
