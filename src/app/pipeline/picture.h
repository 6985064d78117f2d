/* A figure painted for the screen. No GTK. */
#pragma once

#include "app/pipeline/worker.h"
#include "render/render.h"

/* Reference-counted, and immutable once painted. */
typedef struct {
    TsFigure *figure;
    TsStyle style;
    double width, height, scale;
    bool blank; /* the figure only lays out an empty sheet to draw on */

    cairo_surface_t *surface;
    TsLayout layout;
} TsPicture;

TsPicture *ts_picture_new(TsFigure *figure, const TsStyle *style, double width, double height,
                          double scale, bool blank);
TsPicture *ts_picture_ref(TsPicture *picture);
void ts_picture_unref(TsPicture *picture);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TsPicture, ts_picture_unref)

/* Fills in `surface` and `layout`. Has the form of a job's `run`. */
void ts_picture_paint(void *picture, TsTask *task, GError **error);

/* Whether both would look the same. `b` may be NULL. */
bool ts_picture_equal(const TsPicture *a, const TsPicture *b);
