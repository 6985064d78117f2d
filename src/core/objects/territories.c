#include "core/objects/territories.h"

#include "core/base/limit.h"
#include "core/engine/outline/outline.h"

#define REMEMBERED 4096

typedef struct {
    TsTerritories found;
    atomic_bool unowned;
    const TsSites *rim; /* the objects' outer nodes */
} Claiming;

void ts_territories_place(const TsTerritories *territories, size_t node, double place[3])
{
    double position[3];
    ts_grid_position(territories->grid, node, position);
    ts_sites_project(territories->sites, territories->elements[node], position, place);
}

/* The one object in the cell that holds an element of an image's outline; or 0. */
static uint32_t sole_owner(const Claiming *job, uint32_t element)
{
    const TsOutlineTable *table = &job->found.sites->table;
    double centre[3] = {0};
    for (int i = 0; i < 9; i++)
        centre[i % 3] += table->sites[table->corners[3 * (size_t)element + i / 3]].at[i % 3] / 3;
    return job->found.map->shape->levels ? ts_object_alone_at(job->found.map, centre) : 0;
}

static void claim(size_t start, size_t end, void *data)
{
    Claiming *job = data;
    /* Nodes that are near in the array share few elements. */
    struct {
        uint32_t element, owner;
    } known[REMEMBERED] = {0};
    for (size_t i = start; i < end; i++) {
        if (job->found.ids[i])
            continue;
        uint32_t element = job->found.elements[i], slot = element % REMEMBERED;
        if (known[slot].owner && known[slot].element == element) {
            job->found.ids[i] = known[slot].owner;
            continue;
        }
        known[slot].element = element;
        job->found.ids[i] = known[slot].owner = sole_owner(job, element);
        if (job->found.ids[i])
            continue;
        double place[3];
        ts_territories_place(&job->found, i, place);
        if (!(job->found.ids[i] = ts_object_at(job->found.map, place)))
            job->unowned = true;
    }
}

static void claim_by_rim(size_t start, size_t end, void *data)
{
    const Claiming *job = data;
    size_t nodes[8];
    for (size_t i = start; i < end; i++) {
        if (job->found.ids[i])
            continue;
        double position[3], nearest[3], weights[8];
        ts_grid_position(job->found.grid, i, position);
        ts_sites_nearest(job->rim, position, nearest, &(uint32_t){0});
        ts_cell_corners(&job->found.map->grid, nearest, nodes, weights);
        job->found.ids[i] = job->found.map->ids[nodes[0]];
        if (job->found.grid == &job->found.map->grid)
            job->found.elements[i] = job->found.elements[nodes[0]];
    }
}

/* A stray line, a loose point or a part too thin for the grid is no object. The nodes that are
 * nearest to it go by the nearest node that is in one. */
static bool claim_the_rest(Claiming *job, TsTask *task, GError **error)
{
    const TsObjectMap *map = job->found.map;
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
    ts_parallel_ranges(task, ts_grid_count(job->found.grid), 1024, claim_by_rim, job);
    return ts_task_check(task, error);
}

bool ts_territories_claim(TsTerritories *territories, const TsKernels *kernels, TsTask *task,
                          GError **error)
{
    size_t count = ts_grid_count(territories->grid);
    TsOutlineQuery query = {territories->map->shape, territories->grid, kernels, .task = task};
    if (!(territories->sites = ts_shape_sites(query.shape, task, error)) ||
        !(query.element = territories->elements = ts_alloc(count, sizeof *query.element, error)) ||
        !ts_outline_measure(&query, error))
        return false;
    Claiming job = {.found = *territories};
    ts_parallel_ranges(task, count, 1 << 16, claim, &job);
    return ts_task_check(task, error) && (!job.unowned || claim_the_rest(&job, task, error));
}
