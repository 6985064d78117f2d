#include "render/figure/needs.h"

#define VECTOR(x) (7 * TS_FIELD_BIT(x))
#define OF_S                                                                                       \
    (TS_FIELD_BIT(TS_FIELD_DISTANCE) | TS_FIELD_BIT(TS_FIELD_SIGNED) | VECTOR(TS_FIELD_GRAD_X) |   \
     TS_FIELD_BIT(TS_FIELD_GRAD_NORM))

TsStyle ts_style_for_shape(const TsStyle *style, const TsShape *shape)
{
    TsStyle adapted = *style;
    TsFieldSet fields = ts_fields_of_shape(shape);
    if (!(fields & TS_FIELD_BIT(adapted.distance_field)))
        adapted.distance_field = TS_FIELD_DISTANCE;
    if (!(fields & TS_FIELD_BIT(adapted.curvature_field)))
        adapted.curvature_field = shape->dim > 1 ? TS_FIELD_MEAN_CURVATURE : TS_FIELD_HESS_XX;
    if (adapted.view == TS_VIEW_CENTRELINES && !ts_view_applies(adapted.view, shape))
        adapted.view = TS_VIEW_OBJECTS;
    if (ts_view_shows(adapted.view, TS_SHOWS_SOLID) && shape->dim == 1)
        adapted.view = TS_VIEW_PROFILE;
    adapted.has_second_tau = adapted.has_second_tau && ts_view_shows(adapted.view, TS_SHOWS_PAIR) &&
                             ts_style_follows_tau(&adapted);
    adapted.has_probe = adapted.has_probe && ts_style_allows_probe(&adapted);
    adapted.show_interior = adapted.show_interior && ts_shape_has_inside(shape);
    return adapted;
}

TsFieldSet ts_figure_plane_fields(const TsFigure *figure, const TsStyle *style)
{
    const TsViewInfo *view = ts_view_info(style->view);
    TsField distance = style->distance_field;
    bool smooth = distance == TS_FIELD_SMOOTH_SIGNED;
    TsFieldSet fields = TS_FIELD_BIT(TS_FIELD_EXACT) | TS_FIELD_BIT(TS_FIELD_INSIDE) | view->fields;
    /* The window keeps the chief fields, so that changing the view is instant. */
    if (!figure->is_lean &&
        !(view->shows & (TS_SHOWS_IMAGE | TS_SHOWS_OBJECTS | TS_SHOWS_GEODESIC)))
        fields |= TS_FIELD_BIT(TS_FIELD_WINDING) | TS_FIELD_BIT(distance) | (smooth ? 0 : OF_S);
    if (view->shows & TS_SHOWS_DISTANCE)
        fields |= TS_FIELD_BIT(distance) | TS_FIELD_BIT(ts_solid_field(style));
    if (view->shows & (TS_SHOWS_METHODS | TS_SHOWS_PROFILE))
        fields |= smooth ? TS_FIELD_BIT(distance) | TS_FIELD_BIT(TS_FIELD_EXACT_SIGNED)
                         : TS_FIELD_BIT(TS_FIELD_DISTANCE);
    if (view->shows & TS_SHOWS_OBJECTS)
        fields |= TS_FIELD_BIT(TS_FIELD_LABEL) |
                  (view->shows & TS_SHOWS_MAP ? TS_FIELD_BIT(TS_FIELD_NEAREST_LABEL) : 0);
    if (view->shows & TS_SHOWS_CURVATURE)
        fields |= TS_FIELD_BIT(style->curvature_field);
    if (view->shows & TS_SHOWS_GRADIENT)
        fields |= smooth ? TS_FIELD_BIT(distance) | VECTOR(TS_FIELD_SMOOTH_GRAD_X) : OF_S;
    return fields & ts_fields_of_shape(ts_figure_shape(figure));
}

TsFieldSet ts_style_volume_fields(const TsStyle *style, const TsShape *shape)
{
    TsFieldSet fields = ts_view_info(style->view)->volume_fields;
    if (ts_view_shows(style->view, TS_SHOWS_SOLID))
        fields |= TS_FIELD_BIT(ts_solid_field(style)) | TS_FIELD_BIT(TS_FIELD_EXACT) |
                  (style->show_interior ? TS_FIELD_BIT(TS_FIELD_INSIDE) : 0);
    return shape->dim == 3 ? fields & ts_fields_of_shape(shape) : 0;
}

bool ts_style_needs_medial(const TsStyle *style, const TsShape *shape)
{
    unsigned showing = TS_SHOWS_MEDIAL | (style->show_medial ? TS_SHOWS_MAP | TS_SHOWS_SOLID : 0);
    return ts_view_shows(style->view, showing) && !ts_view_shows(style->view, TS_SHOWS_OBJECTS) &&
           ts_fields_of_shape(shape) & TS_FIELD_BIT(TS_FIELD_MEDIAL);
}

/* A slice has none: it meets them only at points. */
bool ts_style_needs_centrelines(const TsStyle *style, const TsShape *shape)
{
    return style->show_centrelines && ts_view_shows(style->view, TS_SHOWS_OBJECTS) &&
           ts_view_shows(style->view, shape->dim == 3 ? TS_SHOWS_SOLID : TS_SHOWS_MAP) &&
           ts_view_applies(style->view, shape);
}

TsSettings ts_second_settings(const TsSettings *settings, const TsStyle *style)
{
    TsSettings second = *settings;
    second.tau = style->second_tau;
    second.tau_in_cells = true;
    return second;
}

TsPlaneChoice ts_choose_plane(const TsScene *scene, const TsSettings *settings,
                              const TsStyle *style)
{
    const TsGrid *grid = ts_scene_grid(scene);
    /* Statistics are those of the grid that the user chose, without the room. */
    TsPlaneChoice choice = {.axis = 2, .with_room = ts_scene_needs_room(scene, settings)};
    choice.room_is_blank = choice.with_room && (ts_view_info(style->view)->own_nodes ||
                                                style->distance_field == TS_FIELD_SWEEP);
    if (grid->dim == 3) {
        choice.axis = CLAMP(style->slice_axis, 0, 2);
        choice.index = (int)lround(CLAMP(style->slice_position, 0, 1) * (grid->n[choice.axis] - 1));
    }
    return choice;
}

bool ts_plane_has_slice(const TsPlane *plane, TsPlaneChoice choice)
{
    return plane->choice.axis == choice.axis && plane->choice.index == choice.index;
}

bool ts_plane_is(const TsPlane *plane, TsPlaneChoice choice)
{
    return ts_plane_has_slice(plane, choice) && plane->choice.with_room == choice.with_room &&
           plane->choice.room_is_blank == choice.room_is_blank;
}

/* Whether the figure has every part that a settled style draws, under the figure's own settings. */
static bool has_parts(const TsFigure *figure, const TsStyle *style)
{
    const TsShape *shape = ts_figure_shape(figure);
    const TsViewInfo *view = ts_view_info(style->view);
    TsFieldSet in_volume = ts_style_volume_fields(style, shape);
    return ts_result_serves(figure->result, &figure->settings,
                            ts_figure_plane_fields(figure, style)) &&
           (!in_volume || ts_result_serves(figure->volume, &figure->settings, in_volume)) &&
           (!ts_style_needs_medial(style, shape) || figure->medial) &&
           (!(view->shows & TS_SHOWS_OBJECTS) || figure->census) &&
           (!ts_style_needs_centrelines(style, shape) || figure->centrelines) &&
           (!(view->shows & TS_SHOWS_GEODESIC) ||
            (figure->journey && figure->journey->field == style->geodesic_field)) &&
           (!(view->shows & TS_SHOWS_SOLID) || ts_solid_serves(figure->solid, style)) &&
           (!(view->shows & TS_SHOWS_METHODS) ||
            ts_comparison_serves(figure->comparison, style->distance_field)) &&
           (!(view->parts & TS_PART_ERROR_CURVE) || figure->error_curve) &&
           (!(view->parts & TS_PART_HISTOGRAMS) || figure->histograms);
}

bool ts_figure_is_current(const TsFigure *figure, const TsScene *scene, const TsSettings *settings,
                          const TsStyle *style)
{
    if (!figure || figure->info.is_preview || figure->plane->scene != scene)
        return false;
    TsStyle adapted = ts_style_for_shape(style, ts_figure_shape(figure));
    if (adapted.has_second_tau) {
        TsSettings second = ts_second_settings(settings, &adapted);
        adapted.has_second_tau = false;
        if (!ts_figure_is_current(figure->second, scene, &second, &adapted))
            return false;
    }
    return ts_plane_is(figure->plane, ts_choose_plane(scene, settings, &adapted)) &&
           ts_result_serves(figure->result, settings, 0) && has_parts(figure, &adapted) &&
           (!figure->journey || ts_same_ends(&figure->settings, settings)) &&
           (!figure->centrelines || figure->centrelines->pruning == settings->pruning) &&
           (!figure->medial || figure->medial->pruning == settings->pruning);
}

double ts_figure_colour_reach(const TsFigure *figure, const TsStyle *style)
{
    double reach = -figure->least_distance;
    if (style->distance_field == TS_FIELD_SMOOTH_SIGNED)
        reach = figure->settings.negative_inside ? figure->greatest_smooth : -figure->least_smooth;
    if (figure->journey && figure->journey->fronts)
        reach = figure->journey->fronts->greatest;
    bool paired = figure->second && style->has_second_tau;
    return fmax(reach, paired ? ts_figure_colour_reach(figure->second, style) : 0);
}

TsStyle ts_figure_settle_style(const TsFigure *figure, const TsStyle *style)
{
    TsStyle settled = ts_style_for_shape(style, ts_figure_shape(figure));
    settled.has_second_tau = settled.has_second_tau && figure->second;
    if (!has_parts(figure, &settled) ||
        (settled.has_second_tau && !has_parts(figure->second, &settled))) {
        settled.has_second_tau = figure->second != NULL;
        settled.view = figure->style.view;
        settled.distance_field = figure->style.distance_field;
        settled.curvature_field = figure->style.curvature_field;
        settled.geodesic_field = figure->style.geodesic_field;
    }
    if (settled.has_second_tau && !settled.has_colour_reach) {
        settled.has_colour_reach = true;
        settled.colour_reach = ts_figure_colour_reach(figure, &settled);
    }
    settled.zoom = settled.zoom > 0 ? CLAMP(settled.zoom, TS_MIN_ZOOM, TS_MAX_ZOOM) : 1;
    return settled;
}
