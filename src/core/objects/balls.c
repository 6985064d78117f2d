/* Hildebrand and Rüegsegger's thickness. The largest balls stand on the ridges of the distance,
 * which pass between the nodes. So a ball is proposed where the distances at three nodes in a row
 * put the ridge, and the proposals are taken from the largest down. One that would cover a new node
 * is first measured against the outline, and waits its turn again if it proves smaller. */
#include "core/objects/balls.h"

#include <string.h>

#include "core/objects/uncovered.h"

/* In cells: a ball holds the nodes that it comes this near. Pixels place an outline only to within
 * half a cell, and without the slack each jag of it would leave a thin spot on a thick object. */
#define IMAGE_SLACK 0.49
#define OUTLINE_SLACK 0.2
/* At radius r, a ridge that bends the distance by less than this over √r makes balls that stand out
 * of larger ones by less than the slack. */
#define LEAST_BEND 0.2
#define POLE_SEEDS 4

typedef struct {
    TsBall ball;
    double rank; /* the radius, less a trifle that favours the middle of the object among equals */
    float reach; /* how large the ball must prove, to be sure that it is on its node's side */
    bool measured;
} Proposal;

typedef struct {
    const TsObjectMap *map;
    const double *depth;
    const TsSites *sites;
    double *out;
    TsBall *largest;
    double cell, longest_step, slack;
    TsTask *task;
} Painting;

void ts_ball_grow(TsBall *ball, const TsSites *sites, const double *across, double step,
                  double last_step, int count)
{
    double at[3], away[3], shrink = pow(last_step / step, 1.0 / MAX(count - 1, 1));
    memcpy(at, ball->centre, sizeof at);
    ball->radius = -1;
    for (int i = 0; i <= count; i++, step *= shrink) {
        double radius = ts_sites_nearest(sites, at, away, &(uint32_t){0});
        if (radius > ball->radius * (1 + 1e-12))
            *ball = (TsBall){{at[0], at[1], at[2]}, radius};
        ts_subtract(at, away, away);
        double along = across ? ts_dot(away, across) : 0;
        for (int axis = 0; across && axis < 3; axis++)
            away[axis] -= along * across[axis];
        double length = ts_length(away);
        if (length <= 1e-6 * step)
            return;
        /* A step no longer than the radius cannot cross the outline. */
        for (int axis = 0; axis < 3; axis++)
            at[axis] += fmin(step, radius) * away[axis] / length;
    }
}

static Proposal *heap_items(GArray *heap)
{
    return (Proposal *)(void *)heap->data;
}

static void heap_push(GArray *heap, Proposal proposal)
{
    guint at = heap->len;
    g_array_append_val(heap, proposal);
    Proposal *items = heap_items(heap);
    for (; at > 0 && items[(at - 1) / 2].rank < proposal.rank; at = (at - 1) / 2)
        items[at] = items[(at - 1) / 2];
    items[at] = proposal;
}

static Proposal heap_pop(GArray *heap)
{
    Proposal *items = heap_items(heap), top = items[0], last = items[heap->len - 1];
    guint count = heap->len - 1, at = 0;
    for (guint child = 1; child < count; at = child, child = 2 * child + 1) {
        child += child + 1 < count && items[child + 1].rank > items[child].rank;
        if (items[child].rank <= last.rank)
            break;
        items[at] = items[child];
    }
    items[at] = last;
    g_array_set_size(heap, count);
    return top;
}

static void propose(GArray *heap, const double node[3], double depth, const double offset[3],
                    double gain, const double middle[3])
{
    Proposal proposal = {.ball.radius = depth + gain, .reach = ts_length(offset) - depth};
    for (int axis = 0; axis < 3; axis++)
        proposal.ball.centre[axis] = node[axis] + offset[axis];
    proposal.rank = depth + gain - 1e-8 * sqrt(ts_distance2(proposal.ball.centre, middle));
    proposal.measured = gain == 0;
    heap_push(heap, proposal);
}

/* The distance at the next node, as this node's object sees it. */
static double depth_beside(const Painting *job, uint32_t index, const int node[3], int axis,
                           int way)
{
    const TsGrid *grid = &job->map->grid;
    if (node[axis] + way < 0 || node[axis] + way >= grid->n[axis])
        return job->depth[index] - (job->map->shape->open_border ? 0 : grid->spacing[axis]);
    size_t other = index + way * (ptrdiff_t)ts_grid_index(grid, axis == 0, axis == 1, axis == 2);
    return job->map->ids[other] == job->map->ids[index] ? job->depth[other]
                                                        : -fabs(job->depth[other]);
}

static void propose_at(const Painting *job, uint32_t index, const double middle[3], GArray *heap)
{
    const TsGrid *grid = &job->map->grid;
    int node[3], n_peaks = 0;
    ts_object_node(grid, index, node);
    double depth = job->depth[index], position[3], offsets[3] = {0}, gains = 0;
    double least_bend = LEAST_BEND * sqrt(job->cell / MAX(depth, job->cell));
    for (int axis = 0; axis < 3; axis++)
        position[axis] = ts_grid_coordinate(grid, axis, node[axis]);
    bool bent = false;
    for (int axis = 0; axis < ts_axes(grid->dim); axis++) {
        double step = grid->spacing[axis], tie = 1e-9 * step;
        double before = depth - depth_beside(job, index, node, axis, -1);
        double after = depth - depth_beside(job, index, node, axis, 1);
        if (before + after <= least_bend * step)
            continue;
        bent = true;
        if (before < -tie || after < -tie || fabs(before - after) < tie)
            continue;
        /* The peak of a roof whose sides are equally steep. */
        double offset[3] = {0}, gain = fabs(before - after) / 2;
        offset[axis] = offsets[axis] = step * (before - after) / (2 * MAX(before, after));
        propose(heap, position, depth, offset, gain, middle);
        gains += gain;
        n_peaks++;
    }
    if (n_peaks > 1)
        propose(heap, position, depth, offsets, MIN(gains, ts_length(offsets)), middle);
    if (bent)
        propose(heap, position, depth, (double[3]){0}, 0, middle);
}

/* Returns whether the ball keeps its rank. If not, it goes back on the heap or is dropped. */
static bool confirm(const Painting *job, Proposal *proposal, GArray *heap)
{
    if (proposal->measured)
        return true;
    double radius = ts_ball_radius_at(job->sites, proposal->ball.centre);
    double loss = MAX(proposal->ball.radius - radius, 0);
    proposal->ball.radius -= loss;
    proposal->rank -= loss;
    proposal->measured = true;
    if (radius <= proposal->reach * (1 + 1e-6))
        return false;
    if (loss > 1e-9 * job->cell)
        heap_push(heap, *proposal);
    return loss <= 1e-9 * job->cell;
}

/* Grows the few largest balls as far as they go, and puts them back. */
static TsBall find_pole(const Painting *job, GArray *heap)
{
    Proposal seeds[POLE_SEEDS] = {0};
    int count = 0;
    while (count < POLE_SEEDS && heap->len > 0) {
        seeds[count] = heap_pop(heap);
        count += confirm(job, &seeds[count], heap);
    }
    for (int i = 0; i < count; i++) {
        ts_ball_grow(&seeds[i].ball, job->sites, NULL, job->longest_step / 2, job->cell / 500,
                     24);
        seeds[i].rank = seeds[i].ball.radius + 1e-9 * job->cell * (count - i);
        heap_push(heap, seeds[i]);
    }
    return heap_items(heap)->ball;
}

static bool paint_object(const TsObjectNodes *object, void *data)
{
    const Painting *job = data;
    const TsGrid *grid = &job->map->grid;
    g_autoptr(TsUncovered) uncovered = ts_uncovered_new(grid, object);
    if (!uncovered)
        return false;
    g_autoptr(GArray) heap = g_array_new(FALSE, FALSE, sizeof(Proposal));
    double middle[3], position[3];
    for (int axis = 0; axis < 3; axis++)
        middle[axis] =
            ts_grid_coordinate(grid, axis, object->low[axis] + (object->size[axis] - 1) / 2.0);
    uint32_t deepest = object->nodes[0];
    for (size_t i = 0; i < object->count && (i % 4096 || !ts_task_cancelled(job->task)); i++) {
        propose_at(job, object->nodes[i], middle, heap);
        deepest = job->depth[object->nodes[i]] > job->depth[deepest] ? object->nodes[i] : deepest;
    }
    ts_grid_position(grid, deepest, position);
    propose(heap, position, job->depth[deepest], (double[3]){0}, 0, middle);

    job->largest[object->id] = find_pole(job, heap);
    while (heap->len > 0 && ts_uncovered_count(uncovered) > 0 && !ts_task_cancelled(job->task)) {
        Proposal next = heap_pop(heap);
        const TsBall *ball = &next.ball;
        if ((next.measured ||
             ts_uncovered_near(uncovered, ball->centre, ball->radius + job->slack)) &&
            confirm(job, &next, heap))
            ts_uncovered_cover(uncovered, ball->centre, ball->radius + job->slack, 2 * ball->radius,
                               job->out);
    }
    for (size_t i = 0; i < object->count; i++) {
        double *thickness = &job->out[object->nodes[i]];
        *thickness = MAX(*thickness, 2 * job->depth[object->nodes[i]]);
    }
    return true;
}

bool ts_thickness_compute(const TsObjectMap *map, const double *depth, double *out, TsBall *largest,
                          TsTask *task, GError **error)
{
    const TsGrid *grid = &map->grid;
    Painting job = {map, depth, ts_shape_sites(map->shape, task, error), out, largest, .task = task};
    job.cell = ts_grid_cell(grid);
    job.slack = job.cell * (map->shape->levels ? IMAGE_SLACK : OUTLINE_SLACK);
    job.longest_step = ts_longest_step(grid);
    memset(out, 0, ts_grid_count(grid) * sizeof *out);
    return job.sites && ts_objects_visit(map, paint_object, &job, task, error);
}
