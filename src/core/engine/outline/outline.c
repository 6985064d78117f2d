/* The grid is cut into blocks. Each takes from the tree the sites that can matter in it, and hands
 * ever shorter lists down to its leaves of 64 nodes. See docs/method.md. */
#include "core/engine/outline/outline.h"

#include <string.h>

#include "core/engine/outline/sites.h"

/* A box of 2ᵇ nodes is said to have b bits. */
#define LEAF_BITS 6
#define MOST_BITS 15
/* With more sites than this for each node, a search for each node is quicker. */
#define SITES_PER_NODE 40
/* Of a squared distance: what float may get wrong in comparing two. */
#define ROUNDING 1.5e-6

typedef struct {
    TsOutlineLeaf leaf;
    TsSiteList lists[MOST_BITS + 1];
    size_t room[MOST_BITS + 1];
    double centre[3]; /* of the block, in steps */
} Worker;

typedef struct {
    TsLeafShape leaf;
    const TsOutlineQuery *query;
    const TsSites *sites;
    int bits, bits_per_level, sizes[MOST_BITS + 1][3], blocks[3];
    int nodes[TS_LEAF_NODES][3]; /* of a leaf, from its first */
    size_t indices[TS_LEAF_NODES];
    Worker **workers;
} Plan;

/* Each bit doubles the shortest side that can still grow. */
static void plan_boxes(Plan *plan)
{
    const TsGrid *grid = plan->query->grid;
    int size[3] = {1, 1, 1}, axes = (grid->n[0] > 1) + (grid->n[1] > 1) + (grid->n[2] > 1);
    plan->bits = axes == 3 ? MOST_BITS : 12;
    plan->bits_per_level = axes == 3 ? 3 : 2;
    for (int bit = 0; bit <= plan->bits; bit++) {
        memcpy(plan->sizes[bit], size, sizeof size);
        int shortest = -1;
        for (int axis = 0; axis < 3; axis++)
            if (size[axis] < grid->n[axis] &&
                (shortest < 0 || size[axis] * grid->spacing[axis] <
                                     0.99 * size[shortest] * grid->spacing[shortest]))
                shortest = axis;
        if (shortest < 0 && bit >= LEAF_BITS && (bit - LEAF_BITS) % plan->bits_per_level == 0)
            plan->bits = bit;
        shortest = MAX(shortest, 0);
        if (bit < LEAF_BITS) {
            plan->leaf.axis_of_bit[bit] = shortest;
            plan->leaf.length_of_bit[bit] = size[shortest] * grid->spacing[shortest];
            for (int i = 0; i < TS_LEAF_NODES; i++)
                plan->nodes[i][shortest] += (i >> bit & 1) * size[shortest];
        }
        size[shortest] *= 2;
    }
    for (int axis = 0; axis < 3; axis++) {
        plan->blocks[axis] = (grid->n[axis] - 1) / plan->sizes[plan->bits][axis] + 1;
        for (int i = 0; i < TS_LEAF_NODES; i++)
            plan->leaf.offsets[axis][i] =
                (plan->nodes[i][axis] - (plan->sizes[LEAF_BITS][axis] - 1) / 2.0) *
                grid->spacing[axis];
    }
    for (int i = 0; i < TS_LEAF_NODES; i++)
        plan->indices[i] =
            ts_grid_index(grid, plan->nodes[i][0], plan->nodes[i][1], plan->nodes[i][2]);
}

/* Keeps what the list holds. */
static void make_room(Worker *worker, int bits, size_t count)
{
    TsSiteList *list = &worker->lists[bits];
    if (count + TS_SOURCE_PADDING <= worker->room[bits])
        return;
    size_t room = worker->room[bits] = 2 * (count + TS_SOURCE_PADDING);
    for (int axis = 0; axis < 3; axis++)
        list->at[axis] = g_renew(float, list->at[axis], room);
    list->weight = g_renew(float, list->weight, room);
    list->site = g_renew(uint32_t, list->site, room);
}

static void free_worker(Worker *worker)
{
    for (int bits = 0; worker && bits <= MOST_BITS; bits++) {
        for (int axis = 0; axis < 3; axis++)
            g_free(worker->lists[bits].at[axis]);
        g_free(worker->lists[bits].weight);
        g_free(worker->lists[bits].site);
    }
    g_aligned_free(worker);
}

/* A block in the input's units, and the way from its centre to the closest site. */
typedef struct {
    double centre[3], half[3], arm[3];
} Block;

/* Along each axis |x − v|² − |x − b|² is least at one of the block's two ends. */
static bool may_matter(const Block *block, const TsSiteBranch *branch)
{
    double least = 0, size = 0;
    for (int axis = 0; axis < 3; axis++) {
        double low = branch->low[axis] - block->centre[axis];
        double high = branch->high[axis] - block->centre[axis], excess[2];
        for (int end = 0; end < 2; end++) {
            double x = end ? block->half[axis] : -block->half[axis], within = MIN(x, high);
            double gap = x - MAX(within, low), rival = x - block->arm[axis];
            excess[end] = gap * gap - rival * rival;
            size += rival * rival;
        }
        least += MIN(excess[0], excess[1]);
    }
    return least <= branch->weight + 1e-12 * size;
}

static void append_sites(const TsSites *sites, const TsSiteBranch *branch, const Block *block,
                         double scale, TsSiteList *list)
{
    double radius2 = ts_dot(block->half, block->half) * scale * scale;
    for (uint32_t i = branch->first; i < branch->first + branch->count; i++) {
        const TsSite *site = &sites->table.sites[i];
        double at[3];
        for (int axis = 0; axis < 3; axis++)
            list->at[axis][list->count] = at[axis] = (site->at[axis] - block->centre[axis]) * scale;
        list->weight[list->count] =
            site->weight * scale * scale + ROUNDING * (ts_dot(at, at) + radius2);
        list->site[list->count++] = i;
    }
}

/* Makes a block's list, unless it would be too long or float cannot hold it. */
static bool collect_sites(const Plan *plan, Worker *worker, const int first[3], const int count[3])
{
    const TsGrid *grid = plan->query->grid;
    const TsSiteBranch *branches = plan->sites->branches;
    Block block;
    for (int axis = 0; axis < 3; axis++) {
        /* Whole leaves are measured, also where they pass the grid's end. */
        int leaf = plan->sizes[LEAF_BITS][axis], span = (count[axis] + leaf - 1) / leaf * leaf;
        worker->centre[axis] = first[axis] + (span - 1) / 2.0;
        block.centre[axis] = ts_grid_coordinate(grid, axis, worker->centre[axis]);
        block.half[axis] = (span - 1) / 2.0 * grid->spacing[axis];
    }
    ts_subtract(ts_sites_closest(plan->sites, block.centre)->at, block.centre, block.arm);
    double scale = worker->leaf.scale = 1 / (ts_length(block.arm) + ts_length(block.half));
    if (!(ts_distance2(branches->low, branches->high) * scale * scale < 1e24))
        return false;

    TsSiteList *list = &worker->lists[plan->bits];
    size_t most = (size_t)SITES_PER_NODE * count[0] * count[1] * count[2];
    uint32_t stack[TS_SITE_TREE_DEPTH + 1] = {0};
    list->count = 0;
    for (int depth = 1; depth > 0 && list->count <= most;) {
        const TsSiteBranch *branch = &branches[stack[--depth]];
        if (!may_matter(&block, branch))
            continue;
        if (branch->children) {
            stack[depth++] = branch->children + 1;
            stack[depth++] = branch->children;
        } else {
            make_room(worker, plan->bits, list->count + branch->count);
            append_sites(plan->sites, branch, &block, scale, list);
        }
    }
    return list->count <= most;
}

static inline void put_distance(const TsOutlineQuery *query, size_t index, double distance)
{
    query->distance[index] =
        copysign(distance, query->is_signed ? query->distance[index] - 0.5 : 1);
}

/* With an `element` that is not negative, that is known to be the nearest. */
static void measure_node(const Plan *plan, const int node[3], int64_t known)
{
    const TsOutlineQuery *query = plan->query;
    size_t index = ts_grid_index(query->grid, node[0], node[1], node[2]);
    double point[3], place[3];
    for (int axis = 0; axis < 3; axis++)
        point[axis] = ts_grid_coordinate(query->grid, axis, node[axis]);
    uint32_t element = known;
    double distance = known < 0 ? ts_sites_nearest(plan->sites, point, place, &element)
                                : sqrt(ts_sites_project(plan->sites, element, point, place));
    if (query->distance)
        put_distance(query, index, distance);
    if (query->element)
        query->element[index] = element;
    for (int axis = 0; axis < 3; axis++)
        if (query->place[axis])
            query->place[axis][index] = place[axis];
}

static void write_leaf(const Plan *plan, const TsOutlineLeaf *leaf, const int first[3])
{
    const TsOutlineQuery query = *plan->query;
    const int *n = query.grid->n, *size = plan->sizes[LEAF_BITS];
    size_t start = ts_grid_index(query.grid, first[0], first[1], first[2]);
    bool whole =
        first[0] + size[0] <= n[0] && first[1] + size[1] <= n[1] && first[2] + size[2] <= n[2];
    bool places = query.place[0] || query.place[1] || query.place[2];
    for (int i = 0; i < TS_LEAF_NODES; i++) {
        bool sure = leaf->distance[i] >= leaf->doubt;
        if (G_UNLIKELY(!whole || !sure || places)) {
            int node[3];
            for (int axis = 0; axis < 3; axis++)
                node[axis] = first[axis] + plan->nodes[i][axis];
            if (node[0] >= n[0] || node[1] >= n[1] || node[2] >= n[2])
                continue;
            if (!sure || places) {
                measure_node(plan, node, sure ? leaf->element[i] : -1);
                continue;
            }
        }
        if (query.distance)
            put_distance(&query, start + plan->indices[i], leaf->distance[i]);
        if (query.element)
            query.element[start + plan->indices[i]] = leaf->element[i];
    }
}

static void measure_box(const Plan *plan, Worker *worker, int bits, const int first[3])
{
    const TsOutlineQuery *query = plan->query;
    const TsGrid *grid = query->grid;
    const TsSiteList *list = &worker->lists[bits];
    TsOutlineLeaf *leaf = &worker->leaf;
    if (bits == LEAF_BITS) {
        for (int axis = 0; axis < 3; axis++) {
            double middle = first[axis] + (plan->sizes[bits][axis] - 1) / 2.0;
            leaf->centre[axis] = ts_grid_coordinate(grid, axis, middle);
            leaf->list_centre[axis] =
                (middle - worker->centre[axis]) * grid->spacing[axis] * leaf->scale;
        }
        query->kernels->measure_leaf(list, leaf);
        write_leaf(plan, leaf, first);
        return;
    }
    int below = bits - plan->bits_per_level, end[3], child[3];
    const int *part = plan->sizes[below];
    make_room(worker, below, list->count);
    for (int axis = 0; axis < 3; axis++)
        end[axis] = MIN(first[axis] + plan->sizes[bits][axis], grid->n[axis]);
    for (child[2] = first[2]; child[2] < end[2]; child[2] += part[2]) {
        for (child[1] = first[1]; child[1] < end[1]; child[1] += part[1]) {
            for (child[0] = first[0]; child[0] < end[0]; child[0] += part[0]) {
                float centre[3], half[3];
                for (int axis = 0; axis < 3; axis++) {
                    double reach = (MIN(part[axis], end[axis] - child[axis]) - 1) / 2.0;
                    double step = grid->spacing[axis] * leaf->scale;
                    centre[axis] = (child[axis] + reach - worker->centre[axis]) * step;
                    half[axis] = reach * step;
                }
                if (ts_task_cancelled(query->task))
                    return;
                query->kernels->prune_sites(list, centre, half, &worker->lists[below]);
                measure_box(plan, worker, below, child);
            }
        }
    }
}

static void measure_block(size_t block, int number, void *data)
{
    const Plan *plan = data;
    Worker *worker = plan->workers[number];
    if (!worker) {
        worker = plan->workers[number] = g_aligned_alloc0(1, sizeof *worker, 64);
        worker->leaf.table = &plan->sites->table;
        worker->leaf.shape = &plan->leaf;
    }
    int first[3], count[3], node[3];
    for (int axis = 0; axis < 3; block /= plan->blocks[axis++]) {
        int size = plan->sizes[plan->bits][axis];
        first[axis] = block % plan->blocks[axis] * size;
        count[axis] = MIN(size, plan->query->grid->n[axis] - first[axis]);
    }
    if (collect_sites(plan, worker, first, count)) {
        measure_box(plan, worker, plan->bits, first);
        return;
    }
    TsTask *task = plan->query->task;
    for (node[2] = first[2]; node[2] < first[2] + count[2]; node[2]++)
        for (node[1] = first[1]; node[1] < first[1] + count[1]; node[1]++)
            for (node[0] = first[0]; node[0] < first[0] + count[0]; node[0]++)
                if (!ts_task_cancelled(task))
                    measure_node(plan, node, -1);
}

bool ts_outline_measure(const TsOutlineQuery *query, GError **error)
{
    Plan plan = {.query = query, .sites = ts_shape_sites(query->shape, query->task, error)};
    if (!plan.sites)
        return false;
    plan_boxes(&plan);
    int threads = ts_task_threads(query->task);
    plan.workers = g_new0(Worker *, threads);
    ts_parallel_stage(query->task, (size_t)plan.blocks[0] * plan.blocks[1] * plan.blocks[2],
                      measure_block, &plan);
    for (int number = 0; number < threads; number++)
        free_worker(plan.workers[number]);
    g_free(plan.workers);
    return ts_task_check(query->task, error);
}
