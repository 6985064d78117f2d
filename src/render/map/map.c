/* What the views describe their maps with. The ranges come from the plane, so τ cannot move them.
 */
#include "render/map/map.h"

#define SMALL_MAP 280.0 /* in units: a sentence would take two lines of it */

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

double ts_map_reach(const TsMap *map, bool inside)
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

double ts_map_farthest(const TsMap *map)
{
    return fmax(ts_map_reach(map, true), ts_map_reach(map, false));
}

void ts_map_name(TsMap *map, const char *title, const char *quantity, TsField field)
{
    g_strlcpy(map->title, title, sizeof map->title);
    map->quantity = quantity;
    map->field = field;
    map->length_power = ts_field_info(field)->length_power;
}

void ts_map_add_contours(TsMap *map, TsField field, double span)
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

void ts_map_add_note(TsMap *map, const char *format, ...)
{
    if (map->n_notes == TS_MAX_NOTES)
        return;
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *note = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    g_utf8_strncpy(map->notes[map->n_notes++], note, sizeof map->notes[0] / 4 - 1);
}

void ts_map_add_either_note(TsMap *map, const char *full, const char *brief)
{
    ts_map_add_note(map, "%s", map->panel.width < SMALL_MAP ? brief : full);
}

double ts_map_blend(const TsMap *map, const double position[3], TsNodeTest *accept, double key)
{
    const TsResult *result = map->figure->result;
    const TsGrid *grid = &result->grid;
    const int *axes = map->panel.axes;
    double at[2], sum = 0, total = 0;
    for (int i = 0; i < 2; i++) {
        double steps = (position[axes[i]] - grid->origin[axes[i]]) / grid->spacing[axes[i]];
        at[i] = CLAMP(steps, 0, grid->n[axes[i]] - 1);
    }
    for (int corner = 0; corner < 4; corner++) {
        int x = MIN((int)at[0] + corner % 2, grid->n[axes[0]] - 1);
        int y = MIN((int)at[1] + corner / 2, grid->n[axes[1]] - 1);
        size_t node = (size_t)y * grid->n[axes[0]] + x;
        if (!accept(map, node, key))
            continue;
        double weight = (1 - fabs(at[0] - x)) * (1 - fabs(at[1] - y)) + 1e-9;
        sum += weight * result->fields[map->field][node];
        total += weight;
    }
    return total > 0 ? sum / total : NAN;
}

TsMap *ts_map_new(const TsFigure *figure, const TsStyle *style, void (*describe)(TsMap *map),
                  const TsPanel *panel, TsTask *task)
{
    TsMap *map = g_new0(TsMap, 1);
    map->figure = figure;
    map->style = style;
    map->theme = ts_theme(style->dark);
    map->layer = ts_figure_layer(figure, panel);
    map->panel = *panel;
    map->task = task;
    map->field = map->reference = map->contour_field = TS_NO_FIELD;
    describe(map);
    if (map->field != TS_NO_FIELD && !map->layer->fields[map->field])
        map->layer = figure->result;
    return map;
}
