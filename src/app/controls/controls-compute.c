/* The controls of the precision and the grid. */
#include <math.h>

#include "app/controls/controls.h"
#include "app/model/readout.h"
#include "core/base/number.h"

#define DOUBLE_BITS 53
#define MOST_FLAT_NODES 16384
#define MOST_VOLUME_NODES 640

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
    ts_session_set_option(model, "grid", ts_number_text(round(value)).text);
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
    TsGridRequest *grid = &((TsSession *)model)->settings.grid;

    grid->nodes = value != 0 ? 0 : (int)get_nodes(model);
    grid->spacing = 0;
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
    ts_session_set_option(model, "margin", ts_number_text(value / 100).text);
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

static const TsShape *base_of(const void *model)
{
    return ((const TsSession *)model)->editor->document->base;
}

/* A drawing over the image would not be stretched with it. */
static bool has_pixel_size(const void *model)
{
    return ts_session_has_guesses(model) && ts_session_is_image(model);
}

static bool has_rows(const void *model)
{
    return has_pixel_size(model) && base_of(model)->dim >= 2;
}

static bool has_layers(const void *model)
{
    return has_pixel_size(model) && base_of(model)->dim == 3;
}

static void set_pixel_size(TsSession *session, int changed_axis, double value)
{
    TsReadOptions options = *ts_session_read_options(session);
    const TsGrid *lattice = &base_of(session)->lattice;

    for (int axis = 0; axis < MAX(lattice->dim, 2); axis++)
        if (options.pixel_size[axis] == 0)
            options.pixel_size[axis] = lattice->spacing[axis];
    options.pixel_size[changed_axis] = value;
    ts_session_reread(session, &options);
}

#define PIXEL_ACCESSORS(side, axis)                                                                \
    static double get_##side(const void *model)                                                    \
    {                                                                                              \
        return base_of(model)->lattice.spacing[axis];                                              \
    }                                                                                              \
    static void set_##side(void *model, double value)                                              \
    {                                                                                              \
        set_pixel_size(model, axis, value);                                                        \
    }

PIXEL_ACCESSORS(width, 0)
PIXEL_ACCESSORS(height, 1)
PIXEL_ACCESSORS(depth, 2)

#define PIXEL_SIZE(side) .get = get_##side, .set = set_##side, .low = 1e-12, .high = 1e12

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
    {"pixel-width", TS_CONTROL_NUMBER, N_("Pixel width"), NULL, PIXEL_SIZE(width),
     .shown = has_pixel_size},
    {"pixel-height", TS_CONTROL_NUMBER, N_("Pixel height"), NULL, PIXEL_SIZE(height),
     .shown = has_rows},
    {"pixel-depth", TS_CONTROL_NUMBER, N_("Layer spacing"), NULL, PIXEL_SIZE(depth),
     .shown = has_layers},
    {NULL},
};
