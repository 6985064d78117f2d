#include "core/engine/outline/outline.h"

#include "core/geometry/tree.h"

typedef struct {
    const TsOutlineQuery *query;
    const TsTree *tree;
} Search;

static void measure_range(size_t start, size_t end, void *data)
{
    const Search *search = data;
    const TsOutlineQuery *query = search->query;
    size_t hint = 0;
    for (size_t i = start; i < end; i++) {
        double position[3], nearest[3];
        ts_grid_position(query->grid, i, position);
        double distance = ts_tree_nearest(search->tree, position, &hint, nearest);
        if (query->distance)
            query->distance[i] = query->is_signed && query->distance[i] == 0 ? -distance : distance;
        for (int axis = 0; axis < 3; axis++)
            if (query->place[axis])
                query->place[axis][i] = nearest[axis];
    }
}

bool ts_outline_measure(const TsOutlineQuery *query, GError **error)
{
    Search search = {query, ts_shape_tree(query->shape, query->task, error)};
    if (!search.tree)
        return false;
    ts_parallel_ranges(query->task, ts_grid_count(query->grid), 256, measure_range, &search);
    return ts_task_check(query->task, error);
}
