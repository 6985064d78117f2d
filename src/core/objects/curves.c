#include "core/objects/curves.h"

#include <string.h>

#include "core/base/limit.h"
#include "core/objects/balls.h"
#include "core/objects/topology.h"

#define SMOOTHING_PASSES 6
#define CENTRING_STEPS 4

/* The mask's nodes, by object and then in array order. They are also the curves' points. */
typedef struct {
    uint32_t index, id;
    uint32_t around, links, unused; /* sets of neighbours, as in topology.h */
    guint beside[2];                /* within a branch, the points before and after; else itself */
} Node;

typedef struct {
    const TsObjectMap *map;
    const TsSites *sites;
    Node *nodes;
    guint count;
    ptrdiff_t offsets[27];
    TsCurves *curves;
    TsCurvePoint *points;
} Tracing;

void ts_curves_free(TsCurves *curves)
{
    if (!curves)
        return;
    g_array_unref(curves->points);
    g_array_unref(curves->steps);
    g_array_unref(curves->branches);
    g_free(curves);
}

double ts_branch_length(const TsCurves *curves, const TsBranch *branch)
{
    double length = 0;
    for (guint step = 1; step < branch->count; step++)
        length += sqrt(ts_distance2(ts_branch_point(curves, branch, step - 1)->at,
                                    ts_branch_point(curves, branch, step)->at));
    return length;
}

static void way_steps(int way, int steps[3])
{
    memcpy(steps, (int[]){way % 3 - 1, way / 3 % 3 - 1, way / 9 - 1}, 3 * sizeof *steps);
}

static uint32_t find_around(const Tracing *job, const double *mask, uint32_t index)
{
    const TsGrid *grid = &job->map->grid;
    uint32_t around = 0;
    int node[3], steps[3];
    ts_object_node(grid, index, node);
    for (int way = 0; way < 27; way++) {
        way_steps(way, steps);
        bool within = true;
        for (int axis = 0; axis < 3; axis++)
            within &= node[axis] + steps[axis] >= 0 && node[axis] + steps[axis] < grid->n[axis];
        size_t other = index + job->offsets[way];
        around |=
            (uint32_t)(within && mask[other] > 0 && job->map->ids[other] == job->map->ids[index])
            << way;
    }
    return around & ~TS_AROUND_SELF;
}

static int compare_nodes(const void *a, const void *b)
{
    const Node *first = a, *second = b;
    if (first->id != second->id)
        return first->id < second->id ? -1 : 1;
    return (first->index > second->index) - (first->index < second->index);
}

static guint next_point(const Tracing *job, guint point, int way)
{
    Node key = {.index = job->nodes[point].index + job->offsets[way], .id = job->nodes[point].id};
    return (Node *)bsearch(&key, job->nodes, job->count, sizeof key, compare_nodes) - job->nodes;
}

/* Links compare by length, and then by their first node. `way` leads to a later node. */
static uint64_t link_key(guint point, int way)
{
    int steps[3];
    way_steps(way, steps);
    return (uint64_t)(abs(steps[0]) + abs(steps[1]) + abs(steps[2])) << 40 | (uint64_t)point << 8 |
           way;
}

/* A cycle is an array of keys, rising. Adding a link that it has takes that link away. */
static void toggle_link(GArray *cycle, uint64_t key)
{
    guint at = cycle->len;
    while (at > 0 && g_array_index(cycle, uint64_t, at - 1) > key)
        at--;
    if (at > 0 && g_array_index(cycle, uint64_t, at - 1) == key)
        g_array_remove_index(cycle, at - 1);
    else
        g_array_insert_val(cycle, at, key);
}

/* Cuts the longest link of a triangle, once each link that was cut before is replaced by the way
 * round it. `detours` has those cycles, by the key of their cut link. */
static void open_triangle(const Tracing *job, const uint64_t sides[3], GHashTable *detours)
{
    g_autoptr(GArray) cycle = g_array_new(FALSE, FALSE, sizeof(uint64_t));
    for (int side = 0; side < 3; side++)
        toggle_link(cycle, sides[side]);
    while (cycle->len > 0) {
        uint64_t *longest = &g_array_index(cycle, uint64_t, cycle->len - 1);
        const GArray *detour = g_hash_table_lookup(detours, longest);
        if (!detour) {
            guint point = (guint)(*longest >> 8), way = *longest & 255;
            job->nodes[point].links &= ~(1u << way);
            job->nodes[next_point(job, point, (int)way)].links &= ~(1u << (26 - way));
            g_hash_table_insert(detours, longest, g_array_ref(cycle));
            return;
        }
        for (guint i = 0; i < detour->len; i++)
            toggle_link(cycle, g_array_index(detour, uint64_t, i));
    }
}

/* Three nodes that are all neighbours enclose no hole. Cutting one link for each independent
 * triangle leaves just the loops that the mask has. */
static void cut_false_loops(const Tracing *job, TsTask *task)
{
    g_autoptr(GHashTable) detours =
        g_hash_table_new_full(g_int64_hash, g_int64_equal, NULL, (GDestroyNotify)g_array_unref);
    for (guint point = 0; point < job->count && !ts_task_cancelled(task); point++) {
        for (uint32_t later = job->nodes[point].around >> 14 << 14; later; later &= later - 1) {
            for (uint32_t left = later & (later - 1); left; left &= left - 1) {
                int first = __builtin_ctz(later), second = __builtin_ctz(left), a[3], b[3];
                way_steps(first, a);
                way_steps(second, b);
                if (abs(a[0] - b[0]) > 1 || abs(a[1] - b[1]) > 1)
                    continue;
                uint64_t sides[3] = {link_key(point, first), link_key(point, second),
                                     link_key(next_point(job, point, first), 13 + second - first)};
                open_triangle(job, sides, detours);
            }
        }
    }
}

static void follow(Tracing *job, guint first)
{
    GArray *steps = job->curves->steps;
    TsBranch branch = {job->map->labels[job->nodes[first].id], steps->len, 0};
    g_array_append_val(steps, first);
    for (guint point = first; job->nodes[point].unused;) {
        int way = __builtin_ctz(job->nodes[point].unused);
        job->nodes[point].unused ^= 1u << way;
        point = next_point(job, point, way);
        job->nodes[point].unused &= ~(1u << (26 - way));
        g_array_append_val(steps, point);
        if (__builtin_popcount(job->nodes[point].links) != 2)
            break;
    }
    branch.count = steps->len - branch.start;
    g_array_append_val(job->curves->branches, branch);
}

/* From the ends and junctions first; what is left is rings. */
static void follow_object(Tracing *job, guint first, guint end)
{
    for (int rings = 0; rings < 2; rings++) {
        for (guint point = first; point < end; point++) {
            const Node *node = &job->nodes[point];
            if (!rings && !node->links)
                follow(job, point);
            while (node->unused && (rings || __builtin_popcount(node->links) != 2))
                follow(job, point);
        }
    }
}

static void find_beside(size_t start, size_t end, void *data)
{
    const Tracing *job = data;
    for (size_t point = start; point < end; point++) {
        Node *node = &job->nodes[point];
        node->unused = node->links;
        node->beside[0] = node->beside[1] = point;
        int count = __builtin_popcount(node->links);
        if (count == 1 || count == 2)
            node->beside[0] = next_point(job, point, __builtin_ctz(node->links));
        if (count == 2)
            node->beside[1] = next_point(job, point, 31 - __builtin_clz(node->links));
    }
}

static void keep_in_cell(const Tracing *job, guint point, double at[3])
{
    const TsGrid *grid = &job->map->grid;
    double node[3];
    ts_grid_position(grid, job->nodes[point].index, node);
    for (int axis = 0; axis < 3; axis++)
        at[axis] = CLAMP(at[axis], node[axis] - grid->spacing[axis] / 2,
                         node[axis] + grid->spacing[axis] / 2);
}

static void centre_points(size_t start, size_t end, void *data)
{
    const Tracing *job = data;
    const TsGrid *grid = &job->map->grid;
    double step = ts_longest_step(grid) / 2;
    for (size_t point = start; point < end; point++) {
        const Node *node = &job->nodes[point];
        double before[3], along[3];
        ts_grid_position(grid, job->nodes[node->beside[0]].index, before);
        ts_grid_position(grid, job->nodes[node->beside[1]].index, along);
        ts_subtract(along, before, along);
        double length = ts_length(along);
        for (int axis = 0; length > 0 && axis < 3; axis++)
            along[axis] /= length;
        TsBall ball;
        ts_grid_position(grid, node->index, ball.centre);
        ts_ball_grow(&ball, job->sites, along, step, step / 4, CENTRING_STEPS);
        keep_in_cell(job, point, ball.centre);
        memcpy(job->points[point].at, ball.centre, sizeof ball.centre);
    }
}

/* A staircase is up to 13% longer than the curve that it stands for. Ends and junctions stay. */
static bool smooth_points(const Tracing *job, GError **error)
{
    g_autofree TsCurvePoint *before = ts_alloc(job->count, sizeof *before, error);
    for (int pass = 0; before && job->count > 0 && pass < SMOOTHING_PASSES; pass++) {
        memcpy(before, job->points, job->count * sizeof *before);
        for (guint point = 0; point < job->count; point++) {
            const guint *beside = job->nodes[point].beside;
            if (beside[1] == point)
                continue;
            for (int axis = 0; axis < 3; axis++)
                job->points[point].at[axis] =
                    before[point].at[axis] / 2 +
                    (before[beside[0]].at[axis] + before[beside[1]].at[axis]) / 4;
            keep_in_cell(job, point, job->points[point].at);
        }
    }
    return before != NULL;
}

static void measure_radii(size_t start, size_t end, void *data)
{
    const Tracing *job = data;
    for (TsCurvePoint *point = job->points + start; point < job->points + end; point++)
        point->radius = ts_ball_radius_at(job->sites, point->at);
}

TsCurves *ts_curves_trace(const TsObjectMap *map, const double *mask, TsTask *task, GError **error)
{
    Tracing job = {map, .sites = ts_shape_sites(map->shape, task, error)};
    if (!job.sites)
        return NULL;
    for (int way = 0, steps[3]; way < 27; way++) {
        way_steps(way, steps);
        job.offsets[way] =
            steps[0] + map->grid.n[0] * (steps[1] + (ptrdiff_t)map->grid.n[1] * steps[2]);
    }
    g_autoptr(GArray) nodes = g_array_new(FALSE, FALSE, sizeof(Node));
    for (size_t i = 0; i < map->starts[map->count + 1]; i++) {
        uint32_t index = map->nodes[i];
        if (!(mask[index] > 0))
            continue;
        uint32_t around = find_around(&job, mask, index);
        g_array_append_vals(nodes, &(Node){index, map->ids[index], around, .links = around}, 1);
    }
    g_autoptr(TsCurves) curves = job.curves = g_new(TsCurves, 1);
    *curves = (TsCurves){map->grid.dim, g_array_new(FALSE, FALSE, sizeof(TsCurvePoint)),
                         g_array_new(FALSE, FALSE, sizeof(guint)),
                         g_array_new(FALSE, FALSE, sizeof(TsBranch))};
    job.nodes = (Node *)(void *)nodes->data;
    job.count = nodes->len;
    job.points = (TsCurvePoint *)(void *)g_array_set_size(curves->points, job.count)->data;
    cut_false_loops(&job, task);
    ts_parallel_ranges(task, job.count, 1024, find_beside, &job);
    ts_parallel_ranges(task, job.count, 256, centre_points, &job);
    if (!ts_task_check(task, error) || !smooth_points(&job, error))
        return NULL;
    for (guint first = 0, end = 0; first < job.count; first = end) {
        while (end < job.count && job.nodes[end].id == job.nodes[first].id)
            end++;
        follow_object(&job, first, end);
    }
    ts_parallel_ranges(task, job.count, 256, measure_radii, &job);
    return ts_task_check(task, error) ? g_steal_pointer(&curves) : NULL;
}
