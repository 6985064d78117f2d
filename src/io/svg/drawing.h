/* An SVG in librsvg's hands: its page, and pictures of it. */
#pragma once

#include <librsvg/rsvg.h>

#include "io/svg/paint.h"
#include "io/svg/svg-check.h"

G_DEFINE_AUTOPTR_CLEANUP_FUNC(cairo_surface_t, cairo_surface_destroy)

/* Rectangles are in the drawing's units. Zero-initialise it. */
typedef struct {
    TsReader *reader;
    TsSvgContents contents;
    RsvgRectangle page;  /* the viewBox; else the width and height; else whatever is painted */
    RsvgRectangle reach; /* holds the page and every element, also those that a clip hides */

    /* Private. */
    RsvgHandle *handle;
    RsvgRectangle viewport; /* where librsvg must lay the document out for the units to hold */
    xmlNode *inner;         /* the page, once it is nested in a larger one */
} TsSvgDrawing;

bool ts_svg_drawing_open(TsSvgDrawing *drawing, TsReader *reader, GError **error);
void ts_svg_drawing_clear(TsSvgDrawing *drawing);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(TsSvgDrawing, ts_svg_drawing_clear)

/* Draws what is in `box` onto a surface, from its corner to (width, height). `sheet` is NULL, or
 * CSS that overrules the file's. */
bool ts_svg_drawing_render(TsSvgDrawing *drawing, const char *sheet, const RsvgRectangle *box,
                           cairo_surface_t *surface, double width, double height, GError **error);

/* The same onto an image with `pixels` along its long side; see ts_coverage_init(). */
bool ts_svg_drawing_cover(TsSvgDrawing *drawing, const char *sheet, const RsvgRectangle *box,
                          double pixels, TsForeground *foreground, TsCoverage *coverage,
                          GError **error);

static inline double ts_box_longest(const RsvgRectangle *box)
{
    return MAX(box->width, box->height);
}

/* The bounds of the points from `first_point` on. */
RsvgRectangle ts_box_of_points(const TsLines *lines, guint first_point);

/* The least rectangle that holds both. */
RsvgRectangle ts_box_union(const RsvgRectangle *a, const RsvgRectangle *b);

/* How far `box` reaches out of `frame`, on the side where it does so most. */
double ts_box_overhang(const RsvgRectangle *box, const RsvgRectangle *frame);
