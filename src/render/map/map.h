/* A map: one field in colour over the plane, with lines and arrows on top. */
#pragma once

#include "render/figure/layout.h"
#include "render/graphics/brush.h"
#include "render/graphics/ticks.h"

#define TS_NO_FIELD TS_N_FIELDS

typedef struct {
    const TsFigure *figure;
    const TsStyle *style;
    const TsTheme *theme;
    const TsResult *layer;
    TsPanel panel;
    TsSubject subject;
    TsTask *task;

    /* The colours show `field`, or its distance from `reference`, or else a flat tint. */
    TsField field, reference;
    bool inside_only;
    bool is_rough; /* the field has features as thin as a cell */
    TsScale scale;

    TsField contour_field;
    double contour_step; /* 0 for no contours */

    char title[128], remark[96];
    const char *quantity; /* on the colour bar, or NULL for no bar */
    int length_power;
    const char *note; /* may be NULL */

    /* Set while painting: the pixels to a unit of the panel. */
    double pixel_scale[2];
} TsMap;

/* Decides what a map of the subject shows. Takes a settled style. Free it with g_free(). */
TsMap *ts_map_new(const TsFigure *figure, const TsStyle *style, TsSubject subject,
                  const TsPanel *panel, TsTask *task);

/* Fills an RGB24 image that covers the panel with the map's colours. */
void ts_map_paint_colours(TsMap *map, cairo_surface_t *image);

/* Then draws the lines: into the image, or with `cr`, whose units are the image's pixels. */
void ts_map_paint_lines(const TsMap *map, cairo_surface_t *image, cairo_t *cr);

/* The steps of ts_map_paint_lines() that follow the field. */
void ts_map_draw_contours(const TsMap *map, TsBrush *brush);
void ts_map_draw_arrows(const TsMap *map, TsBrush *brush);

/* The pixels that make a line of the given width, which is a little finer on a small map. */
double ts_map_line_width(const TsMap *map, double units);

/* A point of the plane, in the image's pixels. */
static inline TsPoint ts_map_to_pixel(const TsMap *map, TsPoint point)
{
    const TsPanel *panel = &map->panel;
    double x = (point.x - panel->centre[panel->axes[0]]) * panel->scale[0] + panel->width / 2;
    double y = (point.y - panel->centre[panel->axes[1]]) * panel->scale[1] + panel->height / 2;
    return (TsPoint){x * map->pixel_scale[0], y * map->pixel_scale[1]};
}

/* "τ = 1.5 px", with the precision and the slice where they apply. */
void ts_describe_setting(const TsFigure *figure, bool with_tau, bool with_slice, char *text,
                         size_t size);

/* The unit of length to print: the input's, or else "units". */
const char *ts_length_unit(const TsFigure *figure);

/* The ends of the profile's line, in the plane shown. */
void ts_profile_ends(const TsFigure *figure, const TsStyle *style, double from[3], double to[3]);
