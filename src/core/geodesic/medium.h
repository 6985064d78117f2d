/* Where one may travel on a grid, and how fast. Positions here are in steps from the first node. */
#pragma once

#include "core/base/task.h"
#include "core/geometry/grid.h"

/* A node's bits: whether it may be stood on, and whether the way to each neighbour is open. */
#define TS_LINK(axis, upward) (1 << (2 * (axis) + (upward)))
#define TS_PASSABLE (1 << 6)

typedef struct {
    TsGrid grid;
    ptrdiff_t strides[3];
    uint8_t *links;
    size_t n_passable;
    double *slowness;        /* 1 / speed at each node; NULL if it is `slowest` everywhere */
    double slowest, fastest; /* the most and the least slowness */
} TsMedium;

/* A place, and the passable node that stands for it. */
typedef struct {
    double at[3];
    size_t node;
} TsPlace;

/* Links the neighbours that are both inside and have a speed above 0. `speeds` may be NULL. */
TsMedium *ts_medium_new(const TsGrid *grid, const double *inside, const double *speeds,
                        GError **error);
void ts_medium_free(TsMedium *medium);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TsMedium, ts_medium_free)

static inline double ts_medium_slowness(const TsMedium *medium, size_t node)
{
    return medium->slowness ? medium->slowness[node] : medium->slowest;
}

/* From a node to its neighbour, by the number of that link's bit. */
static inline ptrdiff_t ts_medium_offset(const TsMedium *medium, int way)
{
    return way % 2 ? medium->strides[way / 2] : -medium->strides[way / 2];
}

void ts_medium_steps(const TsMedium *medium, size_t node, double at[3]);

/* In the input's units. */
double ts_medium_distance(const TsMedium *medium, const double from[3], const double to[3]);

/* The smallest cell, face, edge or node of the grid that holds a position. */
typedef struct {
    int count;
    size_t nodes[8];
    double weights[8]; /* of multilinear interpolation */
} TsCell;

/* Whether its corners are all passable and linked, so that no wall comes into it. Off the grid, it
 * has no corners. */
bool ts_medium_cell(const TsMedium *medium, const double at[3], TsCell *cell);

/* The time along a straight line, or infinity if it leaves the open cells. */
double ts_medium_cross(const TsMedium *medium, const double from[3], const double to[3]);
