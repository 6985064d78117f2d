/* The controls that decide what is computed: τ, the precision and the grid. */
#include <math.h>

#include "app/controls/controls.h"
#include "app/model/readout.h"

#define DOUBLE_BITS 53
#define MOST_FLAT_NODES 16384
#define MOST_VOLUME_NODES 640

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

#define TAU_TOOLTIP                                                                                \
    N_("τ is the length over which the distance is smoothed. A small τ gives nearly the exact "  \
       "distance; a large τ rounds its ridges and reads shorter.")

const TsControl ts_smoothing_controls[] = {
    {"tau", TS_CONTROL_LOG_SLIDER, N_("Smoothing length τ, in cells"), TAU_TOOLTIP,
     .get = get_tau_cells, .set = set_tau_cells, .low = TS_MIN_TAU_CELLS, .high = TS_MAX_TAU_CELLS,
     .step = 0.05},
    {"tau-cells", TS_CONTROL_NUMBER, N_("τ in cells"), TAU_TOOLTIP, .get = get_tau_cells,
     .set = set_tau_cells, .low = TS_MIN_TAU_CELLS, .high = TS_MAX_TAU_CELLS},
    {"tau-units", TS_CONTROL_NUMBER, N_("τ in input units"),
     N_("A τ typed here keeps its length when the grid changes."), .get = get_tau, .set = set_tau,
     .range = tau_range, .text = tau_label},
    {"bound", TS_CONTROL_READOUT, N_("Bound τ·log K"),
     N_("With K sources, the smooth distance S is never further than this below the exact "
        "distance R."),
     .text = bound_text},
    {"worst-error", TS_CONTROL_READOUT, N_("Worst error"),
     N_("The largest R − S among the nodes shown."), .text = worst_error_text},
    {NULL},
};

const int ts_marked_precisions[] = {24, DOUBLE_BITS, 113, 512, 0};

/* While the precision is automatic, the slider rests at the bits that would be needed. */
static double get_bits(const void *model)
{
    const TsSession *session = model;
    int needed = ts_session_outcome(session)->bits_needed;

    if (session->settings.precision)
        return session->settings.precision;
    return needed ? CLAMP(needed, TS_MIN_PRECISION, TS_MAX_PRECISION) : DOUBLE_BITS;
}

static void set_bits(void *model, double value)
{
    ((TsSession *)model)->settings.precision = (int)lround(value);
}

/* The slider gives three digits, which would miss its end and the mark at the bits needed. */
static void slide_bits(void *model, double value)
{
    int needed = ts_session_outcome(model)->bits_needed;
    bool at_mark = needed >= TS_MIN_PRECISION && value == ts_round_significant(needed, 3);

    set_bits(model, MIN(at_mark ? needed : value, TS_MAX_PRECISION));
}

static double get_automatic(const void *model)
{
    return ((const TsSession *)model)->settings.precision == 0;
}

static void set_automatic(void *model, double value)
{
    set_bits(model, value != 0 ? 0 : DOUBLE_BITS);
}

static bool has_bits(const void *model)
{
    return !get_automatic(model);
}

static bool allows_bits(const void *model)
{
    return ((const TsSession *)model)->settings.sources != TS_SOURCES_SUBCELL;
}

static char *needed_text(const void *model)
{
    int needed = ts_session_outcome(model)->bits_needed;
    return needed ? g_strdup_printf("%d", needed) : g_strdup("–");
}

static char *unresolved_text(const void *model)
{
    const TsSession *session = model;
    const TsFigureInfo *info = ts_session_figure_info(session);

    if (!info || info->is_preview || ts_session_outcome(session)->cancelled)
        return g_strdup("–");
    if (info->unresolved == 0)
        return g_strdup(_("none"));
    return g_strdup_printf(_("%.1f%%"), MAX(100 * info->unresolved, 0.1));
}

static char *precision_note(const void *model)
{
    return allows_bits(model) ? NULL
                              : g_strdup(_("A precision in bits needs the sources on the grid."));
}

#define BITS_TOOLTIP                                                                               \
    N_("The convolution is computed with this many bits. Nodes too far from the outline for them " \
       "are unresolved, and hatched.")

const TsControl ts_precision_controls[] = {
    {"automatic", TS_CONTROL_SWITCH, N_("Auto"),
     N_("Auto resolves every node at any τ, and is the fastest. Turn it off to see what "
        "arithmetic with a fixed number of bits can do."),
     .get = get_automatic, .set = set_automatic, .enabled = allows_bits},
    {"precision", TS_CONTROL_LOG_SLIDER, N_("Precision, in bits"), BITS_TOOLTIP, .get = get_bits,
     .set = slide_bits, .low = TS_MIN_PRECISION, .high = TS_MAX_PRECISION, .step = 0.03,
     .enabled = allows_bits},
    {"bits", TS_CONTROL_NUMBER, N_("Bits"), BITS_TOOLTIP, .get = get_bits, .set = set_bits,
     .low = TS_MIN_PRECISION, .high = TS_MAX_PRECISION, .shown = has_bits},
    {"bits-needed", TS_CONTROL_READOUT, N_("Bits needed"),
     N_("The precision that resolves every node at this τ, marked above the slider."),
     .text = needed_text, .shown = allows_bits},
    {"unresolved", TS_CONTROL_READOUT, N_("Unresolved nodes"), NULL, .text = unresolved_text,
     .shown = has_bits},
    {"precision-note", TS_CONTROL_NOTE, .text = precision_note},
    {NULL},
};

static double get_nodes(const void *model)
{
    const TsSession *session = model;
    const TsScene *scene = ts_session_outcome(session)->scene;

    if (session->settings.grid.nodes || !scene)
        return session->settings.grid.nodes;
    const int *n = ts_scene_grid(scene)->n;
    return MAX(n[0], MAX(n[1], n[2]));
}

static void set_nodes(void *model, double value)
{
    TsSession *session = model;

    session->settings.grid.nodes = (int)lround(value);
    session->settings.grid.spacing = 0;
    /* An SVG is traced as finely as its grid needs. */
    if (ts_session_can_reread(session) && g_str_equal(session->input->format, "svg")) {
        TsReadOptions options = *ts_session_read_options(session);
        options.detail = session->settings.grid.nodes;
        ts_session_reread(session, &options);
    }
}

static void nodes_range(const void *model, double *low, double *high, double *step G_GNUC_UNUSED)
{
    *low = 8;
    *high = ts_session_dim(model) == 3 ? MOST_VOLUME_NODES : MOST_FLAT_NODES;
}

static bool has_pixels(const void *model)
{
    const TsShape *base = ((const TsSession *)model)->editor->document->base;
    return base && base->has_lattice;
}

static double get_per_pixel(const void *model)
{
    const TsGridRequest *grid = &((const TsSession *)model)->settings.grid;
    return !grid->nodes && grid->spacing == 0;
}

static void set_per_pixel(void *model, double value)
{
    set_nodes(model, value != 0 ? 0 : get_nodes(model));
}

static double get_margin(const void *model)
{
    const TsGridRequest *grid = &((const TsSession *)model)->settings.grid;

    if (grid->has_margin)
        return 100 * grid->margin;
    return has_pixels(model) ? 0 : 10;
}

static void set_margin(void *model, double value)
{
    TsSession *session = model;

    session->settings.grid.has_margin = true;
    session->settings.grid.margin = value / 100;
    ts_style_reset_camera(&session->style);
}

static const char *source_choice(const void *model, int value)
{
    if (value == TS_SOURCES_PIXELS)
        return ts_session_is_image(model) ? _("Every pixel") : NULL;
    return value == TS_SOURCES_GRID ? _("On the grid") : _("Sub-cell");
}

static void set_sources(void *model, double value)
{
    TsSession *session = model;

    session->settings.sources = (TsSourceMode)value;
    if (!allows_bits(session))
        session->settings.precision = 0;
}

const TsControl ts_grid_controls[] = {
    {"per-pixel", TS_CONTROL_SWITCH, N_("One node per pixel"), NULL, .get = get_per_pixel,
     .set = set_per_pixel, .shown = has_pixels},
    {"nodes", TS_CONTROL_NUMBER, N_("Nodes across"), N_("Nodes along the grid’s longest side."),
     .get = get_nodes, .set = set_nodes, .range = nodes_range},
    {"margin", TS_CONTROL_NUMBER, N_("Margin in %"),
     N_("Room that the grid, and so exported data, has around the input."), .get = get_margin,
     .set = set_margin, .high = 200},
    {"sources", TS_CONTROL_CHOICE, N_("Sources"),
     N_("The points that distance is measured to: the outline rounded to nodes, the outline "
        "itself, or all of an image’s foreground."),
     TS_MEMBER(TsSession, settings.sources), .set = set_sources, .n_choices = TS_SOURCES_PIXELS + 1,
     .choice = source_choice},
    {NULL},
};
