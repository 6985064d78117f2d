/* Puts a figure's panels together, on a surface or in a file. */
#include "render/draw.h"

#include "render/graphics/axes.h"
#include "render/graphics/page.h"
#include "render/map/map.h"
#include "render/plot/plot.h"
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

static void draw_graph(cairo_t *cr, const TsFigure *figure, const TsStyle *style,
                       const TsSubject *subject, const TsPanel *panel)
{
    g_autoptr(TsPlot) plot = subject->plot(figure, style);
    cairo_rectangle_t area = {panel->x - TS_ROOM_LEFT, panel->y - TS_ROOM_TOP,
                              panel->width + TS_ROOM_LEFT + TS_ROOM_PLOT_RIGHT,
                              panel->height + TS_ROOM_TOP + TS_ROOM_BELOW};
    ts_plot_draw(plot, cr, &area, style->dark);
}

static void draw_footnote(cairo_t *cr, const TsFigure *figure, const TsStyle *style, double width,
                          double height)
{
    g_autofree char *text = ts_view_info(style->view)->footnote(figure);
    g_auto(GStrv) lines = g_strsplit(text, "\n", TS_FOOTNOTE_LINES);
    ts_set_colour(cr, ts_theme(style->dark)->muted, 1);
    for (int i = 0; lines[i]; i++)
        ts_text_draw(cr, TS_TEXT_LABEL, lines[i], width / 2,
                     height - 4 - (TS_FOOTNOTE_LINES - 0.5 - i) * TS_FOOTNOTE_LINE, 0.5,
                     width - 16);
}

/* In a picture of several maps, one remark or note speaks for all that have its τ. */
static void annotate(const Maps *maps, const TsPlan *plan, const TsStyle *style)
{
    const TsViewInfo *view = ts_view_info(style->view);
    const TsFigure *explained = NULL;
    for (int i = 0; i < plan->layout.count; i++) {
        TsMap *map = maps->maps[i];
        if (!map)
            continue;
        /* Where τ is given further on, the first panel has the room to give the slice. */
        bool leads = plan->subjects[i] == view->subjects[view->lead];
        bool has_slice = plan->subjects[i] == view->subjects[0];
        if (leads || has_slice)
            ts_describe_setting(map->figure, leads && ts_style_follows_tau(style), has_slice,
                                map->remark, sizeof map->remark);
        if (leads && style->has_probe)
            ts_map_explain_probe(map, style->probe);
        double unresolved = map->figure->info.unresolved;
        if (map->uses_s && unresolved > 0 && explained != map->figure) {
            ts_map_add_note(map, _("Hatched: %s unresolved"),
                            ts_label_percent(100 * unresolved).text);
            explained = map->figure;
        }
    }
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
            maps.maps[i] = ts_map_new(ts_figure_of_panel(figure, panel), &settled,
                                      plan.subjects[i]->describe, panel, task);
            maps.images[i] = ts_image_for_box(cr, &box, CAIRO_FORMAT_RGB24);
        }
    }
    annotate(&maps, &plan, &settled);
    ts_parallel_for(task, plan.layout.count, paint_map, &maps);

    cairo_save(cr);
    cairo_new_path(cr);
    ts_set_colour(cr, ts_theme(settled.dark)->background, 1);
    cairo_rectangle(cr, 0, 0, width, height);
    cairo_fill(cr);
    for (int i = 0; i < plan.layout.count && !ts_task_cancelled(task); i++) {
        const TsPanel *panel = &plan.layout.panels[i];
        cairo_rectangle_t box = ts_panel_box(panel);
        if (panel->kind == TS_PANEL_PLOT)
            draw_graph(cr, figure, &settled, plan.subjects[i], panel);
        if (panel->kind == TS_PANEL_SOLID)
            ts_solid_view_draw(ts_figure_of_panel(figure, panel), &settled, panel, &plan.trims[i],
                               cr, task);
        if (!maps.images[i])
            continue;
        ts_draw_image(cr, maps.images[i], &box);
        if (!maps.raster)
            draw_vector_lines(cr, maps.maps[i], maps.images[i]);
        if (!settled.bare)
            ts_map_decorate(maps.maps[i], &plan.trims[i], cr);
    }
    if (ts_view_info(settled.view)->footnote && !settled.bare)
        draw_footnote(cr, figure, &settled, width, height);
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

/* A figure made ready for a file of a given size. */
typedef struct {
    TsFigure *figure;
    TsStyle style;
    TsPageSize size;
    TsTask *task;
} Sheet;

static void clear_sheet(Sheet *sheet)
{
    ts_figure_unref(sheet->figure);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Sheet, clear_sheet)

static void paint_page(cairo_t *cr, double width, double height, const void *data)
{
    const Sheet *sheet = data;
    ts_figure_draw(sheet->figure, &sheet->style, cr, width, height, sheet->task);
}

static Sheet prepare_sheet(const TsFigure *figure, const TsStyle *style, const TsPageSize *asked,
                           TsTask *task, GError **error)
{
    TsStyle settled = ts_figure_settle_style(figure, style);
    TsPageSize size = ts_settle_size(figure, &settled, asked);
    /* A zoomed picture is sharpened for the file's own size. */
    g_autoptr(TsFigure) copy = ts_figure_clone(figure);
    g_clear_pointer(&copy->detail, ts_result_unref);
    return (Sheet){ts_figure_new_detail(copy, &settled, size.width, size.height,
                                        size.pixels / size.width, task, error),
                   settled, size, task};
}

cairo_surface_t *ts_figure_draw_page(const TsFigure *figure, const TsStyle *style, const char *path,
                                     const TsPageSize *size, TsTask *task, GError **error)
{
    g_auto(Sheet) sheet = prepare_sheet(figure, style, size, task, error);
    return sheet.figure ? ts_page_draw(path, size->pixels, sheet.size.width, sheet.size.height,
                                       paint_page, &sheet, task, error)
                        : NULL;
}

bool ts_figure_export(const TsFigure *figure, const TsStyle *style, const char *path, int pixels,
                      double width, double height, TsTask *task, GError **error)
{
    g_auto(Sheet) sheet =
        prepare_sheet(figure, style, &(TsPageSize){pixels, width, height}, task, error);
    return sheet.figure && ts_page_write(path, pixels, sheet.size.width, sheet.size.height,
                                         paint_page, &sheet, task, error);
}
