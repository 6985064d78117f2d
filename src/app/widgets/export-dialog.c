#include "app/widgets/export-dialog.h"

#include <math.h>

#include "app/controls/controls.h"
#include "app/controls/screen-reader.h"
#include "app/model/readout.h"

#define FEWEST_PIXELS 200
#define MOST_PIXELS 16000
#define SWEEP_PIXELS 800
#define MOST_SWEEP_PIXELS 4000
#define MOST_FORMATS 32

struct _TsExportDialog {
    AdwWindow parent;
    TsSession *session;
    TsExportOptions options, *kept;
    TsForm *form;
    AdwBin *content;
    GtkWidget *export_button;
};

G_DEFINE_FINAL_TYPE(TsExportDialog, ts_export_dialog, ADW_TYPE_WINDOW)

#define CHOICE(member) TS_MEMBER(TsExportDialog, options.choice.member)

TsExportOptions ts_export_options_default(void)
{
    TsExportOptions options = {.choice = {.field = TS_FIELD_SIGNED,
                                          .write = {.depth = 8, .range = {-8, 8}},
                                          .animation = ts_animation_default()},
                               .sweep_pixels = SWEEP_PIXELS};

    ts_options_set(&ts_animation_table, &options.choice.animation, "tau-sweep", "0.3,30", NULL);
    return options;
}

TsExportChoice ts_export_options_choice(const TsExportOptions *options)
{
    TsExportChoice choice = options->choice;

    if (choice.kind == TS_EXPORT_SWEEP)
        choice.pixels = options->sweep_pixels;
    return choice;
}

const char *ts_export_options_extension(const TsExportOptions *options, const TsSession *session)
{
    g_auto(GStrv) extensions = ts_export_extensions(session, options->choice.kind);
    const char *chosen = options->extensions[options->choice.kind];

    if (chosen && g_strv_contains((const char *const *)extensions, chosen))
        return chosen;
    return g_intern_string(extensions[0] ? extensions[0] : "");
}

static const TsExportChoice *choice_of(const void *model)
{
    return &((const TsExportDialog *)model)->options.choice;
}

static const TsSession *session_of(const void *model)
{
    return ((const TsExportDialog *)model)->session;
}

static const char *extension_of(const void *model)
{
    return ts_export_options_extension(&((const TsExportDialog *)model)->options,
                                       session_of(model));
}

static const char *kind_choice(const void *model, int kind)
{
    bool is_volume = ts_session_dim(session_of(model)) == 3;
    g_auto(GStrv) extensions = ts_export_extensions(session_of(model), kind);

    if (!extensions[0])
        return NULL;
    if (kind == TS_EXPORT_PICTURE)
        return _("The picture");
    if (kind == TS_EXPORT_SWEEP)
        return _("An animation over τ");
    if (kind == TS_EXPORT_FIELD)
        return _("A field’s values");
    if (kind == TS_EXPORT_LEVEL_SET)
        return is_volume ? _("An isosurface") : _("A contour or offset curve");
    if (kind == TS_EXPORT_ROUTE)
        return _("The path");
    if (kind == TS_EXPORT_CENTRELINES)
        return _("The objects’ centrelines");
    return kind == TS_EXPORT_MEASURES ? _("The table of measures") : _("The medial axis");
}

/* Interned, or NULL past the last. */
static const char *extension_at(const void *model, int place)
{
    g_auto(GStrv) extensions = ts_export_extensions(session_of(model), choice_of(model)->kind);
    return place < (int)g_strv_length(extensions) ? g_intern_string(extensions[place]) : NULL;
}

static bool is_sweep(const void *model)
{
    return choice_of(model)->kind == TS_EXPORT_SWEEP;
}

static const char *format_choice(const void *model, int place)
{
    const char *extension = extension_at(model, place);

    return extension ? ts_export_format_title(session_of(model), choice_of(model)->kind, extension)
                     : NULL;
}

static double get_format(const void *model)
{
    int place = 0;

    while (extension_at(model, place) && extension_at(model, place) != extension_of(model))
        place++;
    return place;
}

static void set_format(void *model, double value)
{
    TsExportOptions *options = &((TsExportDialog *)model)->options;
    options->extensions[options->choice.kind] = extension_at(model, (int)value);
}

/* The ends of a sweep keep their order. */
static void first_tau_range(const void *model, double *low, double *high,
                            double *step G_GNUC_UNUSED)
{
    *low = TS_MIN_TAU_CELLS;
    *high = MAX(choice_of(model)->animation.range[1] / 2, *low);
}

static void last_tau_range(const void *model, double *low, double *high, double *step G_GNUC_UNUSED)
{
    *high = TS_MAX_TAU_CELLS;
    *low = MIN(choice_of(model)->animation.range[0] * 2, *high);
}

static char *get_writing(const void *model, const TsOption *option)
{
    return ts_option_get(option, &choice_of(model)->write);
}

static void set_writing(void *model, const TsOption *option, const char *text)
{
    ts_option_set(option, &((TsExportDialog *)model)->options.choice.write, text, NULL);
}

static bool writing_applies(const void *model, const TsOption *option)
{
    const TsExportChoice *choice = choice_of(model);
    return choice->kind == TS_EXPORT_FIELD &&
           (!option->applies ||
            option->applies(&choice->write, ts_session_shape(session_of(model))));
}

static const TsOptionBinding writing = {&ts_write_table, NULL, get_writing, set_writing,
                                        .applies = writing_applies};

static const char *field_choice(const void *model, int field)
{
    /* Centrelines are contents of their own, with other formats. */
    if (field == TS_FIELD_CENTRELINE && choice_of(model)->kind == TS_EXPORT_LEVEL_SET)
        return NULL;
    return ts_session_fields(session_of(model)) & TS_FIELD_BIT(field)
               ? _(ts_field_info(field)->title)
               : NULL;
}

static bool is_picture(const void *model)
{
    return choice_of(model)->kind == TS_EXPORT_PICTURE;
}

static bool is_dark_picture(const void *model)
{
    return (is_picture(model) || is_sweep(model)) && session_of(model)->style.dark;
}

static bool is_level_set(const void *model)
{
    return choice_of(model)->kind == TS_EXPORT_LEVEL_SET;
}

static bool has_field(const void *model)
{
    return choice_of(model)->kind == TS_EXPORT_FIELD || is_level_set(model);
}

static bool is_texture(const void *model)
{
    return choice_of(model)->kind == TS_EXPORT_FIELD && g_str_equal(extension_of(model), "png");
}

static bool has_floats(const void *model)
{
    return choice_of(model)->kind == TS_EXPORT_FIELD && !is_texture(model) &&
           !ts_field_info(choice_of(model)->field)->is_mask &&
           !ts_field_info(choice_of(model)->field)->is_label;
}

static bool has_range(const void *model)
{
    return is_texture(model) && choice_of(model)->write.has_range;
}

static const char *depth_choice(const void *model G_GNUC_UNUSED, int depth)
{
    if (depth != 8 && depth != 16)
        return NULL;
    return depth == 8 ? _("8 bits") : _("16 bits");
}

static char *summary(const void *model)
{
    const TsSession *session = session_of(model);
    const TsExportChoice *choice = choice_of(model);

    if (choice->kind == TS_EXPORT_PICTURE)
        return g_strdup_printf(_("What is on screen, at %d × %.0f pixels."), choice->pixels,
                               choice->pixels * session->height / session->width);
    if (choice->kind == TS_EXPORT_SWEEP)
        return g_strdup(
            _("What is on screen, as τ grows in equal ratios. The colours hold still."));
    if (choice->kind == TS_EXPORT_FIELD)
        return g_strdup(_("One value for each node of the grid, in the input’s units."));
    if (choice->kind == TS_EXPORT_ROUTE)
        return g_strdup(_("From the start to the goal, in the input’s coordinates."));
    if (choice->kind == TS_EXPORT_MEASURES)
        return g_strdup(_("One row for each object, in the input’s units."));
    if (choice->kind == TS_EXPORT_MEDIAL || choice->kind == TS_EXPORT_CENTRELINES)
        return g_strdup(_("Polylines, with the distance to the outline at each point."));
    return g_strdup(_("Where the field equals the level. On a signed distance, 0 is the outline "
                      "and other levels are offsets from it."));
}

static const TsControl controls[] = {
    {"kind", TS_CONTROL_CHOICE, N_("Contents"), NULL, CHOICE(kind), .n_choices = TS_N_EXPORT_KINDS,
     .choice = kind_choice},
    {"field", TS_CONTROL_CHOICE, N_("Field"), NULL, CHOICE(field), .n_choices = TS_N_FIELDS,
     .choice = field_choice, .shown = has_field},
    {"export-level", TS_CONTROL_NUMBER, N_("Level"), NULL, CHOICE(level), .low = -INFINITY,
     .high = INFINITY, .shown = is_level_set},
    {"format", TS_CONTROL_CHOICE, N_("Format"), NULL, .get = get_format, .set = set_format,
     .n_choices = MOST_FORMATS, .choice = format_choice},
    {"pixels", TS_CONTROL_NUMBER, N_("Width in pixels"), NULL, CHOICE(pixels), .low = FEWEST_PIXELS,
     .high = MOST_PIXELS, .shown = is_picture},
    {"first-tau", TS_CONTROL_NUMBER, N_("First τ, in cells"), NULL, CHOICE(animation.range[0]),
     .range = first_tau_range, .shown = is_sweep},
    {"last-tau", TS_CONTROL_NUMBER, N_("Last τ, in cells"), NULL, CHOICE(animation.range[1]),
     .range = last_tau_range, .shown = is_sweep},
    {"frames", TS_CONTROL_NUMBER, N_("Frames"), NULL, CHOICE(animation.frames), .low = 2,
     .high = TS_MAX_FRAMES, .shown = is_sweep},
    {"sweep-pixels", TS_CONTROL_NUMBER, N_("Width in pixels"), NULL,
     TS_MEMBER(TsExportDialog, options.sweep_pixels), .low = FEWEST_PIXELS,
     .high = MOST_SWEEP_PIXELS, .shown = is_sweep},
    {"light", TS_CONTROL_SWITCH, N_("Light background"), NULL, CHOICE(light),
     .shown = is_dark_picture},
    {"float64", TS_CONTROL_SWITCH, N_("64-bit floats"), NULL, CHOICE(write.float64),
     .shown = has_floats},
    {"depth", TS_CONTROL_CHOICE, N_("Depth"), NULL, CHOICE(write.depth), .n_choices = 17,
     .choice = depth_choice, .shown = is_texture},
    {"has-range", TS_CONTROL_SWITCH, N_("Choose the range"), NULL, CHOICE(write.has_range),
     .shown = is_texture},
    {"black", TS_CONTROL_NUMBER, N_("Value of black"), NULL, CHOICE(write.range[0]),
     .low = -INFINITY, .high = INFINITY, .shown = has_range},
    {"white", TS_CONTROL_NUMBER, N_("Value of white"), NULL, CHOICE(write.range[1]),
     .low = -INFINITY, .high = INFINITY, .shown = has_range},
    {"writing", TS_CONTROL_OPTIONS, .binding = &writing},
    {"summary", TS_CONTROL_NOTE, .text = summary},
    {NULL},
};

static void refresh(void *model)
{
    TsExportDialog *dialog = model;

    if (!field_choice(dialog, dialog->options.choice.field))
        dialog->options.choice.field = TS_FIELD_DISTANCE;
    ts_form_refresh(dialog->form);
}

static void export_clicked(TsExportDialog *dialog)
{
    g_autoptr(TsExportDialog) held = g_object_ref(dialog);

    ts_form_commit(dialog->form);
    *dialog->kept = dialog->options;
    gtk_window_destroy(GTK_WINDOW(held));
    g_signal_emit_by_name(held, "chosen");
}

/* Choices made for another shape may not suit this one. */
static void suit_session(TsExportDialog *dialog)
{
    TsExportChoice *choice = &dialog->options.choice;
    const TsFigureInfo *info = ts_session_figure_info(dialog->session);

    if (dialog->options.opening != dialog->session->opening) {
        dialog->options.opening = dialog->session->opening;
        choice->field = TS_FIELD_SIGNED;
        choice->level = 0;
    }
    /* Of the two signed fields, the one on screen is the one that is meant. */
    if (choice->field == TS_FIELD_SIGNED || choice->field == TS_FIELD_SMOOTH_SIGNED)
        choice->field = dialog->session->style.distance_field == TS_FIELD_SMOOTH_SIGNED
                            ? TS_FIELD_SMOOTH_SIGNED
                            : TS_FIELD_SIGNED;
    if (!kind_choice(dialog, choice->kind))
        choice->kind = TS_EXPORT_PICTURE;
    if (info && ts_session_dim(dialog->session) == 3 &&
        dialog->session->style.view == TS_VIEW_ISOSURFACE) {
        choice->field = info->level_field;
        choice->level = info->level;
    }
    if (!field_choice(dialog, choice->field))
        choice->field = TS_FIELD_DISTANCE;
}

TsExportDialog *ts_export_dialog_new(GtkWindow *parent, TsSession *session,
                                     TsExportOptions *options)
{
    TsExportDialog *dialog = g_object_new(TS_TYPE_EXPORT_DIALOG, "transient-for", parent, NULL);

    dialog->session = g_object_ref(session);
    dialog->options = *options;
    dialog->kept = options;
    suit_session(dialog);
    dialog->form = ts_form_new(NULL, controls, dialog, refresh);
    adw_bin_set_child(dialog->content, GTK_WIDGET(dialog->form));
    gtk_widget_grab_focus(dialog->export_button);
    return dialog;
}

static void ts_export_dialog_finalize(GObject *object)
{
    g_clear_object(&TS_EXPORT_DIALOG(object)->session);
    G_OBJECT_CLASS(ts_export_dialog_parent_class)->finalize(object);
}

static void ts_export_dialog_class_init(TsExportDialogClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);

    G_OBJECT_CLASS(class)->finalize = ts_export_dialog_finalize;
    gtk_widget_class_set_template_from_resource(widget_class,
                                                "/org/tauscope/Tauscope/export-dialog.ui");
    gtk_widget_class_bind_template_child(widget_class, TsExportDialog, content);
    gtk_widget_class_bind_template_child(widget_class, TsExportDialog, export_button);
    gtk_widget_class_bind_template_callback(widget_class, export_clicked);
    gtk_widget_class_add_binding_action(widget_class, GDK_KEY_Escape, 0, "window.close", NULL);
    g_signal_new("chosen", TS_TYPE_EXPORT_DIALOG, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                 G_TYPE_NONE, 0);
}

static void ts_export_dialog_init(TsExportDialog *dialog)
{
    gtk_widget_init_template(GTK_WIDGET(dialog));
    ts_screen_reader_mend_buttons(GTK_WIDGET(dialog));
}
