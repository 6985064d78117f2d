/* Thinning leaves a closed skin around each cavity. With one hole in it, the skin burns down to
 * curves, and the pieces and loops stay as they were. */
#include "core/objects/block.h"

typedef struct {
    uint32_t index;
    float time;
} Wall;

/* Whether the node lies in a sheet, with just two sides. If so, gives a neighbour on each. */
static bool find_sides(const TsBlock *block, uint32_t index, size_t sides[2])
{
    uint32_t present = ts_block_neighbours(block, index);
    uint32_t absent = ~present & TS_AROUND_EDGES, faces = absent & TS_AROUND_FACES;
    if (!block->states[index] || !ts_around_is_one_piece(present))
        return false;
    for (int side = 0; side < 2; side++) {
        if (!faces)
            return false;
        sides[side] = index + block->around[__builtin_ctz(faces)];
        faces &= ~ts_around_component(absent, faces, false);
    }
    return !faces;
}

static uint32_t region_of(uint32_t *parents, size_t index)
{
    while (parents[index] != index)
        index = parents[index] = parents[parents[index]];
    return index;
}

static bool join(uint32_t *parents, size_t a, size_t b)
{
    uint32_t first = region_of(parents, a), second = region_of(parents, b);
    parents[MAX(first, second)] = MIN(first, second);
    return first != second;
}

static int compare_time(const void *a, const void *b)
{
    float first = ((const Wall *)a)->time, second = ((const Wall *)b)->time;
    return (first > second) - (first < second);
}

bool ts_block_open_cavities(TsBlock *block, GArray *opened)
{
    size_t sides[2], count = ts_grid_count(&block->grid);
    g_autoptr(GArray) walls = g_array_new(FALSE, FALSE, sizeof(Wall));
    for (guint i = 0; i < block->left->len; i++) {
        uint32_t index = g_array_index(block->left, uint32_t, i);
        if (block->states[index] && find_sides(block, index, sides))
            g_array_append_vals(walls, &(Wall){index, block->times[index]}, 1);
    }
    if (walls->len == 0)
        return true;
    g_autofree uint32_t *parents = g_try_new(uint32_t, count);
    if (!parents)
        return false;
    const size_t strides[3] = {1, block->around[16], block->around[22]};
    for (size_t i = 0; i < count; i++) {
        parents[i] = i;
        for (int axis = 0; axis < 3 && !block->states[i]; axis++)
            if (i >= strides[axis] && !block->states[i - strides[axis]])
                join(parents, i, i - strides[axis]);
    }
    /* Where the wall is thinnest, so that the curves keep to the thick side. */
    g_array_sort(walls, compare_time);
    for (guint i = 0; i < walls->len; i++) {
        uint32_t index = g_array_index(walls, Wall, i).index;
        if (find_sides(block, index, sides) && join(parents, sides[0], sides[1])) {
            join(parents, index, sides[0]);
            block->states[index] = 0;
            g_array_append_val(opened, index);
        }
    }
    return true;
}
