#include "core/objects/uncovered.h"

#include <math.h>

#define MOST_LEVELS 29

/* A block of level 0 has a bit for each of 4 × 4 × 4 or 8 × 8 nodes. One of a higher level has a
 * bit for each of its 2 × 2 × 2 blocks that is not empty. */
struct TsUncovered {
    const TsGrid *grid;
    int low[3];
    int shift[3]; /* log₂ of the nodes along a block of level 0 */
    int n_levels;
    int n[MOST_LEVELS][3];
    uint64_t *levels[MOST_LEVELS];
    size_t count;
};

typedef struct {
    TsUncovered *uncovered;
    double centre[3]; /* from the first node of the box */
    double reach2, value;
    double *out; /* NULL to stop at the first node */
} Sweep;

static uint64_t *block_at(const TsUncovered *uncovered, int level, const int block[3])
{
    const int *n = uncovered->n[level];
    return uncovered->levels[level] + ((size_t)block[2] * n[1] + block[1]) * n[0] + block[0];
}

static int bit_in_parent(const int block[3])
{
    return (block[0] & 1) | (block[1] & 1) << 1 | (block[2] & 1) << 2;
}

static void add_node(TsUncovered *uncovered, const int node[3])
{
    int block[3], bit = 0;
    for (int axis = 2; axis >= 0; axis--) {
        int at = node[axis] - uncovered->low[axis], shift = uncovered->shift[axis];
        block[axis] = at >> shift;
        bit = bit << shift | (at - (block[axis] << shift));
    }
    for (int level = 0; level < uncovered->n_levels; level++) {
        uint64_t *bits = block_at(uncovered, level, block), before = *bits;
        *bits |= (uint64_t)1 << bit;
        if (before)
            return;
        bit = bit_in_parent(block);
        for (int axis = 0; axis < 3; axis++)
            block[axis] >>= 1;
    }
}

TsUncovered *ts_uncovered_new(const TsGrid *grid, const TsObjectNodes *object)
{
    g_autoptr(TsUncovered) uncovered = g_new0(TsUncovered, 1);
    uncovered->grid = grid;
    uncovered->count = object->count;
    for (size_t blocks = 0; blocks != 1;) {
        int level = uncovered->n_levels++;
        blocks = 1;
        for (int axis = 0; axis < 3; axis++) {
            uncovered->low[axis] = object->low[axis];
            uncovered->shift[axis] = grid->dim == 3 ? 2 : axis < 2 ? 3 : 0;
            uncovered->n[level][axis] =
                ((object->size[axis] - 1) >> uncovered->shift[axis] >> level) + 1;
            blocks *= uncovered->n[level][axis];
        }
        if (!(uncovered->levels[level] = g_try_new0(uint64_t, blocks)))
            return NULL;
    }
    for (size_t i = 0; i < object->count; i++) {
        int node[3];
        ts_object_node(grid, object->nodes[i], node);
        add_node(uncovered, node);
    }
    return g_steal_pointer(&uncovered);
}

void ts_uncovered_free(TsUncovered *uncovered)
{
    for (int level = 0; uncovered && level < uncovered->n_levels; level++)
        g_free(uncovered->levels[level]);
    g_free(uncovered);
}

size_t ts_uncovered_count(const TsUncovered *uncovered)
{
    return uncovered->count;
}

/* Each of these two returns whether the sweep is over. */
static bool sweep_nodes(const Sweep *sweep, const int block[3], uint64_t *bits)
{
    TsUncovered *uncovered = sweep->uncovered;
    const int *shift = uncovered->shift, *low = uncovered->low;
    const double *spacing = uncovered->grid->spacing;
    int mask = (1 << shift[0]) - 1;
    for (uint64_t left = *bits; left; left &= left - 1) {
        int bit = __builtin_ctzll(left);
        int i = block[0] << shift[0] | (bit & mask);
        int j = block[1] << shift[1] | (bit >> shift[0] & mask);
        int k = block[2] << shift[2] | bit >> 2 * shift[0];
        double x = i * spacing[0] - sweep->centre[0], y = j * spacing[1] - sweep->centre[1],
               z = k * spacing[2] - sweep->centre[2];
        if (x * x + y * y + z * z > sweep->reach2)
            continue;
        if (!sweep->out)
            return true;
        sweep->out[ts_grid_index(uncovered->grid, low[0] + i, low[1] + j, low[2] + k)] =
            sweep->value;
        *bits ^= (uint64_t)1 << bit;
        uncovered->count--;
    }
    return false;
}

static bool sweep_block(const Sweep *sweep, int level, const int block[3])
{
    const TsUncovered *uncovered = sweep->uncovered;
    uint64_t *bits = block_at(uncovered, level, block);
    if (level == 0)
        return sweep_nodes(sweep, block, bits);
    double gaps2[3][2];
    for (int axis = 0; axis < 3; axis++) {
        double step = uncovered->grid->spacing[axis];
        double side = step * (1 << (uncovered->shift[axis] + level - 1));
        for (int half = 0; half < 2; half++) {
            double before = (2 * block[axis] + half) * side - sweep->centre[axis];
            double gap = MAX(before, step - side - before);
            gaps2[axis][half] = gap > 0 ? gap * gap : 0;
        }
    }
    for (uint64_t left = *bits; left; left &= left - 1) {
        int bit = __builtin_ctzll(left);
        if (gaps2[0][bit & 1] + gaps2[1][bit >> 1 & 1] + gaps2[2][bit >> 2] > sweep->reach2)
            continue;
        int child[3] = {2 * block[0] + (bit & 1), 2 * block[1] + (bit >> 1 & 1),
                        2 * block[2] + (bit >> 2)};
        if (sweep_block(sweep, level - 1, child))
            return true;
        if (!*block_at(uncovered, level - 1, child))
            *bits ^= (uint64_t)1 << bit;
    }
    return false;
}

static bool sweep_ball(TsUncovered *uncovered, const double centre[3], double reach, double value,
                       double *out)
{
    Sweep sweep = {uncovered, {0}, reach * reach, value, out};
    for (int axis = 0; axis < 3; axis++)
        sweep.centre[axis] =
            centre[axis] - ts_grid_coordinate(uncovered->grid, axis, uncovered->low[axis]);
    return sweep_block(&sweep, uncovered->n_levels - 1, (int[3]){0});
}

bool ts_uncovered_near(TsUncovered *uncovered, const double centre[3], double reach)
{
    return sweep_ball(uncovered, centre, reach, 0, NULL);
}

void ts_uncovered_cover(TsUncovered *uncovered, const double centre[3], double reach, double value,
                        double *out)
{
    sweep_ball(uncovered, centre, reach, value, out);
}
