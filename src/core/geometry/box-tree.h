/* A light tree of boxes round numbered items, which finds those that may meet a box, a ray or each
 * other. It may offer a few that just miss. */
#pragma once

#include "core/base/task.h"
#include "core/base/vector.h"

/* Scaled to the tree's unit cube. */
typedef struct {
    float low[3], high[3];
} TsBox;

/* Nodes are in depth-first order, so a search needs no stack. A leaf's `skip` is the next node. */
typedef struct {
    TsBox box;
    uint32_t first, skip;
} TsBoxNode;

typedef struct {
    double origin[3], scale;
    uint32_t n_nodes;
    TsBoxNode *nodes; /* and one more, whose `first` is the count of items */
    TsBox *boxes;     /* in the order of `items` */
    uint32_t *items;
} TsBoxTree;

typedef TsBounds (*TsBoundsOf)(size_t item, const void *data);

/* Every item must lie in `whole`, or nearly. */
TsBoxTree *ts_box_tree_new(size_t count, const TsBounds *whole, TsBoundsOf bounds_of,
                           const void *data, TsTask *task, GError **error);
void ts_box_tree_free(TsBoxTree *tree);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TsBoxTree, ts_box_tree_free)

typedef struct {
    const TsBoxTree *tree;
    TsBox box;
    uint32_t node, at, end;
} TsBoxSearch;

/* A search for the items that meet a box, which may be infinite. */
TsBoxSearch ts_box_search(const TsBoxTree *tree, const TsBounds *bounds);

static inline bool ts_boxes_meet(const TsBox *a, const TsBox *b)
{
    bool meet = true;
    for (int axis = 0; axis < 3; axis++)
        meet &= (a->low[axis] <= b->high[axis]) & (b->low[axis] <= a->high[axis]);
    return meet;
}

static inline bool ts_box_next(TsBoxSearch *search, uint32_t *item)
{
    const TsBoxTree *tree = search->tree;
    for (;;) {
        while (search->at < search->end) {
            if (ts_boxes_meet(&tree->boxes[search->at++], &search->box)) {
                *item = tree->items[search->at - 1];
                return true;
            }
        }
        if (search->node == tree->n_nodes)
            return false;
        const TsBoxNode *node = &tree->nodes[search->node++];
        if (!ts_boxes_meet(&node->box, &search->box)) {
            search->node = node->skip;
        } else if (node->skip == search->node) {
            search->at = node->first;
            search->end = node[1].first;
        }
    }
}

/* Whether `hits` is true of any item along a ray. */
bool ts_box_tree_ray(const TsBoxTree *tree, const double start[3], const double direction[3],
                     bool (*hits)(uint32_t item, const void *data), const void *data);

/* Visits once each pair of items whose boxes meet, on several threads. */
typedef void (*TsPairVisitor)(uint32_t a, uint32_t b, int worker, void *data);
void ts_box_tree_pairs(const TsBoxTree *tree, TsPairVisitor visit, void *data, TsTask *task);
