#include "app/widgets/edit-panel.h"

struct _TsEditPanel {
    GtkBox parent;
    TsSession *session;

    GtkWidget *edit_buttons, *smooth_row, *convert_button, *open_button, *close_button;
    GtkLabel *tool_title, *tool_hint;
    GtkSwitch *smooth_switch;
};

G_DEFINE_FINAL_TYPE(TsEditPanel, ts_edit_panel, GTK_TYPE_BOX)

static void refresh(TsEditPanel *panel)
{
    const TsSession *session = panel->session;
    const TsToolInfo *tool = ts_tool_info(session->tools.tool);
    bool is_closed = ts_editor_can(session->editor, TS_EDIT_OPEN);

    gtk_widget_set_visible(GTK_WIDGET(panel), tool->hint != NULL);
    if (tool->hint) {
        gtk_label_set_label(panel->tool_title, _(tool->title));
        gtk_label_set_label(panel->tool_hint, _(tool->hint));
    }
    gtk_widget_set_visible(panel->edit_buttons, tool->edits);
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

static void ts_edit_panel_finalize(GObject *object)
{
    g_clear_object(&TS_EDIT_PANEL(object)->session);
    G_OBJECT_CLASS(ts_edit_panel_parent_class)->finalize(object);
}

#define BIND(member) gtk_widget_class_bind_template_child(widget_class, TsEditPanel, member)

static void ts_edit_panel_class_init(TsEditPanelClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);

    G_OBJECT_CLASS(class)->finalize = ts_edit_panel_finalize;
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
    gtk_widget_class_bind_template_callback(widget_class, smooth_toggled);
}

static void ts_edit_panel_init(TsEditPanel *panel)
{
    gtk_widget_init_template(GTK_WIDGET(panel));
}
