#include "app/controls/form.h"

#include <math.h>

#include "app/controls/screen-reader.h"
#include "app/model/readout.h"

#define SHOWN_DIGITS 4
#define ENTRY_CHARACTERS 9
#define SLIDER_DIGITS 3
#define STEPS_IN_A_PAGE 10

typedef struct {
    TsForm *form;
    const TsControl *control;
    GtkWidget *label, *widget;
    guint64 offered; /* a choice's values, as bits */
    bool typing;
} Row;

struct _TsForm {
    GtkBox parent;
    GPtrArray *rows;
    void *model;
    void (*changed)(void *model);
    bool refreshing;
};

G_DEFINE_FINAL_TYPE(TsForm, ts_form, GTK_TYPE_BOX)

static double get_value(const Row *row)
{
    const TsControl *control = row->control;
    const void *member = (const char *)row->form->model + control->offset;

    if (control->get)
        return control->get(row->form->model);
    if (control->member_type == TS_MEMBER_BOOL)
        return *(const bool *)member;
    return control->member_type == TS_MEMBER_INT ? *(const int *)member : *(const double *)member;
}

static void set_value(Row *row, double value)
{
    const TsControl *control = row->control;
    void *model = row->form->model, *member = (char *)model + control->offset;

    if (row->form->refreshing)
        return;
    if (control->set)
        control->set(model, value);
    else if (control->member_type == TS_MEMBER_BOOL)
        *(bool *)member = value != 0;
    else if (control->member_type == TS_MEMBER_INT)
        *(int *)member = (int)lround(value);
    else
        *(double *)member = value;
    row->form->changed(model);
}

typedef struct {
    double low, high, step;
} Range;

static Range get_range(const Row *row)
{
    Range range = {row->control->low, row->control->high, row->control->step};

    if (row->control->range)
        row->control->range(row->form->model, &range.low, &range.high, &range.step);
    return range;
}

static void switch_toggled(Row *row)
{
    set_value(row, gtk_switch_get_active(GTK_SWITCH(row->widget)));
}

static void choice_made(Row *row)
{
    guint position = gtk_drop_down_get_selected(GTK_DROP_DOWN(row->widget));

    for (int value = 0; value < row->control->n_choices; value++) {
        if ((row->offered >> value & 1) && position-- == 0) {
            set_value(row, value);
            return;
        }
    }
}

static void refresh_choice(Row *row)
{
    GtkDropDown *drop_down = GTK_DROP_DOWN(row->widget);
    const char *titles[65] = {NULL};
    guint64 offered = 0;
    guint count = 0, position = 0;
    GtkStringList *shown = GTK_STRING_LIST(gtk_drop_down_get_model(drop_down));
    bool renamed = false;

    for (int value = 0; value < row->control->n_choices; value++) {
        const char *title = row->control->choice(row->form->model, value);
        if (!title)
            continue;
        position = value == get_value(row) ? count : position;
        offered |= (guint64)1 << value;
        renamed |= !shown || g_strcmp0(gtk_string_list_get_string(shown, count), title) != 0;
        titles[count++] = title;
    }
    if (renamed || offered != row->offered) {
        g_autoptr(GListModel) list = G_LIST_MODEL(gtk_string_list_new(titles));
        gtk_drop_down_set_model(drop_down, list);
        row->offered = offered;
    }
    gtk_drop_down_set_selected(drop_down, position);
}

static void refresh_number(Row *row)
{
    g_autofree char *text = ts_readout_within(get_value(row), SHOWN_DIGITS, ENTRY_CHARACTERS - 1);

    if (!row->typing && !g_str_equal(text, gtk_editable_get_text(GTK_EDITABLE(row->widget))))
        gtk_editable_set_text(GTK_EDITABLE(row->widget), text);
}

static void number_typed(Row *row)
{
    row->typing = !row->form->refreshing;
}

/* Text that is no number is refused, and a number out of range becomes the nearest in range. */
static void number_entered(Row *row)
{
    double value;

    /* The control may have gone with the last document while its number was being typed. */
    bool wanted = row->typing && (!row->control->shown || row->control->shown(row->form->model));
    row->typing = false;
    if (!wanted)
        return;
    if (ts_readout_parse(gtk_editable_get_text(GTK_EDITABLE(row->widget)), &value)) {
        Range range = get_range(row);
        set_value(row, CLAMP(value, range.low, range.high));
    } else {
        gtk_widget_error_bell(row->widget);
    }
    ts_form_refresh(row->form);
}

static double slider_value(const Row *row)
{
    double position = gtk_range_get_value(GTK_RANGE(row->widget));

    if (row->control->kind == TS_CONTROL_LOG_SLIDER)
        return ts_round_significant(pow(10, position), SLIDER_DIGITS);
    double step = get_range(row).step;
    return ts_round_significant(round(position / step) * step, 12);
}

static void slider_moved(Row *row)
{
    set_value(row, slider_value(row));
}

static void refresh_slider(Row *row)
{
    GtkRange *slider = GTK_RANGE(row->widget);
    Range range = get_range(row);
    double value = get_value(row);

    if (row->control->kind == TS_CONTROL_LOG_SLIDER)
        range = (Range){log10(range.low), log10(range.high), range.step};
    gtk_range_set_range(slider, range.low, MAX(range.high, range.low + range.step));
    gtk_range_set_increments(slider, range.step, STEPS_IN_A_PAGE * range.step);
    if (value != slider_value(row))
        gtk_range_set_value(slider,
                            row->control->kind == TS_CONTROL_LOG_SLIDER ? log10(value) : value);

    g_autofree char *text = ts_readout_value(value, SLIDER_DIGITS);
    gtk_accessible_update_property(GTK_ACCESSIBLE(slider), GTK_ACCESSIBLE_PROPERTY_VALUE_TEXT, text,
                                   -1);
}

/* Else scrolling the sidebar would move whichever slider passed under the pointer. */
static void ignore_scrolling(GtkWidget *widget)
{
    g_autoptr(GListModel) controllers = gtk_widget_observe_controllers(widget);

    for (guint i = 0; i < g_list_model_get_n_items(controllers); i++) {
        g_autoptr(GObject) controller = g_list_model_get_item(controllers, i);
        if (GTK_IS_EVENT_CONTROLLER_SCROLL(controller))
            gtk_event_controller_set_propagation_phase(GTK_EVENT_CONTROLLER(controller),
                                                       GTK_PHASE_NONE);
    }
}

static GtkWidget *new_number(Row *row)
{
    GtkWidget *entry = g_object_new(GTK_TYPE_ENTRY, "width-chars", ENTRY_CHARACTERS,
                                    "max-width-chars", ENTRY_CHARACTERS, "xalign", 1.0, "halign",
                                    GTK_ALIGN_END, "input-purpose", GTK_INPUT_PURPOSE_NUMBER, NULL);
    GtkEventController *focus = gtk_event_controller_focus_new();

    gtk_widget_add_controller(entry, focus);
    g_signal_connect_swapped(focus, "leave", G_CALLBACK(number_entered), row);
    g_signal_connect_swapped(entry, "activate", G_CALLBACK(number_entered), row);
    g_signal_connect_swapped(entry, "changed", G_CALLBACK(number_typed), row);
    return entry;
}

static GtkWidget *new_widget(Row *row)
{
    GtkWidget *widget;

    switch (row->control->kind) {
    case TS_CONTROL_SWITCH:
        widget = g_object_new(GTK_TYPE_SWITCH, "halign", GTK_ALIGN_END, NULL);
        g_signal_connect_swapped(widget, "notify::active", G_CALLBACK(switch_toggled), row);
        return widget;
    case TS_CONTROL_CHOICE:
        widget = gtk_drop_down_new(NULL, NULL);
        gtk_widget_set_halign(widget, GTK_ALIGN_END);
        g_signal_connect_swapped(widget, "notify::selected", G_CALLBACK(choice_made), row);
        return widget;
    case TS_CONTROL_NUMBER:
        return new_number(row);
    case TS_CONTROL_READOUT:
        return g_object_new(GTK_TYPE_LABEL, "xalign", 1.0, "css-classes",
                            (const char *[]){"numeric", NULL}, NULL);
    case TS_CONTROL_NOTE:
        return g_object_new(GTK_TYPE_LABEL, "xalign", 0.0, "wrap", TRUE, "wrap-mode",
                            PANGO_WRAP_WORD_CHAR, "max-width-chars", 20, "css-classes",
                            (const char *[]){"dim-label", "caption", NULL}, NULL);
    default:
        widget = gtk_scale_new(GTK_ORIENTATION_HORIZONTAL, NULL);
        gtk_widget_set_size_request(widget, 130, -1);
        ignore_scrolling(widget);
        g_signal_connect_swapped(widget, "value-changed", G_CALLBACK(slider_moved), row);
        return widget;
    }
}

static void add_row(TsForm *form, const TsControl *control)
{
    Row *row = g_new0(Row, 1);
    GtkWidget *line = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 8);
    bool wide = control->kind == TS_CONTROL_WIDE_SLIDER || control->kind == TS_CONTROL_LOG_SLIDER ||
                control->kind == TS_CONTROL_NOTE;

    row->form = form;
    row->control = control;
    row->widget = new_widget(row);
    gtk_widget_set_name(row->widget, control->name);
    gtk_widget_set_valign(row->widget, GTK_ALIGN_CENTER);
    gtk_widget_set_hexpand(row->widget, wide);
    if (!wide) {
        row->label = g_object_new(GTK_TYPE_LABEL, "label", _(control->label), "xalign", 0.0,
                                  "hexpand", TRUE, "wrap", TRUE, NULL);
        gtk_box_append(GTK_BOX(line), row->label);
    }
    if (control->label && !GTK_IS_LABEL(row->widget))
        ts_screen_reader_name(row->widget, _(control->label));
    if (control->tooltip) {
        gtk_widget_set_tooltip_text(line, _(control->tooltip));
        gtk_accessible_update_property(GTK_ACCESSIBLE(row->widget),
                                       GTK_ACCESSIBLE_PROPERTY_DESCRIPTION, _(control->tooltip),
                                       -1);
    }
    gtk_box_append(GTK_BOX(line), row->widget);
    gtk_box_append(GTK_BOX(form), line);
    g_ptr_array_add(form->rows, row);
}

static bool refresh_row(Row *row)
{
    const TsControl *control = row->control;
    const void *model = row->form->model;
    GtkWidget *line = gtk_widget_get_parent(row->widget);
    bool shown = !control->shown || control->shown(model);
    g_autofree char *text = shown && control->text ? control->text(model) : NULL;

    shown = shown && (text || control->kind != TS_CONTROL_NOTE);
    gtk_widget_set_visible(line, shown);
    if (!shown)
        return false;
    gtk_widget_set_sensitive(line, !control->enabled || control->enabled(model));
    if (text)
        gtk_label_set_label(GTK_LABEL(GTK_IS_LABEL(row->widget) ? row->widget : row->label), text);

    if (control->kind == TS_CONTROL_SWITCH)
        gtk_switch_set_active(GTK_SWITCH(row->widget), get_value(row) != 0);
    else if (control->kind == TS_CONTROL_CHOICE)
        refresh_choice(row);
    else if (control->kind == TS_CONTROL_NUMBER)
        refresh_number(row);
    else if (GTK_IS_RANGE(row->widget))
        refresh_slider(row);
    return true;
}

static void ts_form_dispose(GObject *object)
{
    /* Widgets that lose the focus on their way out must set nothing. */
    TS_FORM(object)->refreshing = true;
    for (guint i = 0; i < TS_FORM(object)->rows->len; i++)
        ((Row *)g_ptr_array_index(TS_FORM(object)->rows, i))->typing = false;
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
    gtk_orientable_set_orientation(GTK_ORIENTABLE(form), GTK_ORIENTATION_VERTICAL);
    gtk_box_set_spacing(GTK_BOX(form), 4);
}

TsForm *ts_form_new(const char *title, const TsControl *controls, void *model,
                    void (*changed)(void *model))
{
    TsForm *form = g_object_new(TS_TYPE_FORM, NULL);

    form->model = model;
    form->changed = changed;
    if (title) {
        gtk_box_append(GTK_BOX(form),
                       g_object_new(GTK_TYPE_LABEL, "label", title, "xalign", 0.0, "css-classes",
                                    (const char *[]){"heading", NULL}, NULL));
        gtk_accessible_update_property(GTK_ACCESSIBLE(form), GTK_ACCESSIBLE_PROPERTY_LABEL, title,
                                       -1);
    }
    for (; controls->name; controls++)
        add_row(form, controls);
    ts_form_refresh(form);
    return form;
}

void ts_form_refresh(TsForm *form)
{
    bool any = false, was_refreshing = form->refreshing;

    form->refreshing = true;
    for (guint i = 0; i < form->rows->len; i++)
        any |= refresh_row(g_ptr_array_index(form->rows, i));
    gtk_widget_set_visible(GTK_WIDGET(form), any);
    form->refreshing = was_refreshing;
}

void ts_form_commit(TsForm *form)
{
    for (guint i = 0; i < form->rows->len; i++)
        number_entered(g_ptr_array_index(form->rows, i));
}

GtkWidget *ts_form_widget(TsForm *form, const char *name)
{
    for (guint i = 0; i < form->rows->len; i++) {
        Row *row = g_ptr_array_index(form->rows, i);
        if (g_str_equal(row->control->name, name))
            return row->widget;
    }
    return NULL;
}
