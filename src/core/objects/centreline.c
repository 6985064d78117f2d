/* A fire burns in from the outline, and reaches each node at its distance. It spares the ends of
 * curves and whatever holds the object together. A node that had to stay burns a step after the
 * neighbour that frees it, so a sheet burns in from its rim at the same speed, and its curve lies
 * in its middle. */
#include "core/objects/centreline.h"

#include <math.h>

#include "core/objects/block.h"

#define TICKS_PER_CELL 4
/* With very unequal spacing the ticks are longer, so that a step never takes more than these. */
#define MOST_TICKS_PER_STEP 64

typedef struct {
    const TsObjectMap *map;
    const double *depth;
    double *out;
    double cell, pruning, tick; /* the last two are in cells */
    TsTask *task;
} Thinning;

typedef struct {
    TsBlock block;
    GPtrArray *due; /* for each tick, NULL or an array of the nodes to try then */
    double tick, start;
    guint now;
} Fire;

static void free_nodes(void *nodes)
{
    if (nodes)
        g_array_unref(nodes);
}

static void fire_clear(Fire *fire)
{
    g_free(fire->block.states);
    g_free(fire->block.times);
    g_array_unref(fire->block.left);
    g_ptr_array_unref(fire->due);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Fire, fire_clear)

static void schedule(Fire *fire, uint32_t index, guint tick)
{
    if (tick >= fire->due->len)
        g_ptr_array_set_size(fire->due, (int)tick + 1);
    if (!fire->due->pdata[tick])
        fire->due->pdata[tick] = g_array_new(FALSE, FALSE, sizeof index);
    g_array_append_val(fire->due->pdata[tick], index);
}

static void hold(TsBlock *block, uint32_t index)
{
    if (!(block->states[index] & TS_BLOCK_HELD))
        g_array_append_val(block->left, index);
    block->states[index] |= TS_BLOCK_WAITING | TS_BLOCK_HELD;
}

/* Tells the neighbours that had to stay that a node has gone. */
static void spread(Fire *fire, uint32_t index)
{
    TsBlock *block = &fire->block;
    for (uint32_t held = ts_block_around(block, index, 2); held; held &= held - 1) {
        int way = __builtin_ctz(held);
        uint32_t other = index + block->around[way];
        block->times[other] = MAX(block->times[other], fire->start + fire->now * fire->tick);
        if (block->states[other] & TS_BLOCK_WAITING)
            schedule(fire, other, fire->now + MAX((guint)(block->steps[way] / fire->tick), 1));
        block->states[other] &= ~TS_BLOCK_WAITING;
    }
}

/* The nodes of one tick are peeled from one side at a time, and judged before any of them goes.
 * Else a rod or a plate would unravel from one end. */
static void burn_tick(Fire *fire, uint32_t *nodes, guint count, GArray *spare)
{
    static const int sides[] = {4, 22, 10, 16, 12, 14};
    TsBlock *block = &fire->block;
    for (int side = 0; side < 6; side++) {
        guint later = 0;
        g_array_set_size(spare, 0);
        for (guint i = 0; i < count; i++) {
            uint32_t index = nodes[i];
            if (block->states[index + block->around[sides[side]]])
                nodes[later++] = index;
            else if (ts_block_is_spare(ts_block_neighbours(block, index)))
                g_array_append_val(spare, index);
            else
                hold(block, index);
        }
        count = later;
        for (guint i = 0; i < spare->len; i++) {
            uint32_t index = g_array_index(spare, uint32_t, i);
            if (ts_block_is_spare(ts_block_neighbours(block, index))) {
                block->states[index] = 0;
                spread(fire, index);
            } else {
                hold(block, index);
            }
        }
    }
    /* What a later side laid bare is tried again. */
    for (guint i = 0; i < count; i++) {
        if (~ts_block_neighbours(block, nodes[i]) & TS_AROUND_FACES)
            schedule(fire, nodes[i], fire->now + 1);
        else
            hold(block, nodes[i]);
    }
}

static void burn(Fire *fire)
{
    g_autoptr(GArray) spare = g_array_new(FALSE, FALSE, sizeof(uint32_t));
    for (; fire->now < fire->due->len && !ts_task_cancelled(fire->block.task); fire->now++) {
        g_autoptr(GArray) nodes = g_steal_pointer(&fire->due->pdata[fire->now]);
        if (nodes)
            burn_tick(fire, (uint32_t *)(void *)nodes->data, nodes->len, spare);
    }
}

static bool lay_fire(const Thinning *job, const TsObjectNodes *object, Fire *fire)
{
    const TsGrid *grid = &job->map->grid;
    TsBlock *block = &fire->block;
    block->grid = ts_grid_unit(3, object->size[0] + 2, object->size[1] + 2, object->size[2] + 2);
    for (int axis = 0; axis < 3; axis++)
        block->grid.spacing[axis] = grid->spacing[axis] / job->cell;
    const int *n = block->grid.n;
    const double *step = block->grid.spacing;
    for (int way = 0; way < 27; way++) {
        int x = way % 3 - 1, y = way / 3 % 3 - 1, z = way / 9 - 1;
        block->around[way] = x + n[0] * (y + (ptrdiff_t)n[1] * z);
        block->steps[way] = hypot(hypot(x * step[0], y * step[1]), z * step[2]);
    }
    /* Pages that are never touched cost nothing, so a thin object may have a large box. */
    block->states = g_try_malloc0(ts_grid_count(&block->grid) + 1);
    block->times = g_try_new(float, ts_grid_count(&block->grid));
    if (!block->states || !block->times)
        return false;
    for (size_t i = 0; i < object->count; i++)
        fire->start = MIN(fire->start, job->depth[object->nodes[i]] / job->cell);
    for (size_t i = 0; i < object->count; i++) {
        int node[3];
        ts_object_node(grid, object->nodes[i], node);
        uint32_t index = ts_grid_index(&block->grid, node[0] - object->low[0] + 1,
                                       node[1] - object->low[1] + 1, node[2] - object->low[2] + 1);
        double time = job->depth[object->nodes[i]] / job->cell;
        block->states[index] = TS_BLOCK_PRESENT;
        block->times[index] = time;
        schedule(fire, index, (guint)((time - fire->start) / fire->tick + 1e-6));
    }
    return true;
}

static bool thin_object(const TsObjectNodes *object, void *data)
{
    const Thinning *job = data;
    g_auto(Fire) fire = {
        {.left = g_array_new(FALSE, FALSE, sizeof(uint32_t)), .task = job->task},
        g_ptr_array_new_with_free_func(free_nodes),
        .tick = job->tick,
        .start = INFINITY,
    };
    TsBlock *block = &fire.block;
    if (!lay_fire(job, object, &fire))
        return false;
    g_autoptr(GArray) opened = g_array_new(FALSE, FALSE, sizeof(uint32_t));
    do {
        for (guint i = 0; i < opened->len; i++)
            spread(&fire, g_array_index(opened, uint32_t, i));
        g_array_set_size(opened, 0);
        burn(&fire);
        if (ts_task_cancelled(job->task))
            return true;
        if (!ts_block_open_cavities(block, opened))
            return false;
    } while (opened->len > 0);
    ts_block_prune(block, job->pruning);
    for (guint i = 0; i < block->left->len; i++) {
        uint32_t index = g_array_index(block->left, uint32_t, i);
        int node[3];
        ts_object_node(&block->grid, index, node);
        if (block->states[index])
            job->out[ts_grid_index(&job->map->grid, object->low[0] + node[0] - 1,
                                   object->low[1] + node[1] - 1, object->low[2] + node[2] - 1)] = 1;
    }
    return true;
}

bool ts_centreline_compute(const TsObjectMap *map, const double *depth, double pruning, double *out,
                           TsTask *task, GError **error)
{
    double cell = ts_grid_cell(&map->grid);
    double longest = ts_longest_step(&map->grid) / cell;
    /* The jags of an outline are as large as the longest step. */
    Thinning job = {map,
                    depth,
                    out,
                    cell,
                    pruning + longest - 1,
                    fmax(1.0 / TICKS_PER_CELL, longest / MOST_TICKS_PER_STEP),
                    task};
    memset(out, 0, ts_grid_count(&map->grid) * sizeof *out);
    return ts_objects_visit(map, thin_object, &job, task, error);
}
