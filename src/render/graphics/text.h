/* One line of plain text, as outlines in vector output and from a cache of masks in images. */
#pragma once

#include "render/graphics/colour.h"

typedef enum {
    TS_TEXT_TICK,
    TS_TEXT_LABEL,
    TS_TEXT_UPRIGHT, /* a label that reads upwards */
    TS_TEXT_TITLE,
} TsTextKind;

/* The length along the line of writing. */
double ts_text_width(TsTextKind kind, const char *text);

/* Draws in the current source, with the middle of the capitals at (x, y). `align` is the share of
 * the text that comes before that point. Text longer than `room` is shrunk, then cut short. */
void ts_text_draw(cairo_t *cr, TsTextKind kind, const char *text, double x, double y, double align,
                  double room);

/* Whether `cr` draws to pixels, and how many of them make a user unit. */
bool ts_is_raster(cairo_t *cr);
double ts_device_scale(cairo_t *cr);

/* Moves a point to the nearest corner of a pixel, if there are pixels. */
void ts_snap(cairo_t *cr, double *x, double *y);
