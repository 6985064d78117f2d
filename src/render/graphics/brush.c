#include "render/graphics/brush.h"

#include <string.h>

#define PIECE 6.0 /* a longer segment is drawn in pieces, to keep their boxes small */

static void reset_marks(TsCanvas *canvas)
{
    canvas->left = canvas->width;
    canvas->top = canvas->height;
    canvas->right = canvas->bottom = 0;
    canvas->last = (TsPoint){NAN, NAN};
}

TsCanvas ts_canvas_make(cairo_surface_t *image, cairo_t *cr)
{
    TsCanvas canvas = {.width = cairo_image_surface_get_width(image),
                       .height = cairo_image_surface_get_height(image),
                       .pixels = (TsColour *)cairo_image_surface_get_data(image),
                       .cr = cr};
    if (cr) {
        cairo_set_line_cap(cr, CAIRO_LINE_CAP_ROUND);
        cairo_set_line_join(cr, CAIRO_LINE_JOIN_ROUND);
    } else {
        canvas.cover = g_malloc0((size_t)canvas.width * canvas.height + sizeof(uint64_t));
    }
    reset_marks(&canvas);
    return canvas;
}

void ts_canvas_clear(TsCanvas *canvas)
{
    g_clear_pointer(&canvas->cover, g_free);
}

void ts_canvas_set_width(TsCanvas *canvas, double width)
{
    canvas->radius = width / 2;
    if (canvas->cr)
        cairo_set_line_width(canvas->cr, width);
}

typedef struct {
    int left, top, right, bottom;
} Block;

/* The pixels whose centres lie in a box near the canvas, noted for the next stroke or fill. */
static Block mark(TsCanvas *canvas, double left, double top, double right, double bottom)
{
    Block block = {MAX((int)(left + 0.5), 0), MAX((int)(top + 0.5), 0),
                   MIN((int)(right + 0.5), canvas->width),
                   MIN((int)(bottom + 0.5), canvas->height)};
    canvas->left = MIN(canvas->left, block.left);
    canvas->top = MIN(canvas->top, block.top);
    canvas->right = MAX(canvas->right, block.right);
    canvas->bottom = MAX(canvas->bottom, block.bottom);
    return block;
}

static inline void raise_cover(uint8_t *cover, float amount, float most)
{
    int level = (int)(255 * (amount < most ? amount : most));
    *cover = (uint8_t)MAX(level, *cover);
}

/* A pixel's coverage is taken as its centre's depth inside the shape, plus a half. */
static void cover_capsule(TsCanvas *canvas, TsPoint a, TsPoint b, double radius)
{
    float reach = (float)MAX(radius, 0.5) + 0.5F, strength = (float)MIN(2 * radius, 1);
    Block block = mark(canvas, MIN(a.x, b.x) - reach, MIN(a.y, b.y) - reach, MAX(a.x, b.x) + reach,
                       MAX(a.y, b.y) + reach);
    float dx = (float)(b.x - a.x), dy = (float)(b.y - a.y);
    float inverse = 1 / (dx * dx + dy * dy + 1e-12F), start_x = (float)(0.5 - a.x);
    for (int y = block.top; y < block.bottom; y++) {
        uint8_t *row = canvas->cover + (size_t)y * canvas->width;
        float py = (float)(y + 0.5 - a.y);
        for (int x = block.left; x < block.right; x++) {
            float px = (float)x + start_x, along = (px * dx + py * dy) * inverse;
            along = along > 0 ? along : 0;
            along = along < 1 ? along : 1;
            float ex = px - along * dx, ey = py - along * dy;
            raise_cover(row + x, (reach - sqrtf(ex * ex + ey * ey)) * strength, strength);
        }
    }
}

static TsPoint between(TsPoint a, TsPoint b, double share)
{
    return (TsPoint){a.x + share * (b.x - a.x), a.y + share * (b.y - a.y)};
}

static bool is_near(const TsCanvas *canvas, TsPoint point, double margin)
{
    return point.x >= -margin && point.y >= -margin && point.x <= canvas->width + margin &&
           point.y <= canvas->height + margin;
}

/* Cuts a segment down to the part near the canvas. False if there is none. */
static bool clip(const TsCanvas *canvas, TsPoint *a, TsPoint *b)
{
    double margin = canvas->radius + 2, enter = 0, leave = 1;
    if (is_near(canvas, *a, margin) && is_near(canvas, *b, margin))
        return true;
    double start[2] = {a->x, a->y}, run[2] = {b->x - a->x, b->y - a->y};
    double size[2] = {canvas->width, canvas->height};
    for (int i = 0; i < 2; i++) {
        double first = (-margin - start[i]) / run[i], last = (size[i] + margin - start[i]) / run[i];
        enter = fmax(enter, fmin(first, last));
        leave = fmin(leave, fmax(first, last));
    }
    TsPoint from = *a;
    *a = between(from, *b, enter);
    *b = between(from, *b, leave);
    return enter < leave && is_near(canvas, *a, margin + 1) && is_near(canvas, *b, margin + 1);
}

void ts_canvas_segment(TsCanvas *canvas, TsPoint from, TsPoint to)
{
    if (!clip(canvas, &from, &to))
        return;
    if (canvas->cr) {
        if (from.x != canvas->last.x || from.y != canvas->last.y)
            cairo_move_to(canvas->cr, from.x, from.y);
        cairo_line_to(canvas->cr, to.x, to.y);
        canvas->last = to;
        return;
    }
    int pieces = 1 + (int)(MIN(fabs(to.x - from.x), fabs(to.y - from.y)) / PIECE);
    for (int i = 0; i < pieces; i++)
        cover_capsule(canvas, between(from, to, (double)i / pieces),
                      between(from, to, (i + 1.0) / pieces), canvas->radius);
}

void ts_canvas_disc(TsCanvas *canvas, TsPoint centre, double radius)
{
    if (!is_near(canvas, centre, radius + 1))
        return;
    if (canvas->cr) {
        cairo_new_sub_path(canvas->cr);
        cairo_arc(canvas->cr, centre.x, centre.y, radius, 0, 2 * G_PI);
    } else {
        cover_capsule(canvas, centre, centre, radius);
    }
}

void ts_canvas_triangle(TsCanvas *canvas, const TsPoint corners[3])
{
    if (canvas->cr) {
        cairo_new_sub_path(canvas->cr);
        for (int i = 0; i < 3; i++)
            cairo_line_to(canvas->cr, corners[i].x, corners[i].y);
        cairo_close_path(canvas->cr);
        return;
    }
    double edges[3][3];
    TsPoint low = corners[0], high = corners[0];
    for (int i = 0; i < 3; i++) {
        TsPoint a = corners[i], b = corners[(i + 1) % 3], c = corners[(i + 2) % 3];
        double nx = a.y - b.y, ny = b.x - a.x;
        double length = copysign(sqrt(nx * nx + ny * ny), nx * (c.x - a.x) + ny * (c.y - a.y));
        if (length == 0)
            return;
        edges[i][0] = nx / length;
        edges[i][1] = ny / length;
        edges[i][2] = 0.5 - (nx * (a.x - 0.5) + ny * (a.y - 0.5)) / length;
        low = (TsPoint){MIN(low.x, a.x), MIN(low.y, a.y)};
        high = (TsPoint){MAX(high.x, a.x), MAX(high.y, a.y)};
    }
    Block block = mark(canvas, low.x - 0.5, low.y - 0.5, high.x + 0.5, high.y + 0.5);
    for (int y = block.top; y < block.bottom; y++) {
        for (int x = block.left; x < block.right; x++) {
            double depth = 1;
            for (int i = 0; i < 3; i++)
                depth = MIN(depth, edges[i][0] * x + edges[i][1] * y + edges[i][2]);
            raise_cover(canvas->cover + (size_t)y * canvas->width + x, (float)depth, 1);
        }
    }
}

static void paint_cover(TsCanvas *canvas, TsColour colour, double alpha)
{
    uint32_t gain = (uint32_t)(alpha * 258);
    for (int y = canvas->top; y < canvas->bottom; y++) {
        uint8_t *cover = canvas->cover + (size_t)y * canvas->width;
        TsColour *pixels = canvas->pixels + (size_t)y * canvas->width;
        for (int start = canvas->left; start < canvas->right; start += sizeof(uint64_t)) {
            uint64_t any;
            memcpy(&any, cover + start, sizeof any);
            for (int x = start; any && x < MIN(start + (int)sizeof any, canvas->right); x++) {
                pixels[x] = ts_mix(pixels[x], colour, cover[x] * gain >> 8);
                cover[x] = 0;
            }
        }
    }
}

static void finish(TsCanvas *canvas, TsColour colour, double alpha, void (*paint)(cairo_t *))
{
    if (canvas->cr) {
        ts_set_colour(canvas->cr, colour, alpha);
        paint(canvas->cr);
    } else {
        paint_cover(canvas, colour, alpha);
    }
    reset_marks(canvas);
}

void ts_canvas_stroke(TsCanvas *canvas, TsColour colour, double alpha)
{
    finish(canvas, colour, alpha, cairo_stroke);
}

void ts_canvas_fill(TsCanvas *canvas, TsColour colour, double alpha)
{
    finish(canvas, colour, alpha, cairo_fill);
}
