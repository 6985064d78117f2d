/* Whole curves as things to move, scale and turn. No GTK. */
#pragma once

#include <cairo.h>

#include "app/edit/editor.h"

#define TS_HANDLE_MARGIN 12.0 /* in pixels, from the curves to their handles */
#define TS_HANDLE_STEM 22.0   /* and on to the one that turns them */

typedef struct {
    TsPoint low, high;
} TsBounds;

/* False if there is no vertex. */
bool ts_paths_bounds(const GPtrArray *paths, TsBounds *bounds);
bool ts_selection_bounds(const TsEditor *editor, TsBounds *bounds);

static inline TsPoint ts_bounds_middle(TsBounds bounds)
{
    return (TsPoint){(bounds.low.x + bounds.high.x) / 2, (bounds.low.y + bounds.high.y) / 2};
}

/* Scales, then turns by an angle from x towards y, about a point. */
cairo_matrix_t ts_matrix_about(TsPoint centre, double scale_x, double scale_y, double angle);

/* Reverses the vertices from `first` to `last`. */
void ts_path_reverse(TsPath *path, int first, int last);

/* A mirrored path is reversed too, so that it winds as before. */
void ts_path_transform(TsPath *path, const cairo_matrix_t *matrix);

/* Puts the selected vertex or paths where the matrix takes them from the last commit. */
void ts_selection_transform(TsEditor *editor, const cairo_matrix_t *matrix);

/* Copies of the selected paths. */
GPtrArray *ts_selection_copy(const TsEditor *editor);

typedef struct {
    TsPoint at;
    int side[2]; /* −1, 0 or 1 along x and y */
    bool turns;
} TsHandle;

#define TS_MOST_HANDLES 9

/* Returns how many there are: none unless whole curves are selected. `frame` runs through them. */
int ts_selection_handles(const TsEditor *editor, TsHandle handles[TS_MOST_HANDLES],
                         TsBounds *frame);
