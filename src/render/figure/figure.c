/* Works out what a style needs, and computes what the previous figure cannot lend. */
#include "render/figure/figure.h"

#include <math.h>

#define SMOOTHING_PASSES 8
#define GRADIENT                                                                                   \
    (TS_FIELD_BIT(TS_FIELD_GRAD_X) | TS_FIELD_BIT(TS_FIELD_GRAD_Y) | TS_FIELD_BIT(TS_FIELD_GRAD_Z))

static TsStyle adapt_to_shape(const TsStyle *style, const TsShape *shape)
{
    TsStyle adapted = *style;
    TsFieldSet fields = ts_fields_of_shape(shape);
    if (!(fields & TS_FIELD_BIT(adapted.distance_field)))
        adapted.distance_field = TS_FIELD_DISTANCE;
    if (!(fields & TS_FIELD_BIT(adapted.curvature_field)))
        adapted.curvature_field = shape->dim > 1 ? TS_FIELD_MEAN_CURVATURE : TS_FIELD_HESS_XX;
    if (adapted.view == TS_VIEW_ISOSURFACE && shape->dim == 1)
        adapted.view = TS_VIEW_PROFILE;
    adapted.show_interior = adapted.show_interior && ts_shape_has_inside(shape);
    return adapted;
}

TsFieldSet ts_style_plane_fields(const TsStyle *style, const TsShape *shape)
{
    TsFieldSet fields = TS_FIELD_BIT(TS_FIELD_DISTANCE) | TS_FIELD_BIT(TS_FIELD_SIGNED) |
                        TS_FIELD_BIT(TS_FIELD_EXACT) | TS_FIELD_BIT(TS_FIELD_WINDING) |
                        TS_FIELD_BIT(TS_FIELD_INSIDE) | TS_FIELD_BIT(TS_FIELD_GRAD_NORM) |
                        GRADIENT | TS_FIELD_BIT(style->distance_field);
    if (style->view == TS_VIEW_CURVATURE)
        fields |= TS_FIELD_BIT(style->curvature_field);
    if (style->view == TS_VIEW_COMPARE)
        fields |= TS_FIELD_BIT(TS_FIELD_SWEEP);
    return fields & ts_fields_of_shape(shape);
}

static TsFieldSet volume_fields(const TsStyle *style, const TsShape *shape)
{
    TsFieldSet fields = 0;
    if (shape->dim == 3 && style->view == TS_VIEW_HISTOGRAMS)
        fields = TS_FIELD_BIT(TS_FIELD_GRAD_NORM) | TS_FIELD_BIT(TS_FIELD_WINDING);
    if (shape->dim == 3 && style->view == TS_VIEW_ISOSURFACE)
        fields = TS_FIELD_BIT(ts_solid_field(style)) | TS_FIELD_BIT(TS_FIELD_EXACT) |
                 (style->show_interior ? TS_FIELD_BIT(TS_FIELD_INSIDE) : 0);
    return fields & ts_fields_of_shape(shape);
}

static bool shows_maps(TsView view)
{
    return view != TS_VIEW_HISTOGRAMS && view != TS_VIEW_ERROR_PLOT;
}

static bool needs_medial(const TsStyle *style, const TsShape *shape)
{
    return (style->view == TS_VIEW_MEDIAL || (style->show_medial && shows_maps(style->view))) &&
           ts_fields_of_shape(shape) & TS_FIELD_BIT(TS_FIELD_MEDIAL);
}

static TsPlaneChoice choose_plane(const TsScene *scene, const TsSettings *settings,
                                  const TsStyle *style)
{
    const TsGrid *grid = ts_scene_grid(scene);
    /* Statistics are those of the grid that the user chose, without the room. */
    TsPlaneChoice choice = {.axis = 2, .with_room = ts_scene_needs_room(scene, settings)};
    choice.room_is_blank =
        choice.with_room && (!shows_maps(style->view) || style->view == TS_VIEW_COMPARE ||
                             style->distance_field == TS_FIELD_SWEEP);
    if (grid->dim == 3) {
        choice.axis = CLAMP(style->slice_axis, 0, 2);
        choice.index = (int)lround(CLAMP(style->slice_position, 0, 1) * (grid->n[choice.axis] - 1));
    }
    return choice;
}

static bool same_slice(const TsPlane *plane, TsPlaneChoice choice)
{
    return plane->choice.axis == choice.axis && plane->choice.index == choice.index;
}

static bool same_plane(const TsPlane *plane, TsPlaneChoice choice)
{
    return same_slice(plane, choice) && plane->choice.with_room == choice.with_room &&
           plane->choice.room_is_blank == choice.room_is_blank;
}

static bool result_serves(const TsResult *result, const TsSettings *settings, TsFieldSet fields)
{
    if (!result)
        return false;
    for (TsField field = 0; field < TS_N_FIELDS; field++)
        if (fields & TS_FIELD_BIT(field) && !result->fields[field])
            return false;
    const TsSettings *used = &result->settings;
    return used->tau == settings->tau && used->tau_in_cells == settings->tau_in_cells &&
           used->precision == settings->precision && used->engine == settings->engine &&
           used->negative_inside == settings->negative_inside && used->cpu == settings->cpu;
}

/* Whether the figure has every part that a settled style draws, under the figure's own settings. */
static bool has_parts(const TsFigure *figure, const TsStyle *style)
{
    const TsShape *shape = ts_figure_shape(figure);
    TsFieldSet in_volume = volume_fields(style, shape);
    return result_serves(figure->result, &figure->settings, ts_style_plane_fields(style, shape)) &&
           (!in_volume || result_serves(figure->volume, &figure->settings, in_volume)) &&
           (!needs_medial(style, shape) || figure->medial) &&
           (style->view != TS_VIEW_ISOSURFACE || ts_solid_serves(figure->solid, style)) &&
           (style->view != TS_VIEW_ERROR_PLOT || figure->error_curve) &&
           (style->view != TS_VIEW_HISTOGRAMS || figure->histograms) &&
           (style->view != TS_VIEW_COMPARE || figure->comparison);
}

bool ts_figure_is_current(const TsFigure *figure, const TsScene *scene, const TsSettings *settings,
                          const TsStyle *style)
{
    if (!figure || figure->info.is_preview || figure->plane->scene != scene)
        return false;
    TsStyle adapted = adapt_to_shape(style, ts_figure_shape(figure));
    return same_plane(figure->plane, choose_plane(scene, settings, &adapted)) &&
           result_serves(figure->result, settings, 0) && has_parts(figure, &adapted) &&
           (!figure->medial || figure->medial->pruning == settings->pruning);
}

TsStyle ts_figure_settle_style(const TsFigure *figure, const TsStyle *style)
{
    TsStyle settled = adapt_to_shape(style, ts_figure_shape(figure));
    if (!has_parts(figure, &settled)) {
        settled.view = figure->style.view;
        settled.distance_field = figure->style.distance_field;
        settled.curvature_field = figure->style.curvature_field;
    }
    settled.zoom = settled.zoom > 0 ? CLAMP(settled.zoom, TS_MIN_ZOOM, TS_MAX_ZOOM) : 1;
    return settled;
}

static void *share(void *part)
{
    return part ? g_atomic_rc_box_acquire(part) : NULL;
}

static TsResult *share_result(TsResult *result)
{
    return result ? ts_result_ref(result) : NULL;
}

static void medial_clear(void *data)
{
    TsMedial *medial = data;
    ts_result_unref(medial->mask);
    g_clear_pointer(&medial->lines, ts_lines_free);
    g_clear_pointer(&medial->radii, g_array_unref);
}

/* Irons out the steps from node to node. The ends stay, so the branches still meet. */
static void smooth_branches(TsLines *lines)
{
    for (guint l = 0; l < lines->lines->len; l++) {
        const TsLine *line = ts_lines_get(lines, l);
        TsPoint *points = &g_array_index(lines->points, TsPoint, line->start);
        for (int pass = 0; pass < SMOOTHING_PASSES; pass++) {
            TsPoint before = points[0];
            for (guint i = 1; i + 1 < line->count; i++) {
                TsPoint here = points[i];
                points[i].x = (before.x + 2 * here.x + points[i + 1].x) / 4;
                points[i].y = (before.y + 2 * here.y + points[i + 1].y) / 4;
                before = here;
            }
        }
    }
}

static TsMedial *compute_medial(const TsFigure *figure, TsTask *task, GError **error)
{
    TsSettings settings = ts_settings_default();
    settings.pruning = figure->settings.pruning;
    TsResult *mask =
        ts_scene_compute(figure->plane->own, &settings, TS_FIELD_BIT(TS_FIELD_MEDIAL), task, error);
    if (!mask)
        return NULL;
    TsMedial *medial = g_atomic_rc_box_new0(TsMedial);
    medial->pruning = settings.pruning;
    medial->mask = mask;
    if (mask->grid.dim == 2) {
        medial->lines = ts_result_medial_lines(mask, &medial->radii);
        smooth_branches(medial->lines);
    }
    return medial;
}

static void measure_result(TsFigure *figure)
{
    const TsResult *result = figure->result;
    const double *distance = result->fields[TS_FIELD_DISTANCE];
    const double *exact = result->fields[TS_FIELD_EXACT];
    size_t count = ts_grid_count(&result->grid), clamped = 0;
    double worst = 0, least = INFINITY, greatest = -INFINITY;
    /* Every comparison with an unresolved node's NaN is false. */
    for (size_t i = 0; i < count; i++) {
        double value = distance[i], shortfall = exact[i] - value;
        worst = shortfall > worst ? shortfall : worst;
        least = value < least ? value : least;
        greatest = value > greatest ? value : greatest;
        clamped += value < 0;
    }
    figure->least_distance = least;
    figure->greatest_distance = greatest;
    figure->clamped_share = (double)clamped / (double)count;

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

/* The steps below take as `lender` the previous figure, if it is of the same scene. */

static TsPlane *find_plane(const TsFigure *figure, TsScene *scene, const TsFigure *lender)
{
    bool preview = figure->info.is_preview;
    TsPlaneChoice choice = choose_plane(scene, &figure->settings, &figure->style);
    bool lent =
        lender && same_plane(lender->plane, choice) && (preview || !lender->plane->is_rough);
    return lent ? ts_plane_ref(lender->plane) : ts_plane_new(scene, choice);
}

static bool compute_plane(TsFigure *figure, const TsFigure *lender, TsTask *task, GError **error)
{
    bool preview = figure->info.is_preview;

    TsScene *nodes = preview ? figure->plane->coarse : figure->plane->shown;
    TsFieldSet fields = ts_style_plane_fields(&figure->style, ts_figure_shape(figure));
    if (preview && figure->style.distance_field != TS_FIELD_SWEEP)
        fields &= ~TS_FIELD_BIT(TS_FIELD_SWEEP);
    if (lender && lender->result->scene == nodes &&
        result_serves(lender->result, &figure->settings, fields)) {
        figure->result = ts_result_ref(lender->result);
        if (result_serves(lender->detail, &figure->settings, fields))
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
    return with_room ? ts_grid_with_room(plane->scene) : *ts_scene_grid(plane->scene);
}

static bool compute_volume(TsFigure *figure, const TsFigure *lender, TsTask *task, GError **error)
{
    TsFieldSet fields = volume_fields(&figure->style, ts_figure_shape(figure));
    if (!fields)
        return true;
    TsGrid grid = ts_figure_volume_grid(figure);
    TsResult *old = lender ? lender->volume : NULL;
    if (old && ts_grid_count(&old->grid) != ts_grid_count(&grid))
        old = NULL;
    if (figure->info.is_preview || result_serves(old, &figure->settings, fields)) {
        figure->volume = share_result(old);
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
    if (stand_in || (old && old->source == source && ts_solid_serves(old, &figure->style)))
        figure->solid = share(old);
    else if (!(figure->solid = ts_solid_new(source, &figure->style, task, error)))
        return false;
    if (figure->solid) {
        figure->info.level = figure->solid->level;
        figure->info.level_field = figure->solid->field;
        figure->info.level_low = figure->solid->level_low;
        figure->info.level_high = figure->solid->level_high;
    }
    return true;
}

static bool compute_extras(TsFigure *figure, const TsFigure *lender, TsTask *task, GError **error)
{
    bool preview = figure->info.is_preview;
    TsView view = figure->style.view;
    if (needs_medial(&figure->style, ts_figure_shape(figure))) {
        if (lender && lender->medial && same_slice(lender->plane, figure->plane->choice) &&
            (preview || lender->medial->pruning == figure->settings.pruning))
            figure->medial = share(lender->medial);
        else if (!preview && !(figure->medial = compute_medial(figure, task, error)))
            return false;
    }
    /* The curve is small and dear, so it is kept through the other views. */
    figure->error_curve = lender ? share(lender->error_curve) : NULL;
    if (view == TS_VIEW_ERROR_PLOT && !figure->error_curve && !preview &&
        !(figure->error_curve = ts_error_curve_new(figure->plane->scene, task, error)))
        return false;
    if (view == TS_VIEW_HISTOGRAMS)
        figure->histograms =
            ts_histograms_new(figure->volume && !preview ? figure->volume : figure->result);
    if (view == TS_VIEW_COMPARE)
        figure->comparison = ts_comparison_new(figure->result, figure->plane->farthest);
    return view != TS_VIEW_ISOSURFACE || compute_solid(figure, lender, task, error);
}

static TsFigure *build(TsScene *scene, const TsSettings *settings, const TsStyle *style,
                       const TsFigure *previous, bool preview, TsTask *task, GError **error)
{
    const TsFigure *lender = previous && previous->plane->scene == scene ? previous : NULL;
    g_autoptr(TsFigure) figure = g_atomic_rc_box_new0(TsFigure);
    figure->settings = *settings;
    figure->style = adapt_to_shape(style, ts_scene_shape(scene));
    figure->info.is_preview = preview;
    if (preview)
        figure->settings.precision = 0;
    figure->plane = find_plane(figure, scene, lender);
    /* Progress follows the first computation, so the longest goes first. */
    if (!compute_volume(figure, lender, task, error) ||
        !compute_plane(figure, lender, task, error) || !compute_extras(figure, lender, task, error))
        return NULL;
    return g_steal_pointer(&figure);
}

TsFigure *ts_figure_new(TsScene *scene, const TsSettings *settings, const TsStyle *style,
                        TsFigure *previous, TsTask *task, GError **error)
{
    return build(scene, settings, style, previous, false, task, error);
}

TsFigure *ts_figure_new_preview(TsScene *scene, const TsSettings *settings, const TsStyle *style,
                                TsFigure *previous, TsTask *task, GError **error)
{
    return build(scene, settings, style, previous, true, task, error);
}

TsFigure *ts_figure_clone(const TsFigure *figure)
{
    TsFigure *clone = g_atomic_rc_box_new(TsFigure);
    *clone = *figure;
    share(clone->plane);
    share_result(clone->result);
    share_result(clone->detail);
    share_result(clone->volume);
    share(clone->medial);
    share(clone->solid);
    share(clone->error_curve);
    share(clone->histograms);
    share(clone->comparison);
    return clone;
}

TsFigure *ts_figure_ref(TsFigure *figure)
{
    return g_atomic_rc_box_acquire(figure);
}

static void figure_clear(void *data)
{
    TsFigure *figure = data;
    ts_plane_unref(figure->plane);
    ts_result_unref(figure->result);
    ts_result_unref(figure->detail);
    ts_result_unref(figure->volume);
    ts_solid_unref(figure->solid);
    if (figure->medial)
        g_atomic_rc_box_release_full(figure->medial, medial_clear);
    g_clear_pointer(&figure->error_curve, g_atomic_rc_box_release);
    g_clear_pointer(&figure->histograms, g_atomic_rc_box_release);
    g_clear_pointer(&figure->comparison, g_atomic_rc_box_release);
}

void ts_figure_unref(TsFigure *figure)
{
    if (figure)
        g_atomic_rc_box_release_full(figure, figure_clear);
}

TsResult *ts_figure_result(const TsFigure *figure)
{
    return figure->result;
}

const TsFigureInfo *ts_figure_info(const TsFigure *figure)
{
    return &figure->info;
}
