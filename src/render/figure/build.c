/* Computes what a style needs and the previous figure cannot lend. */
#include "render/figure/layout.h"
#include "render/figure/needs.h"

static void measure_result(TsFigure *figure)
{
    const TsResult *result = figure->result;
    const double *distance = result->fields[TS_FIELD_DISTANCE];
    const double *exact = result->fields[TS_FIELD_EXACT];
    size_t count = ts_grid_count(&result->grid), clamped = 0;
    double worst = 0, least = INFINITY, greatest = -INFINITY;
    /* Every comparison with an unresolved node's NaN is false. */
    for (size_t i = 0; distance && i < count; i++) {
        double value = distance[i], shortfall = exact[i] - value;
        worst = shortfall > worst ? shortfall : worst;
        least = value < least ? value : least;
        greatest = value > greatest ? value : greatest;
        clamped += value < 0;
    }
    figure->least_distance = least;
    figure->greatest_distance = greatest;
    figure->clamped_share = (double)clamped / (double)count;
    if (result->fields[TS_FIELD_SMOOTH_SIGNED])
        ts_result_range(result, TS_FIELD_SMOOTH_SIGNED, &figure->least_smooth,
                        &figure->greatest_smooth);

    const TsPlane *plane = figure->plane;
    TsFigureInfo *info = &figure->info;
    info->tau = result->tau;
    info->bound = result->tau * log((double)ts_scene_source_count(plane->scene));
    info->worst_error = worst;
    info->unresolved = (double)result->unresolved / (double)count;
    info->compute_ms += result->compute_ms;
    info->slice_index = plane->choice.index;
    info->slice_coordinate = result->grid.origin[plane->choice.axis];
}

/* A distance is smooth, so a node for each pixel shows all of it. Its derivatives have ridges as
 * thin as a cell, which break into dots unless a pixel is the mean of several nodes. */
static void thin_for_page(const TsFigure *figure, const TsPageSize *asked)
{
    TsStyle style = figure->style;
    style.zoom = fmin(style.zoom, 1);
    if (!ts_figure_moves_nodes(figure, &style))
        return;
    TsPageSize size = ts_settle_size(figure, &style, asked);
    TsPanel panel = ts_plan(figure, &style, size.width, size.height).layout.panels[0];
    if (panel.kind != TS_PANEL_MAP)
        panel = ts_panel_of_plane(figure, size.width, size.width);
    double fineness = ts_view_shows(style.view, TS_SHOWS_GRADIENT | TS_SHOWS_CURVATURE) ? 2 : 1;
    double pixel = size.width / size.pixels / fineness;
    ts_plane_thin(figure->plane,
                  (double[]){pixel / fabs(panel.scale[0]), pixel / fabs(panel.scale[1])});
}

/* The steps below take as `lender` the previous figure, if it is of the same scene. */

static bool find_plane(TsFigure *figure, TsScene *scene, const TsFigure *lender,
                       const TsPageSize *size, TsTask *task, GError **error)
{
    bool preview = figure->info.is_preview;
    TsPlaneChoice choice = ts_choose_plane(scene, &figure->settings, &figure->style);
    bool lent =
        lender && ts_plane_is(lender->plane, choice) && (preview || !lender->plane->is_rough);
    figure->plane = lent ? ts_plane_ref(lender->plane)
                         : ts_plane_new(scene, choice, lender ? lender->plane : NULL, task, error);
    if (figure->plane && !lent && size)
        thin_for_page(figure, size);
    return figure->plane != NULL;
}

static bool compute_plane(TsFigure *figure, const TsFigure *lender, TsTask *task, GError **error)
{
    bool preview = figure->info.is_preview;
    /* Walls do not change with τ, so a preview of a geodesic keeps them sharp once it has them. */
    bool has_walls = lender && lender->plane == figure->plane && !lender->plane->is_rough &&
                     ts_view_shows(figure->style.view, TS_SHOWS_GEODESIC);
    TsScene *nodes = preview && !has_walls ? figure->plane->coarse : figure->plane->shown;
    TsFieldSet fields = ts_figure_plane_fields(figure, &figure->style);
    if (preview && figure->style.distance_field != TS_FIELD_SWEEP)
        fields &= ~TS_FIELD_BIT(TS_FIELD_SWEEP);
    if (lender && ts_result_is_on(lender->result, nodes) &&
        ts_result_serves(lender->result, &figure->settings, fields)) {
        figure->result = ts_result_ref(lender->result);
        if (ts_result_serves(lender->detail, &figure->settings, fields))
            figure->detail = ts_result_ref(lender->detail);
    } else if (!(figure->result =
                     ts_scene_compute(nodes, &figure->settings, fields, task, error))) {
        return false;
    }
    if (!lender || lender->plane != figure->plane)
        ts_plane_measure(figure->plane, figure->result);
    measure_result(figure);
    return true;
}

TsGrid ts_figure_volume_grid(const TsFigure *figure)
{
    const TsPlane *plane = figure->plane;
    bool with_room = plane->choice.with_room && !plane->choice.room_is_blank;
    return with_room ? ts_grid_with_room(plane) : *ts_scene_grid(plane->scene);
}

static bool compute_volume(TsFigure *figure, const TsFigure *lender, TsTask *task, GError **error)
{
    TsFieldSet fields = ts_style_volume_fields(&figure->style, ts_figure_shape(figure));
    if (!fields)
        return true;
    TsGrid grid = ts_figure_volume_grid(figure);
    TsResult *old = lender ? lender->volume : NULL;
    if (old && ts_grid_count(&old->grid) != ts_grid_count(&grid))
        old = NULL;
    if (figure->info.is_preview || ts_result_serves(old, &figure->settings, fields)) {
        figure->volume = ts_share_result(old);
        return true;
    }
    g_autoptr(TsScene) nodes =
        old ? ts_scene_ref(old->scene) : ts_scene_on(figure->plane->scene, &grid);
    figure->volume = ts_scene_compute(nodes, &figure->settings, fields, task, error);
    if (figure->volume)
        figure->info.compute_ms += figure->volume->compute_ms;
    return figure->volume != NULL;
}

static bool compute_solid(TsFigure *figure, const TsFigure *lender, TsTask *task, GError **error)
{
    bool volume = ts_figure_shape(figure)->dim == 3;
    bool stand_in = volume && figure->info.is_preview;
    TsResult *source = volume ? figure->volume : figure->result;
    TsSolid *old = lender ? lender->solid : NULL;
    if (stand_in || (old && old->source == source && lender->centrelines == figure->centrelines &&
                     ts_solid_serves(old, &figure->style)))
        figure->solid = ts_share(old);
    else if (!(figure->solid = ts_solid_new(
                   source, &figure->style, figure->centrelines ? figure->centrelines->curves : NULL,
                   task, error)))
        return false;
    figure->info.lacks_object = false;
    if (figure->solid) {
        figure->info.lacks_object = ts_solid_lacks(figure->solid, figure->style.object);
        figure->info.level = figure->solid->level;
        figure->info.level_field = figure->solid->field;
        figure->info.level_low = figure->solid->level_low;
        figure->info.level_high = figure->solid->level_high;
    }
    return true;
}

static bool compute_comparison(TsFigure *figure, const TsFigure *lender, TsTask *task,
                               GError **error)
{
    TsField field = figure->style.distance_field;
    TsComparison *comparison = ts_comparison_new(figure->result, field, figure->plane->farthest);
    figure->comparison = comparison;
    if (lender && lender->plane == figure->plane && ts_comparison_serves(lender->comparison, field))
        comparison->crossing_tau = lender->comparison->crossing_tau;
    if (isnan(comparison->crossing_tau) && !figure->info.is_preview &&
        !ts_comparison_find_crossing(comparison, figure->result->scene, task, error))
        return false;
    figure->info.crossing_tau = fmax(comparison->crossing_tau, 0);
    return true;
}

static bool compute_objects(TsFigure *figure, const TsFigure *lender, TsTask *task, GError **error)
{
    bool same = lender && lender->census && lender->result == figure->result;
    figure->census =
        same ? ts_share(lender->census) : ts_census_new(figure->result, figure->plane->axes);
    figure->info.lacks_object =
        figure->style.object && !ts_census_find(figure->census, figure->style.object);
    if (!ts_style_needs_centrelines(&figure->style, ts_figure_shape(figure)))
        return true;
    TsCentrelines *old = lender ? lender->centrelines : NULL;
    if (figure->info.is_preview || (old && old->pruning == figure->settings.pruning)) {
        figure->centrelines = ts_share(old);
        return true;
    }
    figure->centrelines = ts_centrelines_new(figure->plane->scene, &figure->settings, task, error);
    return figure->centrelines != NULL;
}

static bool compute_journey(TsFigure *figure, const TsFigure *lender, TsTask *task, GError **error)
{
    TsJourneyQuery query = {figure->plane, &figure->settings, figure->style.geodesic_field,
                            figure->info.is_preview};
    const TsJourney *journey = figure->journey =
        ts_journey_new(&query, lender ? lender->journey : NULL, task, error);
    if (!journey)
        return false;
    /* In the window a bad start can be dragged. A file without the fronts would be of no use. */
    if (!journey->result)
        return !figure->is_lean || ts_fail(error, TS_ERROR_INVALID, "%s", journey->problem);
    figure->info.compute_ms += journey->result->compute_ms;
    return true;
}

static bool compute_extras(TsFigure *figure, const TsFigure *lender, TsTask *task, GError **error)
{
    bool preview = figure->info.is_preview;
    const TsViewInfo *view = ts_view_info(figure->style.view);
    if (ts_style_needs_medial(&figure->style, ts_figure_shape(figure))) {
        if (lender && lender->medial && ts_plane_has_slice(lender->plane, figure->plane->choice) &&
            (preview || lender->medial->pruning == figure->settings.pruning))
            figure->medial = ts_share(lender->medial);
        else if (!preview && !(figure->medial = ts_medial_new(
                                   figure->plane->own, figure->settings.pruning, task, error)))
            return false;
    }
    /* The curve is small and dear, so it is kept through the other views. */
    figure->error_curve = lender ? ts_share(lender->error_curve) : NULL;
    if (view->parts & TS_PART_ERROR_CURVE && !figure->error_curve && !preview &&
        !(figure->error_curve = ts_error_curve_new(figure->plane->scene, task, error)))
        return false;
    if (view->parts & TS_PART_HISTOGRAMS)
        figure->histograms =
            ts_histograms_new(figure->volume && !preview ? figure->volume : figure->result);
    if (view->shows & TS_SHOWS_OBJECTS && !compute_objects(figure, lender, task, error))
        return false;
    if (view->shows & TS_SHOWS_GEODESIC && !compute_journey(figure, lender, task, error))
        return false;
    if (view->shows & TS_SHOWS_METHODS && !compute_comparison(figure, lender, task, error))
        return false;
    return !(view->shows & TS_SHOWS_SOLID) || compute_solid(figure, lender, task, error);
}

static TsFigure *build(TsScene *scene, const TsSettings *settings, const TsStyle *style,
                       const TsPageSize *size, const TsFigure *previous, bool preview, TsTask *task,
                       GError **error)
{
    const TsFigure *lender = previous && previous->plane->scene == scene ? previous : NULL;
    g_autoptr(TsFigure) figure = g_atomic_rc_box_new0(TsFigure);
    figure->settings = *settings;
    figure->style = ts_style_for_shape(style, ts_scene_shape(scene));
    figure->info.is_preview = preview;
    if (preview)
        figure->settings.precision = 0;
    figure->is_lean = size != NULL;
    /* Progress follows the first computation, so the longest goes first. */
    if (!find_plane(figure, scene, lender, size, task, error) ||
        !compute_volume(figure, lender, task, error) ||
        !compute_plane(figure, lender, task, error) || !compute_extras(figure, lender, task, error))
        return NULL;
    if (!figure->style.has_second_tau)
        return g_steal_pointer(&figure);

    /* While the first τ moves, the second's figure stays as it is. */
    TsSettings second = ts_second_settings(settings, &figure->style);
    TsStyle single = figure->style;
    single.has_second_tau = false;
    TsFigure *old = lender ? lender->second : NULL;
    if (old && ts_figure_is_current(old, scene, &second, &single) &&
        old->style.view == single.view && old->style.distance_field == single.distance_field)
        figure->second = ts_figure_ref(old);
    else
        figure->second =
            build(scene, &second, &single, size, old && old->plane == figure->plane ? old : figure,
                  preview, task, error);
    return figure->second ? g_steal_pointer(&figure) : NULL;
}

TsFigure *ts_figure_new(TsScene *scene, const TsSettings *settings, const TsStyle *style,
                        TsFigure *previous, TsTask *task, GError **error)
{
    return build(scene, settings, style, NULL, previous, false, task, error);
}

TsFigure *ts_figure_new_for_page(TsScene *scene, const TsSettings *settings, const TsStyle *style,
                                 const TsPageSize *size, TsFigure *previous, TsTask *task,
                                 GError **error)
{
    return build(scene, settings, style, size, previous, false, task, error);
}

TsFigure *ts_figure_new_preview(TsScene *scene, const TsSettings *settings, const TsStyle *style,
                                TsFigure *previous, TsTask *task, GError **error)
{
    return build(scene, settings, style, NULL, previous, true, task, error);
}
