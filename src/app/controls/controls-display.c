/* The controls that decide how the fields are shown. Each appears with the views that it affects.
 */
#include <math.h>

#include "app/controls/controls.h"

#define STYLE(member) TS_MEMBER(TsSession, style.member)

static const TsStyle *style_of(const void *model)
{
    return &((const TsSession *)model)->style;
}

static bool has_slice(const void *model)
{
    return ts_session_option_applies(model, "slice");
}

static bool shows_curvature(const void *model)
{
    return ts_session_option_applies(model, "curvature-field");
}

static const char *curvature_choice(const void *model, int field)
{
    bool offered = field >= TS_FIELD_HESS_XX && field <= TS_FIELD_K2 &&
                   ts_field_info(field)->min_dim <= ts_session_dim(model);
    return offered ? _(ts_field_info(field)->title) : NULL;
}

static bool shows_medial(const void *model)
{
    return ts_view_shows(style_of(model)->view, TS_SHOWS_MEDIAL) ||
           (style_of(model)->show_medial && ts_session_option_applies(model, "show-medial")) ||
           (style_of(model)->show_centrelines &&
            ts_session_option_applies(model, "show-centrelines"));
}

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

static void set_slice_axis(void *model, double value)
{
    ts_session_set_option(model, "slice-axis", axis_choice(model, (int)value));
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
    return ts_session_option_applies(model, "level");
}

/* What a view is chiefly adjusted by, kept near the top of the sidebar. */
const TsControl ts_view_controls[] = {
    {"curvature-field", TS_CONTROL_CHOICE, N_("Show"), NULL, STYLE(curvature_field),
     .n_choices = TS_N_FIELDS, .choice = curvature_choice, .shown = shows_curvature},
    {"alone", TS_CONTROL_OPTION, .binding = &ts_style_binding},
    {"pruning", TS_CONTROL_SLIDER, N_("Pruning"),
     N_("More pruning keeps only the branches of larger features."),
     TS_MEMBER(TsSession, settings.pruning), .high = 20, .step = 0.1, .shown = shows_medial},
    {"slice-axis", TS_CONTROL_SEGMENTS, N_("Slice across"), NULL, STYLE(slice_axis),
     .set = set_slice_axis, .n_choices = 3, .choice = axis_choice, .shown = has_slice},
    {"slice", TS_CONTROL_WIDE_SLIDER, N_("Slice"), N_("The place of the slice."), .get = get_slice,
     .set = set_slice, .step = 1, .range = slice_range, .shown = has_slice},
    {"slice-place", TS_CONTROL_NUMBER, N_("Place of the slice"),
     N_("The place of the slice, in the input’s units."), .get = get_slice_place,
     .set = set_slice_place, .low = -INFINITY, .high = INFINITY, .shown = has_slice,
     .beside = true},
    {"auto-level", TS_CONTROL_SWITCH, N_("Level follows τ"),
     N_("Keeps the surface close to the shape as τ changes."), .get = get_auto_level,
     .set = set_auto_level, .shown = shows_isosurface},
    {"level", TS_CONTROL_WIDE_SLIDER, N_("Level of the isosurface"),
     N_("The distance at which the surface runs."), .get = get_level, .set = set_level,
     .range = level_range, .shown = shows_isosurface},
    {"level-number", TS_CONTROL_NUMBER, N_("Level"), N_("The distance at which the surface runs."),
     .get = get_level, .set = set_level, .low = -INFINITY, .high = INFINITY,
     .shown = shows_isosurface, .beside = true},
    {NULL},
};

static bool shows_distance(const void *model)
{
    return ts_view_shows(style_of(model)->view, TS_SHOWS_DISTANCE);
}

static bool allows_probe(const void *model)
{
    return ts_session_option_applies(model, "probe");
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

const TsControl ts_display_controls[] = {
    {"style", TS_CONTROL_OPTIONS, .binding = &ts_style_binding},
    {"hover-probe", TS_CONTROL_SWITCH, N_("Probe at the pointer"),
     N_("Lights the sources by their weights exp(−r/τ), as seen from the pointer."),
     TS_MEMBER(TsSession, hover_probe), .shown = allows_probe},
    {"fields", TS_CONTROL_OPTIONS, .binding = &ts_fields_binding},
    {"accurate", TS_CONTROL_SWITCH, N_("Sub-cell, corrected"),
     N_("Puts the sources on the outline itself and cancels the bias of S, for a distance that is "
        "several times nearer the truth."),
     .get = get_accurate, .set = set_accurate, .shown = shows_distance},
    {NULL},
};
