#include "app/controls/form.h"

#include "app/controls/row.h"
#include "app/controls/screen-reader.h"

#define LINE_SPACING 4

struct _TsForm {
    GtkBox parent;
    TsRowOwner owner;
    GPtrArray *rows;
    GtkWidget *title, *lines, *arrow;
};

G_DEFINE_FINAL_TYPE(TsForm, ts_form, GTK_TYPE_BOX)

static void add_row(TsForm *form, const TsControl *control)
{
    TsRow *row = ts_row_new(&form->owner, control);

    if (!control->beside)
        gtk_box_append(GTK_BOX(form->lines), gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 6));
    GtkWidget *line = gtk_widget_get_last_child(form->lines);
    if (row->label)
        gtk_box_append(GTK_BOX(line), row->label);
    gtk_box_append(GTK_BOX(line), row->widget);
    if (control->tooltip)
        gtk_widget_set_tooltip_text(control->beside ? row->widget : line, _(control->tooltip));
    g_ptr_array_add(form->rows, row);
}

static void add_options(TsForm *form, const TsControl *place)
{
    const TsOptionBinding *binding = place->binding;

    for (const TsOption *option = binding->table->rows; option->name; option++) {
        bool belongs = place->kind == TS_CONTROL_OPTION
                           ? g_str_equal(option->name, place->name)
                           : option->label && (!binding->includes || binding->includes(option));
        if (belongs) {
            TsControl control = ts_control_for_option(binding, option);
            control.shown = place->shown;
            add_row(form, &control);
        }
    }
}

static void ts_form_dispose(GObject *object)
{
    /* Widgets that lose the focus on their way out must set nothing. */
    TS_FORM(object)->owner.refreshing = true;
    G_OBJECT_CLASS(ts_form_parent_class)->dispose(object);
}

static void ts_form_finalize(GObject *object)
{
    g_ptr_array_unref(TS_FORM(object)->rows);
    G_OBJECT_CLASS(ts_form_parent_class)->finalize(object);
}

static void ts_form_class_init(TsFormClass *class)
{
    G_OBJECT_CLASS(class)->dispose = ts_form_dispose;
    G_OBJECT_CLASS(class)->finalize = ts_form_finalize;
    gtk_widget_class_set_css_name(GTK_WIDGET_CLASS(class), "form");
}

static void ts_form_init(TsForm *form)
{
    form->rows = g_ptr_array_new_with_free_func(g_free);
    form->lines = gtk_box_new(GTK_ORIENTATION_VERTICAL, LINE_SPACING);
    gtk_widget_add_css_class(form->lines, "lines");
    gtk_orientable_set_orientation(GTK_ORIENTABLE(form), GTK_ORIENTATION_VERTICAL);
    gtk_box_set_spacing(GTK_BOX(form), LINE_SPACING);
    gtk_box_append(GTK_BOX(form), form->lines);
}

TsForm *ts_form_new(const char *title, const TsControl *controls, void *model,
                    void (*changed)(void *model))
{
    TsForm *form = g_object_new(TS_TYPE_FORM, NULL);

    form->owner = (TsRowOwner){.model = model, .changed = changed, .refreshing = true};
    if (title) {
        form->title = g_object_new(GTK_TYPE_LABEL, "label", title, "xalign", 0.0, "hexpand", TRUE,
                                   "css-classes", (const char *[]){"heading", NULL}, NULL);
        gtk_box_prepend(GTK_BOX(form), form->title);
        gtk_accessible_update_property(GTK_ACCESSIBLE(form), GTK_ACCESSIBLE_PROPERTY_LABEL, title,
                                       -1);
    }
    for (; controls->name; controls++) {
        if (controls->binding)
            add_options(form, controls);
        else
            add_row(form, controls);
    }
    form->owner.refreshing = false;
    ts_form_refresh(form);
    return form;
}

bool ts_form_is_folded(TsForm *form)
{
    return !gtk_widget_get_visible(form->lines);
}

void ts_form_fold(TsForm *form, bool folded)
{
    if (!form->arrow)
        return;
    gtk_widget_set_visible(form->lines, !folded);
    gtk_image_set_from_icon_name(GTK_IMAGE(form->arrow),
                                 folded ? "pan-end-symbolic" : "pan-down-symbolic");
    gtk_accessible_update_state(GTK_ACCESSIBLE(gtk_widget_get_first_child(GTK_WIDGET(form))),
                                GTK_ACCESSIBLE_STATE_EXPANDED, !folded, -1);
}

static void title_clicked(TsForm *form)
{
    ts_form_fold(form, !ts_form_is_folded(form));
}

void ts_form_make_foldable(TsForm *form)
{
    g_autoptr(GtkWidget) title = g_object_ref(form->title);
    GtkWidget *box = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 0);
    GtkWidget *button = g_object_new(GTK_TYPE_BUTTON, "child", box, "css-classes",
                                     (const char *[]){"flat", "fold", NULL}, NULL);

    form->arrow = gtk_image_new();
    gtk_box_remove(GTK_BOX(form), title);
    gtk_box_append(GTK_BOX(box), title);
    gtk_box_append(GTK_BOX(box), form->arrow);
    gtk_box_prepend(GTK_BOX(form), button);
    ts_screen_reader_name(button, gtk_label_get_text(GTK_LABEL(title)));
    g_signal_connect_swapped(button, "clicked", G_CALLBACK(title_clicked), form);
    ts_form_fold(form, false);
}

void ts_form_refresh(TsForm *form)
{
    bool any = false, was_refreshing = form->owner.refreshing;

    form->owner.refreshing = true;
    for (guint i = 0; i < form->rows->len; i++)
        any |= ts_row_refresh(g_ptr_array_index(form->rows, i));
    gtk_widget_set_visible(GTK_WIDGET(form), any);
    form->owner.refreshing = was_refreshing;
}

void ts_form_commit(TsForm *form)
{
    for (guint i = 0; i < form->rows->len; i++)
        ts_row_commit(g_ptr_array_index(form->rows, i));
}

GtkWidget *ts_form_widget(TsForm *form, const char *name)
{
    for (guint i = 0; i < form->rows->len; i++) {
        TsRow *row = g_ptr_array_index(form->rows, i);
        if (g_str_equal(row->control.name, name))
            return row->widget;
    }
    return NULL;
}
