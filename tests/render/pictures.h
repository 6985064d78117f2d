/* Small scenes, and ways to look at their pictures. Each function aborts on failure. */
#pragma once

#include "render/graphics/colour.h"
#include "render/render.h"

G_DEFINE_AUTOPTR_CLEANUP_FUNC(cairo_surface_t, cairo_surface_destroy)

/* Takes the shape. `options` are settings, such as "grid=65 tau=2". */
TsScene *scene_of(TsShape *shape, const char *options, TsSettings *settings);

/* An anticlockwise circle of radius 10 about the origin, wound `turns` times. */
TsShape *circle_shape(int turns, const TsFrame *frame);
TsShape *points_shape(int dim, const double *points, size_t count);
/* The cube with corners ±1. */
TsShape *cube_shape(void);
/* An image whose columns up to `filled` are inside. */
TsShape *bar_shape(int dim, int width, int height, int filled);

/* `options` are those of a style, such as "view=winding zoom=2". */
TsStyle style_of(const char *options);
TsFigure *figure_of(TsScene *scene, const TsSettings *settings, const TsStyle *style);

#define PICTURE_WIDTH 640
#define PICTURE_HEIGHT 480

cairo_surface_t *picture_of(const TsFigure *figure, const TsStyle *style);
TsPanel first_panel(const TsFigure *figure, const TsStyle *style);

TsColour pixel_at(cairo_surface_t *picture, double x, double y);
TsColour colour_at(cairo_surface_t *picture, const TsPanel *panel, double x, double y);

/* The largest difference in a channel. */
int colour_gap(TsColour a, TsColour b);

/* The pixels of a panel, inside its frame, that are within `gap` of a colour. */
int count_pixels(cairo_surface_t *picture, const TsPanel *panel, TsColour colour, int gap);
