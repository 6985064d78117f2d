#include "core/geodesic/descent.h"

#include <math.h>
#include <string.h>

/* In steps of the grid. */
#define STRIDE 0.5
/* A stride must gain this share of what the slope promises, so that the descent cannot stall. */
#define LEAST_GAIN 0.1
/* How many points ahead a taut path looks for a straight line. */
#define LOOKAHEAD 24

typedef struct {
    double at[3];
} Position;

typedef struct {
    const TsMedium *medium;
    const double *values;
    GHashTable *starts; /* from a node to its TsPlace */
    GArray *path;       /* Position */
    Position here;
    double value;
} Descent;

static void move(Descent *descent, const double at[3])
{
    memcpy(descent->here.at, at, sizeof descent->here.at);
    GArray *path = descent->path;
    if (path->len == 0 ||
        ts_medium_distance(descent->medium, at, g_array_index(path, Position, path->len - 1).at) >
            TS_NODE_SLACK * ts_grid_cell(&descent->medium->grid))
        g_array_append_val(path, descent->here);
}

static void move_to_node(Descent *descent, size_t node)
{
    double at[3];
    ts_medium_steps(descent->medium, node, at);
    move(descent, at);
    descent->value = descent->values[node];
}

/* For each step. On a ridge, where two ways are equally good, it takes the steeper side. */
static double slope(const Descent *descent, size_t node, int axis)
{
    unsigned links = descent->medium->links[node];
    ptrdiff_t stride = descent->medium->strides[axis];
    const double *value = descent->values + node;
    double below = links & TS_LINK(axis, 0) ? value[0] - value[-stride] : NAN;
    double above = links & TS_LINK(axis, 1) ? value[stride] - value[0] : NAN;
    if (isnan(below) || isnan(above))
        return below > 0 ? below : above < 0 ? above : 0;
    if (below > 0 && above < 0)
        return below > -above ? below : above;
    return (below + above) / 2;
}

static bool try_stride(Descent *descent, const double slopes[3], int skipped_axis)
{
    const TsMedium *medium = descent->medium;
    double way[3], to[3], size = 0, promised = 0, value = 0;
    for (int axis = 0; axis < 3; axis++) {
        way[axis] = axis == skipped_axis ? 0 : -slopes[axis] / pow(medium->grid.spacing[axis], 2);
        size = hypot(size, way[axis]);
    }
    for (int axis = 0; size > 0 && axis < 3; axis++) {
        to[axis] = descent->here.at[axis] + STRIDE * way[axis] / size;
        promised -= slopes[axis] * STRIDE * way[axis] / size;
    }
    TsCell cell;
    double time = size > 0 ? ts_medium_cross(medium, descent->here.at, to) : INFINITY;
    if (isinf(time) || !ts_medium_cell(medium, to, &cell))
        return false;
    for (int c = 0; c < cell.count; c++)
        value += cell.weights[c] * descent->values[cell.nodes[c]];
    if (!(value < descent->value - LEAST_GAIN * fmax(promised, time)))
        return false;
    move(descent, to);
    descent->value = value;
    return true;
}

/* Down the gradient, or where a wall is in the way, along that. */
static bool stride(Descent *descent, const TsCell *cell)
{
    double slopes[3] = {0};
    for (int c = 0; c < cell->count; c++)
        for (int axis = 0; axis < 3; axis++)
            slopes[axis] += cell->weights[c] * slope(descent, cell->nodes[c], axis);
    bool moved = try_stride(descent, slopes, -1);
    for (int axis = 0; !moved && descent->medium->grid.dim == 3 && axis < 3; axis++)
        moved = try_stride(descent, slopes, axis);
    return moved;
}

/* Follows links to the nearest node that is lower, or is a start. There always is one, which is why
 * the descent arrives. It is nearly always a neighbour. */
static void step_down(Descent *descent, size_t from)
{
    const TsMedium *medium = descent->medium;
    g_autoptr(GHashTable) before = g_hash_table_new(NULL, NULL);
    g_autoptr(GArray) queue = g_array_new(FALSE, FALSE, sizeof(size_t));
    g_array_append_val(queue, from);
    g_hash_table_add(before, GSIZE_TO_POINTER(from));
    size_t best = from;
    for (guint next = 0, end = 0; best == from && next < queue->len;) {
        for (end = queue->len; next < end; next++) {
            size_t node = g_array_index(queue, size_t, next);
            for (int way = 0; way < 6; way++) {
                size_t other = node + ts_medium_offset(medium, way);
                if (!(medium->links[node] & 1 << way) ||
                    g_hash_table_contains(before, GSIZE_TO_POINTER(other)))
                    continue;
                g_hash_table_insert(before, GSIZE_TO_POINTER(other), GSIZE_TO_POINTER(node));
                g_array_append_val(queue, other);
                if (descent->values[other] < descent->values[best] ||
                    (best == from &&
                     g_hash_table_contains(descent->starts, GSIZE_TO_POINTER(other))))
                    best = other;
            }
        }
    }
    g_array_set_size(queue, 0);
    for (size_t node = best; node != from;
         node = GPOINTER_TO_SIZE(g_hash_table_lookup(before, GSIZE_TO_POINTER(node))))
        g_array_append_val(queue, node);
    for (guint i = queue->len; i-- > 0;)
        move_to_node(descent, g_array_index(queue, size_t, i));
}

/* Goes straight to a start whose node is a corner of this cell, if there is one. */
static bool arrive(Descent *descent, const TsCell *cell)
{
    for (int c = 0; c < cell->count; c++) {
        const TsPlace *start =
            g_hash_table_lookup(descent->starts, GSIZE_TO_POINTER(cell->nodes[c]));
        if (!start)
            continue;
        if (isinf(ts_medium_cross(descent->medium, descent->here.at, start->at)))
            move_to_node(descent, start->node);
        move(descent, start->at);
        return true;
    }
    return false;
}

/* Moves the points of each stretch onto the straight line between its ends, if that is no slower.
 */
static void straighten(const TsMedium *medium, GArray *path, guint offset)
{
    Position *points = (Position *)(void *)path->data;
    for (guint first = offset; first + 2 < path->len;) {
        guint last = first + 1;
        double along = ts_medium_cross(medium, points[first].at, points[last].at);
        for (; last + 1 < path->len && last - first < LOOKAHEAD; last++) {
            along += ts_medium_cross(medium, points[last].at, points[last + 1].at);
            double straight = ts_medium_cross(medium, points[first].at, points[last + 1].at);
            if (isinf(straight) || straight > along * (1 + 1e-12))
                break;
        }
        for (guint i = first + 1; i < last; i++)
            for (int axis = 0; axis < 3; axis++)
                points[i].at[axis] =
                    points[first].at[axis] +
                    (points[last].at[axis] - points[first].at[axis]) * (i - first) / (last - first);
        first = last;
    }
}

GArray *ts_descend(const TsMedium *medium, const double *values, const TsPlace *starts,
                   int n_starts, const TsPlace *goal, bool taut)
{
    g_autoptr(GHashTable) places = g_hash_table_new(NULL, NULL);
    for (int s = 0; s < n_starts; s++)
        g_hash_table_insert(places, GSIZE_TO_POINTER(starts[s].node), (void *)&starts[s]);
    Descent descent = {medium, values, places, .path = g_array_new(FALSE, FALSE, sizeof(Position))};
    TsCell cell;
    move(&descent, goal->at);
    if (ts_medium_cell(medium, goal->at, &cell))
        for (int c = 0; c < cell.count; c++)
            descent.value += cell.weights[c] * values[cell.nodes[c]];
    else
        move_to_node(&descent, goal->node);

    while (ts_medium_cell(medium, descent.here.at, &cell) && !arrive(&descent, &cell)) {
        if (stride(&descent, &cell))
            continue;
        size_t lowest = cell.nodes[0];
        for (int c = 1; c < cell.count; c++)
            lowest = values[cell.nodes[c]] < values[lowest] ? cell.nodes[c] : lowest;
        if (cell.count > 1)
            move_to_node(&descent, lowest);
        else
            step_down(&descent, lowest);
    }
    for (guint pass = 0; taut && pass < 3; pass++)
        straighten(medium, descent.path, pass * LOOKAHEAD / 3);
    return descent.path;
}
