/* Sorts sites into a tree of boxes. */
#include "core/engine/outline/sites-private.h"

#include "core/base/limit.h"

/* No leaf has fewer sites, which bounds the number of branches. */
#define LEAST_PER_LEAF 4
/* Below this depth branches are halved by count, which bounds the depth. */
#define SPATIAL_DEPTH (TS_SITE_TREE_DEPTH - 32)
/* A branch with more sites gives its halves to two threads. */
#define SHARED_SITES 20000

typedef struct {
    float at[3];
    uint32_t site;
} Item;

typedef struct {
    const TsSite *unsorted;
    TsSite *sorted;
    uint32_t *renumbered;
    Item *items;
    TsSiteBranch *branches;
    atomic_uint used;
    TsTask *task;
} Builder;

typedef struct {
    Builder *builder;
    uint32_t first; /* of the branches */
    int depth;
} Siblings;

/* Moves the items in the lower half of the longest side to the front, and returns their count. */
static uint32_t partition(Item *items, uint32_t count)
{
    /* A sample places the cut about as well as all the items do. */
    float low[3] = {INFINITY, INFINITY, INFINITY}, high[3] = {-INFINITY, -INFINITY, -INFINITY};
    for (uint32_t i = 0, stride = count / 24 + 1; i < count; i += stride) {
        for (int axis = 0; axis < 3; axis++) {
            low[axis] = MIN(low[axis], items[i].at[axis]);
            high[axis] = MAX(high[axis], items[i].at[axis]);
        }
    }
    int axis = 0;
    for (int other = 1; other < 3; other++)
        if (high[other] - low[other] > high[axis] - low[axis])
            axis = other;
    if (low[axis] == high[axis])
        return count / 2;
    float middle = (low[axis] + high[axis]) / 2;
    uint32_t lower = 0;
    for (uint32_t i = 0; i < count; i++) {
        bool is_lower = items[i].at[axis] < middle;
        Item item = items[i];
        items[i] = items[lower];
        items[lower] = item;
        lower += is_lower;
    }
    return CLAMP(lower, LEAST_PER_LEAF, count - LEAST_PER_LEAF);
}

static void fill_leaf(const Builder *builder, TsSiteBranch *leaf)
{
    TsBounds bounds = ts_bounds_empty();
    double weight = 0;
    for (uint32_t i = leaf->first; i < leaf->first + leaf->count; i++) {
        const TsSite *site = &builder->unsorted[builder->items[i].site];
        builder->sorted[i] = *site;
        builder->renumbered[builder->items[i].site] = i;
        ts_bounds_add(&bounds, site->at);
        weight = MAX(weight, site->weight);
    }
    leaf->weight = weight;
    for (int axis = 0; axis < 3; axis++) {
        leaf->low[axis] = bounds.low[axis];
        leaf->high[axis] = bounds.high[axis];
    }
}

static void divide(size_t which, G_GNUC_UNUSED int worker, void *data)
{
    const Siblings *siblings = data;
    Builder *builder = siblings->builder;
    TsSiteBranch *branch = &builder->branches[siblings->first + which];
    if (branch->count <= TS_SITES_PER_LEAF) {
        fill_leaf(builder, branch);
        return;
    }
    uint32_t lower = siblings->depth < SPATIAL_DEPTH
                         ? partition(builder->items + branch->first, branch->count)
                         : branch->count / 2;
    branch->children = atomic_fetch_add_explicit(&builder->used, 2, memory_order_relaxed);
    TsSiteBranch *halves = &builder->branches[branch->children];
    halves[0] = (TsSiteBranch){.first = branch->first, .count = lower};
    halves[1] = (TsSiteBranch){.first = branch->first + lower, .count = branch->count - lower};
    Siblings below = {builder, branch->children, siblings->depth + 1};
    if (branch->count > SHARED_SITES) {
        ts_parallel_for(builder->task, 2, divide, &below);
    } else {
        divide(0, 0, &below);
        divide(1, 0, &below);
    }
    branch->weight = MAX(halves[0].weight, halves[1].weight);
    for (int axis = 0; axis < 3; axis++) {
        branch->low[axis] = MIN(halves[0].low[axis], halves[1].low[axis]);
        branch->high[axis] = MAX(halves[0].high[axis], halves[1].high[axis]);
    }
}

bool ts_site_tree_build(TsSites *sites, const TsSite *unsorted, size_t count, uint32_t *renumbered,
                        TsTask *task, GError **error)
{
    g_autofree Item *items = ts_alloc(count, sizeof *items, error);
    if (!items || !(sites->table.sites = ts_alloc(count, sizeof(TsSite), error)) ||
        !(sites->branches = ts_alloc(2 * count / LEAST_PER_LEAF + 1, sizeof(TsSiteBranch), error)))
        return false;
    TsBounds bounds = ts_bounds_empty();
    for (size_t i = 0; i < count; i++)
        if (unsorted[i].weight >= 0)
            ts_bounds_add(&bounds, unsorted[i].at);
    double scale = 1 / fmax(sqrt(ts_distance2(bounds.low, bounds.high)), G_MINDOUBLE);
    for (size_t i = 0; i < count; i++) {
        if (unsorted[i].weight < 0)
            continue;
        Item *item = &items[sites->count++];
        item->site = i;
        for (int axis = 0; axis < 3; axis++)
            item->at[axis] = (unsorted[i].at[axis] - bounds.low[axis]) * scale;
    }
    Builder builder = {unsorted, sites->table.sites, renumbered, items, sites->branches, 1, task};
    sites->branches[0] = (TsSiteBranch){.count = sites->count};
    divide(0, 0, &(Siblings){&builder, 0, 0});
    return ts_task_check(task, error);
}
