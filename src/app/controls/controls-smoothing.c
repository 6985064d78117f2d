/* The controls of τ. */
#include <math.h>

#include "app/controls/controls.h"
#include "app/model/readout.h"

#define SECOND_TAU_RATIO 10

#define STYLE(member) TS_MEMBER(TsSession, style.member)

static double cell_length(const TsSession *session)
{
    const TsScene *scene = ts_session_outcome(session)->scene;
    return scene ? ts_scene_cell(scene) : 1;
}

static double get_tau_cells(const void *model)
{
    const TsSettings *settings = &((const TsSession *)model)->settings;
    return settings->tau_in_cells ? settings->tau : settings->tau / cell_length(model);
}

static void set_tau_cells(void *model, double value)
{
    TsSession *session = model;

    session->settings.tau = value;
    session->settings.tau_in_cells = true;
}

static double get_tau(const void *model)
{
    return get_tau_cells(model) * cell_length(model);
}

static void set_tau(void *model, double value)
{
    TsSession *session = model;

    session->settings.tau = value;
    session->settings.tau_in_cells = false;
}

static void tau_range(const void *model, double *low, double *high, double *step G_GNUC_UNUSED)
{
    *low = TS_MIN_TAU_CELLS * cell_length(model);
    *high = TS_MAX_TAU_CELLS * cell_length(model);
}

static char *tau_label(const void *model)
{
    const char *units = ts_session_frame(model)->units;
    return *units ? g_strdup_printf(_("τ in %s"), units) : g_strdup(_("τ in input units"));
}

static char *bound_text(const void *model)
{
    const TsFigureInfo *info = ts_session_figure_info(model);
    return info ? ts_readout_length(model, info->bound) : g_strdup("–");
}

static char *worst_error_text(const void *model)
{
    const TsFigureInfo *info = ts_session_figure_info(model);
    return info && isfinite(info->worst_error) ? ts_readout_length(model, info->worst_error)
                                               : g_strdup("–");
}

static double get_playing(const void *model)
{
    return ts_player_is_playing(((const TsSession *)model)->player);
}

static void set_playing(void *model, double value)
{
    ts_player_set_playing(((TsSession *)model)->player, value != 0);
}

static bool follows_tau(const void *model)
{
    return ts_style_follows_tau(&((const TsSession *)model)->style);
}

/* The bound and the error are those of S, and say nothing of a picture that has none. */
static bool shows_s(const void *model)
{
    const TsOutcome *outcome = ts_session_outcome(model);
    return follows_tau(model) &&
           !ts_view_shows(((const TsSession *)model)->style.view, TS_SHOWS_GEODESIC) &&
           (!outcome->figure || ts_figure_result(outcome->figure)->fields[TS_FIELD_DISTANCE]);
}

static const TsField signed_fields[] = {TS_FIELD_SIGNED, TS_FIELD_SMOOTH_SIGNED};

static const char *signed_choice(const void *model G_GNUC_UNUSED, int value)
{
    return value ? _("Blurred") : _("Paper’s");
}

/* Neither is lit while Display has chosen some other distance. */
static double get_signed(const void *model)
{
    TsField field = ((const TsSession *)model)->style.distance_field;
    return field == signed_fields[0] ? 0 : field == signed_fields[1] ? 1 : -1;
}

static void set_signed(void *model, double value)
{
    ts_session_set_option(model, "distance-field", ts_field_info(signed_fields[(int)value])->name);
}

static bool shows_signed(const void *model)
{
    return ts_session_has_inside(model) && ts_session_option_applies(model, "distance-field");
}

static bool allows_second(const void *model)
{
    return ts_session_option_applies(model, "second-tau");
}

static bool has_second(const void *model)
{
    return allows_second(model) && ((const TsSession *)model)->style.has_second_tau;
}

static void set_has_second(void *model, double value)
{
    TsStyle *style = &((TsSession *)model)->style;
    double tau = get_tau_cells(model);

    style->has_second_tau = value != 0;
    style->second_tau = ts_round_significant(
        tau < SECOND_TAU_RATIO ? tau * SECOND_TAU_RATIO : tau / SECOND_TAU_RATIO, 3);
    style->second_tau = CLAMP(style->second_tau, TS_MIN_TAU_CELLS, TS_MAX_TAU_CELLS);
}

static double crossing_cells(const void *model)
{
    const TsFigureInfo *info = ts_session_figure_info(model);
    return info ? ts_round_significant(info->crossing_tau / cell_length(model), 3) : 0;
}

static bool has_crossing(const void *model)
{
    return ts_view_shows(((const TsSession *)model)->style.view, TS_SHOWS_METHODS) &&
           crossing_cells(model) >= TS_MIN_TAU_CELLS && crossing_cells(model) <= TS_MAX_TAU_CELLS;
}

static char *crossing_text(const void *model)
{
    g_autofree char *cells = ts_readout_value(crossing_cells(model), 3);
    return g_strdup_printf(_("Go to τ = %s, Where They Tie"), cells);
}

static void go_to_crossing(void *model, double value G_GNUC_UNUSED)
{
    set_tau_cells(model, crossing_cells(model));
}

#define TAU_TOOLTIP                                                                                \
    N_("τ is the length over which the distance is smoothed. A small τ gives nearly the exact "  \
       "distance; a large τ rounds its ridges and reads shorter.")
#define TAU_RANGE .low = TS_MIN_TAU_CELLS, .high = TS_MAX_TAU_CELLS, .step = 0.05

const TsControl ts_smoothing_controls[] = {
    {"tau", TS_CONTROL_LOG_SLIDER, N_("Smoothing length τ, in cells"), TAU_TOOLTIP,
     .get = get_tau_cells, .set = set_tau_cells, TAU_RANGE},
    {"play", TS_CONTROL_PLAY, N_("Sweep τ"), N_("Sweep τ up and down (Ctrl+Space)"),
     .get = get_playing, .set = set_playing, .enabled = follows_tau, .beside = true},
    {"tau-cells", TS_CONTROL_NUMBER, N_("τ in cells"), TAU_TOOLTIP, .get = get_tau_cells,
     .set = set_tau_cells, TAU_RANGE},
    {"tau-units", TS_CONTROL_NUMBER, N_("τ in input units"),
     N_("A τ typed here keeps its length when the grid changes."), .get = get_tau, .set = set_tau,
     .range = tau_range, .text = tau_label},
    {"signed-field", TS_CONTROL_SEGMENTS, N_("Signed field"),
     N_("The paper’s field is zero in a band that grows with τ. The blurred one is the true signed "
        "distance under a Gaussian, and stays usable at any τ."),
     .get = get_signed, .set = set_signed, .n_choices = G_N_ELEMENTS(signed_fields),
     .choice = signed_choice, .shown = shows_signed},
    {"crossing", TS_CONTROL_BUTTON, N_("Go to Where They Tie"),
     N_("The convolution’s error grows with τ. Below this τ it is nearer the truth than fast "
        "sweeping."),
     .set = go_to_crossing, .text = crossing_text, .shown = has_crossing},
    {"has-second-tau", TS_CONTROL_SWITCH, N_("Compare two τ"),
     N_("Shows a second τ beside the first, with pan and zoom linked."), STYLE(has_second_tau),
     .set = set_has_second, .shown = allows_second},
    {"second-tau", TS_CONTROL_LOG_SLIDER, N_("Second τ, in cells"), N_("The second τ, in cells"),
     STYLE(second_tau), TAU_RANGE, .shown = has_second},
    {"second-tau-cells", TS_CONTROL_NUMBER, N_("Second τ, in cells"), N_("The second τ, in cells"),
     STYLE(second_tau), TAU_RANGE, .shown = has_second, .beside = true},
    {"bound", TS_CONTROL_READOUT, N_("Bound τ·log K"),
     N_("With K sources, the paper’s distance S is never further than this below the exact "
        "distance R."),
     .text = bound_text, .shown = shows_s},
    {"worst-error", TS_CONTROL_READOUT, N_("Worst R − S"),
     N_("The largest error of S among the nodes shown."), .text = worst_error_text,
     .shown = shows_s},
    {NULL},
};
