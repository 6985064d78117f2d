/* Maps of a distance or its gradient. A large τ takes S and `smooth-signed` far past the colours of
 * the true distance, so there they get colours that follow τ, unless the style holds them. */
#include "render/map/map.h"

#define LEAST_DEPTH 0.08     /* as a share of the farthest distance */
#define NOTICEABLE_SHARE 0.1 /* of the nodes */

static void add_depth(TsMap *map)
{
    const TsFigure *figure = map->figure;
    const TsStyle *style = map->style;
    double least = LEAST_DEPTH * ts_map_farthest(map);
    double depth =
        fmax(style->has_colour_reach ? style->colour_reach : -figure->least_distance, least);
    double top = fmin(figure->greatest_distance, 0);
    if (style->has_colour_reach || !(top > -depth))
        top = 0;
    /* A scale that has to serve several values of τ is logarithmic, so that each has some of it. */
    double knee = style->has_colour_reach && depth > 8 * least ? least : 0;
    ts_scale_between(&map->depth, TS_RAMP_DEEP, style->dark, top, -depth, knee);
    map->shows_depth = map->uses_s = true;
}

/* Whether τ has blurred the shape away, and left a field that is outside everywhere. */
static bool is_washed_out(const TsMap *map)
{
    const TsFigure *figure = map->figure;
    double nearest =
        figure->settings.negative_inside ? figure->least_smooth : -figure->greatest_smooth;
    return map->style->distance_field == TS_FIELD_SMOOTH_SIGNED &&
           nearest > 0.25 * ts_map_reach(map, false);
}

void ts_map_describe_unsigned(TsMap *map, const char *title, const char *quantity, TsField field)
{
    double farthest = ts_map_farthest(map);
    ts_map_name(map, title, quantity, field);
    ts_scale_sequential(&map->scale, TS_RAMP_COOL, map->theme->dark, farthest, 0);
    ts_map_add_contours(map, field, 0.7 * farthest);
    map->is_unsigned = ts_field_info(field)->is_signed;
    if (field == TS_FIELD_SMOOTH_SIGNED && is_washed_out(map))
        ts_map_add_note(map, "%s", _("τ has blurred the shape away"));
    if (field == TS_FIELD_DISTANCE)
        add_depth(map);
    if (field == TS_FIELD_DISTANCE && map->figure->clamped_share > NOTICEABLE_SHARE)
        ts_map_add_note(map, "%s", _("Green: S < 0 at this τ"));
}

static void describe_washed_out(TsMap *map)
{
    double low = map->figure->least_smooth, high = map->figure->greatest_smooth;
    if (map->figure->settings.negative_inside)
        ts_scale_between(&map->scale, TS_RAMP_WARM, map->theme->dark, low, high, 0);
    else
        ts_scale_between(&map->scale, TS_RAMP_COOL, map->theme->dark, high, low, 0);
    map->contour_field = map->field;
    if (map->style->contour_count > 0)
        map->contour_step = ts_round_step(1.5 * (high - low) / map->style->contour_count);
    ts_map_add_either_note(map, _("τ has blurred the shape away, so the colours follow τ"),
                           _("τ has blurred the shape away"));
}

void ts_map_describe_distance(TsMap *map)
{
    const TsFigure *figure = map->figure;
    const TsStyle *style = map->style;
    TsField field = style->distance_field;
    const char *title = _(ts_field_info(field)->title);
    if (!ts_field_info(field)->is_signed || !ts_shape_has_inside(ts_figure_shape(figure))) {
        ts_map_describe_unsigned(map, title, field == TS_FIELD_DISTANCE ? "S" : _("Distance"),
                                 field);
        map->uses_s |= field == TS_FIELD_CORRECTED;
        return;
    }
    ts_map_name(map, title, _("Distance"), field);
    map->uses_s = field == TS_FIELD_CORRECTED;
    if (is_washed_out(map) && !style->has_colour_reach) {
        describe_washed_out(map);
        return;
    }
    double inside = ts_map_reach(map, true), outside = ts_map_reach(map, false), knee = 0;
    /* S has the contours of `signed`, and goes on where that is clamped to zero. */
    ts_map_add_contours(map, field == TS_FIELD_SIGNED ? TS_FIELD_DISTANCE : field,
                        inside + outside);
    if (field == TS_FIELD_SMOOTH_SIGNED && style->has_colour_reach) {
        knee = style->colour_reach > 2 * outside ? outside / 8 : 0;
        outside = fmax(outside, style->colour_reach);
    }
    if (figure->settings.negative_inside)
        ts_scale_diverging(&map->scale, map->theme->dark, -inside, outside, knee);
    else
        ts_scale_diverging(&map->scale, map->theme->dark, -outside, inside, knee);
    if (is_washed_out(map))
        ts_map_add_note(map, "%s", _("τ has blurred the shape away"));
    if (field == TS_FIELD_SIGNED)
        add_depth(map);
    if (field == TS_FIELD_SIGNED && figure->clamped_share > NOTICEABLE_SHARE)
        ts_map_add_either_note(map, _("Green: S < 0, where the signed distance is 0"),
                               _("Green: S < 0"));
}

void ts_map_name_gradient(TsMap *map, const char *title, const char *smooth_title)
{
    map->is_vector = map->style->distance_field == TS_FIELD_SMOOTH_SIGNED;
    map->uses_s = !map->is_vector;
    map->is_unsigned = map->is_vector && ts_figure_shape(map->figure)->dim == 1;
    TsField field = map->is_vector ? TS_FIELD_SMOOTH_GRAD_X : TS_FIELD_GRAD_NORM;
    ts_map_name(map, map->uses_s ? title : smooth_title, map->uses_s ? "|∇S|" : _("Slope"), field);
    if (is_washed_out(map))
        ts_map_add_either_note(map, _("τ has blurred the shape away, so the slope is slight"),
                               _("τ has blurred the shape away"));
}
