/* Dense polylines to paths with few enough vertices to edit. No GTK; safe on any thread. */
#pragma once

#include "io/base/document.h"

/* A path within about `tolerance` of the line, smooth except where the line turns sharply. */
TsPath *ts_vectorise_line(const TsPoint *points, guint count, bool closed, double tolerance);

/* The same for a closed line that is exact, as a font's is. It keeps every corner, and every side
 * longer than `longest_chord` stays straight. */
TsPath *ts_vectorise_contour(const TsPoint *points, guint count, double longest_chord,
                             double tolerance);

/* A 2D shape's outline and loose points as an array of TsPath. A short list keeps its own vertices.
 * Fails if the result would have too many vertices to edit. */
GPtrArray *ts_vectorise_shape(const TsShape *shape, GError **error);
