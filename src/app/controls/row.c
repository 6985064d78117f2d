#include "app/controls/row.h"

#include <math.h>

#include "app/controls/screen-reader.h"
#include "app/model/numerals.h"

#define SHOWN_DIGITS 4
#define ENTRY_CHARACTERS 9
#define SLIDER_DIGITS 3
#define STEPS_IN_A_PAGE 10
#define MOST_CHOICES 64
#define CHART_HEIGHT 40

static double get_value(const TsRow *row)
{
    return ts_control_get(&row->control, row->owner->model);
}

static void set_value(TsRow *row, double value)
{
    if (row->owner->refreshing)
        return;
    ts_control_set(&row->control, row->owner->model, value);
    row->owner->changed(row->owner->model);
}

static TsControlRange get_range(const TsRow *row)
{
    return ts_control_range(&row->control, row->owner->model);
}

/* Switches and buttons */

static void switch_toggled(TsRow *row)
{
    set_value(row, gtk_switch_get_active(GTK_SWITCH(row->widget)));
}

static GtkWidget *new_switch(TsRow *row)
{
    GtkWidget *widget = gtk_switch_new();

    g_signal_connect_swapped(widget, "notify::active", G_CALLBACK(switch_toggled), row);
    return widget;
}

static void refresh_switch(TsRow *row)
{
    gtk_switch_set_active(GTK_SWITCH(row->widget), get_value(row) != 0);
}

static void button_clicked(TsRow *row)
{
    set_value(row, row->control.kind == TS_CONTROL_BUTTON || get_value(row) == 0);
}

static GtkWidget *new_button(TsRow *row)
{
    GtkWidget *button = gtk_button_new_with_label(_(row->control.label));

    if (row->control.action)
        gtk_actionable_set_action_name(GTK_ACTIONABLE(button), row->control.action);
    else
        g_signal_connect_swapped(button, "clicked", G_CALLBACK(button_clicked), row);
    if (row->control.kind == TS_CONTROL_BUTTON)
        gtk_label_set_ellipsize(GTK_LABEL(gtk_button_get_child(GTK_BUTTON(button))),
                                PANGO_ELLIPSIZE_MIDDLE);
    return button;
}

static void refresh_play(TsRow *row)
{
    const char *icon =
        get_value(row) != 0 ? "media-playback-pause-symbolic" : "media-playback-start-symbolic";

    if (g_strcmp0(icon, gtk_button_get_icon_name(GTK_BUTTON(row->widget))) != 0)
        gtk_button_set_icon_name(GTK_BUTTON(row->widget), icon);
}

/* Choices */

static void choice_made(TsRow *row)
{
    guint position = gtk_drop_down_get_selected(GTK_DROP_DOWN(row->widget));

    for (int value = 0; value < row->control.n_choices; value++) {
        if ((row->offered >> value & 1) && position-- == 0) {
            set_value(row, value);
            return;
        }
    }
}

static GtkWidget *new_choice(TsRow *row)
{
    GtkWidget *widget = gtk_drop_down_new_from_strings((const char *const[]){NULL});

    g_assert(row->control.n_choices <= MOST_CHOICES);
    g_signal_connect_swapped(widget, "notify::selected", G_CALLBACK(choice_made), row);
    return widget;
}

static void refresh_choice(TsRow *row)
{
    GtkDropDown *drop_down = GTK_DROP_DOWN(row->widget);
    GtkStringList *shown = GTK_STRING_LIST(gtk_drop_down_get_model(drop_down));
    g_auto(GStrv) titles = g_new0(char *, row->control.n_choices + 1);
    double chosen = get_value(row);
    guint64 offered = 0;
    guint count = 0, position = 0;
    bool renamed = false;

    for (int value = 0; value < row->control.n_choices; value++) {
        char *title = ts_control_title(&row->control, row->owner->model, value);
        if (!title)
            continue;
        position = value == chosen ? count : position;
        offered |= (guint64)1 << value;
        renamed |= g_strcmp0(gtk_string_list_get_string(shown, count), title) != 0;
        titles[count++] = title;
    }
    if (renamed || offered != row->offered) {
        /* The user's choice may be what changes the offer, and a new model would free the selection
         * that is still announcing it. */
        gtk_string_list_splice(shown, 0, g_list_model_get_n_items(G_LIST_MODEL(shown)),
                               (const char *const *)titles);
        row->offered = offered;
    }
    gtk_drop_down_set_selected(drop_down, position);
}

static void segment_clicked(GtkWidget *button, TsRow *row)
{
    int value = 0;

    while ((button = gtk_widget_get_prev_sibling(button)))
        value++;
    set_value(row, value);
}

static GtkWidget *new_segments(TsRow *row)
{
    GtkWidget *box =
        g_object_new(GTK_TYPE_BOX, "css-classes", (const char *[]){"linked", NULL}, NULL);

    for (int value = 0; value < row->control.n_choices; value++) {
        GtkWidget *button =
            gtk_toggle_button_new_with_label(row->control.choice(row->owner->model, value));
        g_signal_connect(button, "clicked", G_CALLBACK(segment_clicked), row);
        gtk_box_append(GTK_BOX(box), button);
    }
    return box;
}

static void refresh_segments(TsRow *row)
{
    GtkWidget *button = gtk_widget_get_first_child(row->widget);

    for (int value = 0; button; value++, button = gtk_widget_get_next_sibling(button))
        gtk_toggle_button_set_active(GTK_TOGGLE_BUTTON(button), value == get_value(row));
}

/* Numbers and other entries */

static void refresh_entry(TsRow *row)
{
    g_autofree char *text =
        row->control.enter ? row->control.text(row->owner->model)
                           : ts_readout_within(get_value(row), SHOWN_DIGITS, ENTRY_CHARACTERS - 1);

    if (!row->typing && !g_str_equal(text, gtk_editable_get_text(GTK_EDITABLE(row->widget))))
        gtk_editable_set_text(GTK_EDITABLE(row->widget), text);
}

static void number_typed(TsRow *row)
{
    row->typing = !row->owner->refreshing;
}

/* Text that is no number is refused, and a number out of range becomes the nearest in range. */
void ts_row_commit(TsRow *row)
{
    double value;

    /* The control may have gone with the last document while its number was being typed. */
    bool wanted = row->typing && !row->owner->refreshing &&
                  ts_control_is_shown(&row->control, row->owner->model);
    row->typing = false;
    if (!wanted)
        return;
    g_autofree char *text = g_strdup(gtk_editable_get_text(GTK_EDITABLE(row->widget)));
    if (row->control.enter) {
        row->control.enter(row->owner->model, g_strstrip(text));
        row->owner->changed(row->owner->model);
    } else if (ts_readout_parse(text, &value)) {
        TsControlRange range = get_range(row);
        set_value(row, CLAMP(value, range.low, range.high));
    } else {
        gtk_widget_error_bell(row->widget);
    }
    row->owner->refreshing = true;
    refresh_entry(row);
    row->owner->refreshing = false;
}

static GtkWidget *new_number(TsRow *row)
{
    GtkWidget *entry = g_object_new(GTK_TYPE_ENTRY, "width-chars", ENTRY_CHARACTERS,
                                    "max-width-chars", ENTRY_CHARACTERS, "xalign", 1.0,
                                    "input-purpose", GTK_INPUT_PURPOSE_NUMBER, NULL);
    GtkEventController *focus = gtk_event_controller_focus_new();

    gtk_widget_add_controller(entry, focus);
    g_signal_connect_swapped(focus, "leave", G_CALLBACK(ts_row_commit), row);
    g_signal_connect_swapped(entry, "activate", G_CALLBACK(ts_row_commit), row);
    g_signal_connect_swapped(entry, "changed", G_CALLBACK(number_typed), row);
    return entry;
}

static GtkWidget *new_entry(TsRow *row)
{
    GtkWidget *entry = new_number(row);

    g_object_set(entry, "max-width-chars", 2 * ENTRY_CHARACTERS, "input-purpose",
                 GTK_INPUT_PURPOSE_FREE_FORM, "placeholder-text",
                 row->control.placeholder ? _(row->control.placeholder) : NULL, NULL);
    return entry;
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

static void counter_changed(TsRow *row)
{
    set_value(row, gtk_spin_button_get_value_as_int(GTK_SPIN_BUTTON(row->widget)));
}

static gboolean write_all(GtkSpinButton *counter)
{
    bool all = gtk_spin_button_get_value_as_int(counter) == TS_ALL;

    if (all)
        gtk_editable_set_text(GTK_EDITABLE(counter), _("All"));
    return all;
}

static int read_all(GtkSpinButton *counter, double *value)
{
    *value = TS_ALL;
    return g_str_equal(gtk_editable_get_text(GTK_EDITABLE(counter)), _("All"));
}

static GtkWidget *new_counter(TsRow *row)
{
    GtkWidget *counter = gtk_spin_button_new_with_range(0, 1, 1);

    gtk_editable_set_width_chars(GTK_EDITABLE(counter), 3);
    gtk_spin_button_set_numeric(GTK_SPIN_BUTTON(counter), FALSE);
    ignore_scrolling(counter);
    g_signal_connect(counter, "output", G_CALLBACK(write_all), NULL);
    g_signal_connect(counter, "input", G_CALLBACK(read_all), NULL);
    g_signal_connect_swapped(counter, "value-changed", G_CALLBACK(counter_changed), row);
    return counter;
}

static void refresh_counter(TsRow *row)
{
    GtkAdjustment *adjustment = gtk_spin_button_get_adjustment(GTK_SPIN_BUTTON(row->widget));
    TsControlRange range = get_range(row);

    gtk_adjustment_configure(adjustment, get_value(row), range.low, range.high, 1, STEPS_IN_A_PAGE,
                             0);
}

/* Sliders */

static double slider_value(const TsRow *row)
{
    double position = gtk_range_get_value(GTK_RANGE(row->widget));

    if (row->control.kind == TS_CONTROL_LOG_SLIDER)
        return ts_round_significant(pow(10, position), SLIDER_DIGITS);
    double step = get_range(row).step;
    return ts_round_significant(round(position / step) * step, 12);
}

static void slider_moved(TsRow *row)
{
    set_value(row, slider_value(row));
}

static void refresh_slider(TsRow *row)
{
    GtkRange *slider = GTK_RANGE(row->widget);
    TsControlRange range = get_range(row);
    double value = get_value(row);

    if (row->control.kind == TS_CONTROL_LOG_SLIDER)
        range = (TsControlRange){log10(range.low), log10(range.high), range.step};
    gtk_range_set_range(slider, range.low, MAX(range.high, range.low + range.step));
    gtk_range_set_increments(slider, range.step, STEPS_IN_A_PAGE * range.step);
    if (value != slider_value(row))
        gtk_range_set_value(slider,
                            row->control.kind == TS_CONTROL_LOG_SLIDER ? log10(value) : value);

    g_autofree char *text = ts_readout_value(value, SLIDER_DIGITS);
    gtk_accessible_update_property(GTK_ACCESSIBLE(slider), GTK_ACCESSIBLE_PROPERTY_VALUE_TEXT, text,
                                   -1);
}

static GtkWidget *new_slider(TsRow *row)
{
    GtkWidget *slider = gtk_scale_new(GTK_ORIENTATION_HORIZONTAL, NULL);

    gtk_widget_set_size_request(slider, 130, -1);
    ignore_scrolling(slider);
    g_signal_connect_swapped(slider, "value-changed", G_CALLBACK(slider_moved), row);
    return slider;
}

/* Text and charts */

static GtkWidget *new_readout(TsRow *row G_GNUC_UNUSED)
{
    return g_object_new(GTK_TYPE_LABEL, "xalign", 1.0, "css-classes",
                        (const char *[]){"numeric", NULL}, NULL);
}

static GtkWidget *new_note(TsRow *row G_GNUC_UNUSED)
{
    return g_object_new(GTK_TYPE_LABEL, "xalign", 0.0, "wrap", TRUE, "wrap-mode",
                        PANGO_WRAP_WORD_CHAR, "max-width-chars", 20, "css-classes",
                        (const char *[]){"dim-label", "caption", NULL}, NULL);
}

static void draw_chart(GtkDrawingArea *area, cairo_t *cr, int width, int height, void *data)
{
    const TsRow *row = data;
    GdkRGBA ink;

    gtk_style_context_get_color(gtk_widget_get_style_context(GTK_WIDGET(area)), &ink);
    row->control.draw(row->owner->model, cr, &ink, width, height);
}

static GtkWidget *new_chart(TsRow *row)
{
    GtkWidget *area =
        g_object_new(GTK_TYPE_DRAWING_AREA, "content-height", CHART_HEIGHT, "accessible-role",
                     GTK_ACCESSIBLE_ROLE_IMG, "css-classes", (const char *[]){"chart", NULL}, NULL);

    gtk_drawing_area_set_draw_func(GTK_DRAWING_AREA(area), draw_chart, row, NULL);
    return area;
}

static void refresh_chart(TsRow *row)
{
    gtk_widget_queue_draw(row->widget);
}

static const struct {
    GtkWidget *(*make)(TsRow *row);
    void (*refresh)(TsRow *row);
    bool is_wide; /* it fills its line, with no label beside it */
} kinds[] = {
    [TS_CONTROL_SWITCH] = {new_switch, refresh_switch},
    [TS_CONTROL_CHOICE] = {new_choice, refresh_choice},
    [TS_CONTROL_SEGMENTS] = {new_segments, refresh_segments},
    [TS_CONTROL_NUMBER] = {new_number, refresh_entry},
    [TS_CONTROL_ENTRY] = {new_entry, refresh_entry},
    [TS_CONTROL_COUNTER] = {new_counter, refresh_counter},
    [TS_CONTROL_SLIDER] = {new_slider, refresh_slider},
    [TS_CONTROL_WIDE_SLIDER] = {new_slider, refresh_slider, true},
    [TS_CONTROL_LOG_SLIDER] = {new_slider, refresh_slider, true},
    [TS_CONTROL_READOUT] = {new_readout},
    [TS_CONTROL_NOTE] = {new_note, NULL, true},
    [TS_CONTROL_BUTTON] = {new_button, NULL, true},
    [TS_CONTROL_PLAY] = {new_button, refresh_play},
    [TS_CONTROL_CHART] = {new_chart, refresh_chart, true},
};

TsRow *ts_row_new(TsRowOwner *owner, const TsControl *control)
{
    TsRow *row = g_new0(TsRow, 1);
    bool is_wide = kinds[control->kind].is_wide;

    row->owner = owner;
    row->control = *control;
    row->widget = kinds[control->kind].make(row);
    gtk_widget_set_name(row->widget, control->name);
    gtk_widget_set_valign(row->widget, GTK_ALIGN_CENTER);
    gtk_widget_set_hexpand(row->widget, is_wide);
    if (!is_wide && !control->beside)
        row->label = g_object_new(GTK_TYPE_LABEL, "label", _(control->label), "xalign", 0.0,
                                  "hexpand", TRUE, "wrap", TRUE, NULL);
    if (control->label && !GTK_IS_LABEL(row->widget))
        ts_screen_reader_name(row->widget, _(control->label));
    if (control->tooltip)
        gtk_accessible_update_property(GTK_ACCESSIBLE(row->widget),
                                       GTK_ACCESSIBLE_PROPERTY_DESCRIPTION, _(control->tooltip),
                                       -1);
    return row;
}

bool ts_row_refresh(TsRow *row)
{
    const TsControl *control = &row->control;
    const void *model = row->owner->model;
    GtkWidget *whole = control->beside ? row->widget : gtk_widget_get_parent(row->widget);
    bool shown = ts_control_is_shown(control, model);
    g_autofree char *text = shown && control->text && !control->enter ? control->text(model) : NULL;

    shown = shown && (text || control->kind != TS_CONTROL_NOTE);
    gtk_widget_set_visible(whole, shown);
    if (!shown)
        return false;
    gtk_widget_set_sensitive(whole, !control->enabled || control->enabled(model));
    if (text && GTK_IS_BUTTON(row->widget))
        gtk_button_set_label(GTK_BUTTON(row->widget), text);
    else if (text)
        gtk_label_set_label(GTK_LABEL(GTK_IS_LABEL(row->widget) ? row->widget : row->label), text);
    if (kinds[control->kind].refresh)
        kinds[control->kind].refresh(row);
    return true;
}
