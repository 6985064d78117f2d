#include "core/objects/territories.h"

#include <string.h>

#include "core/base/limit.h"
#include "core/engine/outline/outline.h"
#include "core/engine/outline/sites.h"

#define REMEMBERED 4096

typedef struct {
    const TsObjectMap *map;
    const TsGrid *grid;
    const TsSites *sites;
    uint32_t *elements; /* of the outline, nearest to each node */
    uint32_t *ids;
    atomic_bool unowned;
    const TsSites *rim; /* the objects' outer nodes */
} Claiming;

static void claiming_clear(Claiming *job)
{
    g_free(job->elements);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Claiming, claiming_clear)

static void place_of(const Claiming *job, size_t index, double place[3])
{
    double position[3];
    ts_grid_position(job->grid, index, position);
    ts_sites_project(job->sites, job->elements[index], position, place);
}

/* The one object in the cell that holds an element of an image's outline; or 0. */
static uint32_t sole_owner(const Claiming *job, uint32_t element)
{
    const TsOutlineTable *table = &job->sites->table;
    double centre[3] = {0};
    for (int i = 0; i < 9; i++)
        centre[i % 3] += table->sites[table->corners[3 * (size_t)element + i / 3]].at[i % 3] / 3;
    return job->map->shape->levels ? ts_object_alone_at(job->map, centre) : 0;
}

static void claim(size_t start, size_t end, void *data)
{
    Claiming *job = data;
    /* Nodes that are near in the array share few elements. */
    struct {
        uint32_t element, owner;
    } known[REMEMBERED] = {0};
    for (size_t i = start; i < end; i++) {
        if (job->ids[i])
            continue;
        uint32_t element = job->elements[i], slot = element % REMEMBERED;
        if (known[slot].owner && known[slot].element == element) {
            job->ids[i] = known[slot].owner;
            continue;
        }
        known[slot].element = element;
        job->ids[i] = known[slot].owner = sole_owner(job, element);
        if (job->ids[i])
            continue;
        double place[3];
        place_of(job, i, place);
        if (!(job->ids[i] = ts_object_at(job->map, place)))
            job->unowned = true;
    }
}

static void claim_by_rim(size_t start, size_t end, void *data)
{
    const Claiming *job = data;
    size_t nodes[8];
    for (size_t i = start; i < end; i++) {
        if (job->ids[i])
            continue;
        double position[3], nearest[3], weights[8];
        ts_grid_position(job->grid, i, position);
        ts_sites_nearest(job->rim, position, nearest, &(uint32_t){0});
        ts_cell_corners(&job->map->grid, nearest, nodes, weights);
        job->ids[i] = job->map->ids[nodes[0]];
        if (job->grid == &job->map->grid)
            job->elements[i] = job->elements[nodes[0]];
    }
}

/* A stray line, a loose point or a part too thin for the grid is no object. The nodes that are
 * nearest to it go by the nearest node that is in one. */
static bool claim_the_rest(Claiming *job, TsTask *task, GError **error)
{
    const TsObjectMap *map = job->map;
    const int *n = map->grid.n;
    g_autoptr(GArray) points = g_array_new(FALSE, FALSE, sizeof(double));
    for (size_t i = 0; i < map->starts[map->count + 1]; i++) {
        int node[3];
        double position[3];
        ts_object_node(&map->grid, map->nodes[i], node);
        const uint32_t *id = map->ids + map->nodes[i];
        bool deep = true;
        for (ptrdiff_t axis = 0, stride = 1; axis < ts_axes(map->grid.dim); stride *= n[axis++])
            deep = deep && node[axis] > 0 && node[axis] < n[axis] - 1 && id[-stride] && id[stride];
        ts_grid_position(&map->grid, map->nodes[i], position);
        g_array_append_vals(points, position, deep ? 0 : map->grid.dim);
    }
    if (points->len == 0)
        return true;
    g_autoptr(TsShape) rim =
        ts_shape_from_points(map->grid.dim, (double *)(void *)points->data, NULL,
                             points->len / map->grid.dim, NULL, task, error);
    if (!rim || !(job->rim = ts_shape_sites(rim, task, error)))
        return false;
    ts_parallel_ranges(task, ts_grid_count(job->grid), 1024, claim_by_rim, job);
    return ts_task_check(task, error);
}

static bool claim_all(Claiming *job, const TsKernels *kernels, TsTask *task, GError **error)
{
    size_t count = ts_grid_count(job->grid);
    TsOutlineQuery query = {job->map->shape, job->grid, kernels, .task = task};
    if (!(job->sites = ts_shape_sites(query.shape, task, error)) ||
        !(query.element = job->elements = ts_alloc(count, sizeof *job->elements, error)) ||
        !ts_outline_measure(&query, error))
        return false;
    ts_parallel_ranges(task, count, 1 << 16, claim, job);
    return ts_task_check(task, error) && (!job->unowned || claim_the_rest(job, task, error));
}

bool ts_territories_fill(const TsObjectMap *map, const TsGrid *grid, const TsKernels *kernels,
                         uint32_t *ids, TsTask *task, GError **error)
{
    g_auto(Claiming) job = {map, grid, .ids = ids};
    return claim_all(&job, kernels, task, error);
}

static void offer(TsMeasure *row, uint32_t neighbour, double gap)
{
    double tie = 1e-9 * gap;
    if (isnan(row->gap) || gap < row->gap - tie ||
        (gap <= row->gap + tie && neighbour < row->neighbour)) {
        row->gap = gap;
        row->neighbour = neighbour;
    }
}

typedef void (*PairVisitor)(size_t first, size_t second, void *data);

/* Visits the pairs of nodes, a step `way` apart, whose ids differ and are not 0. */
static void visit_pairs(const TsGrid *grid, const uint32_t *ids, const uint32_t *other_ids, int way,
                        PairVisitor visit, void *data)
{
    const int *n = grid->n;
    int x = way % 3 - 1;
    for (int row = 0; row < n[1] * n[2]; row++) {
        int j = row % n[1] + way / 3 % 3 - 1, k = row / n[1] + way / 9 - 1;
        if (j < 0 || j >= n[1] || k < 0 || k >= n[2])
            continue;
        size_t from = (size_t)row * n[0] + (x < 0), to = ts_grid_index(grid, x > 0, j, k);
        for (size_t end = from + n[0] - abs(x); from < end; from++, to++)
            if ((ids[from] != other_ids[to] || ids != other_ids) && ids[from] && other_ids[to])
                visit(from, to, data);
    }
}

typedef struct {
    const Claiming *claiming;
    const uint32_t *labels;
    const double *depth;
    double step; /* the longest */
    TsMeasure *rows;
} Pairing;

/* The border is within a step of halfway across the narrowest gap. */
static bool may_be_nearest(const Pairing *job, size_t node)
{
    double gap = job->rows[job->claiming->ids[node]].gap;
    return isnan(gap) || (gap > 0 && -job->depth[node] < gap / 2 + 2 * job->step);
}

/* The nearest object's territory borders on this one's, halfway across the gap. */
static void offer_pair(size_t first, size_t second, void *data)
{
    const Pairing *job = data;
    const uint32_t *ids = job->claiming->ids;
    double a[3], b[3], gap = 0;
    if (job->claiming->elements) {
        if (!may_be_nearest(job, first) && !may_be_nearest(job, second))
            return;
        place_of(job->claiming, first, a);
        place_of(job->claiming, second, b);
        gap = sqrt(ts_distance2(a, b));
    }
    offer(&job->rows[ids[first]], job->labels[ids[second]], gap);
    offer(&job->rows[ids[second]], job->labels[ids[first]], gap);
}

bool ts_gaps_measure(const TsObjectMap *map, const double *depth, const TsKernels *kernels, TsMeasure *rows,
                     TsTask *task, GError **error)
{
    /* With no elements yet, every gap is 0, as it is between objects that touch. */
    g_auto(Claiming) claiming = {map, &map->grid, .ids = map->ids};
    Pairing pairing = {&claiming, map->labels, depth, ts_longest_step(&map->grid), rows};
    for (uint32_t id = 1; id <= map->count; id++)
        rows[id].neighbour = rows[id].gap = NAN;
    for (int way = 14; way < 27 && map->shape->separate && !ts_task_cancelled(task); way++)
        visit_pairs(&map->grid, map->ids, map->ids, way, offer_pair, &pairing);
    bool all_touch = true;
    for (uint32_t id = 1; id <= map->count; id++)
        all_touch &= rows[id].gap == 0;
    if (all_touch || map->count < 2)
        return ts_task_check(task, error);

    size_t count = ts_grid_count(&map->grid);
    g_autofree uint32_t *ids = claiming.ids = ts_alloc(count, sizeof *ids, error);
    if (!ids)
        return false;
    memcpy(ids, map->ids, count * sizeof *ids);
    if (!claim_all(&claiming, kernels, task, error))
        return false;
    for (int axis = 0; axis < map->grid.dim; axis++)
        visit_pairs(&map->grid, ids, ids,
                    axis == 0   ? 14
                    : axis == 1 ? 16
                                : 22,
                    offer_pair, &pairing);
    return true;
}

typedef struct {
    const TsObjectMap *map, *other;
    TsMeasures *measures;
} Relating;

static TsMeasure *row_at(const Relating *job, size_t node)
{
    return (TsMeasure *)ts_measures_find(job->measures, job->map->labels[job->map->ids[node]]);
}

static void offer_contact(size_t own, size_t other, void *data)
{
    const Relating *job = data;
    TsMeasure *row = row_at(job, own);
    if (row)
        offer(row, job->other->labels[job->other->ids[other]], 0);
}

bool ts_gaps_relate(const TsObjectMap *map, const TsObjectMap *other, TsMeasures *measures,
                    TsTask *task, GError **error)
{
    Relating job = {map, other, measures};
    const TsGrid *grid = &map->grid;
    const TsSites *sites = ts_shape_sites(other->shape, task, error);
    if (!sites)
        return false;
    for (int way = 0; way < 27 && !ts_task_cancelled(task); way++)
        visit_pairs(grid, map->ids, other->ids, way, offer_contact, &job);
    /* The corners of an object's outline are in the middles of its pixels' sides. */
    for (size_t i = 0; i < map->starts[map->count + 1] && !ts_task_cancelled(task); i++) {
        uint32_t index = map->nodes[i];
        TsMeasure *row = row_at(&job, index);
        for (int side = 0; row && row->gap != 0 && side < 2 * ts_axes(grid->dim); side++) {
            int axis = side / 2, way = side & 1 ? 1 : -1, next[3];
            ts_object_node(grid, index, next);
            next[axis] += way;
            if (next[axis] < 0 || next[axis] == grid->n[axis] ||
                map->ids[ts_grid_index(grid, next[0], next[1], next[2])] == map->ids[index])
                continue;
            double corner[3], place[3];
            ts_grid_position(grid, index, corner);
            corner[axis] += way * grid->spacing[axis] / 2;
            double gap = ts_sites_nearest(sites, corner, place, &(uint32_t){0});
            uint32_t id = ts_object_at(other, place);
            if (id)
                offer(row, other->labels[id], gap);
        }
    }
    return ts_task_check(task, error);
}
