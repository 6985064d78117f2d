#include "core/geometry/box-tree.h"

#include "core/base/limit.h"

#define LEAF_SIZE 6
/* Below this depth nodes are halved by count, which bounds the recursion. */
#define SPATIAL_DEPTH 60
/* More than rounding to float can move a place in the unit cube. */
#define PADDING 2e-7
#define NODES_A_TURN 256

typedef struct {
    float centre[3];
    uint32_t item;
} Entry;

typedef struct {
    TsBoxTree *tree;
    Entry *entries;
    TsBoundsOf bounds_of;
    const void *data;
    TsTask *task;
} Builder;

static const TsBox empty_box = {{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}};

void ts_box_tree_free(TsBoxTree *tree)
{
    if (!tree)
        return;
    g_free(tree->nodes);
    g_free(tree->boxes);
    g_free(tree->items);
    g_free(tree);
}

static inline TsBox scale_box(const TsBoxTree *tree, const TsBounds *bounds, double padding)
{
    TsBox box;
    for (int axis = 0; axis < 3; axis++) {
        double low = (bounds->low[axis] - tree->origin[axis]) * tree->scale - padding;
        double high = (bounds->high[axis] - tree->origin[axis]) * tree->scale + padding;
        box.low[axis] = (float)CLAMP(low, -2, 3);
        box.high[axis] = (float)CLAMP(high, -2, 3);
    }
    return box;
}

static inline void grow_box(TsBox *box, const float low[3], const float high[3])
{
    for (int axis = 0; axis < 3; axis++) {
        box->low[axis] = MIN(box->low[axis], low[axis]);
        box->high[axis] = MAX(box->high[axis], high[axis]);
    }
}

static void find_centres(size_t start, size_t end, void *data)
{
    const Builder *builder = data;
    for (size_t i = start; i < end; i++) {
        TsBounds bounds = builder->bounds_of(i, builder->data);
        TsBox box = scale_box(builder->tree, &bounds, 0);
        builder->entries[i].item = i;
        for (int axis = 0; axis < 3; axis++)
            builder->entries[i].centre[axis] = (box.low[axis] + box.high[axis]) / 2;
    }
}

/* Halves `room` along its longest side, moves the lower entries to the front, and counts them. */
static uint32_t partition(Entry *entries, uint32_t count, const TsBox *room, TsBox halves[2])
{
    int axis = 0;
    for (int other = 1; other < 3; other++)
        if (room->high[other] - room->low[other] > room->high[axis] - room->low[axis])
            axis = other;
    float middle = (room->low[axis] + room->high[axis]) / 2;
    halves[0] = halves[1] = *room;
    halves[0].high[axis] = halves[1].low[axis] = middle;
    uint32_t lower = 0;
    for (uint32_t i = 0; i < count; i++) {
        bool below = entries[i].centre[axis] < middle;
        Entry entry = entries[i];
        entries[i] = entries[lower];
        entries[lower] = entry;
        lower += below;
    }
    return lower;
}

static void divide(const Builder *builder, uint32_t first, uint32_t count, TsBox room, int depth)
{
    TsBoxTree *tree = builder->tree;
    TsBoxNode *node = &tree->nodes[tree->n_nodes++];
    node->first = first;
    if (count > LEAF_SIZE && (count < 4096 || !ts_task_cancelled(builder->task))) {
        Entry *entries = builder->entries + first;
        TsBox halves[2];
        uint32_t lower = partition(entries, count, &room, halves);
        if (lower == 0 || lower == count) {
            room = empty_box;
            for (uint32_t i = 0; i < count; i++)
                grow_box(&room, entries[i].centre, entries[i].centre);
            lower = partition(entries, count, &room, halves);
        }
        if (lower == 0 || lower == count || depth > SPATIAL_DEPTH)
            lower = count / 2;
        lower = CLAMP(lower, 2, count - 2); /* so there are fewer nodes than items */
        divide(builder, first, lower, halves[0], depth + 1);
        divide(builder, first + lower, count - lower, halves[1], depth + 1);
    }
    node->skip = tree->n_nodes;
}

static void fill_leaves(size_t start, size_t end, void *data)
{
    const Builder *builder = data;
    TsBoxTree *tree = builder->tree;
    for (size_t index = start; index < end; index++) {
        TsBoxNode *node = &tree->nodes[index];
        node->box = empty_box;
        for (uint32_t i = node->first; i < node[1].first; i++) {
            tree->items[i] = builder->entries[i].item;
            TsBounds bounds = builder->bounds_of(tree->items[i], builder->data);
            tree->boxes[i] = scale_box(tree, &bounds, PADDING);
            grow_box(&node->box, tree->boxes[i].low, tree->boxes[i].high);
        }
    }
}

TsBoxTree *ts_box_tree_new(size_t count, const TsBounds *whole, TsBoundsOf bounds_of,
                           const void *data, TsTask *task, GError **error)
{
    g_autoptr(TsBoxTree) tree = g_new0(TsBoxTree, 1);
    g_autofree Entry *entries = ts_alloc(count, sizeof *entries, error);
    if (!entries || !(tree->nodes = ts_alloc(count + 2, sizeof *tree->nodes, error)) ||
        !(tree->boxes = ts_alloc(count, sizeof *tree->boxes, error)) ||
        !(tree->items = ts_alloc(count, sizeof *tree->items, error)))
        return NULL;
    double size = G_MINDOUBLE;
    for (int axis = 0; axis < 3; axis++) {
        tree->origin[axis] = whole->low[axis];
        size = fmax(size, whole->high[axis] - whole->low[axis]);
    }
    tree->scale = 1 / size;

    Builder builder = {tree, entries, bounds_of, data, task};
    ts_parallel_ranges(task, count, 8192, find_centres, &builder);
    if (!ts_task_check(task, error))
        return NULL;
    divide(&builder, 0, count, scale_box(tree, whole, 0), 0);
    tree->nodes[tree->n_nodes].first = count;
    ts_parallel_ranges(task, tree->n_nodes, 4096, fill_leaves, &builder);
    if (!ts_task_check(task, error))
        return NULL;
    for (uint32_t index = tree->n_nodes; index-- > 0;) {
        TsBoxNode *node = &tree->nodes[index];
        for (uint32_t child = index + 1; child < node->skip; child = tree->nodes[child].skip)
            grow_box(&node->box, tree->nodes[child].box.low, tree->nodes[child].box.high);
    }
    return g_steal_pointer(&tree);
}

TsBoxSearch ts_box_search(const TsBoxTree *tree, const TsBounds *bounds)
{
    return (TsBoxSearch){.tree = tree, .box = scale_box(tree, bounds, 0)};
}

static bool ray_meets(const TsBox *box, const double start[3], const double slowness[3])
{
    double enter = 0, leave = INFINITY;
    for (int axis = 0; axis < 3; axis++) {
        double a = (box->low[axis] - start[axis]) * slowness[axis];
        double b = (box->high[axis] - start[axis]) * slowness[axis];
        enter = MAX(enter, MIN(a, b));
        leave = MIN(leave, MAX(a, b));
    }
    return enter <= leave;
}

bool ts_box_tree_ray(const TsBoxTree *tree, const double start[3], const double direction[3],
                     bool (*hits)(uint32_t item, const void *data), const void *data)
{
    double from[3], slowness[3];
    for (int axis = 0; axis < 3; axis++) {
        from[axis] = (start[axis] - tree->origin[axis]) * tree->scale;
        slowness[axis] = 1 / (direction[axis] != 0 ? direction[axis] : 1e-100);
    }
    for (uint32_t index = 0; index < tree->n_nodes;) {
        const TsBoxNode *node = &tree->nodes[index];
        bool met = ray_meets(&node->box, from, slowness);
        for (uint32_t i = node->first; met && i < node[1].first; i++)
            if (ray_meets(&tree->boxes[i], from, slowness) && hits(tree->items[i], data))
                return true;
        index = met ? index + 1 : node->skip;
    }
    return false;
}

typedef struct {
    const TsBoxTree *tree;
    TsPairVisitor visit;
    void *data;
    TsTask *task;
} Pairing;

static inline void pair_leaves(const Pairing *pairing, const TsBoxNode *own, const TsBoxNode *other,
                               int worker)
{
    const TsBoxTree *tree = pairing->tree;
    uint32_t items[LEAF_SIZE * LEAF_SIZE][2], count = 0;
    for (uint32_t a = own->first; a < own[1].first; a++) {
        if (!ts_boxes_meet(&tree->boxes[a], &other->box))
            continue;
        for (uint32_t b = MAX(other->first, a + 1); b < other[1].first; b++) {
            items[count][0] = tree->items[a];
            items[count][1] = tree->items[b];
            count += ts_boxes_meet(&tree->boxes[a], &tree->boxes[b]);
        }
    }
    for (uint32_t i = 0; i < count; i++)
        pairing->visit(items[i][0], items[i][1], worker, pairing->data);
}

/* Each leaf looks only at itself and what follows it. */
static void pair_nodes(size_t turn, int worker, void *data)
{
    const Pairing *pairing = data;
    const TsBoxTree *tree = pairing->tree;
    uint32_t end = MIN((turn + 1) * NODES_A_TURN, tree->n_nodes);
    for (uint32_t own = turn * NODES_A_TURN; own < end; own++) {
        const TsBoxNode *leaf = &tree->nodes[own];
        if (leaf->skip != own + 1 || ts_task_cancelled(pairing->task))
            continue;
        for (uint32_t index = own; index < tree->n_nodes;) {
            const TsBoxNode *node = &tree->nodes[index];
            bool met = ts_boxes_meet(&node->box, &leaf->box);
            if (met && node->skip == index + 1)
                pair_leaves(pairing, leaf, node, worker);
            index = met ? index + 1 : node->skip;
        }
    }
}

void ts_box_tree_pairs(const TsBoxTree *tree, TsPairVisitor visit, void *data, TsTask *task)
{
    ts_parallel_for(task, (tree->n_nodes + NODES_A_TURN - 1) / NODES_A_TURN, pair_nodes,
                    &(Pairing){tree, visit, data, task});
}
