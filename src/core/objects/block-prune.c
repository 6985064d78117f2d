#include "core/objects/block.h"

#include "core/base/vector.h"

/* In radii, a cube's corner stands out of its ball by √3 − 1, and makes no branch. */
#define CORNER 0.75
/* Towards a corner the radius falls by at least 1/√3 for each step. Along a tube, it falls by less
 * than this. */
#define STEEP 0.35

/* From the end of a curve to the first junction, or until it has proved to be a true branch. */
typedef struct {
    uint32_t end, last;
    uint32_t crest; /* where the radius stops rising steeply */
    bool is_spur;   /* it reached a junction first */
    double reach;   /* how far the outline at the end is from `last` */
} Walk;

static bool is_end(const TsBlock *block, uint32_t index)
{
    return block->states[index] && __builtin_popcount(ts_block_neighbours(block, index)) == 1;
}

static double apart(const TsBlock *block, uint32_t from, uint32_t to)
{
    double a[3], b[3];
    ts_grid_position(&block->grid, from, a);
    ts_grid_position(&block->grid, to, b);
    return sqrt(ts_distance2(a, b));
}

static Walk walk_from(const TsBlock *block, uint32_t end, double pruning)
{
    Walk walk = {end, end, end, false, 0};
    double length = 0, best = block->times[end];
    for (uint32_t ahead = ts_block_neighbours(block, end); ahead && !walk.is_spur;) {
        int way = __builtin_ctz(ahead);
        walk.last += block->around[way];
        length += block->steps[way];
        double radius = block->times[walk.last];
        if (radius - STEEP * length > best) {
            best = radius - STEEP * length;
            walk.crest = walk.last;
        }
        walk.reach = apart(block, end, walk.last) + block->times[end];
        if (walk.reach - radius > pruning + CORNER * radius)
            break;
        ahead = ts_block_neighbours(block, walk.last) & ~(1u << (26 - way));
        walk.is_spur = ahead & (ahead - 1);
    }
    return walk;
}

/* Removes a curve from its end to just before `last`, and then what that leaves spare. */
static void cut(TsBlock *block, uint32_t end, uint32_t last, GArray *pending)
{
    while (end != last) {
        block->states[end] = 0;
        end += block->around[__builtin_ctz(ts_block_neighbours(block, end))];
    }
    g_array_append_val(pending, last);
    while (pending->len > 0) {
        uint32_t index = g_array_index(pending, uint32_t, pending->len - 1);
        uint32_t present = ts_block_neighbours(block, index);
        g_array_set_size(pending, pending->len - 1);
        if (!block->states[index] || !ts_block_is_spare(present))
            continue;
        block->states[index] = 0;
        for (; present; present &= present - 1)
            g_array_append_vals(pending, &(uint32_t){index + block->around[__builtin_ctz(present)]},
                                1);
    }
}

static int compare_reach(const void *a, const void *b)
{
    double first = ((const Walk *)a)->reach, second = ((const Walk *)b)->reach;
    return (first > second) - (first < second);
}

/* The shortest go first, so that of the spurs at a junction the longest lives on as the trunk's
 * end. */
static bool cut_spurs(TsBlock *block, double pruning, GArray *pending)
{
    g_autoptr(GArray) spurs = g_array_new(FALSE, FALSE, sizeof(Walk));
    guint kept = 0;
    for (guint i = 0; i < block->left->len; i++) {
        uint32_t index = g_array_index(block->left, uint32_t, i);
        if (block->states[index])
            g_array_index(block->left, uint32_t, kept++) = index;
        Walk walk = is_end(block, index) ? walk_from(block, index, pruning) : (Walk){0};
        if (walk.is_spur)
            g_array_append_val(spurs, walk);
    }
    g_array_set_size(block->left, kept);
    g_array_sort(spurs, compare_reach);
    /* One that has grown, since its junction went, is ranked again before any longer one is cut. */
    double limit = INFINITY;
    for (guint i = 0; i < spurs->len && g_array_index(spurs, Walk, i).reach <= limit; i++) {
        Walk was = g_array_index(spurs, Walk, i);
        Walk walk = is_end(block, was.end) ? walk_from(block, was.end, pruning) : (Walk){0};
        if (walk.is_spur && walk.last == was.last)
            cut(block, walk.end, walk.last, pending);
        else if (walk.is_spur)
            limit = fmin(limit, fmax(walk.reach, 1.2 * was.reach));
    }
    return spurs->len > 0;
}

/* In a thick object, a last step that turns aside is the start of a way to some corner. */
static void cut_hook(TsBlock *block, uint32_t end, GArray *pending)
{
    int way = __builtin_ctz(ts_block_neighbours(block, end));
    uint32_t next = end + block->around[way];
    uint32_t ahead = ts_block_neighbours(block, next) & ~(1u << (26 - way));
    if (__builtin_popcount(ahead) == 1 && block->steps[__builtin_ctz(ahead)] < block->steps[way] &&
        block->times[next] > 2 * block->steps[way])
        cut(block, end, next, pending);
}

void ts_block_prune(TsBlock *block, double pruning)
{
    g_autoptr(GArray) pending = g_array_new(FALSE, FALSE, sizeof(uint32_t));
    while (cut_spurs(block, pruning, pending))
        if (ts_task_cancelled(block->task))
            return;
    g_autoptr(GArray) ends = g_array_new(FALSE, FALSE, sizeof(uint32_t));
    for (guint i = 0; i < block->left->len; i++)
        if (is_end(block, g_array_index(block->left, uint32_t, i)))
            g_array_append_val(ends, g_array_index(block->left, uint32_t, i));
    for (guint i = 0; i < ends->len; i++) {
        uint32_t end = g_array_index(ends, uint32_t, i);
        if (!is_end(block, end))
            continue;
        uint32_t crest = walk_from(block, end, pruning).crest;
        cut(block, end, crest, pending);
        if (is_end(block, crest))
            cut_hook(block, crest, pending);
    }
}
