/* A map's colours, pixel by pixel. */
#include "render/figure/sampler.h"
#include "render/map/map.h"

#define BAND_ROWS 32
#define HATCH_PERIOD 8.0 /* in units */

typedef struct {
    const TsMap *map;
    const double *values, *reference, *inside, *depths;
    TsSampler sampler;
    TsColour *pixels;
    int width, height;
    TsColour *hatch; /* one period */
    int hatch_period;
} Painter;

static const double *find_values(const TsMap *map, TsField field)
{
    return field == TS_NO_FIELD ? NULL : map->layer->fields[field];
}

static void fill(TsColour *pixels, int count, TsColour colour)
{
    for (int i = 0; i < count; i++)
        pixels[i] = colour;
}

static void take_lengths(const Painter *painter, int y, double *scratch, double *samples,
                         double *others)
{
    const TsSampler *sampler = &painter->sampler;
    for (int axis = 1; axis < painter->map->layer->grid.dim; axis++) {
        ts_sampler_row(sampler, find_values(painter->map, painter->map->field + axis), y, scratch,
                       others);
        for (int x = sampler->first[0]; x < sampler->end[0]; x++)
            samples[x] = sqrt(samples[x] * samples[x] + others[x] * others[x]);
    }
}

static void paint_row(const Painter *painter, int y, double *scratch, double *samples,
                      double *others)
{
    const TsMap *map = painter->map;
    const TsSampler *sampler = &painter->sampler;
    TsColour *row = painter->pixels + (size_t)y * painter->width;
    int first = sampler->first[0], end = sampler->end[0];
    if (painter->values)
        ts_sampler_row(sampler, painter->values, y, scratch, samples);
    if (painter->values && painter->reference) {
        ts_sampler_row(sampler, painter->reference, y, scratch, others);
        for (int x = first; x < end; x++)
            samples[x] = fabs(samples[x] - others[x]);
    }
    if (painter->values && map->is_vector)
        take_lengths(painter, y, scratch, samples, others);
    for (int x = first; painter->values && map->is_unsigned && x < end; x++)
        samples[x] = fabs(samples[x]);
    if (map->is_tint || !painter->values) {
        fill(row + first, end - first, painter->inside ? map->theme->inside : map->theme->empty);
    } else {
        for (int x = first; x < end; x++)
            row[x] = ts_scale_colour(&map->scale, (float)samples[x]);
    }
    if (painter->depths) {
        const double *depths = painter->depths == painter->values ? samples : others;
        if (depths == others)
            ts_sampler_row(sampler, painter->depths, y, scratch, others);
        for (int x = first; x < end; x++)
            if (depths[x] < 0)
                row[x] = ts_scale_colour(&map->depth, (float)depths[x]);
    }
    if (painter->inside) {
        ts_sampler_row(sampler, painter->inside, y, scratch, others);
        for (int x = first; x < end; x++)
            row[x] = ts_mix(map->theme->background, row[x], (uint32_t)(256 * others[x] + 0.01));
    }
    for (int x = first; painter->values && map->layer->unresolved && x < end; x++)
        if (isnan(samples[x]))
            row[x] = painter->hatch[(x + y) % painter->hatch_period];
}

static TsColour ask_colour(const TsMap *map, double x, double y)
{
    double position[3];
    ts_panel_to_input(&map->panel, map->panel.x + x / map->pixel_scale[0],
                      map->panel.y + y / map->pixel_scale[1], position);
    return map->colour_at(map, position);
}

static void ask_row(const TsMap *map, int y, int width, TsColour *row)
{
    const TsPanel *panel = &map->panel;
    double position[3];
    ts_panel_to_input(panel, panel->x, panel->y + (y + 0.5) / map->pixel_scale[1], position);
    double left = position[panel->axes[0]], pace = 1 / map->pixel_scale[0] / panel->scale[0];
    for (int x = 0; !map->is_rough && x < width; x++) {
        position[panel->axes[0]] = left + (x + 0.5) * pace;
        row[x] = map->colour_at(map, position);
    }
    for (int x = 0; map->is_rough && x < width; x++)
        row[x] = ts_mix(
            ts_mix(ask_colour(map, x + 0.25, y + 0.25), ask_colour(map, x + 0.75, y + 0.25), 128),
            ts_mix(ask_colour(map, x + 0.25, y + 0.75), ask_colour(map, x + 0.75, y + 0.75), 128),
            128);
}

static void paint_band(size_t band, int worker, void *data)
{
    (void)worker;
    const Painter *painter = data;
    const TsSampler *sampler = &painter->sampler;
    TsColour background = painter->map->theme->background;
    g_autofree double *scratch = ts_sampler_scratch(sampler);
    g_autofree double *samples = g_new(double, 2 * (size_t)painter->width);
    int top = (int)band * BAND_ROWS;
    for (int y = top; y < MIN(top + BAND_ROWS, painter->height); y++) {
        TsColour *row = painter->pixels + (size_t)y * painter->width;
        if (painter->map->colour_at) {
            ask_row(painter->map, y, painter->width, row);
            continue;
        }
        if (y < sampler->first[1] || y >= sampler->end[1]) {
            fill(row, painter->width, background);
            continue;
        }
        fill(row, sampler->first[0], background);
        fill(row + sampler->end[0], painter->width - sampler->end[0], background);
        paint_row(painter, y, scratch, samples, samples + painter->width);
    }
}

static TsColour *make_hatch(const TsTheme *theme, double scale, int period)
{
    TsColour *hatch = g_new(TsColour, period);
    for (int i = 0; i < period; i++) {
        double cover = 0.5 * scale + 0.5 - abs(i - period / 2) / G_SQRT2;
        hatch[i] = ts_mix(theme->grid, theme->muted, (uint32_t)(150 * CLAMP(cover, 0, 1)));
    }
    return hatch;
}

void ts_map_paint_colours(TsMap *map, cairo_surface_t *image)
{
    bool has_depths = map->shows_depth && map->figure->least_distance < 0;
    Painter painter = {
        .map = map,
        .values = map->is_tint && !map->layer->unresolved ? NULL : find_values(map, map->field),
        .depths = has_depths ? find_values(map, TS_FIELD_DISTANCE) : NULL,
        .reference = find_values(map, map->reference),
        .inside = map->inside_only ? find_values(map, TS_FIELD_INSIDE) : NULL,
        .pixels = (TsColour *)cairo_image_surface_get_data(image),
        .width = cairo_image_surface_get_width(image),
        .height = cairo_image_surface_get_height(image),
    };
    map->pixel_scale[0] = painter.width / map->panel.width;
    map->pixel_scale[1] = painter.height / map->panel.height;
    if (map->has_walls) {
        ts_map_paint_fronts(map, image);
        return;
    }
    painter.sampler = ts_sampler_make(&map->layer->grid, &map->panel, painter.width, painter.height,
                                      map->is_rough);
    painter.hatch_period = MAX(4, (int)(HATCH_PERIOD * map->pixel_scale[0]));
    painter.hatch = make_hatch(map->theme, map->pixel_scale[0], painter.hatch_period);
    ts_parallel_for(map->task, (painter.height + BAND_ROWS - 1) / BAND_ROWS, paint_band, &painter);
    g_free(painter.hatch);
    ts_sampler_clear(&painter.sampler);
}
