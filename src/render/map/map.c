/* What each kind of map shows. Every colour range comes from the plane, so τ cannot move it. */
#include "render/map/map.h"

const char *ts_length_unit(const TsFigure *figure)
{
    const char *units = ts_figure_shape(figure)->frame.units;
    return *units ? units : _("units");
}

void ts_describe_setting(const TsFigure *figure, bool with_tau, bool with_slice, char *text,
                         size_t size)
{
    const TsShape *shape = ts_figure_shape(figure);
    g_autoptr(GString) words = g_string_new(NULL);
    if (with_tau)
        g_string_append_printf(words, "τ = %s",
                               ts_label_number(figure->info.tau, 3, shape->frame.units).text);
    if (with_tau && figure->settings.precision != 0) {
        g_string_append(words, ", ");
        g_string_append_printf(words, _("%d bits"), figure->settings.precision);
    }
    if (with_slice && shape->dim == 3) {
        double cell = ts_scene_cell(figure->plane->scene);
        double depth = figure->info.slice_coordinate;
        int digits = 2 + (int)log10(MAX(fabs(depth) / cell, 1));
        depth = fabs(depth) < 1e-6 * cell ? 0 : depth;
        g_string_append_printf(words, "%s%c = %s", with_tau ? ", " : "",
                               "xyz"[figure->plane->choice.axis],
                               ts_label_number(depth, MIN(digits, 12), shape->frame.units).text);
    }
    g_strlcpy(text, words->str, size);
}

/* How far the colours reach. A held frame keeps them still while the shape is edited, except that
 * the inside's grow by a step when the shape outgrows them. */
static double reach_of(const TsMap *map, bool inside)
{
    const TsStyle *style = map->style;
    const TsPlane *plane = map->figure->plane;
    if (!style->has_frame)
        return inside ? plane->deepest_inside : plane->farthest_outside;
    double width = style->frame_high[0] - style->frame_low[0];
    double height = style->frame_high[1] - style->frame_low[1];
    if (!inside)
        return 0.45 * MAX(width, height);
    /* Two steps reach half the frame, which is as deep as a shape in it can be. */
    double least = 0.2 * MIN(width, height);
    return least * pow(1.6, fmax(ceil(log(plane->deepest_inside / least) / log(1.6)), 0));
}

static double farthest_of(const TsMap *map)
{
    return fmax(reach_of(map, true), reach_of(map, false));
}

static void name_map(TsMap *map, const char *title, const char *quantity, TsField field)
{
    g_strlcpy(map->title, title, sizeof map->title);
    map->quantity = quantity;
    map->field = field;
    map->length_power = ts_field_info(field)->length_power;
}

static void add_contours(TsMap *map, TsField field, double span)
{
    const TsPanel *panel = &map->panel;
    double zoom = map->style->zoom;
    /* Small maps get fewer lines, and a closer look gets more. */
    double room = CLAMP(sqrt(MAX(panel->width, panel->height) / 500), 0.6, 1);
    map->contour_field = field;
    /* Among many small shapes the span is short, and its lines would merge into a tint. */
    span = fmax(span / (room * zoom), 170 / fmin(fabs(panel->scale[0]), fabs(panel->scale[1])));
    if (map->style->contour_count > 0)
        map->contour_step = ts_round_step(span / map->style->contour_count);
}

static void describe_unsigned(TsMap *map, const char *title, const char *quantity, TsField field)
{
    double farthest = farthest_of(map);
    name_map(map, title, quantity, field);
    ts_scale_sequential(&map->scale, TS_RAMP_COOL, map->theme->dark, farthest, 0);
    add_contours(map, field, 0.7 * farthest);
    if (field == TS_FIELD_DISTANCE && map->figure->clamped_share > 0.5)
        map->note = _("Grey contours: S < 0 at this τ");
}

static void describe_distance(TsMap *map)
{
    const TsFigure *figure = map->figure;
    TsField field = map->style->distance_field;
    const char *title = _(ts_field_info(field)->title);
    if (!ts_field_info(field)->is_signed || !ts_shape_has_inside(ts_figure_shape(figure))) {
        describe_unsigned(map, title, field == TS_FIELD_DISTANCE ? "S" : _("Distance"), field);
        return;
    }
    name_map(map, title, _("Distance"), field);
    double inside = reach_of(map, true), outside = reach_of(map, false);
    if (figure->settings.negative_inside)
        ts_scale_diverging(&map->scale, map->theme->dark, -inside, outside, 0);
    else
        ts_scale_diverging(&map->scale, map->theme->dark, -outside, inside, 0);
    /* S has the contours of `signed`, and goes on where that is clamped to zero. */
    add_contours(map, field == TS_FIELD_SIGNED ? TS_FIELD_DISTANCE : field, inside + outside);
    if (field == TS_FIELD_SIGNED && figure->clamped_share > 0.5)
        map->note = _("Grey contours: S < 0, so the signed distance is 0");
}

static void describe_winding(TsMap *map)
{
    const TsShape *shape = ts_figure_shape(map->figure);
    const TsPlane *plane = map->figure->plane;
    name_map(map, shape->dim == 3 ? _("Topological degree") : _("Winding number"),
             shape->dim == 3 ? _("Degree") : _("Winding number"), TS_FIELD_WINDING);
    ts_scale_winding(&map->scale, map->theme->dark, plane->winding_low, plane->winding_high,
                     shape->closed);
    if (!ts_shape_has_inside(shape)) {
        map->quantity = NULL;
        map->note = _("Loose points enclose nothing");
    }
}

static void describe_curvature(TsMap *map)
{
    TsField field = map->style->curvature_field;
    const TsFieldInfo *info = ts_field_info(field);
    name_map(map, _(info->title), _(info->title), field);
    /* Curvature runs from about 1/R far away to 1/τ on the ridges, hence the logarithmic scale. */
    double cell = ts_scene_cell(map->figure->plane->scene);
    double reach = fmax(farthest_of(map), 10 * cell);
    double high = pow(cell, info->length_power) * (info->length_power == -2 ? 0.1 : 1);
    ts_scale_diverging(&map->scale, map->theme->dark, -high, high,
                       0.5 * pow(reach, info->length_power));
    map->is_rough = true;
}

static void describe_medial(TsMap *map)
{
    const TsPlane *plane = map->figure->plane;
    map->inside_only = plane->inside_share > 0;
    name_map(map, _("Medial axis"),
             map->inside_only && !ts_scene_is_filled(plane->scene) ? _("Distance to the outline")
                                                                   : _("Distance to the sources"),
             TS_FIELD_EXACT);
    ts_scale_sequential(&map->scale, TS_RAMP_WARM, map->theme->dark,
                        reach_of(map, map->inside_only), 0);
    /* Only the quieter part of the ramp, so that the axis stands out. */
    const TsScale whole = map->scale;
    for (int step = 0; step < TS_SCALE_STEPS; step++)
        map->scale.table[step] = whole.table[(TS_SCALE_STEPS + 6 * step) / 10];
    if (!(ts_fields_of_shape(ts_figure_shape(map->figure)) & TS_FIELD_BIT(TS_FIELD_MEDIAL)))
        map->note = _("The medial axis needs two or three dimensions");
}

static void describe_error(TsMap *map, bool sweep)
{
    const TsFigure *figure = map->figure;
    name_map(map, sweep ? _("Sweeping error") : _("Convolution error"),
             map->style->view == TS_VIEW_COMPARE ? _("Absolute error") : "R − S",
             sweep ? TS_FIELD_SWEEP : TS_FIELD_DISTANCE);
    map->reference = TS_FIELD_EXACT;
    double cell = ts_scene_cell(figure->plane->scene);
    ts_scale_sequential(&map->scale, TS_RAMP_HEAT, map->theme->dark,
                        fmax(farthest_of(map), 10 * cell), 0.1 * cell);
    double percent = figure->comparison ? figure->comparison->percent[sweep] : NAN;
    if (!isnan(percent))
        g_snprintf(map->remark, sizeof map->remark, _("mean %s"), ts_label_percent(percent).text);
}

TsMap *ts_map_new(const TsFigure *figure, const TsStyle *style, TsSubject subject,
                  const TsPanel *panel, TsTask *task)
{
    TsMap *map = g_new0(TsMap, 1);
    map->figure = figure;
    map->style = style;
    map->theme = ts_theme(style->dark);
    map->layer = ts_figure_layer(figure, panel);
    map->panel = *panel;
    map->subject = subject;
    map->task = task;
    map->reference = map->contour_field = TS_NO_FIELD;

    switch (subject) {
    case TS_SUBJECT_WINDING:
        describe_winding(map);
        break;
    case TS_SUBJECT_QUIVER:
        name_map(map, _("Gradient"), "|∇S|", TS_FIELD_GRAD_NORM);
        ts_scale_sequential(&map->scale, TS_RAMP_ARROW, style->dark, 1, 0);
        map->field = TS_NO_FIELD;
        map->inside_only = true;
        break;
    case TS_SUBJECT_GRADIENT:
        name_map(map, _("Gradient magnitude"), "|∇S|", TS_FIELD_GRAD_NORM);
        ts_scale_sequential(&map->scale, TS_RAMP_GREY, style->dark, 1, 0);
        map->is_rough = true;
        break;
    case TS_SUBJECT_CURVATURE:
        describe_curvature(map);
        break;
    case TS_SUBJECT_MEDIAL:
        describe_medial(map);
        break;
    case TS_SUBJECT_EXACT:
        describe_unsigned(map, _("Exact"), _("Distance"), TS_FIELD_EXACT);
        break;
    case TS_SUBJECT_SMOOTH:
        describe_unsigned(map, _("Convolution"), _("Distance"), TS_FIELD_DISTANCE);
        break;
    case TS_SUBJECT_SWEEP:
        describe_unsigned(map, _("Fast sweeping"), _("Distance"), TS_FIELD_SWEEP);
        break;
    case TS_SUBJECT_SMOOTH_ERROR:
    case TS_SUBJECT_SWEEP_ERROR:
        describe_error(map, subject == TS_SUBJECT_SWEEP_ERROR);
        break;
    default:
        describe_distance(map);
    }

    /* In a picture of several maps, one remark speaks for all. */
    bool leads = style->view == TS_VIEW_OVERVIEW  ? subject == TS_SUBJECT_DISTANCE
                 : style->view == TS_VIEW_COMPARE ? subject == TS_SUBJECT_SMOOTH
                                                  : true;
    bool uses_tau = subject != TS_SUBJECT_WINDING && subject != TS_SUBJECT_MEDIAL;
    if (leads)
        ts_describe_setting(figure, uses_tau, true, map->remark, sizeof map->remark);
    if (map->field != TS_NO_FIELD && !map->layer->fields[map->field])
        map->layer = figure->result;
    return map;
}
