/* What lies under the pointer. No GTK. */
#pragma once

#include <math.h>

#include "app/edit/arrange.h"

#define TS_REACH 8.0 /* in screen pixels */

typedef struct {
    TsPoint at;
    double pixel; /* the length of a screen pixel there */
    int clicks;
    bool shift;
    double position[3]; /* in the input, which on a volume's slice is more than `at` */
    int axes[2];        /* of `at` */
} TsPointer;

static inline double ts_point_distance(TsPoint a, TsPoint b)
{
    return hypot(a.x - b.x, a.y - b.y);
}

static inline TsPoint ts_path_position(const TsPath *path, guint index)
{
    return (TsPoint){ts_path_vertex(path, index)->x, ts_path_vertex(path, index)->y};
}

static inline bool ts_pointer_reaches(const TsPointer *pointer, TsPoint point)
{
    return ts_point_distance(point, pointer->at) <= TS_REACH * pointer->pixel;
}

static inline bool ts_bounds_hold(TsBounds bounds, TsPoint at)
{
    return at.x >= bounds.low.x && at.x <= bounds.high.x && at.y >= bounds.low.y &&
           at.y <= bounds.high.y;
}

TsSelection ts_hit_vertex(const TsEditor *editor, const TsPointer *pointer);

/* The `vertex` of the answer is the one that the segment leaves, and `t` the place along it. */
TsSelection ts_hit_segment(const TsEditor *editor, const TsPointer *pointer, double *t);

/* The path with a vertex or a segment within reach, or −1. */
int ts_hit_path(const TsEditor *editor, const TsPointer *pointer);

/* The smallest closed path that runs round a point, or −1. */
int ts_hit_inside(const TsEditor *editor, TsPoint at);

/* Whether any of the path lies in the box. */
bool ts_path_meets(const TsPath *path, TsBounds box);
