/* Puts a figure's panels together, on a surface or in a file. */
#include "render/graphics/axes.h"
#include "render/graphics/page.h"
#include "render/map/map.h"
#include "render/plot/graphs.h"
#include "render/solid/solid-view.h"

typedef struct {
    bool raster;
    TsMap *maps[TS_MAX_PANELS];
    cairo_surface_t *images[TS_MAX_PANELS];
} Maps;

static void paint_map(size_t index, int worker, void *data)
{
    (void)worker;
    const Maps *maps = data;
    if (!maps->images[index])
        return;
    ts_map_paint_colours(maps->maps[index], maps->images[index]);
    if (maps->raster)
        ts_map_paint_lines(maps->maps[index], maps->images[index], NULL);
}

static void draw_vector_lines(cairo_t *cr, const TsMap *map, cairo_surface_t *image)
{
    const TsPanel *panel = &map->panel;
    cairo_save(cr);
    cairo_rectangle(cr, panel->x, panel->y, panel->width, panel->height);
    cairo_clip(cr);
    cairo_translate(cr, panel->x, panel->y);
    cairo_scale(cr, 1 / map->pixel_scale[0], 1 / map->pixel_scale[1]);
    ts_map_paint_lines(map, image, cr);
    cairo_restore(cr);
}

static void draw_map_axes(cairo_t *cr, const TsMap *map, const TsTrim *trim)
{
    const TsPanel *panel = &map->panel;
    cairo_rectangle_t box = ts_panel_box(panel);
    const TsShape *shape = ts_figure_shape(map->figure);
    for (int i = 0; i < MIN(shape->dim, 2); i++) {
        int axis = panel->axes[i];
        /* From left to right, or from bottom to top. */
        double half = (i == 0 ? box.width : -box.height) / 2 / panel->scale[i];
        TsTicks ticks = ts_ticks_linear(panel->centre[axis] - half, panel->centre[axis] + half,
                                        i == 0 ? box.width / 66 : box.height / 56);
        char name[] = {"xyz"[axis], '\0'};
        g_autofree char *title = ts_axis_title(name, shape->frame.units, 1, &ticks);
        if (i == 0)
            ts_draw_x_axis(cr, map->theme, &box, &ticks, trim->labels_below ? title : NULL);
        else
            ts_draw_y_axis(cr, map->theme, &box, &ticks, trim->labels_left ? title : NULL);
    }
}

static void decorate_map(cairo_t *cr, const TsMap *map, const TsTrim *trim, bool explain_hatching)
{
    cairo_rectangle_t box = ts_panel_box(&map->panel);
    ts_draw_frame(cr, map->theme, &box);
    draw_map_axes(cr, map, trim);
    ts_draw_title(cr, map->theme, &box, map->title, *map->remark ? map->remark : NULL,
                  trim->overhang);
    if (map->quantity && trim->bar)
        ts_draw_colour_bar(cr, map->theme, &box, &map->scale, map->quantity,
                           ts_length_unit(map->figure), map->length_power);
    if (map->note)
        ts_draw_note(cr, map->theme, &box, 0, map->note);
    if (explain_hatching) {
        TsLabel percent = ts_label_percent(100 * map->figure->info.unresolved);
        g_autofree char *note = g_strdup_printf(_("Hatched: %s unresolved"), percent.text);
        ts_draw_note(cr, map->theme, &box, map->note != NULL, note);
    }
}

static void draw_graph(cairo_t *cr, const TsFigure *figure, const TsStyle *style, TsSubject subject,
                       const TsPanel *panel)
{
    g_autoptr(TsPlot) plot = ts_graph_new(figure, style, subject);
    cairo_rectangle_t area = {panel->x - TS_ROOM_LEFT, panel->y - TS_ROOM_TOP,
                              panel->width + TS_ROOM_LEFT + TS_ROOM_PLOT_RIGHT,
                              panel->height + TS_ROOM_TOP + TS_ROOM_BELOW};
    ts_plot_draw(plot, cr, &area, style->dark);
}

static bool can_be_unresolved(TsSubject subject)
{
    return subject == TS_SUBJECT_DISTANCE || subject == TS_SUBJECT_QUIVER ||
           subject == TS_SUBJECT_GRADIENT || subject == TS_SUBJECT_CURVATURE ||
           subject == TS_SUBJECT_SMOOTH;
}

void ts_figure_draw(const TsFigure *figure, const TsStyle *style, cairo_t *cr, double width,
                    double height, TsTask *task)
{
    if (!(width >= 1 && height >= 1))
        return;
    TsStyle settled = ts_figure_settle_style(figure, style);
    TsPlan plan = ts_plan(figure, &settled, width, height);
    Maps maps = {.raster = ts_is_raster(cr)};
    for (int i = 0; i < plan.layout.count; i++) {
        const TsPanel *panel = &plan.layout.panels[i];
        cairo_rectangle_t box = ts_panel_box(panel);
        if (panel->kind == TS_PANEL_MAP) {
            maps.maps[i] = ts_map_new(figure, &settled, plan.subjects[i], panel, task);
            maps.images[i] = ts_image_for_box(cr, &box, CAIRO_FORMAT_RGB24);
        }
    }
    ts_parallel_for(task, plan.layout.count, paint_map, &maps);

    cairo_save(cr);
    cairo_new_path(cr);
    ts_set_colour(cr, ts_theme(settled.dark)->background, 1);
    cairo_rectangle(cr, 0, 0, width, height);
    cairo_fill(cr);
    bool unexplained = figure->info.unresolved > 0;
    for (int i = 0; i < plan.layout.count && !ts_task_cancelled(task); i++) {
        const TsPanel *panel = &plan.layout.panels[i];
        cairo_rectangle_t box = ts_panel_box(panel);
        if (panel->kind == TS_PANEL_PLOT)
            draw_graph(cr, figure, &settled, plan.subjects[i], panel);
        if (panel->kind == TS_PANEL_SOLID)
            ts_solid_view_draw(figure, &settled, panel, cr, task);
        if (!maps.images[i])
            continue;
        ts_draw_image(cr, maps.images[i], &box);
        if (!maps.raster)
            draw_vector_lines(cr, maps.maps[i], maps.images[i]);
        bool explain = unexplained && can_be_unresolved(plan.subjects[i]);
        unexplained = unexplained && !explain;
        if (!settled.bare)
            decorate_map(cr, maps.maps[i], &plan.trims[i], explain);
    }
    cairo_restore(cr);
    for (int i = 0; i < plan.layout.count; i++) {
        cairo_surface_destroy(maps.images[i]);
        g_free(maps.maps[i]);
    }
}

cairo_surface_t *ts_figure_render(const TsFigure *figure, const TsStyle *style, double width,
                                  double height, double scale, TsTask *task)
{
    cairo_surface_t *image =
        cairo_image_surface_create(CAIRO_FORMAT_ARGB32, (int)fmax(1, floor(width * scale + 0.01)),
                                   (int)fmax(1, floor(height * scale + 0.01)));
    cairo_t *cr = cairo_create(image);
    cairo_scale(cr, scale, scale);
    ts_figure_draw(figure, style, cr, width, height, task);
    cairo_destroy(cr);
    cairo_surface_flush(image);
    if (ts_task_cancelled(task))
        g_clear_pointer(&image, cairo_surface_destroy);
    return image;
}

typedef struct {
    const TsFigure *figure;
    const TsStyle *style;
    TsTask *task;
} Export;

static void paint_page(cairo_t *cr, double width, double height, const void *data)
{
    const Export *export = data;
    ts_figure_draw(export->figure, export->style, cr, width, height, export->task);
}

bool ts_figure_export(const TsFigure *figure, const TsStyle *style, const char *path, int pixels,
                      double width, double height, TsTask *task, GError **error)
{
    TsStyle settled = ts_figure_settle_style(figure, style);
    if (!(width > 0 && height > 0))
        ts_natural_size(figure, &settled, &width, &height);
    /* A zoomed picture is sharpened for the file's own size. */
    g_autoptr(TsFigure) copy = ts_figure_clone(figure);
    g_clear_pointer(&copy->detail, ts_result_unref);
    g_autoptr(TsFigure) sharp =
        ts_figure_new_detail(copy, &settled, width, height, pixels / width, task, error);
    return sharp && ts_page_write(path, pixels, width, height, paint_page,
                                  &(Export){sharp, &settled, task}, task, error);
}
