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
 * background on its `page`, the opposite of that colour. */
bool ts_coverage_init(TsCoverage *coverage, cairo_surface_t *surface,
                      const cairo_rectangle_int_t *page, TsForeground *foreground, GError **error);

/* The pixels that hold the paint. False if there is none. */
bool ts_coverage_bounds(const TsCoverage *coverage, cairo_rectangle_int_t *bounds);

/* How many pixels the paint would fill at full strength. */
double ts_coverage_area(const TsCoverage *coverage);

/* Closed lines that wind +1 round the paint, in pixels from the picture's corner. */
TsLines *ts_coverage_trace(const TsCoverage *coverage, TsTask *task, GError **error);
