/* The lines that follow a field: contours and arrows. */
#include "render/figure/sampler.h"
#include "render/map/map.h"

#define LATTICE_SPACING 1.5 /* in units */
#define MOST_LEVELS 400
#define SIMPLIFY 0.06 /* in units */

/* Contours are traced on a lattice over the panel and not on the grid, so that they cost the same
 * at any zoom and on any grid. */
typedef struct {
    TsGrid grid; /* in pixels */
    double *values;
    double least, greatest;
} Lattice;

static Lattice sample_lattice(const TsMap *map, const double *values)
{
    /* One sample beyond each edge, so that the lines run off the panel. */
    TsPanel panel = map->panel;
    int counts[2] = {(int)ceil(panel.width / LATTICE_SPACING) + 2,
                     (int)ceil(panel.height / LATTICE_SPACING) + 2};
    double overhang[2] = {(counts[0] * LATTICE_SPACING - panel.width) / 2,
                          (counts[1] * LATTICE_SPACING - panel.height) / 2};
    panel.width += 2 * overhang[0];
    panel.height += 2 * overhang[1];
    TsSampler sampler = ts_sampler_make(&map->layer->grid, &panel, counts[0], counts[1], false);

    int width = sampler.end[0] - sampler.first[0], height = sampler.end[1] - sampler.first[1];
    Lattice lattice = {ts_grid_unit(2, width, height, 1), g_new(double, (size_t)width *height),
                       INFINITY, -INFINITY};
    for (int i = 0; i < 2; i++) {
        lattice.grid.spacing[i] = LATTICE_SPACING * map->pixel_scale[i];
        lattice.grid.origin[i] =
            (sampler.first[i] + 0.5) * lattice.grid.spacing[i] - overhang[i] * map->pixel_scale[i];
    }
    g_autofree double *scratch = ts_sampler_scratch(&sampler);
    g_autofree double *samples = g_new(double, counts[0]);
    for (int y = 0; y < height; y++) {
        ts_sampler_row(&sampler, values, sampler.first[1] + y, scratch, samples);
        for (int x = 0; x < width; x++) {
            double value = lattice.values[(size_t)y * width + x] = samples[sampler.first[0] + x];
            lattice.least = value < lattice.least ? value : lattice.least;
            lattice.greatest = value > lattice.greatest ? value : lattice.greatest;
        }
    }
    ts_sampler_clear(&sampler);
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

void ts_map_draw_contours(const TsMap *map, TsBrush *brush)
{
    if (map->contour_step == 0 || !map->layer->fields[map->contour_field])
        return;
    Lattice lattice = sample_lattice(map, map->layer->fields[map->contour_field]);
    Tracing tracing = {&lattice, 0, map->contour_step, SIMPLIFY * map->pixel_scale[0], {NULL}};
    double span = lattice.greatest - lattice.least;
    if (span > (MOST_LEVELS - 1) * tracing.step)
        tracing.step = ts_round_step(2 * span / MOST_LEVELS);
    tracing.first = floor(lattice.least / tracing.step) + 1;
    double levels = ceil(lattice.greatest / tracing.step) - tracing.first;
    int count = levels > 0 ? (int)MIN(levels, MOST_LEVELS) : 0;
    ts_parallel_for(map->task, count, trace_level, &tracing);

    /* Level 0 hugs the outline, and would only blur it, until τ opens a wide band where S < 0. */
    bool of_s = map->contour_field == TS_FIELD_DISTANCE;
    bool with_zero =
        of_s ? map->figure->least_distance < -0.4 * tracing.step
             : !map->style->show_outline || map->contour_field == TS_FIELD_SMOOTH_SIGNED;
    const TsTheme *theme = map->theme;
    ts_brush_set_width(brush, ts_map_line_width(map, 0.85));
    for (int faint = 0; faint < 2; faint++) {
        for (int i = 0; i < count && !ts_task_cancelled(map->task); i++) {
            double level = tracing.first + i;
            if ((of_s && level <= 0) == faint && (level != 0 || with_zero))
                add_lines(brush, tracing.lines[i]);
        }
        ts_brush_stroke(brush, theme->ink, faint ? 0.3 : 0.5);
    }
    for (int i = 0; i < count; i++)
        g_clear_pointer(&tracing.lines[i], ts_lines_free);
    g_free(lattice.values);
}

static void draw_arrow(const TsMap *map, TsBrush *brush, TsPoint middle, TsPoint direction,
                       double length, double spacing, TsColour colour)
{
    double head = MIN(0.36 * spacing, 0.55 * length), wing = 0.42 * head;
    TsPoint tip = {middle.x + direction.x * length / 2, middle.y + direction.y * length / 2};
    TsPoint tail = {2 * middle.x - tip.x, 2 * middle.y - tip.y};
    TsPoint neck = {tip.x - direction.x * head, tip.y - direction.y * head};
    ts_brush_set_width(brush, MAX(ts_map_line_width(map, 0.9), 0.06 * spacing));
    ts_brush_segment(brush, tail, neck);
    ts_brush_stroke(brush, colour, 1);
    ts_brush_triangle(brush,
                      (TsPoint[]){tip,
                                  {neck.x - direction.y * wing, neck.y + direction.x * wing},
                                  {neck.x + direction.y * wing, neck.y - direction.x * wing}});
    ts_brush_fill(brush, colour, 1);
}

static double sample(const TsMap *map, TsField field, const double position[3])
{
    const double *values = map->layer->fields[field];
    return values ? ts_grid_sample(&map->layer->grid, values, position) : 0;
}

void ts_map_draw_arrows(const TsMap *map, TsBrush *brush)
{
    const TsPanel *panel = &map->panel;
    const TsStyle *style = map->style;
    const TsGrid *grid = ts_scene_grid(map->figure->plane->shown);
    bool everywhere = style->arrows_everywhere || map->figure->plane->inside_share < 0.02;
    /* The lattice belongs to the plane and changes in steps, so arrows move with a pan or zoom. */
    double zoom = style->zoom / exp2(round(2 * log2(style->zoom)) / 2);
    double room = CLAMP(sqrt(MAX(panel->width, panel->height) / 560), 0.6, 1.2);
    double spacing = MAX(style->arrow_spacing, 4) * zoom * room * (everywhere ? 1.25 : 1);

    double anchor[3];
    for (int axis = 0; axis < 3; axis++)
        anchor[axis] = ts_grid_coordinate(grid, axis, (grid->n[axis] - 1) / 2.0);
    TsPoint start = ts_panel_to_picture(panel, anchor);
    start.x = fmod(start.x - panel->x, spacing) - spacing;
    start.y = fmod(start.y - panel->y, spacing) - spacing;
    int columns = (int)(panel->width / spacing) + 4, rows = (int)(panel->height / spacing) + 4;

    for (int i = 0; i < columns * rows && !ts_task_cancelled(map->task); i++) {
        int row = i / columns;
        double x = start.x + i % columns * spacing, y = start.y + row * spacing, position[3];
        ts_panel_to_input(panel, panel->x + x, panel->y + y, position);
        for (int axis = 0; axis < 3; axis++)
            if (grid->n[axis] == 1)
                position[axis] = grid->origin[axis];
        if (!everywhere && !(sample(map, TS_FIELD_INSIDE, position) > 0.5))
            continue;
        double across = sample(map, ts_style_gradient(style, panel->axes[0]), position);
        double down = sample(map, ts_style_gradient(style, panel->axes[1]), position);
        double size = sqrt(across * across + down * down);
        if (!(size > 1e-6))
            continue;
        double length =
            map->is_vector
                ? hypot(size, sample(map, TS_FIELD_SMOOTH_GRAD_X + map->figure->plane->choice.axis,
                                     position))
                : sample(map, map->field, position);
        double pixels = spacing * map->pixel_scale[0];
        draw_arrow(map, brush, (TsPoint){x * map->pixel_scale[0], y * map->pixel_scale[1]},
                   (TsPoint){across / size, copysign(1, panel->scale[1]) * down / size},
                   pixels * (0.35 + 0.55 * MIN(size, 1)), pixels,
                   ts_scale_colour(&map->scale, (float)length));
    }
}
