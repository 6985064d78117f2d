/* What the 3 × 3 × 3 nodes around a node say of its part in a shape's topology. In a set of them,
 * bit 9z + 3y + x is the neighbour at (x − 1, y − 1, z − 1). The shape connects across corners, and
 * the background only across faces. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#define TS_AROUND_SELF (1u << 13)
#define TS_AROUND_FACES 0020252020u
#define TS_AROUND_EDGES 0272757272u /* and the faces */
#define TS_AROUND_PLANE 0000757000u

/* The part of `region` that is connected to the first of `seeds`. */
static inline uint32_t ts_around_component(uint32_t region, uint32_t seeds, bool diagonals)
{
    const uint32_t low_x = 0111111111, low_y = 0007007007;
    uint32_t reached = seeds & -seeds, before = 0;
    while (reached != before) {
        uint32_t from = before = reached;
        reached |= (from & ~(low_x << 2)) << 1 | (from & ~low_x) >> 1;
        from = diagonals ? reached : before;
        reached |= (from & ~(low_y << 6)) << 3 | (from & ~low_y) >> 3;
        from = diagonals ? reached : before;
        reached = (reached | from << 9 | from >> 9) & region;
    }
    return reached;
}

static inline bool ts_around_is_one_piece(uint32_t present)
{
    return present && ts_around_component(present, present, true) == present;
}

/* A node can go without changing the topology if it touches one piece of the shape and one piece of
 * the background. */
static inline bool ts_around_is_simple(uint32_t present, bool solid)
{
    uint32_t absent = ~present & (solid ? TS_AROUND_EDGES : TS_AROUND_PLANE);
    uint32_t faces = absent & TS_AROUND_FACES;
    return faces && ts_around_is_one_piece(present) &&
           (ts_around_component(absent, faces, false) & faces) == faces;
}
