/* The sidebar's sections, and its plain controls: one for each labelled row of the tables of
 * options. */
#include "app/controls/controls.h"

const TsSection ts_sections[] = {
    {"smoothing", N_("Smoothing"), ts_smoothing_controls},
    {"route", N_("Geodesic"), ts_route_controls},
    {"view", N_("View"), ts_view_controls},
    {"input", N_("Input"), ts_input_controls},
    {"display", N_("Display"), ts_display_controls},
    {"precision", N_("Precision"), ts_precision_controls},
    {"grid", N_("Grid"), ts_grid_controls},
    {NULL},
};

/* A row that some section names has its place there. */
static bool is_unplaced(const TsOption *option)
{
    for (const TsSection *section = ts_sections; section->name; section++)
        for (const TsControl *control = section->controls; control->name; control++)
            if (g_str_equal(control->name, option->name))
                return false;
    return true;
}

static bool makes_scene(const TsOption *option)
{
    return (option->groups & TS_SETTING_SCENE) && is_unplaced(option);
}

static bool makes_fields(const TsOption *option)
{
    return !(option->groups & TS_SETTING_SCENE) && is_unplaced(option);
}

static char *get(const void *model, const TsOption *option)
{
    return ts_session_get_option(model, option->name);
}

static void set(void *model, const TsOption *option, const char *text)
{
    ts_session_set_option(model, option->name, text);
}

static bool applies(const void *model, const TsOption *option)
{
    return ts_session_option_applies(model, option->name);
}

static bool allows_reading(const void *model, const TsOption *option G_GNUC_UNUSED,
                           const char *word)
{
    return !g_str_equal(word, "paint") ||
           g_str_equal(((const TsSession *)model)->input->format, "svg");
}

static void reading_limits(const void *model, const TsOption *option, double *low, double *high)
{
    const TsSession *session = model;
    const TsInput *input = session->input;

    if (input && g_str_equal(option->name, "channel")) {
        *low = session->merges_channels ? TS_ALL : 0;
        *high = MAX(input->n_channels - 1, 0);
    } else if (input && g_str_equal(option->name, "time")) {
        *high = MAX(input->n_times - 1, 0);
    } else if (input && g_str_equal(option->name, "series")) {
        *high = MAX(input->n_series - 1, 0);
    }
}

/* A word that names a field is offered only if the shape has that field. */
static bool allows_style(const void *model, const TsOption *option G_GNUC_UNUSED, const char *word)
{
    TsField field;
    return !ts_field_parse(word, &field, NULL) || ts_field_info(field)->needs_start ||
           ts_session_fields(model) & TS_FIELD_BIT(field);
}

const TsOptionBinding ts_reading_binding = {&ts_read_table, is_unplaced,    get,           set,
                                            applies,        allows_reading, reading_limits};
const TsOptionBinding ts_scene_binding = {&ts_settings_table, makes_scene, get, set,
                                          .applies = applies};
const TsOptionBinding ts_fields_binding = {&ts_settings_table, makes_fields, get, set,
                                           .applies = applies};
const TsOptionBinding ts_style_binding = {&ts_style_table, is_unplaced,           get, set,
                                          applies,         .allows = allows_style};
