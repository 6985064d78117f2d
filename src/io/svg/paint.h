/* From a finely painted picture to the outline of its paint. */
#pragma once

#include <cairo.h>

#include "io/base/reader.h"

/* How far each pixel is from the background, 0 to 255, inside a frame of empty pixels. */
typedef struct {
    int width, height; /* without the frame */
    guint8 *amounts;
    int floor; /* this much or less is no paint */
} TsCoverage;

void ts_coverage_clear(TsCoverage *coverage);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(TsCoverage, ts_coverage_clear)

/* Takes an ARGB32 image. An automatic `foreground` becomes ALPHA, or, if the picture has a painted
 * background, the opposite of that colour. */
bool ts_coverage_init(TsCoverage *coverage, cairo_surface_t *surface, TsForeground *foreground,
                      GError **error);

/* Closed lines that wind +1 round the paint, in pixels from the picture's corner. */
TsLines *ts_coverage_trace(const TsCoverage *coverage, TsTask *task, GError **error);
