#include "core/geodesic/marching.h"

#include <math.h>
#include <string.h>

#include "core/geodesic/queue.h"

/* Differences err most where the front is sharply curved: at a start, and behind a wall's corner.
 * So within these many steps of those, the nodes in sight get the time along the straight line. */
#define START_REACH 8
#define CORNER_REACH 3
#define SOLID_CORNER_REACH 2

/* A line is taken to be the quickest way if its mean slowness is within this share of its end's. */
#define EVEN_SPEED 0.05

/* The queue's ticks in the quickest step. Two neighbours that are settled out of order differ by at
 * most a tick, and the later then errs by about the square of that. */
#define TICKS 256

#define POLL_PERIOD 16384
#define PREFETCH 4

typedef struct {
    const TsMedium *medium;
    double *times; /* negated until a node is settled */
    TsQueue *queue;
    double inverse_squares[3]; /* of the spacing */
    GHashTable *sighted;       /* the nodes that have a straight line from a start */
    double last_sighted;
} March;

static inline bool is_settled(const March *march, size_t node)
{
    return !signbit(march->times[node]);
}

static inline void offer(March *march, size_t node, double time)
{
    if (time < -march->times[node]) {
        march->times[node] = -fabs(time);
        ts_queue_add(march->queue, (uint32_t)node, time);
    }
}

/* As integers, settled times keep their order, and those that are not settled come after them. */
static inline uint64_t rank(const double *time)
{
    uint64_t bits;
    memcpy(&bits, time, sizeof bits);
    return bits;
}

/* Solves Σ weight × (T − base)² = slowness², over the axes whose base is below T. The bases are
 * counted from `now`. */
G_ALWAYS_INLINE static inline double estimate(const March *march, size_t node, double now, int dim)
{
    const TsMedium *medium = march->medium;
    const double *here =
        march->times + node; /* not settled, so it stands for a missing neighbour */
    unsigned links = medium->links[node];
    double bases[3], weights[3];
    int count = 0;
    for (int axis = 0; axis < dim; axis++) {
        ptrdiff_t down = links & TS_LINK(axis, 0) ? -medium->strides[axis] : 0;
        ptrdiff_t up = links & TS_LINK(axis, 1) ? medium->strides[axis] : 0;
        bool upward = rank(here + up) < rank(here + down);
        ptrdiff_t step = upward ? up : down;
        const double *near = here + step;
        const double *far = medium->links[node + step] & TS_LINK(axis, upward) ? near + step : here;
        bool second_order = rank(far) <= rank(near);
        bases[count] = *near - now + (*near - *(second_order ? far : near)) * (1.0 / 3);
        weights[count] = march->inverse_squares[axis] * (second_order ? 2.25 : 1);
        count += !signbit(*near);
    }
    double slowness = ts_medium_slowness(medium, node);
    for (;;) {
        double a = 0, b = 0, c = -slowness * slowness;
        int highest = 0;
        for (int i = 0; i < count; i++) {
            a += weights[i];
            b += weights[i] * bases[i];
            c += weights[i] * bases[i] * bases[i];
            highest = bases[i] > bases[highest] ? i : highest;
        }
        /* The root is above the highest base if the sum falls short there. */
        if (count <= 1 || (a * bases[highest] - 2 * b) * bases[highest] + c < 0)
            return now + (b + sqrt(MAX(b * b - a * c, 0))) / a;
        count--;
        bases[highest] = bases[count];
        weights[highest] = weights[count];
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
                if (!medium->links[node] || is_settled(march, node))
                    continue;
                double to[3] = {i, j, k};
                double hoped =
                    ts_medium_distance(medium, from, to) * ts_medium_slowness(medium, node);
                if (!medium->slowness && time + hoped >= -march->times[node])
                    continue;
                double taken = ts_medium_cross(medium, from, to);
                offer(march, node, time + taken);
                if (is_start && fabs(taken - hoped) <= EVEN_SPEED * hoped) {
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
        ptrdiff_t step = ts_medium_offset(medium, way);
        if (links & 1 << way)
            shared &= medium->links[node + step] | 3 << (way & ~1);
    }
    return shared != links;
}

G_ALWAYS_INLINE static inline void settle(March *march, size_t node, int dim)
{
    const TsMedium *medium = march->medium;
    double now = march->times[node] = -march->times[node];
    unsigned links = medium->links[node];
    for (int way = 0; way < 2 * dim; way++) {
        ptrdiff_t step = ts_medium_offset(medium, way);
        size_t next = node + step;
        if (!(links & 1 << way) || is_settled(march, next))
            continue;
        double time = estimate(march, next, now, dim);
        /* A straight line's time is exact, unless another start is clearly nearer. */
        if (now < march->last_sighted &&
            g_hash_table_contains(march->sighted, GSIZE_TO_POINTER(next)) &&
            time > -march->times[next] -
                       ts_medium_slowness(medium, next) * ts_grid_cell(&medium->grid) / 2)
            continue;
        offer(march, next, time);
    }
    if (is_corner(medium, node, dim)) {
        double at[3];
        ts_medium_steps(medium, node, at);
        shine(march, at, now, dim == 3 ? SOLID_CORNER_REACH : CORNER_REACH, false);
    }
}

/* Returns how many it settled. The front is too long for the cache, so it looks ahead. */
G_ALWAYS_INLINE static inline size_t settle_tick(March *march, const TsTick *tick, int dim)
{
    size_t settled = 0;
    for (uint32_t i = 0; i < tick->count; i++) {
        uintptr_t ahead =
            (uintptr_t)(march->times + tick->nodes[MIN(i + PREFETCH, tick->count - 1)]);
        for (int axis = 1; axis < dim; axis++)
            for (int step = -2; step <= 2; step++)
                __builtin_prefetch(
                    (void *)(ahead + step * march->medium->strides[axis] * sizeof(double)));
        if (!is_settled(march, tick->nodes[i])) {
            settle(march, tick->nodes[i], dim);
            settled++;
        }
    }
    return settled;
}

bool ts_march(const TsMedium *medium, const TsPlace *starts, int n_starts, double *times,
              TsTask *task, GError **error)
{
    size_t count = ts_grid_count(&medium->grid);
    g_autoptr(TsQueue) queue = ts_queue_new(ts_grid_cell(&medium->grid) * medium->fastest / TICKS);
    g_autoptr(GHashTable) sighted = g_hash_table_new(NULL, NULL);
    March march = {medium, times, queue, .sighted = sighted};
    for (int axis = 0; axis < 3; axis++)
        march.inverse_squares[axis] = pow(medium->grid.spacing[axis], -2);
    for (size_t i = 0; i < count; i++)
        times[i] = -INFINITY;
    for (int s = 0; s < n_starts; s++) {
        double at[3];
        ts_medium_steps(medium, starts[s].node, at);
        offer(&march, starts[s].node,
              ts_medium_distance(medium, starts[s].at, at) *
                  ts_medium_slowness(medium, starts[s].node));
        shine(&march, starts[s].at, 0, START_REACH, true);
    }

    size_t done = 0, reported = 0;
    for (const TsTick *tick; (tick = ts_queue_take(queue));) {
        done += medium->grid.dim == 3 ? settle_tick(&march, tick, 3) : settle_tick(&march, tick, 2);
        if (done < reported + POLL_PERIOD)
            continue;
        reported = done;
        ts_task_advance(task, (double)done / medium->n_passable);
        if (ts_task_cancelled(task))
            break;
    }
    for (size_t i = 0; i < count; i++)
        times[i] = fabs(times[i]);
    return ts_task_check(task, error);
}
