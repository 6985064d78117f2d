/* Where a grid lies, for the header of a medical volume. */
#pragma once

#include "io/base/writer.h"

typedef struct {
    int dim;            /* the grid's, or 3 for a slice that came from a volume */
    double steps[3][3]; /* from one node to the next along each axis, in RAS; always three */
    double origin[3];   /* the first node */
    const char *units;  /* of these numbers; borrowed from the frame */
} TsPlacement;

/* On its scan, in the numbers that Slicer shows. Any other input keeps its coordinates as LPS,
 * which is how Slicer and ITK open images and meshes. */
TsPlacement ts_placement_of(const TsGrid *grid, const TsFrame *frame);

/* Whether one of the frame's units is `length` long in the numbers of its placement. */
bool ts_placement_has_scale(const TsFrame *frame, double length);
