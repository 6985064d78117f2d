#pragma once

#include <gtk/gtk.h>

/* A texture on the pixels of an image surface, with no copy. */
GdkTexture *ts_texture_for_surface(cairo_surface_t *surface);
