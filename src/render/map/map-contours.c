/* Contours. Vector output gets traced lines. Pixels are shaded by their distance from the nearest
 * level, which takes one pass however many levels there are, and is shared among the threads. */
#include "render/figure/sampler.h"
#include "render/map/map.h"

#define LATTICE_SPACING 1.5 /* in units */
#define LINE_WIDTH 0.85
#define MOST_LEVELS 400
#define SIMPLIFY 0.06 /* in units */
#define BAND_ROWS 48

/* The opacity of the line at a whole number of steps. */
static double strength_of(const TsMap *map, double level)
{
    bool of_s = map->contour_field == TS_FIELD_DISTANCE;
    if (map->fronts)
        return level > 0 ? 0.35 : 0;
    if (level != 0)
        return of_s && level < 0 ? 0.3 : 0.5;
    /* Level 0 hugs the outline, and would only blur it, until τ moves the two apart. */
    if (of_s)
        return map->figure->least_distance < -0.4 * map->contour_step ? 0.3 : 0;
    if (map->contour_field == TS_FIELD_SMOOTH_SIGNED)
        return 0.9;
    return map->style->show_outline ? 0 : 0.5;
}

typedef struct {
    const TsMap *map;
    TsSampler sampler;
    TsSampler of_walls; /* empty, unless the map has them finer than its fronts */
} Source;

static Source open_source(const TsMap *map, const TsPanel *panel, int columns, int rows)
{
    const TsGrid *grid = map->fronts ? &map->fronts->result->grid : &map->layer->grid;
    Source source = {map, .sampler = ts_sampler_make(grid, panel, columns, rows, false)};
    if (map->fronts && ts_grid_cell(&map->layer->grid) < ts_grid_cell(grid))
        source.of_walls = ts_sampler_make(&map->layer->grid, panel, columns, rows, false);
    return source;
}

static void close_source(Source *source)
{
    ts_sampler_clear(&source->sampler);
    ts_sampler_clear(&source->of_walls);
}

static double *new_scratch(const Source *source)
{
    bool walls_need_more = source->of_walls.stride > source->sampler.stride;
    return ts_sampler_scratch(walls_need_more ? &source->of_walls : &source->sampler);
}

static void sample_row(const Source *source, int y, double *scratch, double *spare, double *samples)
{
    const TsMap *map = source->map;
    const TsSampler *sampler = &source->sampler, *walls = &source->of_walls;
    if (!map->fronts) {
        ts_sampler_row(sampler, map->layer->fields[map->contour_field], y, scratch, samples);
        return;
    }
    bool has_walls = y >= walls->first[1] && y < walls->end[1];
    ts_sampler_row_with_gaps(sampler, map->fronts->values, map->fronts->weights,
                             has_walls ? 0 : 0.4, y, scratch, spare, samples);
    if (has_walls)
        ts_sampler_row(walls, map->layer->fields[TS_FIELD_INSIDE], y, scratch, spare);
    for (int x = walls->first[0]; has_walls && x < walls->end[0]; x++)
        if (spare[x] < 0.4)
            samples[x] = NAN;
}

/* Contours are traced on a lattice over the panel and not on the grid, so that they cost the same
 * at any zoom and on any grid. */
typedef struct {
    TsGrid grid; /* in pixels */
    double *values;
    double least, greatest;
} Lattice;

static Lattice sample_lattice(const TsMap *map)
{
    /* One sample beyond each edge, so that the lines run off the panel. */
    TsPanel panel = map->panel;
    int counts[2] = {(int)ceil(panel.width / LATTICE_SPACING) + 2,
                     (int)ceil(panel.height / LATTICE_SPACING) + 2};
    double overhang[2] = {(counts[0] * LATTICE_SPACING - panel.width) / 2,
                          (counts[1] * LATTICE_SPACING - panel.height) / 2};
    panel.width += 2 * overhang[0];
    panel.height += 2 * overhang[1];
    Source source = open_source(map, &panel, counts[0], counts[1]);
    const TsSampler sampler = source.sampler;

    int width = sampler.end[0] - sampler.first[0], height = sampler.end[1] - sampler.first[1];
    Lattice lattice = {ts_grid_unit(2, width, height, 1), g_new(double, (size_t)width *height),
                       INFINITY, -INFINITY};
    for (int i = 0; i < 2; i++) {
        lattice.grid.spacing[i] = LATTICE_SPACING * map->pixel_scale[i];
        lattice.grid.origin[i] =
            (sampler.first[i] + 0.5) * lattice.grid.spacing[i] - overhang[i] * map->pixel_scale[i];
    }
    g_autofree double *scratch = new_scratch(&source);
    g_autofree double *samples = g_new(double, 2 * (size_t)counts[0]);
    for (int y = 0; y < height; y++) {
        sample_row(&source, sampler.first[1] + y, scratch, samples + counts[0], samples);
        for (int x = 0; x < width; x++) {
            double value = lattice.values[(size_t)y * width + x] = samples[sampler.first[0] + x];
            lattice.least = value < lattice.least ? value : lattice.least;
            lattice.greatest = value > lattice.greatest ? value : lattice.greatest;
        }
    }
    close_source(&source);
    return lattice;
}

typedef struct {
    const Lattice *lattice;
    double first, step, tolerance;
    TsLines *lines[MOST_LEVELS];
} Tracing;

static void trace_level(size_t index, int worker, void *data)
{
    (void)worker;
    Tracing *tracing = data;
    g_autoptr(TsLines) lines = ts_contour_lines(&tracing->lattice->grid, tracing->lattice->values,
                                                (tracing->first + (double)index) * tracing->step);
    tracing->lines[index] = ts_lines_simplify(lines, tracing->tolerance);
}

static void add_lines(TsBrush *brush, const TsLines *lines)
{
    for (guint l = 0; lines && l < lines->lines->len; l++) {
        const TsLine *line = ts_lines_get(lines, l);
        const TsPoint *points = ts_lines_points(lines, line);
        for (guint i = 1; i < line->count + line->closed; i++)
            ts_brush_segment(brush, points[i - 1], points[i < line->count ? i : 0]);
    }
}

static void trace_contours(const TsMap *map, TsBrush *brush)
{
    Lattice lattice = sample_lattice(map);
    Tracing tracing = {&lattice, 0, map->contour_step, SIMPLIFY * map->pixel_scale[0], {NULL}};
    double span = lattice.greatest - lattice.least;
    if (span > (MOST_LEVELS - 1) * tracing.step)
        tracing.step = ts_round_step(2 * span / MOST_LEVELS);
    tracing.first = floor(lattice.least / tracing.step) + 1;
    double levels = ceil(lattice.greatest / tracing.step) - tracing.first;
    int count = levels > 0 ? (int)MIN(levels, MOST_LEVELS) : 0;
    ts_parallel_for(map->task, count, trace_level, &tracing);

    ts_brush_set_width(brush, ts_map_line_width(map, LINE_WIDTH));
    for (int i = 0; i < count; i++) {
        g_autoptr(TsLines) lines = tracing.lines[i];
        double strength = strength_of(map, tracing.first + i);
        if (strength == 0 || ts_task_cancelled(map->task))
            continue;
        add_lines(brush, lines);
        ts_brush_stroke(brush, map->theme->ink, strength);
    }
    g_free(lattice.values);
}

typedef struct {
    const TsMap *map;
    TsBrush *brush;
    Source source;
    double reach, gain;  /* of a line's coverage, as the brush has them */
    double strengths[3]; /* below level 0, at it and above */
} Shading;

/* A row of the field in steps, with its end values repeated one place further out. */
static void sample_steps(const Shading *shading, int y, double *scratch, double *spare, double *row)
{
    const TsSampler *sampler = &shading->source.sampler;
    const TsMap *map = shading->map;
    int first = sampler->first[0], end = sampler->end[0];
    sample_row(&shading->source, CLAMP(y, sampler->first[1], sampler->end[1] - 1), scratch, spare,
               row);
    double inverse = 1 / map->contour_step;
    for (int x = first; x < end; x++)
        row[x] *= inverse;
    row[first - 1] = row[first];
    row[end] = row[end - 1];
}

/* The steeper side counts, since a central difference vanishes on a ridge. */
static inline double squared_rise(double before, double here, double after)
{
    double behind = (here - before) * (here - before), ahead = (after - here) * (after - here);
    return behind > ahead ? behind : ahead;
}

/* Unlike round(), this vectorises on every processor. Adding 1.5 × 2⁵² drops the fraction. */
static inline double nearest_level(double steps)
{
    return steps + 0x1.8p52 - 0x1.8p52;
}

static void shade_row(const Shading *shading, double *const rows[3], double *restrict slopes,
                      TsColour *pixels)
{
    const double *above = rows[0], *row = rows[1], *below = rows[2];
    int first = shading->source.sampler.first[0], end = shading->source.sampler.end[0];
    double reach = shading->reach;
    for (int x = first; x < end; x++) {
        double miss = row[x] - nearest_level(row[x]);
        double squared =
            squared_rise(row[x - 1], row[x], row[x + 1]) + squared_rise(above[x], row[x], below[x]);
        slopes[x] = miss * miss < reach * reach * squared ? squared : 0;
    }
    for (int x = first; x < end; x++) {
        if (!(slopes[x] > 0))
            continue;
        double level = nearest_level(row[x]), gap = 1 / sqrt(slopes[x]);
        double cover = MIN(reach - fabs(row[x] - level) * gap, 1);
        double opacity = cover * shading->gain * shading->strengths[(level >= 0) + (level > 0)];
        pixels[x] = ts_mix(pixels[x], shading->map->theme->ink, (uint32_t)(256 * MAX(opacity, 0)));
    }
}

static void shade_band(size_t band, G_GNUC_UNUSED int worker, void *data)
{
    const Shading *shading = data;
    const TsSampler *sampler = &shading->source.sampler;
    size_t width = shading->brush->width, stride = width + 2;
    g_autofree double *scratch = new_scratch(&shading->source);
    g_autofree double *store = g_new0(double, 4 * stride);
    int top = sampler->first[1] + (int)band * BAND_ROWS;
    for (int y = top - 2; y < MIN(top + BAND_ROWS, sampler->end[1]); y++) {
        double *rows[3];
        for (int i = 0; i < 3; i++)
            rows[i] = store + (y + 2 + i) % 3 * stride + 1;
        sample_steps(shading, y + 1, scratch, store + 3 * stride, rows[2]);
        if (y >= top)
            shade_row(shading, rows, store + 3 * stride, shading->brush->pixels + y * width);
    }
}

static void shade_contours(const TsMap *map, TsBrush *brush)
{
    double width = ts_map_line_width(map, LINE_WIDTH);
    Shading shading = {map,
                       brush,
                       open_source(map, &map->panel, brush->width, brush->height),
                       MAX(width, 1) / 2 + 0.5,
                       MIN(width, 1),
                       {strength_of(map, -1), strength_of(map, 0), strength_of(map, 1)}};
    int rows = shading.source.sampler.end[1] - shading.source.sampler.first[1];
    ts_parallel_for(map->task, (rows + BAND_ROWS - 1) / BAND_ROWS, shade_band, &shading);
    close_source(&shading.source);
}

void ts_map_draw_contours(const TsMap *map, TsBrush *brush)
{
    if (map->contour_step > 0 && (map->fronts || map->layer->fields[map->contour_field]))
        (brush->cr ? trace_contours : shade_contours)(map, brush);
}
