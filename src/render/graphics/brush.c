#include "render/graphics/brush.h"

#include <string.h>

#define PIECE 6.0 /* a longer segment is drawn in pieces, to keep their boxes small */

static void reset_marks(TsBrush *brush)
{
    brush->left = brush->width;
    brush->top = brush->height;
    brush->right = brush->bottom = 0;
    brush->last = (TsPoint){NAN, NAN};
}

TsBrush ts_brush_make(cairo_surface_t *image, cairo_t *cr)
{
    TsBrush brush = {.width = cairo_image_surface_get_width(image),
                     .height = cairo_image_surface_get_height(image),
                     .pixels = (TsColour *)cairo_image_surface_get_data(image),
                     .cr = cr};
    if (cr) {
        cairo_set_line_cap(cr, CAIRO_LINE_CAP_ROUND);
        cairo_set_line_join(cr, CAIRO_LINE_JOIN_ROUND);
    } else {
        brush.cover = g_malloc0((size_t)brush.width * brush.height + sizeof(uint64_t));
    }
    reset_marks(&brush);
    return brush;
}

void ts_brush_clear(TsBrush *brush)
{
    g_clear_pointer(&brush->cover, g_free);
}

void ts_brush_set_width(TsBrush *brush, double width)
{
    brush->radius = width / 2;
    if (brush->cr)
        cairo_set_line_width(brush->cr, width);
}

typedef struct {
    int left, top, right, bottom;
} Block;

/* The pixels whose centres lie in a box near the canvas, noted for the next stroke or fill. */
static Block mark(TsBrush *brush, double left, double top, double right, double bottom)
{
    Block block = {MAX((int)(left + 0.5), 0), MAX((int)(top + 0.5), 0),
                   MIN((int)(right + 0.5), brush->width), MIN((int)(bottom + 0.5), brush->height)};
    brush->left = MIN(brush->left, block.left);
    brush->top = MIN(brush->top, block.top);
    brush->right = MAX(brush->right, block.right);
    brush->bottom = MAX(brush->bottom, block.bottom);
    return block;
}

static inline void raise_cover(uint8_t *cover, float amount, float most)
{
    int level = (int)(255 * (amount < most ? amount : most));
    *cover = (uint8_t)MAX(level, *cover);
}

/* A pixel's coverage is taken as its centre's depth inside the shape, plus a half. */
static void cover_capsule(TsBrush *brush, TsPoint a, TsPoint b, double radius)
{
    float reach = (float)MAX(radius, 0.5) + 0.5F, strength = (float)MIN(2 * radius, 1);
    Block block = mark(brush, MIN(a.x, b.x) - reach, MIN(a.y, b.y) - reach, MAX(a.x, b.x) + reach,
                       MAX(a.y, b.y) + reach);
    float dx = (float)(b.x - a.x), dy = (float)(b.y - a.y);
    float inverse = 1 / (dx * dx + dy * dy + 1e-12F), start_x = (float)(0.5 - a.x);
    for (int y = block.top; y < block.bottom; y++) {
        uint8_t *row = brush->cover + (size_t)y * brush->width;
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

/* Discs come in heaps, so most of their pixels are covered already. */
static void cover_disc(TsBrush *brush, TsPoint centre, double radius)
{
    float reach = (float)MAX(radius, 0.5) + 0.5F, strength = (float)MIN(2 * radius, 1);
    Block block =
        mark(brush, centre.x - reach, centre.y - reach, centre.x + reach, centre.y + reach);
    float start_x = (float)(0.5 - centre.x), full = (reach - 1) * fabsf(reach - 1);
    uint8_t most = (uint8_t)(255 * strength);
    for (int y = block.top; y < block.bottom; y++) {
        uint8_t *row = brush->cover + (size_t)y * brush->width;
        float py = (float)(y + 0.5 - centre.y);
        for (int x = block.left; x < block.right; x++) {
            float px = (float)x + start_x, square = px * px + py * py;
            if (square <= full)
                row[x] = MAX(row[x], most);
            else if (row[x] < most && square < reach * reach)
                raise_cover(row + x, (reach - sqrtf(square)) * strength, strength);
        }
    }
}

static TsPoint between(TsPoint a, TsPoint b, double share)
{
    return (TsPoint){a.x + share * (b.x - a.x), a.y + share * (b.y - a.y)};
}

static bool is_near(const TsBrush *brush, TsPoint point, double margin)
{
    return point.x >= -margin && point.y >= -margin && point.x <= brush->width + margin &&
           point.y <= brush->height + margin;
}

/* Cuts a segment down to the part near the canvas. False if there is none. */
static bool clip(const TsBrush *brush, TsPoint *a, TsPoint *b)
{
    double margin = brush->radius + 2, enter = 0, leave = 1;
    if (is_near(brush, *a, margin) && is_near(brush, *b, margin))
        return true;
    double start[2] = {a->x, a->y}, run[2] = {b->x - a->x, b->y - a->y};
    double size[2] = {brush->width, brush->height};
    for (int i = 0; i < 2; i++) {
        double first = (-margin - start[i]) / run[i], last = (size[i] + margin - start[i]) / run[i];
        enter = fmax(enter, fmin(first, last));
        leave = fmin(leave, fmax(first, last));
    }
    TsPoint from = *a;
    *a = between(from, *b, enter);
    *b = between(from, *b, leave);
    return enter < leave && is_near(brush, *a, margin + 1) && is_near(brush, *b, margin + 1);
}

void ts_brush_segment(TsBrush *brush, TsPoint from, TsPoint to)
{
    if (!clip(brush, &from, &to))
        return;
    if (brush->cr) {
        if (from.x != brush->last.x || from.y != brush->last.y)
            cairo_move_to(brush->cr, from.x, from.y);
        cairo_line_to(brush->cr, to.x, to.y);
        brush->last = to;
        return;
    }
    int pieces = 1 + (int)(MIN(fabs(to.x - from.x), fabs(to.y - from.y)) / PIECE);
    for (int i = 0; i < pieces; i++)
        cover_capsule(brush, between(from, to, (double)i / pieces),
                      between(from, to, (i + 1.0) / pieces), brush->radius);
}

void ts_brush_disc(TsBrush *brush, TsPoint centre, double radius)
{
    if (!is_near(brush, centre, radius + 1))
        return;
    if (brush->cr) {
        cairo_new_sub_path(brush->cr);
        cairo_arc(brush->cr, centre.x, centre.y, radius, 0, 2 * G_PI);
    } else {
        cover_disc(brush, centre, radius);
    }
}

void ts_brush_triangle(TsBrush *brush, const TsPoint corners[3])
{
    if (brush->cr) {
        cairo_new_sub_path(brush->cr);
        for (int i = 0; i < 3; i++)
            cairo_line_to(brush->cr, corners[i].x, corners[i].y);
        cairo_close_path(brush->cr);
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
    Block block = mark(brush, low.x - 0.5, low.y - 0.5, high.x + 0.5, high.y + 0.5);
    for (int y = block.top; y < block.bottom; y++) {
        for (int x = block.left; x < block.right; x++) {
            double depth = 1;
            for (int i = 0; i < 3; i++)
                depth = MIN(depth, edges[i][0] * x + edges[i][1] * y + edges[i][2]);
            raise_cover(brush->cover + (size_t)y * brush->width + x, (float)depth, 1);
        }
    }
}

static void paint_cover(TsBrush *brush, TsColour colour, double alpha)
{
    uint32_t gain = (uint32_t)(alpha * 258);
    for (int y = brush->top; y < brush->bottom; y++) {
        uint8_t *cover = brush->cover + (size_t)y * brush->width;
        TsColour *pixels = brush->pixels + (size_t)y * brush->width;
        for (int start = brush->left; start < brush->right; start += sizeof(uint64_t)) {
            uint64_t any;
            memcpy(&any, cover + start, sizeof any);
            for (int x = start; any && x < MIN(start + (int)sizeof any, brush->right); x++) {
                pixels[x] = ts_mix(pixels[x], colour, cover[x] * gain >> 8);
                cover[x] = 0;
            }
        }
    }
}

static void finish(TsBrush *brush, TsColour colour, double alpha, void (*paint)(cairo_t *))
{
    if (brush->cr) {
        ts_set_colour(brush->cr, colour, alpha);
        paint(brush->cr);
    } else {
        paint_cover(brush, colour, alpha);
    }
    reset_marks(brush);
}

void ts_brush_stroke(TsBrush *brush, TsColour colour, double alpha)
{
    finish(brush, colour, alpha, cairo_stroke);
}

void ts_brush_fill(TsBrush *brush, TsColour colour, double alpha)
{
    finish(brush, colour, alpha, cairo_fill);
}
