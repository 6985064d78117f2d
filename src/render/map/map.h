/* A map: one field in colour over the plane, with lines and arrows on top. */
#pragma once

#include "render/figure/labels.h"
#include "render/figure/layout.h"
#include "render/graphics/brush.h"
#include "render/graphics/ticks.h"

#define TS_NO_FIELD TS_N_FIELDS
#define TS_MAX_NOTES 3

struct TsMap {
    const TsFigure *figure;
    const TsStyle *style;
    const TsTheme *theme;
    const TsResult *layer;
    TsPanel panel;
    TsTask *task;

    /* The colours show `field`, or its distance from `reference`, or else a flat tint. */
    TsField field, reference;
    bool inside_only;
    bool is_rough;    /* the field has features as thin as a cell */
    bool is_tint;     /* the field only says what is unresolved */
    bool is_unsigned; /* the colours show the field's magnitude */
    bool is_vector;   /* the field is a vector's x, and the colours show that vector's length */
    bool is_grey;     /* in both themes, so the lines need colours of their own */
    TsScale scale;
    bool shows_depth; /* where S < 0, the colours show S itself */
    TsScale depth;

    /* Colours of the view's own, in place of those above. It may be NULL, like the next three. */
    TsColour (*colour_at)(const TsMap *map, const double position[3]);

    /* A geodesic for the colours and the contours, in place of `field`, between walls. */
    bool has_walls;
    const TsFronts *fronts; /* may be NULL */

    /* Lines of the view's own: under the outline, and over everything. Then its text. */
    void (*draw_under)(const TsMap *map, TsBrush *brush);
    void (*draw_over)(const TsMap *map, TsBrush *brush);
    void (*write_over)(const TsMap *map, cairo_t *cr);
    bool hides_outline;
    TsColour outline; /* in place of the ink, or 0 */

    TsLabelReader objects, territories; /* set by ts_map_show_objects() */

    TsField contour_field;
    double contour_step; /* 0 for no contours */

    char title[128], remark[96];
    const char *quantity; /* on the colour bar, or NULL for no bar */
    int length_power;
    int n_notes;
    char notes[TS_MAX_NOTES][512];
    bool uses_s; /* so nodes may be unresolved */

    /* Set while painting: the pixels to a unit of the panel. */
    double pixel_scale[2];
};

/* Lets `describe` say what the map shows. Takes a settled style. Free it with g_free(). */
TsMap *ts_map_new(const TsFigure *figure, const TsStyle *style, void (*describe)(TsMap *map),
                  const TsPanel *panel, TsTask *task);

/* For `describe`. */
void ts_map_name(TsMap *map, const char *title, const char *quantity, TsField field);
void ts_map_add_contours(TsMap *map, TsField field, double span);
void ts_map_add_note(TsMap *map, const char *format, ...) G_GNUC_PRINTF(2, 3);
void ts_map_add_either_note(TsMap *map, const char *full, const char *brief); /* as room allows */

/* How far the colours reach. A held frame keeps them still while the shape is edited, except that
 * the inside's grow by a step when the shape outgrows them. */
double ts_map_reach(const TsMap *map, bool inside);
double ts_map_farthest(const TsMap *map);

/* Describe the style's distance field, and a field without its sign. */
void ts_map_describe_distance(TsMap *map);
void ts_map_describe_unsigned(TsMap *map, const char *title, const char *quantity, TsField field);

/* Names a map of the style's gradient. */
void ts_map_name_gradient(TsMap *map, const char *title, const char *smooth_title);

/* Completes a named map of objects, and fades or hides the colour of one that is not chosen. */
void ts_map_show_objects(TsMap *map, TsColour (*colour_at)(const TsMap *, const double[3]));
TsColour ts_map_weigh_object(const TsMap *map, uint32_t label, TsColour colour);

/* For a field with breaks: interpolates the map's field between those of the figure's nodes around
 * a position that `accept` takes. NaN if it takes none. */
typedef bool TsNodeTest(const TsMap *map, size_t node, double key);
double ts_map_blend(const TsMap *map, const double position[3], TsNodeTest *accept, double key);

/* The frame, axes, title, colour bars and notes. */
void ts_map_decorate(const TsMap *map, const TsTrim *trim, cairo_t *cr);
void ts_map_draw_bars(const TsMap *map, const cairo_rectangle_t *box, cairo_t *cr);

/* The probe at a position, and a note that gives its numbers. */
void ts_map_draw_probe(const TsMap *map, TsBrush *brush, const double position[3]);
void ts_map_explain_probe(TsMap *map, const double position[3]);

/* Fills an RGB24 image that covers the panel with the map's colours. */
void ts_map_paint_colours(TsMap *map, cairo_surface_t *image);
void ts_map_paint_fronts(const TsMap *map, cairo_surface_t *image); /* that, with `has_walls` */

/* Then draws the lines: into the image, or with `cr`, whose units are the image's pixels. */
void ts_map_paint_lines(const TsMap *map, cairo_surface_t *image, cairo_t *cr);

/* The steps of ts_map_paint_lines() that follow the field. */
void ts_map_draw_contours(const TsMap *map, TsBrush *brush);
void ts_map_draw_arrows(const TsMap *map, TsBrush *brush);

/* Adds a circle of the plane to the brush. */
void ts_map_add_circle(const TsMap *map, TsBrush *brush, TsPoint centre, double radius);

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
