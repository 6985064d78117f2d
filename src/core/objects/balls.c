/* Hildebrand and Rüegsegger's thickness. The largest balls stand on the ridges of the distance,
 * which pass between the nodes. So a ball is proposed where the distances at three nodes in a row
 * put the ridge, and the proposals are taken from the largest down. One that would cover a new node
 * is first measured against the outline, and waits its turn again if it proves smaller. */
#include "core/objects/balls.h"

#include <float.h>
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

/* A node's ball, moved towards the ridge along some axes. */
typedef struct {
    float rank; /* the radius in cells: a hope, until it is measured */
    uint32_t index;
    float offset[3]; /* in cells */
    float gain;      /* of the move along `axis` alone */
    uint8_t axis;
    bool is_joint; /* it moves along several axes; failing that, along `axis`; or else not at all */
    bool measured;
} Proposal;

/* Most proposals are taken in their first order, and only those that lose rank need a heap. */
typedef struct {
    GArray *sorted; /* rising */
    GArray *heap;
} Queue;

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

static void queue_clear(Queue *queue)
{
    g_array_unref(queue->sorted);
    g_array_unref(queue->heap);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Queue, queue_clear)

static guint rank_byte(const Proposal *proposal, int byte)
{
    uint32_t bits;
    memcpy(&bits, &proposal->rank, sizeof bits);
    return bits >> 8 * byte & 255;
}

/* By radix: the bits of floats that are not negative rise with them. */
static bool queue_sort(Queue *queue)
{
    guint count = queue->sorted->len;
    g_autofree Proposal *spare = g_try_new(Proposal, count);
    Proposal *sides[2] = {heap_items(queue->sorted), spare};
    for (int byte = 0; spare && byte < 4; byte++) {
        const Proposal *from = sides[byte & 1];
        guint starts[257] = {0};
        for (guint i = 0; i < count; i++)
            starts[rank_byte(&from[i], byte) + 1]++;
        for (int value = 0; value < 256; value++)
            starts[value + 1] += starts[value];
        for (guint i = 0; i < count; i++)
            sides[~byte & 1][starts[rank_byte(&from[i], byte)]++] = from[i];
    }
    return spare != NULL;
}

static bool queue_take(Queue *queue, Proposal *next)
{
    guint count = queue->sorted->len;
    const Proposal *sorted = heap_items(queue->sorted);
    if (queue->heap->len > 0 &&
        (count == 0 || heap_items(queue->heap)->rank >= sorted[count - 1].rank)) {
        *next = heap_pop(queue->heap);
        return true;
    }
    if (count > 0)
        *next = sorted[--queue->sorted->len];
    return count > 0;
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

/* Returns whether a ridge passes near the node. */
static bool propose(const Painting *job, uint32_t index, Proposal *proposal)
{
    const TsGrid *grid = &job->map->grid;
    int node[3], n_peaks = 0;
    ts_object_node(grid, index, node);
    double depth = job->depth[index], gains = 0, moved2 = 0;
    double least_bend = LEAST_BEND * sqrt(job->cell / MAX(depth, job->cell));
    *proposal = (Proposal){.index = index};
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
        double gain = fabs(before - after) / 2 / job->cell;
        double offset = step * (before - after) / (2 * MAX(before, after)) / job->cell;
        proposal->offset[axis] = offset;
        if (gain > proposal->gain) {
            proposal->gain = gain;
            proposal->axis = axis;
        }
        gains += gain;
        moved2 += offset * offset;
        n_peaks++;
    }
    proposal->rank = fabs(depth) / job->cell + MIN(gains, sqrt(moved2));
    proposal->is_joint = n_peaks > 1;
    proposal->measured = n_peaks == 0;
    return bent;
}

static TsBall ball_of(const Painting *job, const Proposal *proposal)
{
    const TsGrid *grid = &job->map->grid;
    TsBall ball = {.radius = proposal->rank * job->cell};
    int node[3];
    ts_object_node(grid, proposal->index, node);
    for (int axis = 0; axis < 3; axis++)
        ball.centre[axis] =
            ts_grid_coordinate(grid, axis, node[axis]) + proposal->offset[axis] * job->cell;
    return ball;
}

/* Returns whether the ball keeps its rank. If not, the best that is left of it waits its turn. */
static bool confirm(const Painting *job, Proposal proposal, TsBall *ball, Queue *queue)
{
    if (proposal.measured)
        return true;
    double radius = ts_ball_radius_at(job->sites, ball->centre);
    double own = job->depth[proposal.index] / job->cell, found = radius / job->cell;
    float *offset = proposal.offset;
    /* Unless it meets the node's own ball, it may lie across the outline. */
    if (found <= ts_length((double[]){offset[0], offset[1], offset[2]}) - own + 1e-6)
        found = 0;
    if (found >= proposal.rank * (1 - FLT_EPSILON)) {
        ball->radius = MIN(ball->radius, radius);
        return true;
    }
    bool single = proposal.is_joint && found < own + proposal.gain;
    if (found > own) {
        Proposal smaller = proposal;
        smaller.rank = found;
        smaller.measured = true;
        heap_push(queue->heap, smaller);
    }
    if (single || found <= own) {
        for (int axis = 0; axis < 3; axis++)
            offset[axis] = single && axis == proposal.axis ? offset[axis] : 0;
        proposal.rank = own + (single ? proposal.gain : 0);
        proposal.is_joint = false;
        proposal.measured = !single;
        heap_push(queue->heap, proposal);
    }
    return false;
}

/* Past an open border a ball could grow without end, so it stays on the grid. */
static TsBall grow_best(const Painting *job, const TsBall *seeds, int count)
{
    TsBall best = seeds[0];
    for (int i = 0; i <= count; i++) {
        TsBall ball = i < count ? seeds[i] : best;
        if (i < count)
            ts_ball_grow(&ball, job->sites, NULL, job->longest_step / 2, job->cell / 8, 6);
        else
            ts_ball_grow(&ball, job->sites, NULL, job->cell / 8, job->cell / 500, 16);
        if (ts_is_on_grid(&job->map->grid, ball.centre) &&
            (i == 0 || ball.radius > best.radius + 1e-9 * job->cell))
            best = ball;
    }
    return best;
}

/* Grows the few largest balls as far as they go. Of equal ones, as along a bar, those nearest to
 * the object's middle are tried. */
static TsBall find_pole(const Painting *job, const TsObjectNodes *object, Queue *queue)
{
    double middle[3];
    for (int axis = 0; axis < 3; axis++)
        middle[axis] = ts_grid_coordinate(&job->map->grid, axis,
                                          object->low[axis] + (object->size[axis] - 1) / 2.0);
    g_autoptr(GArray) taken = g_array_new(FALSE, FALSE, sizeof(Proposal));
    TsBall seeds[POLE_SEEDS + 1] = {0};
    double scores[POLE_SEEDS + 1] = {0};
    int count = 0;
    for (Proposal next; queue_take(queue, &next);) {
        TsBall ball = ball_of(job, &next);
        double score = ball.radius - 1e-6 * sqrt(ts_distance2(ball.centre, middle));
        bool wanted = count < POLE_SEEDS || score > scores[count - 1];
        if (wanted && !confirm(job, next, &ball, queue))
            continue;
        next.measured |= wanted;
        g_array_append_val(taken, next);
        if (!wanted && ball.radius < scores[count - 1])
            break;
        int at = count;
        for (; at > 0 && score > scores[at - 1]; at--) {
            seeds[at] = seeds[at - 1];
            scores[at] = scores[at - 1];
        }
        seeds[at] = ball;
        scores[at] = score;
        count = MIN(count + 1, POLE_SEEDS);
    }
    for (guint i = 0; i < taken->len; i++)
        heap_push(queue->heap, heap_items(taken)[i]);
    return grow_best(job, seeds, count);
}

static bool paint_object(const TsObjectNodes *object, void *data)
{
    const Painting *job = data;
    g_autoptr(TsUncovered) uncovered = ts_uncovered_new(&job->map->grid, object);
    g_auto(Queue) queue = {g_array_new(FALSE, FALSE, sizeof(Proposal)),
                           g_array_new(FALSE, FALSE, sizeof(Proposal))};
    Proposal next;
    uint32_t deepest = object->nodes[0];
    for (size_t i = 0; i < object->count && (i % 4096 || !ts_task_cancelled(job->task)); i++) {
        if (propose(job, object->nodes[i], &next))
            g_array_append_val(queue.sorted, next);
        deepest = job->depth[object->nodes[i]] > job->depth[deepest] ? object->nodes[i] : deepest;
    }
    if (!propose(job, deepest, &next) || queue.sorted->len == 0)
        g_array_append_val(queue.sorted, next);
    if (!uncovered || !queue_sort(&queue))
        return false;

    TsBall ball = job->largest[object->id] = find_pole(job, object, &queue);
    ts_uncovered_cover(uncovered, ball.centre, ball.radius + job->slack, 2 * ball.radius, job->out);
    while (ts_uncovered_count(uncovered) > 0 && queue_take(&queue, &next) &&
           !ts_task_cancelled(job->task)) {
        ball = ball_of(job, &next);
        if ((next.measured ||
             ts_uncovered_near(uncovered, ball.centre, ball.radius + job->slack)) &&
            confirm(job, next, &ball, &queue))
            ts_uncovered_cover(uncovered, ball.centre, ball.radius + job->slack, 2 * ball.radius,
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
    Painting job = {map, depth,   ts_shape_sites(map->shape, task, error),
                    out, largest, .task = task};
    job.cell = ts_grid_cell(grid);
    job.slack = job.cell * (map->shape->levels ? IMAGE_SLACK : OUTLINE_SLACK);
    job.longest_step = ts_longest_step(grid);
    memset(out, 0, ts_grid_count(grid) * sizeof *out);
    return job.sites && ts_objects_visit(map, paint_object, &job, task, error);
}
