#include "render/graphics/axes.h"

#include <stdlib.h>
#include <string.h>

#define TICK 4.0
#define NOTE_LINE 13.0
#define BAR_GAP 10.0
#define BAR_WIDTH 11.0
#define PRINT_SCALE 2.0

void ts_draw_rule(cairo_t *cr, double x0, double y0, double x1, double y1)
{
    double scale = ts_device_scale(cr);
    double width = ts_is_raster(cr) ? MAX(1, round(0.8 * scale)) / scale : 0.8;
    double left = MIN(x0, x1) - width / 2, top = MIN(y0, y1) - width / 2;
    double right = MAX(x0, x1) - width / 2, bottom = MAX(y0, y1) - width / 2;
    ts_snap(cr, &left, &top);
    ts_snap(cr, &right, &bottom);
    cairo_rectangle(cr, left, top, right - left + width, bottom - top + width);
    cairo_fill(cr);
}

void ts_draw_frame(cairo_t *cr, const TsTheme *theme, const cairo_rectangle_t *box)
{
    double right = box->x + box->width, bottom = box->y + box->height;
    ts_set_colour(cr, theme->muted, 1);
    ts_draw_rule(cr, box->x, box->y, right, box->y);
    ts_draw_rule(cr, box->x, bottom, right, bottom);
    ts_draw_rule(cr, box->x, box->y, box->x, bottom);
    ts_draw_rule(cr, right, box->y, right, bottom);
}

void ts_draw_x_axis(cairo_t *cr, const TsTheme *theme, const cairo_rectangle_t *box,
                    const TsTicks *ticks, const char *title)
{
    double bottom = box->y + box->height;
    ts_set_colour(cr, theme->muted, 1);
    for (int i = 0; i < ticks->count; i++) {
        double x = box->x + ticks->positions[i] * box->width;
        ts_draw_rule(cr, x, bottom, x, bottom + TICK);
        if (title)
            ts_text_draw(cr, TS_TEXT_TICK, ticks->labels[i].text, x, bottom + 13, 0.5, INFINITY);
    }
    ts_set_colour(cr, theme->ink, 1);
    ts_text_draw(cr, TS_TEXT_LABEL, title, box->x + box->width / 2, bottom + 29, 0.5,
                 box->width + TS_ROOM_LEFT);
}

/* Ticks from the line at `x` to the left (side −1) or right (+1), and a title beyond them. */
static void draw_upright_axis(cairo_t *cr, const TsTheme *theme, const cairo_rectangle_t *box,
                              double x, int side, const TsTicks *ticks, const char *title)
{
    const double label_room = 34;
    double widest = 0;
    ts_set_colour(cr, theme->muted, 1);
    for (int i = 0; i < ticks->count; i++) {
        double y = box->y + (1 - ticks->positions[i]) * box->height;
        ts_draw_rule(cr, x, y, x + side * TICK, y);
        if (!title)
            continue;
        const char *text = ticks->labels[i].text;
        ts_text_draw(cr, TS_TEXT_TICK, text, x + side * (TICK + 3), y, side < 0, label_room);
        widest = fmax(widest, ts_text_width(TS_TEXT_TICK, text));
    }
    ts_set_colour(cr, theme->ink, 1);
    ts_text_draw(cr, TS_TEXT_UPRIGHT, title, x + side * MIN(widest + 18, label_room + 14),
                 box->y + box->height / 2, 0.5, box->height + 12);
}

void ts_draw_y_axis(cairo_t *cr, const TsTheme *theme, const cairo_rectangle_t *box,
                    const TsTicks *ticks, const char *title)
{
    draw_upright_axis(cr, theme, box, box->x, -1, ticks, title);
}

void ts_draw_title(cairo_t *cr, const TsTheme *theme, const cairo_rectangle_t *box,
                   const char *title, const char *remark, double overhang)
{
    if (!title)
        return;
    double y = box->y - 12, room = box->width + overhang;
    /* Short of room, both give way: the remark has τ, without which a picture says little. */
    double title_width = ts_text_width(TS_TEXT_TITLE, title);
    double width = remark ? ts_text_width(TS_TEXT_LABEL, remark) : 0;
    double start = MIN(title_width + 10, MAX(room - 0.85 * width, 0.45 * room));
    ts_set_colour(cr, theme->ink, 1);
    ts_text_draw(cr, TS_TEXT_TITLE, title, box->x, y, 0, remark ? start - 8 : room);
    ts_set_colour(cr, theme->muted, 1);
    ts_text_draw(cr, TS_TEXT_LABEL, remark, box->x + MAX(start, box->width - width), y + 0.36, 0,
                 room - start);
}

/* The space nearest the middle of a text, or NULL. */
static char *middle_space(char *text)
{
    char *middle = text + strlen(text) / 2, *best = NULL;
    for (char *space = text; (space = strchr(space, ' ')); space++)
        if (!best || labs(space - middle) < labs(best - middle))
            best = space;
    return best;
}

double ts_draw_note(cairo_t *cr, const TsTheme *theme, const cairo_rectangle_t *box, double rise,
                    const char *text)
{
    g_autofree char *first = g_strdup(text);
    double room = box->width - 18, width = ts_text_width(TS_TEXT_TICK, text);
    char *second = width > 1.1 * room ? middle_space(first) : NULL;
    if (second) {
        *second++ = '\0';
        width = fmax(ts_text_width(TS_TEXT_TICK, first), ts_text_width(TS_TEXT_TICK, second));
    }
    width = fmin(width, room);
    double x = box->x + box->width / 2, y = box->y + box->height - 12 - rise;
    double top = second ? y - NOTE_LINE : y;
    if (width < 12 || top - 9 < box->y)
        return rise;
    ts_set_colour(cr, theme->background, 0.9);
    cairo_new_path(cr);
    for (int corner = 0; corner < 4; corner++)
        cairo_arc(cr, x + (corner % 3 ? -1 : 1) * (width / 2 - 2), corner < 2 ? y : top, 9,
                  corner * G_PI_2, (corner + 1) * G_PI_2);
    cairo_fill(cr);
    ts_set_colour(cr, theme->ink, 1);
    ts_text_draw(cr, TS_TEXT_TICK, first, x, top, 0.5, width);
    ts_text_draw(cr, TS_TEXT_TICK, second, x, y, 0.5, width);
    return rise + y - top + 20;
}

void ts_draw_tag(cairo_t *cr, const TsTheme *theme, double x, double y, const char *text,
                 TsColour plate)
{
    double half = fmax(ts_text_width(TS_TEXT_TICK, text) / 2 - 2.5, 0);
    ts_set_colour(cr, plate, 1);
    cairo_new_path(cr);
    cairo_arc(cr, x + half, y, 6.5, -G_PI_2, G_PI_2);
    cairo_arc(cr, x - half, y, 6.5, G_PI_2, -G_PI_2);
    cairo_fill(cr);
    ts_set_colour(cr, theme->ink, 1);
    ts_text_draw(cr, TS_TEXT_TICK, text, x, y, 0.5, INFINITY);
}

static cairo_rectangle_t snap_box(cairo_t *cr, const cairo_rectangle_t *box)
{
    double left = box->x, top = box->y, right = left + box->width, bottom = top + box->height;
    ts_snap(cr, &left, &top);
    ts_snap(cr, &right, &bottom);
    return (cairo_rectangle_t){left, top, right - left, bottom - top};
}

cairo_surface_t *ts_image_for_box(cairo_t *cr, const cairo_rectangle_t *box, cairo_format_t format)
{
    cairo_rectangle_t snapped = snap_box(cr, box);
    double scale = ts_is_raster(cr) ? ts_device_scale(cr) : fmax(ts_device_scale(cr), PRINT_SCALE);
    double width = round(snapped.width * scale), height = round(snapped.height * scale);
    if (!(width >= 2 && height >= 2 && width <= G_MAXINT16 && height <= G_MAXINT16))
        return NULL;
    cairo_surface_t *image = cairo_image_surface_create(format, width, height);
    if (cairo_surface_status(image) != CAIRO_STATUS_SUCCESS)
        g_clear_pointer(&image, cairo_surface_destroy);
    return image;
}

void ts_draw_image(cairo_t *cr, cairo_surface_t *image, const cairo_rectangle_t *box)
{
    cairo_rectangle_t snapped = snap_box(cr, box);
    int width = cairo_image_surface_get_width(image);
    int height = cairo_image_surface_get_height(image);
    cairo_surface_mark_dirty(image);
    cairo_save(cr);
    cairo_translate(cr, snapped.x, snapped.y);
    cairo_scale(cr, snapped.width / width, snapped.height / height);
    cairo_set_source_surface(cr, image, 0, 0);
    if (ts_is_raster(cr))
        cairo_pattern_set_filter(cairo_get_source(cr), CAIRO_FILTER_NEAREST);
    cairo_paint(cr);
    cairo_restore(cr);
}

void ts_draw_colour_bar(cairo_t *cr, const TsTheme *theme, const cairo_rectangle_t *box,
                        const TsScale *scale, const char *name, const char *units, int power)
{
    cairo_rectangle_t bar = {box->x + box->width + BAR_GAP, box->y, BAR_WIDTH, box->height};
    cairo_surface_t *image = ts_image_for_box(cr, &bar, CAIRO_FORMAT_RGB24);
    if (!image)
        return;
    int width = cairo_image_surface_get_width(image);
    int height = cairo_image_surface_get_height(image);
    TsColour *pixels = (TsColour *)cairo_image_surface_get_data(image);
    for (int y = 0; y < height; y++)
        for (int x = 0; x < width; x++)
            *pixels++ = scale->table[(int)((height - y - 0.5) / height * TS_SCALE_STEPS)];
    ts_draw_image(cr, image, &bar);
    cairo_surface_destroy(image);

    TsTicks ticks = ts_ticks_of_scale(scale, bar.height / 48);
    g_autofree char *title = ts_axis_title(name, units, power, &ticks);
    ts_draw_frame(cr, theme, &bar);
    draw_upright_axis(cr, theme, &bar, bar.x + bar.width, 1, &ticks, title);
}
