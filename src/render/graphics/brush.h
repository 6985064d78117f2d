/* Lines and small shapes on a map. Vector output gets cairo's paths. Pixels get a coverage mask
 * made here, because cairo takes many times longer over thousands of short strokes. */
#pragma once

#include "core/geometry/lines.h"
#include "render/graphics/colour.h"

/* Coordinates are pixels from the top left corner, also in vector output. */
typedef struct {
    int width, height;
    TsColour *pixels;
    cairo_t *cr; /* NULL to draw into `pixels` */

    /* Private. */
    double radius;
    TsPoint last;
    uint8_t *cover;
    int left, top, right, bottom;
} TsBrush;

TsBrush ts_brush_make(cairo_surface_t *image, cairo_t *cr);
void ts_brush_clear(TsBrush *brush);

/* Set the width, add segments, then stroke them. Ends are round. */
void ts_brush_set_width(TsBrush *brush, double width);
void ts_brush_segment(TsBrush *brush, TsPoint from, TsPoint to);
void ts_brush_stroke(TsBrush *brush, TsColour colour, double alpha);

/* Add shapes, then fill them. */
void ts_brush_disc(TsBrush *brush, TsPoint centre, double radius);
void ts_brush_triangle(TsBrush *brush, const TsPoint corners[3]);
void ts_brush_fill(TsBrush *brush, TsColour colour, double alpha);
