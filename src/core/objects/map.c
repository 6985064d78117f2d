#include "core/objects/map.h"

#include <math.h>

#include "core/base/limit.h"
#include "core/geometry/shape-grid.h"
#include "core/objects/labels.h"

/* In nodes: how far a sharp corner may stand out from the last node in it. */
#define TIP 3

void ts_object_map_free(TsObjectMap *map)
{
    if (!map)
        return;
    g_free(map->ids);
    g_free(map->labels);
    g_free(map->starts);
    g_free(map->nodes);
    g_free(map);
}

uint32_t ts_object_id(const TsObjectMap *map, uint32_t label)
{
    const uint32_t *found =
        bsearch(&label, map->labels, map->count + 1, sizeof label, ts_labels_compare);
    return found ? (uint32_t)(found - map->labels) : 0;
}

static double steps_to(const TsGrid *grid, const double position[3], int axis)
{
    double at = (position[axis] - grid->origin[axis]) / grid->spacing[axis];
    return CLAMP(at, 0, grid->n[axis] - 1);
}

bool ts_is_on_grid(const TsGrid *grid, const double position[3])
{
    bool within = true;
    for (int axis = 0; axis < ts_axes(grid->dim); axis++)
        within &=
            position[axis] >= ts_grid_coordinate(grid, axis, -0.5 - TS_NODE_SLACK) &&
            position[axis] <= ts_grid_coordinate(grid, axis, grid->n[axis] - 0.5 + TS_NODE_SLACK);
    return within;
}

int ts_cell_corners(const TsGrid *grid, const double position[3], size_t nodes[8],
                    double weights[8])
{
    int count = 1;
    size_t stride = 1;
    nodes[0] = 0;
    weights[0] = 1;
    for (int axis = 0; axis < ts_axes(grid->dim); stride *= grid->n[axis++]) {
        double at = steps_to(grid, position, axis);
        int below = (int)(at + TS_NODE_SLACK);
        bool between = at - below > TS_NODE_SLACK;
        for (int i = 0; i < count; i++) {
            nodes[i] += below * stride;
            if (between) {
                nodes[count + i] = nodes[i] + stride;
                weights[count + i] = weights[i] * (at - below);
                weights[i] -= weights[count + i];
            }
        }
        count <<= between;
    }
    return count;
}

static uint32_t vote(const TsGrid *grid, const uint32_t *values, const double position[3])
{
    size_t nodes[8];
    double weights[8], most = 0;
    uint32_t winner = 0;
    int count = ts_cell_corners(grid, position, nodes, weights);
    for (int i = 0; i < count; i++) {
        uint32_t value = values[nodes[i]];
        if (!value || value == winner)
            continue;
        double sum = 0;
        for (int j = i; j < count; j++)
            sum += values[nodes[j]] == value ? weights[j] : 0;
        winner = sum > most ? value : winner;
        most = fmax(most, sum);
    }
    return winner;
}

static uint32_t search(const TsGrid *grid, const uint32_t *values, const double position[3])
{
    double at[3], least = INFINITY;
    int low[3], high[3];
    for (int axis = 0; axis < 3; axis++) {
        at[axis] = steps_to(grid, position, axis);
        low[axis] = MAX((int)ceil(at[axis]) - TIP, 0);
        high[axis] = MIN((int)at[axis] + TIP, grid->n[axis] - 1);
    }
    uint32_t nearest = 0;
    for (int k = low[2]; k <= high[2]; k++) {
        for (int j = low[1]; j <= high[1]; j++) {
            for (int i = low[0]; i <= high[0]; i++) {
                uint32_t value = values[ts_grid_index(grid, i, j, k)];
                double x = i - at[0], y = j - at[1], z = k - at[2];
                if (value && x * x + y * y + z * z < least) {
                    least = x * x + y * y + z * z;
                    nearest = value;
                }
            }
        }
    }
    return nearest;
}

uint32_t ts_object_at(const TsObjectMap *map, const double position[3])
{
    const TsGrid *grid = map->by_label ? &map->shape->lattice : &map->grid;
    const uint32_t *values = map->by_label ? map->shape->labels : map->ids;
    uint32_t value = vote(grid, values, position);
    value = value ? value : search(grid, values, position);
    return map->by_label ? ts_object_id(map, value) : value;
}

uint32_t ts_object_alone_at(const TsObjectMap *map, const double position[3])
{
    const uint32_t *values = map->by_label ? map->shape->labels : map->ids;
    size_t nodes[8];
    double weights[8];
    uint32_t value = 0;
    for (int i = ts_cell_corners(map->by_label ? &map->shape->lattice : &map->grid, position, nodes,
                                 weights);
         i-- > 0;) {
        if (value && values[nodes[i]] && values[nodes[i]] != value)
            return 0;
        value |= values[nodes[i]];
    }
    return map->by_label ? ts_object_id(map, value) : value;
}

typedef struct {
    TsObjectMap *map;
    const double *inside;
    bool are_pixels; /* the nodes are the image's pixels, no more and no fewer */
} Labelling;

static void look_up_labels(size_t start, size_t end, void *data)
{
    const Labelling *job = data;
    TsObjectMap *map = job->map;
    const uint32_t *labels = map->shape->labels;
    for (size_t i = start; i < end; i++) {
        if (job->inside[i] == 0) {
            map->ids[i] = 0;
        } else if (job->are_pixels) {
            bool same = i > start && labels[i] == labels[i - 1];
            map->ids[i] = same ? map->ids[i - 1] : ts_object_id(map, labels[i]);
        } else {
            double position[3];
            ts_grid_position(&map->grid, i, position);
            map->ids[i] = ts_object_at(map, position);
        }
    }
}

static void number_labels(TsObjectMap *map, const double *inside, TsTask *task)
{
    GArray *present = ts_labels_present(map->shape);
    map->count = present->len;
    g_array_prepend_vals(present, &(uint32_t){0}, 1);
    map->labels = (uint32_t *)(void *)g_array_free(present, FALSE);
    double offset[3];
    Labelling job = {map, inside, ts_pixels_on_grid(map->shape, &map->grid, offset)};
    for (int axis = 0; axis < 3 && job.are_pixels; axis++)
        job.are_pixels = offset[axis] == 0 && map->grid.n[axis] == map->shape->lattice.n[axis];
    ts_parallel_ranges(task, ts_grid_count(&map->grid), 1 << 14, look_up_labels, &job);
}

static uint32_t root_of(uint32_t *parents, uint32_t run)
{
    while (parents[run] != run)
        run = parents[run] = parents[parents[run]];
    return run;
}

/* Joins a run of inside nodes to the earlier runs that it touches. The earliest is their root. */
static void join_run(const TsObjectMap *map, uint32_t *parents, uint32_t run, int row, int from,
                     int to)
{
    const int *n = map->grid.n;
    for (int way = 0; way < 4; way++) {
        int j = row % n[1] + way % 3 - 1, k = row / n[1] + way / 3 - 1;
        if (j < 0 || j >= n[1] || k < 0)
            continue;
        const uint32_t *runs = map->ids + ts_grid_index(&map->grid, 0, j, k);
        uint32_t last = 0;
        for (int i = MAX(from - 1, 0); i < MIN(to + 1, n[0]); last = runs[i++]) {
            if (!runs[i] || runs[i] == last)
                continue;
            uint32_t own = root_of(parents, run), other = root_of(parents, runs[i]);
            parents[MAX(own, other)] = MIN(own, other);
        }
    }
}

static void number_pieces(TsObjectMap *map, const double *inside, TsTask *task)
{
    const int *n = map->grid.n;
    g_autoptr(GArray) runs = g_array_new(FALSE, TRUE, sizeof(uint32_t));
    g_array_set_size(runs, 1);
    for (int row = 0; row < n[1] * n[2]; row++) {
        if (ts_task_cancelled(task))
            return;
        uint32_t *ids = map->ids + (size_t)row * n[0];
        const double *sides = inside + (size_t)row * n[0];
        for (int i = 0; i < n[0];) {
            uint32_t run = runs->len;
            int from = i;
            while (i < n[0] && sides[i] != 0)
                ids[i++] = run;
            if (i == from) {
                ids[i++] = 0;
                continue;
            }
            g_array_append_val(runs, run);
            join_run(map, (uint32_t *)(void *)runs->data, run, row, from, i);
        }
    }
    /* A parent comes before its children, so it has its number by then. */
    uint32_t *parents = (uint32_t *)(void *)runs->data;
    for (uint32_t run = 1; run < runs->len; run++)
        parents[run] = parents[run] == run ? ++map->count : parents[parents[run]];
    for (size_t i = 0, count = ts_grid_count(&map->grid); i < count; i++)
        map->ids[i] = parents[map->ids[i]];
    map->labels = g_new(uint32_t, map->count + 1);
    for (uint32_t id = 0; id <= map->count; id++)
        map->labels[id] = id;
}

static bool list_nodes(TsObjectMap *map, GError **error)
{
    size_t count = ts_grid_count(&map->grid);
    uint32_t *starts = map->starts = g_new0(uint32_t, map->count + 3);
    for (size_t i = 0; i < count; i++)
        if (map->ids[i])
            starts[map->ids[i] + 2]++;
    for (uint32_t id = 1; id <= map->count; id++)
        starts[id + 2] += starts[id + 1];
    if (!(map->nodes = ts_alloc(starts[map->count + 2], sizeof *map->nodes, error)))
        return false;
    for (size_t i = 0; i < count; i++)
        if (map->ids[i])
            map->nodes[starts[map->ids[i] + 1]++] = i;
    return true;
}

TsObjectMap *ts_object_map_new(const TsShape *shape, const TsGrid *grid, const double *inside,
                               bool by_label, TsTask *task, GError **error)
{
    g_autoptr(TsObjectMap) map = g_new0(TsObjectMap, 1);
    *map = (TsObjectMap){shape, *grid, .by_label = by_label};
    if (!(map->ids = ts_alloc(ts_grid_count(grid), sizeof *map->ids, error)))
        return NULL;
    (by_label ? number_labels : number_pieces)(map, inside, task);
    return ts_task_check(task, error) && list_nodes(map, error) ? g_steal_pointer(&map) : NULL;
}

bool ts_object_get(const TsObjectMap *map, uint32_t id, TsObjectNodes *object)
{
    *object =
        (TsObjectNodes){id, map->nodes + map->starts[id], map->starts[id + 1] - map->starts[id],
                        .low = {G_MAXINT, G_MAXINT, G_MAXINT}};
    int high[3] = {0}, node[3];
    for (size_t i = 0; i < object->count; i++) {
        ts_object_node(&map->grid, object->nodes[i], node);
        for (int axis = 0; axis < 3; axis++) {
            object->low[axis] = MIN(object->low[axis], node[axis]);
            high[axis] = MAX(high[axis], node[axis]);
        }
    }
    for (int axis = 0; axis < 3; axis++)
        object->size[axis] = high[axis] - object->low[axis] + 1;
    return object->count > 0;
}

typedef struct {
    const TsObjectMap *map;
    TsObjectVisitor visit;
    void *data;
    atomic_bool failed;
} Visit;

static void visit_object(size_t index, G_GNUC_UNUSED int worker, void *data)
{
    Visit *job = data;
    TsObjectNodes object;
    if (!job->failed && ts_object_get(job->map, index + 1, &object) &&
        !job->visit(&object, job->data))
        job->failed = true;
}

bool ts_objects_visit(const TsObjectMap *map, TsObjectVisitor visit, void *data, TsTask *task,
                      GError **error)
{
    Visit job = {map, visit, data, false};
    ts_parallel_stage(task, map->count, visit_object, &job);
    return ts_task_check(task, error) &&
           (!job.failed ||
            ts_fail(error, TS_ERROR_LIMIT, _("There is not enough memory. Use a coarser grid.")));
}
