/* What surrounds a panel: its frame, ticks, titles and colour bar. */
#pragma once

#include "render/graphics/text.h"
#include "render/graphics/ticks.h"

/* The room that they take on each side of the panel. */
#define TS_ROOM_LEFT 56.0
#define TS_ROOM_TOP 28.0
#define TS_ROOM_BELOW 40.0
#define TS_ROOM_BAR 78.0
#define TS_ROOM_PLOT_RIGHT 22.0

/* A sharp line one unit wide, level or upright, in the current source. */
void ts_draw_rule(cairo_t *cr, double x0, double y0, double x1, double y1);

void ts_draw_frame(cairo_t *cr, const TsTheme *theme, const cairo_rectangle_t *box);

/* With a NULL title, the ticks have no labels. Positions run rightwards and upwards. */
void ts_draw_x_axis(cairo_t *cr, const TsTheme *theme, const cairo_rectangle_t *box,
                    const TsTicks *ticks, const char *title);
void ts_draw_y_axis(cairo_t *cr, const TsTheme *theme, const cairo_rectangle_t *box,
                    const TsTicks *ticks, const char *title);

/* Above the box, reaching up to `overhang` past its right side. The remark may be NULL. */
void ts_draw_title(cairo_t *cr, const TsTheme *theme, const cairo_rectangle_t *box,
                   const char *title, const char *remark, double overhang);

/* A sentence on a plate at the foot of the box, or `rise` above it. Returns the rise for the next.
 */
double ts_draw_note(cairo_t *cr, const TsTheme *theme, const cairo_rectangle_t *box, double rise,
                    const char *text);

/* A word or a number, centred on a small plate. */
void ts_draw_tag(cairo_t *cr, const TsTheme *theme, double x, double y, const char *text,
                 TsColour plate);

/* To the right of the box. */
void ts_draw_colour_bar(cairo_t *cr, const TsTheme *theme, const cairo_rectangle_t *box,
                        const TsScale *scale, const char *name, const char *units, int power);

/* Stretches an image over the box. */
void ts_draw_image(cairo_t *cr, cairo_surface_t *image, const cairo_rectangle_t *box);

/* A new image with as many pixels as the box covers, or enough for print in vector output. NULL if
 * there is no room. */
cairo_surface_t *ts_image_for_box(cairo_t *cr, const cairo_rectangle_t *box, cairo_format_t format);
