#include "app/pipeline/picture.h"

#include <math.h>

#include "app/pipeline/changes.h"

#define SHEET_RULING 24.0

TsPicture *ts_picture_new(TsFigure *figure, const TsStyle *style, double width, double height,
                          double scale, bool blank)
{
    TsPicture *picture = g_atomic_rc_box_new0(TsPicture);

    picture->figure = ts_figure_ref(figure);
    picture->style = *style;
    picture->width = width;
    picture->height = height;
    picture->scale = scale;
    picture->blank = blank;
    return picture;
}

TsPicture *ts_picture_ref(TsPicture *picture)
{
    return g_atomic_rc_box_acquire(picture);
}

static void picture_clear(void *data)
{
    TsPicture *picture = data;
    ts_figure_unref(picture->figure);
    g_clear_pointer(&picture->surface, cairo_surface_destroy);
}

void ts_picture_unref(TsPicture *picture)
{
    g_atomic_rc_box_release_full(picture, picture_clear);
}

static void draw_sheet(cairo_t *cr, const TsPanel *panel)
{
    double left = round(panel->x), top = round(panel->y);

    cairo_set_source_rgba(cr, 0.5, 0.5, 0.5, 0.5);
    cairo_set_line_width(cr, 1);
    cairo_rectangle(cr, left + 0.5, top + 0.5, round(panel->width), round(panel->height));
    cairo_stroke(cr);
    for (int j = 1; j * SHEET_RULING < panel->height; j++)
        for (int i = 1; i * SHEET_RULING < panel->width; i++)
            cairo_rectangle(cr, left + i * SHEET_RULING, top + j * SHEET_RULING, 1, 1);
    cairo_fill(cr);
}

static cairo_surface_t *paint_blank(const TsPicture *picture)
{
    cairo_surface_t *surface =
        cairo_image_surface_create(CAIRO_FORMAT_ARGB32, (int)ceil(picture->width * picture->scale),
                                   (int)ceil(picture->height * picture->scale));
    cairo_t *cr = cairo_create(surface);
    double rgb[3];

    ts_style_background(&picture->style, rgb);
    cairo_set_source_rgb(cr, rgb[0], rgb[1], rgb[2]);
    cairo_paint(cr);
    cairo_scale(cr, picture->scale, picture->scale);
    for (int i = 0; i < picture->layout.count; i++)
        draw_sheet(cr, &picture->layout.panels[i]);
    cairo_destroy(cr);
    return surface;
}

void ts_picture_paint(void *data, TsTask *task, GError **error)
{
    TsPicture *picture = data;

    picture->layout =
        ts_figure_layout(picture->figure, &picture->style, picture->width, picture->height);
    picture->surface = picture->blank
                           ? paint_blank(picture)
                           : ts_figure_render(picture->figure, &picture->style, picture->width,
                                              picture->height, picture->scale, task);
    if (!picture->surface || cairo_surface_status(picture->surface) != CAIRO_STATUS_SUCCESS)
        ts_fail(error, TS_ERROR_LIMIT, _("There is not enough memory to draw the picture."));
    else
        cairo_surface_flush(picture->surface);
}

bool ts_picture_equal(const TsPicture *a, const TsPicture *b)
{
    return b && a->figure == b->figure && a->width == b->width && a->height == b->height &&
           a->scale == b->scale && ts_style_equal(&a->style, &b->style);
}
