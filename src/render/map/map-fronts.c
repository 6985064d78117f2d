/* The colours of a geodesic. The walls come from the map's layer, which may be finer than the nodes
 * of the fronts, so each has its own sampler. */
#include "render/figure/sampler.h"
#include "render/map/map.h"

#define BAND_ROWS 32

typedef struct {
    const TsMap *map;
    TsSampler of_walls, of_fronts;
    double sharpness; /* pixels to a cell of the walls */
    TsColour *pixels;
    int width, height;
} Painter;

static bool covers_row(const TsSampler *sampler, int y)
{
    return y >= sampler->first[1] && y < sampler->end[1];
}

static void paint_fronts(const Painter *painter, int y, double *scratch, double *samples,
                         TsColour *row)
{
    const TsMap *map = painter->map;
    const TsSampler *sampler = &painter->of_fronts;
    for (int x = 0; x < painter->width; x++)
        row[x] = map->theme->empty;
    if (!covers_row(sampler, y))
        return;
    ts_sampler_row_with_gaps(sampler, map->fronts->values, map->fronts->weights, 0, y, scratch,
                             samples + painter->width, samples);
    for (int x = sampler->first[0]; x < sampler->end[0]; x++)
        if (!isnan(samples[x]))
            row[x] = ts_scale_colour(&map->scale, (float)samples[x]);
}

static void paint_walls(const Painter *painter, int y, double *scratch, double *samples,
                        TsColour *row)
{
    const TsSampler *sampler = &painter->of_walls;
    const double *inside = painter->map->layer->fields[TS_FIELD_INSIDE];
    TsColour wall = painter->map->theme->wall;
    bool covered = inside && covers_row(sampler, y);
    if (covered)
        ts_sampler_row(sampler, inside, y, scratch, samples);
    for (int x = 0; x < painter->width; x++) {
        double open = covered && x >= sampler->first[0] && x < sampler->end[0]
                          ? (samples[x] - 0.5) * painter->sharpness + 0.5
                          : 0;
        if (open < 1)
            row[x] = open <= 0 ? wall : ts_mix(wall, row[x], (uint32_t)(256 * open + 0.01));
    }
}

static void paint_band(size_t band, G_GNUC_UNUSED int worker, void *data)
{
    const Painter *painter = data;
    g_autofree double *for_fronts = ts_sampler_scratch(&painter->of_fronts);
    g_autofree double *for_walls = ts_sampler_scratch(&painter->of_walls);
    g_autofree double *samples = g_new(double, 2 * (size_t)painter->width);
    int top = (int)band * BAND_ROWS;
    for (int y = top; y < MIN(top + BAND_ROWS, painter->height); y++) {
        TsColour *row = painter->pixels + (size_t)y * painter->width;
        paint_fronts(painter, y, for_fronts, samples, row);
        paint_walls(painter, y, for_walls, samples, row);
    }
}

void ts_map_paint_fronts(const TsMap *map, cairo_surface_t *image)
{
    const TsGrid *grid = &map->layer->grid;
    int width = cairo_image_surface_get_width(image),
        height = cairo_image_surface_get_height(image);
    Painter painter = {
        map,
        ts_sampler_make(grid, &map->panel, width, height, false),
        .sharpness = fmax(ts_grid_cell(grid) * fabs(map->panel.scale[0]) * map->pixel_scale[0], 1),
        .pixels = (TsColour *)cairo_image_surface_get_data(image),
        .width = width,
        .height = height,
    };
    if (map->fronts)
        painter.of_fronts =
            ts_sampler_make(&map->fronts->result->grid, &map->panel, width, height, false);
    ts_parallel_for(map->task, (height + BAND_ROWS - 1) / BAND_ROWS, paint_band, &painter);
    ts_sampler_clear(&painter.of_walls);
    ts_sampler_clear(&painter.of_fronts);
}
