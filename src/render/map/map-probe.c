/* The probe: the sum behind S at one position. A source's weight is exp(−r/τ), and is drawn as a
 * share of the nearest source's, exp(−(r − R)/τ). */
#include "render/graphics/axes.h"
#include "render/map/map.h"

#define SHADES 12
#define FAINTEST 0.02 /* a smaller weight is not drawn */
#define BIN 2.5       /* in units: the sources within a square this wide are drawn as one */
#define ARROW 46.0    /* in units, for |∇S| = 1 */

static TsPoint in_plane(const TsMap *map, const double position[3])
{
    return (TsPoint){position[map->panel.axes[0]], position[map->panel.axes[1]]};
}

typedef struct {
    TsPoint pixel;
    double distance;
    int shade;
} Glow;

typedef struct {
    const TsMap *map;
    double bin;
    size_t columns, rows;
    guint *places; /* for each bin, 1 + the index of its glow */
    GArray *glows;
} Binning;

/* Keeps the heaviest source of each bin. Those off a volume's slice are projected onto it. */
static void bin_source(const double source[3], double distance, void *data)
{
    Binning *binning = data;
    Glow glow = {ts_map_to_pixel(binning->map, in_plane(binning->map, source)), distance, 0};
    double column = glow.pixel.x / binning->bin, row = glow.pixel.y / binning->bin;
    if (!(column >= 0 && row >= 0 && column < (double)binning->columns &&
          row < (double)binning->rows))
        return;
    guint *place = &binning->places[(size_t)row * binning->columns + (size_t)column];
    if (*place == 0)
        *place = g_array_append_val(binning->glows, glow)->len;
    else if (distance < g_array_index(binning->glows, Glow, *place - 1).distance)
        g_array_index(binning->glows, Glow, *place - 1) = glow;
}

static GArray *find_glows(const TsMap *map, const TsBrush *brush, const TsProbeSum *probe)
{
    double bin = BIN * map->pixel_scale[0];
    size_t columns = (size_t)(brush->width / bin) + 1, rows = (size_t)(brush->height / bin) + 1;
    g_autofree guint *places = g_new0(guint, columns * rows);
    GArray *glows = g_array_new(FALSE, FALSE, sizeof(Glow));
    ts_source_runs_visit(map->figure->plane->runs, probe->position,
                         probe->radius - probe->tau * log(FAINTEST), bin_source,
                         &(Binning){map, bin, columns, rows, places, glows});
    for (guint i = 0; i < glows->len; i++) {
        Glow *glow = &g_array_index(glows, Glow, i);
        glow->shade =
            MIN((int)(SHADES * exp((probe->radius - glow->distance) / probe->tau)), SHADES - 1);
    }
    return glows;
}

static void draw_glows(const TsMap *map, TsBrush *brush, const TsProbeSum *probe)
{
    g_autoptr(GArray) glows = find_glows(map, brush, probe);
    /* Sources that fill an area would merge into one blot at the size that suits an outline. */
    bool is_area =
        ts_figure_shape(map->figure)->dim == 3 || ts_scene_is_filled(map->figure->plane->scene);
    for (int shade = 0; shade < SHADES; shade++) {
        double weight = (shade + 0.5) / SHADES;
        double radius = ts_map_line_width(map, is_area ? 0.7 + 1.1 * weight : 1.4 + 3.6 * weight);
        for (guint i = 0; i < glows->len; i++) {
            const Glow *glow = &g_array_index(glows, Glow, i);
            if (glow->shade == shade)
                ts_brush_disc(brush, glow->pixel, radius);
        }
        ts_brush_fill(brush, map->theme->glow, 0.4 + 0.6 * weight);
    }
}

/* From differences, so that one arrow does not need a whole field of them. */
static double smooth_slope(const TsFigure *figure, const double position[3], int axis)
{
    double step = ts_scene_cell(figure->plane->scene) / 2, rise = 0;
    for (int side = -1; side <= 1; side += 2) {
        double beside[3] = {position[0], position[1], position[2]};
        beside[axis] += side * step;
        rise += side * ts_figure_sample(figure, TS_FIELD_SMOOTH_SIGNED, beside);
    }
    return rise / (2 * step);
}

static void draw_gradient(const TsMap *map, TsBrush *brush, const TsProbeSum *probe, double halo,
                          TsColour colour)
{
    const TsPanel *panel = &map->panel;
    double slope[2];
    for (int i = 0; i < 2; i++) {
        int axis = panel->axes[i];
        double value = map->style->distance_field == TS_FIELD_SMOOTH_SIGNED
                           ? smooth_slope(map->figure, probe->position, axis)
                           : probe->gradient[axis];
        slope[i] = isnan(value) ? 0 : copysign(1, panel->scale[i]) * value;
    }
    double size = hypot(slope[0], slope[1]), length = size * ts_map_line_width(map, ARROW);
    if (!(length > 1))
        return;
    TsPoint way = {slope[0] / size, slope[1] / size};
    TsPoint tail = ts_map_to_pixel(map, in_plane(map, probe->position));
    double head = MIN(ts_map_line_width(map, 9), 0.6 * length), wing = 0.45 * head;
    TsPoint tip = {tail.x + way.x * length, tail.y + way.y * length};
    TsPoint neck = {tip.x - way.x * head, tip.y - way.y * head};
    TsPoint corners[3] = {tip,
                          {neck.x - way.y * wing, neck.y + way.x * wing},
                          {neck.x + way.y * wing, neck.y - way.x * wing}};
    ts_brush_set_width(brush, ts_map_line_width(map, 2) + halo);
    ts_brush_segment(brush, tail, neck);
    for (int i = 0; halo > 0 && i < 3; i++)
        ts_brush_segment(brush, corners[i], corners[(i + 1) % 3]);
    ts_brush_stroke(brush, colour, 1);
    ts_brush_triangle(brush, corners);
    ts_brush_fill(brush, colour, 1);
}

void ts_map_draw_probe(const TsMap *map, TsBrush *brush, const double position[3])
{
    TsProbeSum probe = ts_figure_probe(map->figure, position);
    if (!isfinite(probe.radius))
        return;
    draw_glows(map, brush, &probe);
    TsPoint here = ts_map_to_pixel(map, in_plane(map, probe.position));
    TsPoint nearest = ts_map_to_pixel(map, in_plane(map, probe.nearest));
    /* A halo, then the lines, so that they show on any colour. */
    for (int pass = 0; pass < 2; pass++) {
        double halo = pass == 0 ? ts_map_line_width(map, 1.8) : 0;
        TsColour colour = pass == 0 ? map->theme->background : map->theme->ink;
        ts_brush_set_width(brush, ts_map_line_width(map, 1.2) + halo);
        if (ts_figure_shape(map->figure)->dim > 1)
            ts_map_add_circle(map, brush, in_plane(map, probe.position), probe.radius);
        ts_brush_segment(brush, here, nearest);
        ts_brush_stroke(brush, pass == 0 ? colour : map->theme->glow, pass == 0 ? 0.7 : 1);
        draw_gradient(map, brush, &probe, halo, colour);
        ts_brush_disc(brush, here, ts_map_line_width(map, 3) + halo / 2);
        ts_brush_disc(brush, nearest, ts_map_line_width(map, 2.2) + halo / 1.5);
        ts_brush_fill(brush, colour, 1);
    }
}

void ts_map_explain_probe(TsMap *map, const double position[3])
{
    TsProbeSum probe = ts_figure_probe(map->figure, position);
    if (!isfinite(probe.radius))
        return;
    const char *units = ts_figure_shape(map->figure)->frame.units;
    if (map->style->distance_field == TS_FIELD_SMOOTH_SIGNED) {
        double blurred = ts_figure_sample(map->figure, TS_FIELD_SMOOTH_SIGNED, probe.position);
        if (!isnan(blurred))
            ts_map_add_note(map, _("Blurred signed distance = %s"),
                            ts_label_number(blurred, 3, units).text);
    }
    TsLabel sum = ts_label_number(probe.sum, 3, NULL);
    ts_map_add_note(map, _("R = %s; the weights sum to %s; S = R − τ·log %s = %s"),
                    ts_label_number(probe.radius, 3, units).text, sum.text, sum.text,
                    ts_label_number(probe.distance, 3, units).text);
}

void ts_figure_draw_probe(const TsFigure *figure, const TsStyle *style, const TsPanel *panel,
                          const double position[3], cairo_t *cr)
{
    if (!ts_style_allows_probe(style) || panel->kind != TS_PANEL_MAP)
        return;
    g_autofree TsMap *map = g_new0(TsMap, 1);
    map->figure = ts_figure_of_panel(figure, panel);
    map->style = style;
    map->theme = ts_theme(style->dark);
    map->panel = *panel;
    cairo_rectangle_t box = ts_panel_box(panel);
    cairo_surface_t *image = ts_image_for_box(cr, &box, CAIRO_FORMAT_ARGB32);
    if (!image)
        return;
    TsBrush brush = ts_brush_make(image, NULL);
    map->pixel_scale[0] = brush.width / box.width;
    map->pixel_scale[1] = brush.height / box.height;
    ts_map_draw_probe(map, &brush, position);
    ts_brush_clear(&brush);
    ts_draw_image(cr, image, &box);
    cairo_surface_destroy(image);
}
