#include "app/widgets/sidebar.h"

#include <math.h>

#include "app/controls/controls.h"
#include "app/model/readout.h"
#include "app/widgets/edit-panel.h"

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
    TsEditPanel *edit_panel;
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

static void refresh(TsSidebar *sidebar)
{
    int needed = ts_session_outcome(sidebar->session)->bits_needed;

    if (sidebar->session->tools.tool != sidebar->shown_tool &&
        ts_tool_info(sidebar->session->tools.tool)->hint)
        scroll_to_top(sidebar);
    sidebar->shown_tool = sidebar->session->tools.tool;
    for (guint i = 0; i < sidebar->forms->len; i++)
        ts_form_refresh(g_ptr_array_index(sidebar->forms, i));
    if (needed != sidebar->marked_bits)
        mark_precisions(sidebar, needed);
    set_css_class(sidebar->precision, "unmarked", needed == 0);
    set_css_class(sidebar->precision, "automatic", !sidebar->session->settings.precision);
}

static void control_changed(void *session)
{
    ts_session_changed(session);
}

static void mark_decades(GtkScale *slider)
{
    for (int decade = (int)round(log10(TS_MIN_TAU_CELLS)); decade <= round(log10(TS_MAX_TAU_CELLS));
         decade++) {
        g_autofree char *label =
            decade % 2 == 0 && abs(decade) <= 2 ? ts_readout_value(pow(10, decade), 3) : NULL;
        gtk_scale_add_mark(slider, decade, GTK_POS_BOTTOM, label);
    }
}

static TsForm *add_form(TsSidebar *sidebar, const TsSection *section)
{
    TsForm *form =
        ts_form_new(_(section->title), section->controls, sidebar->session, control_changed);
    g_autofree char *name = g_strconcat(section->name, "-section", NULL);

    gtk_widget_set_name(GTK_WIDGET(form), name);

    gtk_box_append(sidebar->sections, GTK_WIDGET(form));
    g_ptr_array_add(sidebar->forms, form);
    return form;
}

static void *find_control(TsSidebar *sidebar, const char *name)
{
    GtkWidget *found = NULL;

    for (guint i = 0; i < sidebar->forms->len && !found; i++)
        found = ts_form_widget(g_ptr_array_index(sidebar->forms, i), name);
    return found;
}

char **ts_sidebar_folded(TsSidebar *sidebar)
{
    g_autoptr(GStrvBuilder) names = g_strv_builder_new();

    for (guint i = 0; i < sidebar->forms->len; i++)
        if (ts_form_is_folded(g_ptr_array_index(sidebar->forms, i)))
            g_strv_builder_add(names, ts_sections[i].name);
    return g_strv_builder_end(names);
}

void ts_sidebar_set_session(TsSidebar *sidebar, TsSession *session, const char *const *folded)
{
    sidebar->session = g_object_ref(session);
    ts_edit_panel_set_session(sidebar->edit_panel, session);
    for (const TsSection *section = ts_sections; section->name; section++) {
        TsForm *form = add_form(sidebar, section);
        /* τ is always at hand. */
        if (section != ts_sections)
            ts_form_make_foldable(form);
        ts_form_fold(form, g_strv_contains(folded, section->name));
    }
    sidebar->tau = find_control(sidebar, "tau");
    sidebar->precision = find_control(sidebar, "precision");
    mark_decades(GTK_SCALE(sidebar->tau));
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
    g_type_ensure(TS_TYPE_EDIT_PANEL);
    gtk_widget_class_set_css_name(widget_class, "sidebar");
    gtk_widget_class_set_template_from_resource(widget_class, "/org/tauscope/Tauscope/sidebar.ui");
    gtk_widget_class_bind_template_child(widget_class, TsSidebar, scroller);
    gtk_widget_class_bind_template_child(widget_class, TsSidebar, sections);
    gtk_widget_class_bind_template_child(widget_class, TsSidebar, edit_panel);
}

static void ts_sidebar_init(TsSidebar *sidebar)
{
    sidebar->forms = g_ptr_array_new();
    gtk_widget_init_template(GTK_WIDGET(sidebar));
}
