#include "app/controls/sidebar.h"

#include <math.h>

#include "app/controls/controls.h"

struct _TsSidebar {
    AdwBin parent;
    TsSession *session;
    GPtrArray *forms;
    GtkWidget *tau;
    GtkScale *precision;
    int marked_bits;
    TsTool shown_tool;

    GtkScrolledWindow *scroller;
    GtkBox *sections;
    GtkWidget *tool_section, *edit_buttons, *smooth_row, *convert_button;
    GtkLabel *tool_title, *tool_hint;
    GtkSwitch *smooth_switch;
    GtkWidget *open_button, *close_button;
};

G_DEFINE_FINAL_TYPE(TsSidebar, ts_sidebar, ADW_TYPE_BIN)

static void mark_precisions(TsSidebar *sidebar, int needed)
{
    sidebar->marked_bits = needed;
    gtk_scale_clear_marks(sidebar->precision);
    for (const int *bits = ts_marked_precisions; *bits; bits++) {
        g_autofree char *label = g_strdup_printf("%d", *bits);
        gtk_scale_add_mark(sidebar->precision, log10(*bits), GTK_POS_BOTTOM, label);
    }
    /* There is always a mark above, so that the slider keeps its height. */
    gtk_scale_add_mark(sidebar->precision, log10(CLAMP(needed, TS_MIN_PRECISION, TS_MAX_PRECISION)),
                       GTK_POS_TOP, NULL);
}

static void set_css_class(void *widget, const char *name, bool wanted)
{
    if (wanted)
        gtk_widget_add_css_class(widget, name);
    else
        gtk_widget_remove_css_class(widget, name);
}

static void scroll_to_top(TsSidebar *sidebar)
{
    gtk_adjustment_set_value(gtk_scrolled_window_get_vadjustment(sidebar->scroller), 0);
}

static void refresh_tool(TsSidebar *sidebar)
{
    const TsSession *session = sidebar->session;
    const TsToolInfo *tool = ts_tool_info(session->tools.tool);
    bool is_closed = ts_editor_can(session->editor, TS_EDIT_OPEN);

    gtk_widget_set_visible(sidebar->tool_section, tool->hint != NULL);
    if (tool->hint && session->tools.tool != sidebar->shown_tool) {
        gtk_label_set_label(sidebar->tool_title, _(tool->title));
        gtk_label_set_label(sidebar->tool_hint, _(tool->hint));
        scroll_to_top(sidebar);
    }
    sidebar->shown_tool = session->tools.tool;
    gtk_widget_set_visible(sidebar->edit_buttons, tool->edits);
    gtk_widget_set_visible(sidebar->smooth_row, session->tools.tool == TS_TOOL_PEN);
    gtk_widget_set_visible(sidebar->convert_button, session->tools.tool == TS_TOOL_SELECT &&
                                                        session->editor->document->base);
    gtk_widget_set_visible(sidebar->open_button, is_closed);
    gtk_widget_set_visible(sidebar->close_button, !is_closed);
}

static void refresh(TsSidebar *sidebar)
{
    int needed = ts_session_outcome(sidebar->session)->bits_needed;

    refresh_tool(sidebar);
    for (guint i = 0; i < sidebar->forms->len; i++)
        ts_form_refresh(g_ptr_array_index(sidebar->forms, i));
    if (needed != sidebar->marked_bits)
        mark_precisions(sidebar, needed);
    set_css_class(sidebar->precision, "unmarked", needed == 0);
    set_css_class(sidebar->precision, "automatic", !sidebar->session->settings.precision);
}

static void smooth_toggled(TsSidebar *sidebar)
{
    sidebar->session->tools.smooth_pen = gtk_switch_get_active(sidebar->smooth_switch);
}

static void control_changed(void *session)
{
    ts_session_changed(session);
}

static TsForm *add_form(TsSidebar *sidebar, const char *title, const TsControl *controls)
{
    TsForm *form = ts_form_new(title, controls, sidebar->session, control_changed);

    gtk_box_append(sidebar->sections, GTK_WIDGET(form));
    g_ptr_array_add(sidebar->forms, form);
    return form;
}

void ts_sidebar_set_session(TsSidebar *sidebar, TsSession *session)
{
    sidebar->session = g_object_ref(session);
    sidebar->tau = ts_form_widget(add_form(sidebar, _("Smoothing"), ts_smoothing_controls), "tau");
    add_form(sidebar, _("View"), ts_view_controls);
    add_form(sidebar, _("Slice"), ts_slice_controls);
    add_form(sidebar, _("Isosurface"), ts_surface_controls);
    sidebar->precision = GTK_SCALE(
        ts_form_widget(add_form(sidebar, _("Precision"), ts_precision_controls), "precision"));
    add_form(sidebar, _("Input"), ts_input_controls);
    add_form(sidebar, _("Grid"), ts_grid_controls);
    add_form(sidebar, _("Display"), ts_display_controls);
    add_form(sidebar, _("Pixel Size"), ts_pixel_controls);
    mark_precisions(sidebar, 0);
    g_signal_connect_object(session, "changed", G_CALLBACK(refresh), sidebar, G_CONNECT_SWAPPED);
    g_signal_connect_object(session, "opened", G_CALLBACK(scroll_to_top), sidebar,
                            G_CONNECT_SWAPPED);
    refresh(sidebar);
}

void ts_sidebar_focus_tau(TsSidebar *sidebar)
{
    gtk_widget_grab_focus(sidebar->tau);
}

void ts_sidebar_commit(TsSidebar *sidebar)
{
    for (guint i = 0; i < sidebar->forms->len; i++)
        ts_form_commit(g_ptr_array_index(sidebar->forms, i));
}

static void ts_sidebar_dispose(GObject *object)
{
    TsSidebar *sidebar = TS_SIDEBAR(object);

    if (sidebar->session)
        g_signal_handlers_disconnect_by_data(sidebar->session, sidebar);
    G_OBJECT_CLASS(ts_sidebar_parent_class)->dispose(object);
}

static void ts_sidebar_finalize(GObject *object)
{
    g_clear_object(&TS_SIDEBAR(object)->session);
    g_ptr_array_unref(TS_SIDEBAR(object)->forms);
    G_OBJECT_CLASS(ts_sidebar_parent_class)->finalize(object);
}

static void ts_sidebar_class_init(TsSidebarClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);

    G_OBJECT_CLASS(class)->dispose = ts_sidebar_dispose;
    G_OBJECT_CLASS(class)->finalize = ts_sidebar_finalize;
    gtk_widget_class_set_css_name(widget_class, "sidebar");
    gtk_widget_class_set_template_from_resource(widget_class, "/org/tauscope/Tauscope/sidebar.ui");
    gtk_widget_class_bind_template_child(widget_class, TsSidebar, scroller);
    gtk_widget_class_bind_template_child(widget_class, TsSidebar, sections);
    gtk_widget_class_bind_template_child(widget_class, TsSidebar, tool_section);
    gtk_widget_class_bind_template_child(widget_class, TsSidebar, tool_title);
    gtk_widget_class_bind_template_child(widget_class, TsSidebar, tool_hint);
    gtk_widget_class_bind_template_child(widget_class, TsSidebar, edit_buttons);
    gtk_widget_class_bind_template_child(widget_class, TsSidebar, smooth_row);
    gtk_widget_class_bind_template_child(widget_class, TsSidebar, smooth_switch);
    gtk_widget_class_bind_template_child(widget_class, TsSidebar, convert_button);
    gtk_widget_class_bind_template_child(widget_class, TsSidebar, open_button);
    gtk_widget_class_bind_template_child(widget_class, TsSidebar, close_button);
    gtk_widget_class_bind_template_callback(widget_class, smooth_toggled);
}

static void ts_sidebar_init(TsSidebar *sidebar)
{
    sidebar->forms = g_ptr_array_new();
    gtk_widget_init_template(GTK_WIDGET(sidebar));
}
