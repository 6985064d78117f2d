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
} TsCanvas;

TsCanvas ts_canvas_make(cairo_surface_t *image, cairo_t *cr);
void ts_canvas_clear(TsCanvas *canvas);

/* Set the width, add segments, then stroke them. Ends are round. */
void ts_canvas_set_width(TsCanvas *canvas, double width);
void ts_canvas_segment(TsCanvas *canvas, TsPoint from, TsPoint to);
void ts_canvas_stroke(TsCanvas *canvas, TsColour colour, double alpha);

/* Add shapes, then fill them. */
void ts_canvas_disc(TsCanvas *canvas, TsPoint centre, double radius);
void ts_canvas_triangle(TsCanvas *canvas, const TsPoint corners[3]);
void ts_canvas_fill(TsCanvas *canvas, TsColour colour, double alpha);
