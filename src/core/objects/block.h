/* One solid object while it is thinned: its box of nodes, within a border of absent ones. */
#pragma once

#include <string.h>

#include "core/objects/map.h"
#include "core/objects/topology.h"

enum {
    TS_BLOCK_PRESENT = 1,
    TS_BLOCK_WAITING = 2, /* it had to stay, and is tried again when a neighbour goes */
    TS_BLOCK_HELD = 4,    /* it has had to stay at least once */
};

typedef struct {
    TsGrid grid;
    uint8_t *states; /* with a spare byte at the end */
    float *times;    /* in cells: when the fire from the outline last came near each node */
    ptrdiff_t around[27];
    float steps[27]; /* the distance to each neighbour, in cells */
    GArray *left;    /* uint32_t: all the nodes that have had to stay, of which some are gone */
    TsTask *task;
} TsBlock;

/* The neighbours that have the state 1 << `bit`. */
static inline uint32_t ts_block_around(const TsBlock *block, size_t index, int bit)
{
    uint32_t set = 0;
    for (int row = 0; row < 9; row++) {
        uint32_t bytes;
        memcpy(&bytes, block->states + index + block->around[3 * row], sizeof bytes);
        /* The product gathers the low bits of three bytes. */
        set |= ((GUINT32_FROM_LE(bytes) >> bit & 0x010101) * 0x010204 >> 16 & 7) << 3 * row;
    }
    return set & ~TS_AROUND_SELF;
}

static inline uint32_t ts_block_neighbours(const TsBlock *block, size_t index)
{
    return ts_block_around(block, index, 0);
}

/* Whether a node with these neighbours can go: it is no end of a curve, and holds nothing together.
 */
static inline bool ts_block_is_spare(uint32_t present)
{
    return (present & (present - 1)) && ts_around_is_simple(present, true);
}

/* Removes the branches that stand out of their trunk by less than `pruning` cells and most of its
 * radius, and the ends that only run out to a corner. */
void ts_block_prune(TsBlock *block, double pruning);

/* Takes one node out of each wall between two cavities, or a cavity and the outside, and adds it to
 * `opened`. False for want of memory. */
bool ts_block_open_cavities(TsBlock *block, GArray *opened);
