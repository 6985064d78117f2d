#pragma once

#include <gtk/gtk.h>

/* A texture on the pixels of an image surface, with no copy. */
GdkTexture *ts_texture_for_surface(cairo_surface_t *surface);

/* A node that shows an image surface at this size, in the way that is quickest for the renderer of
 * `widget`. Keep it, since GTK redraws only what has a new node. */
GskRenderNode *ts_node_for_surface(GtkWidget *widget, cairo_surface_t *surface, double width,
                                   double height);
