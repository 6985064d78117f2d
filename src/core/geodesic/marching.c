#include "core/geodesic/marching.h"

#include <math.h>
#include <string.h>

#include "core/base/limit.h"

/* Differences err most where the front is sharply curved: at a start, and behind a wall's corner.
 * So within these many steps of those, the nodes in sight get the time along the straight line. */
#define START_REACH 8
#define CORNER_REACH 3
#define SOLID_CORNER_REACH 2

#define POLL_PERIOD 16384

/* A node's slot is its place in the heap, counted from 1, or else one of these. */
#define UNSEEN 0
#define SETTLED UINT32_MAX

typedef struct {
    double time;
    uint32_t node;
} Entry;

typedef struct {
    const TsMedium *medium;
    double *times; /* infinite until a node is settled */
    uint32_t *slots;
    Entry *heap; /* binary, from index 1 */
    uint32_t count;
    double inverse_squares[3]; /* of the spacing */
    GHashTable *sighted;       /* the nodes that have a straight line from a start */
    double last_sighted;
} March;

static void put(March *march, uint32_t slot, Entry entry)
{
    march->heap[slot] = entry;
    march->slots[entry.node] = slot;
}

static void rise(March *march, uint32_t slot, Entry entry)
{
    for (; slot > 1 && march->heap[slot / 2].time > entry.time; slot /= 2)
        put(march, slot, march->heap[slot / 2]);
    put(march, slot, entry);
}

/* The hole sinks to the bottom, which takes no hard branch, and the last entry rises from there. */
static Entry pop(March *march)
{
    Entry first = march->heap[1], last = march->heap[march->count--];
    uint32_t slot = 1;
    for (uint32_t child = 2; child <= march->count; slot = child, child *= 2) {
        child += march->heap[child + 1].time < march->heap[child].time && child < march->count;
        put(march, slot, march->heap[child]);
    }
    if (march->count > 0)
        rise(march, slot, last);
    march->slots[first.node] = SETTLED;
    return first;
}

static double offered(const March *march, size_t node)
{
    uint32_t slot = march->slots[node];
    return slot == UNSEEN ? INFINITY : slot == SETTLED ? -INFINITY : march->heap[slot].time;
}

static void offer(March *march, size_t node, double time)
{
    uint32_t slot = march->slots[node];
    if (time < offered(march, node))
        rise(march, slot == UNSEEN ? ++march->count : slot, (Entry){time, (uint32_t)node});
}

/* Solves Σ weight × (T − base)² = slowness², over the axes whose base is below T. */
static inline double estimate(const March *march, size_t node, double now, int dim)
{
    const TsMedium *medium = march->medium;
    const double *times = march->times;
    unsigned links = medium->links[node];
    double bases[3], weights[3];
    for (int axis = 0; axis < dim; axis++) {
        ptrdiff_t stride = medium->strides[axis];
        double below = links & TS_LINK(axis, 0) ? times[node - stride] : INFINITY;
        double above = links & TS_LINK(axis, 1) ? times[node + stride] : INFINITY;
        bool upward = above < below;
        double near = upward ? above : below;
        bases[axis] = near - now;
        weights[axis] = march->inverse_squares[axis];
        ptrdiff_t step = upward ? stride : -stride;
        if (near < INFINITY && medium->links[node + step] & TS_LINK(axis, upward) &&
            times[node + 2 * step] <= near) {
            bases[axis] += (near - times[node + 2 * step]) * (1.0 / 3);
            weights[axis] *= 2.25;
        }
    }
    double slowness = ts_medium_slowness(medium, node), limit = INFINITY;
    for (;;) {
        double a = 0, b = 0, c = -slowness * slowness, highest = -INFINITY;
        for (int axis = 0; axis < dim; axis++) {
            if (bases[axis] < limit) {
                a += weights[axis];
                b += weights[axis] * bases[axis];
                c += weights[axis] * bases[axis] * bases[axis];
                highest = MAX(highest, bases[axis]);
            }
        }
        /* The root is above the highest base if the sum falls short there. */
        if (a == 0)
            return now + limit;
        if ((a * highest - 2 * b) * highest + c < 0)
            return now + (b + sqrt(MAX(b * b - a * c, 0))) / a;
        limit = highest;
    }
}

static void shine(March *march, const double from[3], double time, int reach, bool is_start)
{
    const TsMedium *medium = march->medium;
    const TsGrid *grid = &medium->grid;
    int low[3], high[3];
    for (int axis = 0; axis < 3; axis++) {
        low[axis] = MAX((int)ceil(from[axis] - reach), 0);
        high[axis] = MIN((int)floor(from[axis] + reach), grid->n[axis] - 1);
    }
    for (int k = low[2]; k <= high[2]; k++) {
        for (int j = low[1]; j <= high[1]; j++) {
            for (int i = low[0]; i <= high[0]; i++) {
                size_t node = ts_grid_index(grid, i, j, k);
                if (!medium->links[node] || march->slots[node] == SETTLED)
                    continue;
                double to[3] = {i, j, k};
                double hoped = ts_medium_distance(medium, from, to) * medium->slowest;
                if (!medium->slowness && time + hoped >= offered(march, node))
                    continue;
                double taken = ts_medium_cross(medium, from, to);
                offer(march, node, time + taken);
                if (is_start && !medium->slowness && taken < INFINITY) {
                    g_hash_table_add(march->sighted, GSIZE_TO_POINTER(node));
                    march->last_sighted = MAX(march->last_sighted, taken);
                }
            }
        }
    }
}

/* Whether a wall juts into one of the node's cells, between two of its open links. */
static inline bool is_corner(const TsMedium *medium, size_t node, int dim)
{
    unsigned links = medium->links[node], shared = links;
    for (int way = 0; way < 2 * dim; way++) {
        ptrdiff_t step = way % 2 ? medium->strides[way / 2] : -medium->strides[way / 2];
        if (links & 1 << way)
            shared &= medium->links[node + step] | 3 << (way & ~1);
    }
    return shared != links;
}

static inline void settle(March *march, int dim)
{
    const TsMedium *medium = march->medium;
    Entry entry = pop(march);
    march->times[entry.node] = entry.time;
    unsigned links = medium->links[entry.node];
    for (int way = 0; way < 2 * dim; way++) {
        ptrdiff_t step = way % 2 ? medium->strides[way / 2] : -medium->strides[way / 2];
        size_t next = entry.node + step;
        if (!(links & 1 << way) || march->slots[next] == SETTLED)
            continue;
        double time = estimate(march, next, entry.time, dim);
        /* A straight line's time is exact, unless another start is clearly nearer. */
        if (entry.time < march->last_sighted &&
            g_hash_table_contains(march->sighted, GSIZE_TO_POINTER(next)) &&
            time > offered(march, next) - medium->slowest * ts_grid_cell(&medium->grid) / 2)
            continue;
        offer(march, next, time);
    }
    if (is_corner(medium, entry.node, dim)) {
        double at[3];
        ts_medium_steps(medium, entry.node, at);
        shine(march, at, entry.time, dim == 3 ? SOLID_CORNER_REACH : CORNER_REACH, false);
    }
}

bool ts_march(const TsMedium *medium, const TsPlace *starts, int n_starts, double *times,
              TsTask *task, GError **error)
{
    size_t count = ts_grid_count(&medium->grid);
    g_autofree uint32_t *slots = ts_alloc0(count, sizeof *slots, error);
    /* Only the pages that the front needs are ever touched. */
    g_autofree Entry *heap = slots ? ts_alloc(medium->n_passable + 2, sizeof *heap, error) : NULL;
    if (!heap)
        return false;
    g_autoptr(GHashTable) sighted = g_hash_table_new(NULL, NULL);
    March march = {medium, times, slots, heap, .sighted = sighted};
    for (int axis = 0; axis < 3; axis++)
        march.inverse_squares[axis] = pow(medium->grid.spacing[axis], -2);
    for (size_t i = 0; i < count; i++)
        times[i] = INFINITY;
    for (int s = 0; s < n_starts; s++) {
        double at[3];
        ts_medium_steps(medium, starts[s].node, at);
        offer(&march, starts[s].node,
              ts_medium_distance(medium, starts[s].at, at) *
                  ts_medium_slowness(medium, starts[s].node));
        shine(&march, starts[s].at, 0, START_REACH, true);
    }

    for (size_t done = 0; march.count > 0 && !ts_task_cancelled(task); done += POLL_PERIOD) {
        for (int i = 0; i < POLL_PERIOD && march.count > 0; i++) {
            if (medium->grid.dim == 3)
                settle(&march, 3);
            else
                settle(&march, 2);
        }
        ts_task_advance(task, (double)done / medium->n_passable);
    }
    return ts_task_check(task, error);
}
