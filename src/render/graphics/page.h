/* A picture in a PNG, SVG or PDF file. */
#pragma once

#include <cairo.h>

#include "core/base/task.h"

typedef void (*TsPagePainter)(cairo_t *cr, double width, double height, const void *data);

/* Lets `paint` fill width × height units, scaled to be `pixels` wide, and writes that atomically in
 * the format of the extension. */
bool ts_page_write(const char *path, int pixels, double width, double height, TsPagePainter paint,
                   const void *data, TsTask *task, GError **error);

/* The same as an RGB24 image. `path` is only for messages. */
cairo_surface_t *ts_page_draw(const char *path, int pixels, double width, double height,
                              TsPagePainter paint, const void *data, TsTask *task, GError **error);

/* The formats of a picture, as extensions without the dot. Ends with NULL. */
const char *const *ts_page_extensions(void);

/* Checks the extension before any work is done. Fails with TS_ERROR_USAGE. */
bool ts_page_check_path(const char *path, GError **error);
