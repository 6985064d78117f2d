/* The controls of the Geodesic view: its ends, its speed, and what its path measures. */
#include <math.h>

#include "app/controls/controls.h"
#include "app/model/readout.h"
#include "core/base/number.h"

static const TsSettings *settings_of(const void *model)
{
    return &((const TsSession *)model)->settings;
}

static bool shows_route(const void *model)
{
    return ts_view_shows(((const TsSession *)model)->style.view, TS_SHOWS_GEODESIC);
}

/* To a tenth of a cell, and as the command line takes it whatever the locale. */
static void append_point(GString *text, const TsSession *session, const double *at, int dim)
{
    const TsScene *scene = ts_session_outcome(session)->scene;
    int decimals = CLAMP((int)ceil(1 - log10(scene ? ts_scene_cell(scene) : 1)), 0, 15);

    for (int axis = 0; axis < dim; axis++) {
        double value = round(at[axis] * pow(10, decimals)) / pow(10, decimals);
        g_string_append_printf(text, "%s%s", axis ? ", " : "", ts_number_text(value + 0.0).text);
    }
}

static char *starts_text(const void *model)
{
    const TsStarts *starts = &settings_of(model)->from;
    GString *text = g_string_new(NULL);

    for (int i = 0; i < starts->count; i++)
        append_point(g_string_append(text, i ? TS_OPTION_BETWEEN " " : ""), model, starts->at[i],
                     starts->dim);
    return g_string_free(text, FALSE);
}

static char *goal_text(const void *model)
{
    GString *text = g_string_new(NULL);

    append_point(text, model, settings_of(model)->to.at, settings_of(model)->to.dim);
    return g_string_free(text, FALSE);
}

static void enter_starts(void *model, const char *text)
{
    if (*text)
        ts_session_set_option(model, "from", text);
    else
        ((TsSession *)model)->settings.from = (TsStarts){0};
}

static void enter_goal(void *model, const char *text)
{
    if (*text)
        ts_session_set_option(model, "to", text);
    else
        ((TsSession *)model)->settings.to = (TsGoal){0};
}

static const TsRoute *route_of(const void *model)
{
    const TsFigure *figure = ts_session_outcome(model)->figure;
    const TsJourney *journey = figure ? ts_figure_journey(figure) : NULL;

    return journey ? journey->route : NULL;
}

static char *length_text(const void *model)
{
    return route_of(model) ? ts_readout_length(model, route_of(model)->length) : g_strdup("–");
}

static char *clearance_text(const void *model)
{
    return route_of(model) ? ts_readout_length(model, route_of(model)->clearance) : g_strdup("–");
}

static bool has_speed(const void *model)
{
    return ((const TsSession *)model)->speed != NULL;
}

static bool lacks_speed(const void *model)
{
    return shows_route(model) && !has_speed(model);
}

static char *drop_speed_text(const void *model)
{
    g_autofree char *name = g_filename_display_basename(((const TsSession *)model)->speed);
    return g_strdup_printf(_("Remove the Speed “%s”"), name);
}

static void drop_speed(void *model, double value G_GNUC_UNUSED)
{
    ts_session_set_speed(model, NULL);
}

const TsControl ts_route_controls[] = {
    {"geodesic-field", TS_CONTROL_OPTION, .binding = &ts_style_binding},
    {"from", TS_CONTROL_ENTRY, N_("Start"),
     N_("Its coordinates, between commas. Part several starts with semicolons."),
     .text = starts_text, .enter = enter_starts, .shown = shows_route},
    {"to", TS_CONTROL_ENTRY, N_("Goal"), N_("Its coordinates, between commas."), .text = goal_text,
     .enter = enter_goal, .shown = shows_route},
    {"route-length", TS_CONTROL_READOUT, N_("Length"), .text = length_text, .shown = shows_route},
    {"route-clearance", TS_CONTROL_READOUT, N_("Least clearance"),
     N_("How near the path comes to a wall. It grows with τ."), .text = clearance_text,
     .shown = shows_route},
    {"choose-speed", TS_CONTROL_BUTTON, N_("Open a Speed…"),
     N_("An image or array with the speed at each node of the grid, where 0 is a wall."),
     .action = "win.choose-speed", .shown = lacks_speed},
    /* In every view, since a speed that does not fit the grid stops them all. */
    {"drop-speed", TS_CONTROL_BUTTON, N_("Remove the Speed"), .set = drop_speed,
     .text = drop_speed_text, .shown = has_speed},
    {NULL},
};
