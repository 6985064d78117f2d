/* A shape as a flat list of points, segments and triangles, for code that treats them alike. */
#pragma once

#include "core/base/vector.h"
#include "core/geometry/shape.h"

typedef struct {
    int size; /* 1, 2 or 3 corners */
    double corners[3][3];
    double normal[3]; /* outward, as long as the element's length or area; zero for a bare point */
} TsElement;

typedef struct {
    double centre[3], radius;
} TsSphere;

#define TS_EVERYWHERE ((TsSphere){.radius = INFINITY})

typedef void (*TsElementVisitor)(const TsElement *element, void *data);

/* These two trace an image if need be, but cannot report a failure: call ts_shape_trace() first. */
size_t ts_element_count(const TsShape *shape);

/* Visits each element, with `origin` subtracted from its corners. Stops early when cancelled. */
void ts_elements_visit(const TsShape *shape, const double origin[3], TsElementVisitor visit,
                       void *data, TsTask *task);

/* Cuts an element into pieces no longer than `size`, and visits those. The cuts depend only on the
 * element's own geometry, so a mirrored element gives mirrored pieces. */
void ts_element_split(const TsElement *element, double size, TsElementVisitor visit, void *data,
                      TsTask *task);

/* The same pieces, but skipping most of those that are outside a ball, at no cost. */
void ts_element_split_near(const TsElement *element, double size, const TsSphere *ball,
                           TsElementVisitor visit, void *data, TsTask *task);

/* Whether an element meets a ball, and if so a smaller ball round what they share. */
bool ts_element_clip(const TsElement *element, const TsSphere *ball, TsSphere *shared);

/* About how many pieces ts_element_split_near() makes of the shape. The ball is relative to
 * `origin`. */
double ts_element_piece_count(const TsShape *shape, const double origin[3], double size,
                              const TsSphere *ball);

void ts_element_centre(const TsElement *element, double centre[3]);

/* The squared distance from `point` to the element, and the place on it that is nearest. */
double ts_element_nearest(const TsElement *element, const double point[3], double nearest[3]);

/* The element's share of the winding number at `point`. */
double ts_element_winding(const TsElement *element, const double point[3]);
