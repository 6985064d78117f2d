/* A row of the samples, each a button with its picture. The pictures are computed in the
 * background, once the gallery is first seen. */
#pragma once

#include <gtk/gtk.h>
#include <stdbool.h>

#define TS_TYPE_GALLERY (ts_gallery_get_type())
G_DECLARE_FINAL_TYPE(TsGallery, ts_gallery, TS, GALLERY, GtkBox)

/* Paints whichever pictures are missing, or are in the other colour scheme. */
void ts_gallery_paint(TsGallery *gallery, bool dark);

bool ts_gallery_busy(TsGallery *gallery);
