/* The controls that decide how the fields are shown. Each appears with the views that it affects.
 */
#include <math.h>

#include "app/controls/controls.h"

#define STYLE(member) TS_MEMBER(TsSession, style.member)

static const TsStyle *style_of(const void *model)
{
    return &((const TsSession *)model)->style;
}

static bool is_volume(const void *model)
{
    return ts_session_dim(model) == 3;
}

static bool shows_surface(const void *model)
{
    return style_of(model)->view == TS_VIEW_ISOSURFACE;
}

static bool shows_map(const void *model)
{
    return ts_view_has_map(style_of(model)->view);
}

static bool shows_shape(const void *model)
{
    return shows_map(model) || shows_surface(model);
}

static bool shows_contours(const void *model)
{
    TsView view = style_of(model)->view;
    return view == TS_VIEW_OVERVIEW || view == TS_VIEW_CONTOURS || view == TS_VIEW_COMPARE ||
           view == TS_VIEW_PROFILE;
}

static bool shows_distance(const void *model)
{
    return (shows_contours(model) && style_of(model)->view != TS_VIEW_COMPARE) ||
           shows_surface(model);
}

static bool shows_sign(const void *model)
{
    return shows_distance(model) && ts_session_has_inside(model);
}

static bool shows_arrows(const void *model)
{
    return style_of(model)->view == TS_VIEW_OVERVIEW || style_of(model)->view == TS_VIEW_QUIVER;
}

static bool shows_curvature(const void *model)
{
    return style_of(model)->view == TS_VIEW_CURVATURE;
}

static bool shows_medial(const void *model)
{
    const TsStyle *style = style_of(model);
    return style->view == TS_VIEW_MEDIAL || (style->show_medial && shows_shape(model));
}

static bool allows_medial_overlay(const void *model)
{
    return shows_shape(model) && style_of(model)->view != TS_VIEW_MEDIAL;
}

static const char *curvature_choice(const void *model, int field)
{
    bool offered = field >= TS_FIELD_HESS_XX && field <= TS_FIELD_K2 &&
                   ts_field_info(field)->min_dim <= ts_session_dim(model);
    return offered ? _(ts_field_info(field)->title) : NULL;
}

static bool is_medial_view(const void *model)
{
    return style_of(model)->view == TS_VIEW_MEDIAL;
}

static bool shows_medial_overlay(const void *model)
{
    return shows_medial(model) && !is_medial_view(model);
}

#define PRUNING(name, when)                                                                        \
    {                                                                                              \
        name, TS_CONTROL_SLIDER, N_("Pruning"),                                                    \
            N_("More pruning keeps only the branches of larger features."),                        \
            TS_MEMBER(TsSession, settings.pruning), .high = 20, .step = 0.1, .shown = (when)       \
    }

/* What a view is chiefly adjusted by, kept near the top of the sidebar. */
const TsControl ts_view_controls[] = {
    {"curvature-field", TS_CONTROL_CHOICE, N_("Show"), NULL, STYLE(curvature_field),
     .n_choices = TS_N_FIELDS, .choice = curvature_choice, .shown = shows_curvature},
    PRUNING("pruning", is_medial_view),
    {NULL},
};

static const char *axis_choice(const void *model G_GNUC_UNUSED, int axis)
{
    return (const char *const[]){"x", "y", "z"}[axis];
}

static const TsGrid *grid_of(const void *model)
{
    static const TsGrid none = {3, {1, 1, 1}, {0, 0, 0}, {1, 1, 1}};
    const TsScene *scene = ts_session_outcome(model)->scene;

    return scene ? ts_scene_grid(scene) : &none;
}

static int last_slice(const void *model)
{
    return MAX(grid_of(model)->n[style_of(model)->slice_axis] - 1, 1);
}

static double get_slice(const void *model)
{
    return round(style_of(model)->slice_position * last_slice(model));
}

static void set_slice(void *model, double value)
{
    ((TsSession *)model)->style.slice_position = value / last_slice(model);
}

static void slice_range(const void *model, double *low G_GNUC_UNUSED, double *high,
                        double *step G_GNUC_UNUSED)
{
    *high = last_slice(model);
}

static double get_slice_place(const void *model)
{
    return ts_grid_coordinate(grid_of(model), style_of(model)->slice_axis, get_slice(model));
}

static void set_slice_place(void *model, double value)
{
    const TsGrid *grid = grid_of(model);
    int axis = style_of(model)->slice_axis;
    double index = round((value - grid->origin[axis]) / grid->spacing[axis]);

    set_slice(model, CLAMP(index, 0, last_slice(model)));
}

static char *slice_label(const void *model)
{
    return g_strdup_printf(_("Slice at %s"), axis_choice(model, style_of(model)->slice_axis));
}

static void set_slice_axis(void *model, double value)
{
    TsStyle *style = &((TsSession *)model)->style;

    style->slice_axis = (int)value;
    style->has_profile = false;
    style->zoom = 1;
    style->pan[0] = style->pan[1] = 0;
}

static double get_level(const void *model)
{
    const TsFigureInfo *info = ts_session_figure_info(model);

    if (style_of(model)->has_level)
        return style_of(model)->level;
    return info ? info->level : 0;
}

static void set_level(void *model, double value)
{
    TsStyle *style = &((TsSession *)model)->style;

    style->has_level = true;
    style->level = value;
}

static void level_range(const void *model, double *low, double *high, double *step)
{
    const TsFigureInfo *info = ts_session_figure_info(model);
    bool known = info && info->level_high > info->level_low;

    *low = known ? info->level_low : -1;
    *high = known ? info->level_high : 1;
    *step = pow(10, floor(log10((*high - *low) / 50)));
}

static double get_auto_level(const void *model)
{
    return !style_of(model)->has_level;
}

static void set_auto_level(void *model, double value)
{
    set_level(model, get_level(model));
    ((TsSession *)model)->style.has_level = value == 0;
}

static bool shows_isosurface(const void *model)
{
    return shows_surface(model) && is_volume(model);
}

/* The choices are one more than the style's axis, whose −1 is automatic. */
static double get_up(const void *model)
{
    return style_of(model)->up_axis + 1;
}

static void set_up(void *model, double value)
{
    ((TsSession *)model)->style.up_axis = (int)value - 1;
}

static const char *up_choice(const void *model, int value)
{
    return value ? axis_choice(model, value - 1) : _("Auto");
}

static bool shows_solid(const void *model)
{
    return shows_isosurface(model) && ts_session_has_inside(model);
}

const TsControl ts_slice_controls[] = {
    {"slice", TS_CONTROL_WIDE_SLIDER, N_("Slice"), N_("The place of the slice."), .get = get_slice,
     .set = set_slice, .step = 1, .range = slice_range, .shown = is_volume},
    {"slice-place", TS_CONTROL_NUMBER, N_("Place of the slice"), NULL, .get = get_slice_place,
     .set = set_slice_place, .low = -INFINITY, .high = INFINITY, .text = slice_label,
     .shown = is_volume},
    {"slice-axis", TS_CONTROL_CHOICE, N_("Slice across"), NULL, STYLE(slice_axis),
     .set = set_slice_axis, .n_choices = 3, .choice = axis_choice, .shown = is_volume},
    {NULL},
};

const TsControl ts_surface_controls[] = {
    {"level", TS_CONTROL_WIDE_SLIDER, N_("Level of the isosurface"),
     N_("The distance at which the surface runs."), .get = get_level, .set = set_level,
     .range = level_range, .shown = shows_isosurface},
    {"level-number", TS_CONTROL_NUMBER, N_("Level"), NULL, .get = get_level, .set = set_level,
     .low = -INFINITY, .high = INFINITY, .shown = shows_isosurface},
    {"auto-level", TS_CONTROL_SWITCH, N_("Level follows τ"),
     N_("Keeps the surface close to the shape as τ changes."), .get = get_auto_level,
     .set = set_auto_level, .shown = shows_isosurface},
    {"show-surface", TS_CONTROL_SWITCH, N_("Surface"), NULL, STYLE(show_surface),
     .shown = shows_isosurface},
    {"show-slice-plane", TS_CONTROL_SWITCH, N_("Slice plane"), NULL, STYLE(show_slice_plane),
     .shown = shows_isosurface},
    {"show-interior", TS_CONTROL_SWITCH, N_("Interior nodes"), NULL, STYLE(show_interior),
     .shown = shows_solid},
    {"up", TS_CONTROL_CHOICE, N_("Upright axis"), NULL, .get = get_up, .set = set_up,
     .n_choices = 4, .choice = up_choice, .shown = shows_isosurface},
    {NULL},
};

static const char *distance_choice(const void *model, int field)
{
    if (field == TS_FIELD_DISTANCE)
        return _("Unsigned S");
    if (!(ts_session_fields(model) & TS_FIELD_BIT(field)))
        return NULL;
    if (field == TS_FIELD_SIGNED)
        return _("Signed S");
    if (field == TS_FIELD_CORRECTED)
        return _("Corrected");
    return field == TS_FIELD_EXACT_SIGNED ? _("Exact") : NULL;
}

static double get_accurate(const void *model)
{
    const TsSession *session = model;
    return session->style.distance_field == TS_FIELD_CORRECTED &&
           session->settings.sources == TS_SOURCES_SUBCELL;
}

static void set_accurate(void *model, double value)
{
    TsSession *session = model;

    session->style.distance_field = value != 0 ? TS_FIELD_CORRECTED : TS_FIELD_SIGNED;
    session->settings.sources = value != 0 ? TS_SOURCES_SUBCELL : TS_SOURCES_GRID;
    session->style.has_level = false;
    session->settings.precision = 0;
}

/* A level belongs to its field. */
static void set_distance_field(void *model, double value)
{
    TsStyle *style = &((TsSession *)model)->style;

    style->distance_field = (TsField)value;
    style->has_level = false;
}

const TsControl ts_display_controls[] = {
    {"distance-field", TS_CONTROL_CHOICE, N_("Distance"), NULL, STYLE(distance_field),
     .set = set_distance_field, .n_choices = TS_N_FIELDS, .choice = distance_choice,
     .shown = shows_distance},
    {"accurate", TS_CONTROL_SWITCH, N_("Sub-cell, corrected"),
     N_("Puts the sources on the outline itself and cancels the bias of S, for a distance that is "
        "smooth and several times nearer the truth."),
     .get = get_accurate, .set = set_accurate, .shown = shows_distance},
    {"negative-inside", TS_CONTROL_SWITCH, N_("Negative inside"),
     N_("Flips the sign, as graphics tools expect."),
     TS_MEMBER(TsSession, settings.negative_inside), .shown = shows_sign},
    {"contours", TS_CONTROL_SLIDER, N_("Contours"), N_("How many contour lines are drawn."),
     STYLE(contour_count), .high = 80, .step = 2, .shown = shows_contours},
    {"arrow-spacing", TS_CONTROL_SLIDER, N_("Arrow spacing"), NULL, STYLE(arrow_spacing), .low = 8,
     .high = 48, .step = 1, .shown = shows_arrows},
    {"arrows-everywhere", TS_CONTROL_SWITCH, N_("Arrows outside too"), NULL,
     STYLE(arrows_everywhere), .shown = shows_arrows, .enabled = ts_session_has_inside},
    {"show-outline", TS_CONTROL_SWITCH, N_("Outline"), NULL, STYLE(show_outline),
     .shown = shows_map},
    {"show-sources", TS_CONTROL_SWITCH, N_("Source points"), NULL, STYLE(show_sources),
     .shown = shows_shape},
    {"show-medial", TS_CONTROL_SWITCH, N_("Medial axis"), NULL, STYLE(show_medial),
     .shown = allows_medial_overlay},
    PRUNING("overlay-pruning", shows_medial_overlay),
    {NULL},
};
