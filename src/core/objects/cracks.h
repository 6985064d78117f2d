/* The contours of the regions of a labelled plane, as chains of cracks: the sides between a pixel
 * and a neighbour with another label. Pixels of one label join across corners. */
#pragma once

#include "core/base/task.h"

/* Side s of a pixel faces (ts_side_x[s], ts_side_y[s]). A chain passes it heading for side s + 1.
 */
static const int ts_side_x[4] = {1, 0, -1, 0}, ts_side_y[4] = {0, 1, 0, -1};

typedef struct {
    int x, y, side;
} TsCrack;

typedef struct {
    const uint32_t *labels;
    int width, height;
    size_t strides[2];
} TsLabelPlane;

/* 0 beyond the plane. */
static inline uint32_t ts_plane_label(const TsLabelPlane *plane, int x, int y)
{
    bool within = x >= 0 && y >= 0 && x < plane->width && y < plane->height;
    return within ? plane->labels[x * plane->strides[0] + y * plane->strides[1]] : 0;
}

typedef void (*TsChainVisitor)(const TsCrack *chain, size_t count, void *data);

/* Visits each closed chain once. Its region lies to the left, with y up. Stops when cancelled. */
void ts_cracks_trace(const TsLabelPlane *plane, TsChainVisitor visit, void *data, TsTask *task);
