/* As τ → 0, |∇S| on the axis dips to cos(θ/2), where θ is the angle between the two nearest places.
 * The dip alone also fires on every jag of a pixelated outline. Its depth times the radius,
 * R·(1 − |∇S|), is how far the outline would have to move for the branch to vanish, and that is
 * what pruning tests. The nodes that pass are anchors; the rest of the inside is then worn away
 * from the outline inward, keeping whatever holds it together. */
#include "core/fields/medial.h"

#include <string.h>

#include "core/base/limit.h"
#include "core/geometry/tree.h"
#include "core/sign/inside.h"

/* A grid that cuts the shape is widened to hold it, up to this many nodes or 8 times its own. */
#define MOST_WIDENED_NODES 3e7

enum {
    PRESENT = 1,
    ANCHOR = 2,
    TRIED = 4,
    RIDGE = 8
};

/* Work is on the grid with a border of absent nodes, so that every node has all its neighbours. */
typedef struct {
    const TsGrid *grid;
    const TsTree *tree;
    TsGrid padded;
    double cell;
    uint8_t *states;
    float (*arms)[3]; /* from each node to its nearest place, in cells */
    ptrdiff_t around[27];
    int first_around, end_around; /* in 2D, only the middle plane */
} Medial;

static size_t padded_index(const Medial *medial, size_t index)
{
    int node[3];
    ts_grid_node(medial->grid, index, node);
    return ts_grid_index(&medial->padded, node[0] + 1, node[1] + 1,
                         node[2] + (medial->grid->dim == 3));
}

static void find_arms(size_t start, size_t end, void *data)
{
    const Medial *medial = data;
    size_t hint = 0;
    for (size_t i = start; i < end; i++) {
        if (!medial->states[i])
            continue;
        double position[3], nearest[3];
        ts_grid_position(&medial->padded, i, position);
        ts_tree_nearest(medial->tree, position, &hint, nearest);
        for (int axis = 0; axis < 3; axis++)
            medial->arms[i][axis] = (nearest[axis] - position[axis]) / medial->cell;
    }
}

static double radius(const Medial *medial, size_t index)
{
    const float *arm = medial->arms[index];
    return ts_length((double[]){arm[0], arm[1], arm[2]});
}

/* If the axis passes between two neighbours, marks the one nearer to it. */
static void test_pair(Medial *medial, size_t from, size_t to, int along, double pruning)
{
    double own[3], other[3], middle[3], chord[3],
        step = medial->grid->spacing[along] / medial->cell;
    for (int axis = 0; axis < 3; axis++) {
        double half = axis == along ? step / 2 : 0;
        own[axis] = medial->arms[from][axis] - half;
        other[axis] = medial->arms[to][axis] + half;
        middle[axis] = (own[axis] + other[axis]) / 2;
        chord[axis] = other[axis] - own[axis];
    }
    /* Off the axis, the nearest place moves about as far as the node does. */
    if (ts_dot(chord, chord) <= 2 * step * step || chord[along] <= 0)
        return;
    double depth = (ts_length(own) + ts_length(other)) / 2 - ts_length(middle);
    medial->states[ts_dot(middle, chord) <= 0 ? from : to] |=
        depth > fmax(pruning, 0.02) ? ANCHOR : RIDGE;
}

/* Bit 9z + 3y + x is set where the neighbour at (x − 1, y − 1, z − 1) is present. */
static uint32_t neighbourhood(const Medial *medial, size_t index)
{
    uint32_t bits = 0;
    for (int i = medial->first_around; i < medial->end_around; i++)
        bits |= (uint32_t)(medial->states[index + medial->around[i]] & PRESENT) << i;
    return bits & ~(1u << 13);
}

/* Whether the bits of `seeds` all connect within `region`, and there is at least one. */
static bool one_component(uint32_t region, uint32_t seeds, bool diagonals)
{
    const uint32_t low_x = 0111111111, low_y = 0007007007;
    uint32_t reached = seeds & -seeds, before = 0;
    while (reached != before) {
        uint32_t from = before = reached;
        reached |= (from & ~(low_x << 2)) << 1 | (from & ~low_x) >> 1;
        from = diagonals ? reached : before;
        reached |= (from & ~(low_y << 6)) << 3 | (from & ~low_y) >> 3;
        from = diagonals ? reached : before;
        reached = (reached | from << 9 | from >> 9) & region;
    }
    return seeds != 0 && (reached & seeds) == seeds;
}

/* A node can go without changing the topology if it touches one piece of the shape and one piece of
 * the background. The shape connects across corners, the background only across faces. */
static bool removable(const Medial *medial, uint32_t present)
{
    bool solid = medial->grid->dim == 3;
    uint32_t faces = solid ? 0020252020 : 0000252000, near = solid ? 0272757272 : 0000757000;
    return one_component(present, present, true) &&
           one_component(near & ~present, faces & ~present, false);
}

/* The present nodes that are not anchors, nearest the outline first. */
static size_t *sort_by_radius(const Medial *medial, size_t *count, GError **error)
{
    enum {
        LEVELS = 1 << 16
    };
    size_t total = ts_grid_count(&medial->padded);
    double largest = 1;
    for (size_t i = 0; i < total; i++)
        if (medial->states[i] == PRESENT)
            largest = fmax(largest, radius(medial, i));
    g_autofree size_t *starts = g_new0(size_t, LEVELS + 1);
    double scale = (LEVELS - 1) / largest;
    for (size_t i = 0; i < total; i++)
        if (medial->states[i] == PRESENT)
            starts[(int)(radius(medial, i) * scale) + 1]++;
    for (int level = 0; level < LEVELS; level++)
        starts[level + 1] += starts[level];
    *count = starts[LEVELS];
    size_t *order = ts_alloc(*count, sizeof *order, error);
    for (size_t i = 0; order && i < total; i++)
        if (medial->states[i] == PRESENT)
            order[starts[(int)(radius(medial, i) * scale)]++] = i;
    return order;
}

static bool wear_away(Medial *medial, TsTask *task, GError **error)
{
    size_t count = 0;
    g_autofree size_t *order = sort_by_radius(medial, &count, error);
    if (!order)
        return false;
    g_autoptr(GArray) pending = g_array_new(FALSE, FALSE, sizeof(size_t));
    for (size_t i = 0; i < count && !ts_task_cancelled(task); i++) {
        g_array_append_val(pending, order[i]);
        while (pending->len > 0) {
            size_t index = g_array_index(pending, size_t, pending->len - 1);
            g_array_set_size(pending, pending->len - 1);
            if (!removable(medial, neighbourhood(medial, index))) {
                medial->states[index] |= TRIED;
                continue;
            }
            medial->states[index] = 0;
            /* A neighbour that had to stay may be free now. */
            for (int n = medial->first_around; n < medial->end_around; n++) {
                size_t other = index + medial->around[n];
                if (medial->states[other] & TRIED) {
                    medial->states[other] = PRESENT;
                    g_array_append_val(pending, other);
                }
            }
        }
    }
    return ts_task_check(task, error);
}

static bool is_spare(const Medial *medial, size_t index)
{
    uint32_t present = neighbourhood(medial, index);
    return __builtin_popcount(present) > 1 && removable(medial, present);
}

/* Leaves lines one node wide. Peeling one side at a time keeps a staircase from unravelling. */
static void thin_lines(Medial *medial)
{
    static const int sides[] = {10, 16, 12, 14};
    g_autoptr(GArray) nodes = g_array_new(FALSE, FALSE, sizeof(size_t));
    for (size_t i = 0; i < ts_grid_count(&medial->padded); i++)
        if (medial->states[i])
            g_array_append_val(nodes, i);
    const size_t *list = (const size_t *)nodes->data;
    g_autofree bool *exposed = g_new(bool, nodes->len);
    for (int pass = 0, idle = 0; idle < 4; pass++, idle++) {
        for (guint i = 0; i < nodes->len; i++)
            exposed[i] = medial->states[list[i]] &&
                         !medial->states[list[i] + medial->around[sides[pass % 4]]] &&
                         is_spare(medial, list[i]);
        for (guint i = 0; i < nodes->len; i++) {
            if (exposed[i] && is_spare(medial, list[i])) {
                medial->states[list[i]] = 0;
                idle = -1;
            }
        }
    }
}

/* Unless the grid holds the `whole` shape, nothing is worn away and the anchors stand alone. */
static bool find_axis(const TsShape *shape, const TsGrid *grid, const double *inside, bool whole,
                      double pruning, double *out, TsTask *task, GError **error)
{
    Medial medial = {grid,
                     ts_shape_tree(shape, task, error),
                     *grid,
                     .cell = ts_grid_cell(grid),
                     .first_around = grid->dim == 3 ? 0 : 9,
                     .end_around = grid->dim == 3 ? 27 : 18};
    for (int axis = 0; axis < grid->dim; axis++) {
        medial.padded.n[axis] += 2;
        medial.padded.origin[axis] -= grid->spacing[axis];
    }
    size_t count = ts_grid_count(grid), total = ts_grid_count(&medial.padded);
    g_autofree uint8_t *states = medial.tree ? ts_alloc0(total, 1, error) : NULL;
    g_autofree float *arms = states ? ts_alloc(total, 3 * sizeof(float), error) : NULL;
    if (!arms)
        return false;
    medial.states = states;
    medial.arms = (float(*)[3])arms;
    const ptrdiff_t strides[3] = {1, medial.padded.n[0],
                                  (ptrdiff_t)medial.padded.n[0] * medial.padded.n[1]};
    for (int i = 0; i < 27; i++)
        medial.around[i] = (i % 3 - 1) + (i / 3 % 3 - 1) * strides[1] + (i / 9 - 1) * strides[2];

    bool any_inside = false;
    for (size_t i = 0; inside && i < count && !any_inside; i++)
        any_inside = inside[i] != 0;
    for (size_t i = 0; i < count; i++)
        if (!inside || (whole && !any_inside) || inside[i] != 0)
            states[padded_index(&medial, i)] = PRESENT;
    ts_parallel_ranges(task, total, 1024, find_arms, &medial);
    if (!ts_task_check(task, error))
        return false;
    for (size_t i = 0; i < total; i++)
        for (int axis = 0; states[i] && axis < grid->dim; axis++)
            if (states[i + strides[axis]])
                test_pair(&medial, i, i + strides[axis], axis, pruning);

    bool wears = any_inside && whole;
    for (size_t i = 0; !wears && i < total; i++)
        states[i] = states[i] & ANCHOR ? states[i] : 0;
    /* The pruned ridges go last, so that anchors stay joined along them and not by a short cut. */
    for (int round = 0; wears && round < 2; round++) {
        if (!wear_away(&medial, task, error))
            return false;
        for (size_t i = 0; i < total; i++)
            states[i] &= PRESENT | ANCHOR;
    }
    if (grid->dim == 2)
        thin_lines(&medial);
    for (size_t i = 0; i < count; i++)
        out[i] = states[padded_index(&medial, i)] & PRESENT;
    return true;
}

/* Adds nodes until the shape's frame is within a step of them, and gives how many come before the
 * old first one. False if that takes too many. */
static bool widen(const TsShape *shape, TsGrid *grid, int before[3])
{
    double first[3] = {0}, end[3] = {1, 1, 1}, count = 1;
    for (int axis = 0; axis < grid->dim; axis++) {
        double low = (shape->frame.low[axis] - grid->origin[axis]) / grid->spacing[axis];
        double high = (shape->frame.high[axis] - grid->origin[axis]) / grid->spacing[axis];
        first[axis] = fmin(ceil(low), 0);
        end[axis] = fmax(floor(high) + 1, grid->n[axis]);
        count *= end[axis] - first[axis];
    }
    if (count > fmin(fmax(MOST_WIDENED_NODES, 8.0 * ts_grid_count(grid)), TS_MAX_NODES))
        return false;
    for (int axis = 0; axis < grid->dim; axis++) {
        before[axis] = (int)-first[axis];
        grid->origin[axis] = ts_grid_coordinate(grid, axis, first[axis]);
        grid->n[axis] = (int)(end[axis] - first[axis]);
    }
    return true;
}

bool ts_medial_compute(const TsShape *shape, const TsGrid *grid, const double *inside,
                       double pruning, double *out, TsTask *task, GError **error)
{
    TsGrid wide = *grid;
    int before[3] = {0};
    bool whole = !inside || widen(shape, &wide, before);
    if (ts_grid_count(&wide) == ts_grid_count(grid))
        return find_axis(shape, grid, inside, whole, pruning, out, task, error);

    /* The inside is read before the axis is written, so one array serves for both. */
    g_autofree double *mask = ts_alloc(ts_grid_count(&wide), sizeof *mask, error);
    if (!mask || !ts_inside_compute(shape, &wide, mask, task, error) ||
        !find_axis(shape, &wide, mask, true, pruning, mask, task, error))
        return false;
    for (int k = 0; k < grid->n[2]; k++)
        for (int j = 0; j < grid->n[1]; j++)
            memcpy(out + ts_grid_index(grid, 0, j, k),
                   mask + ts_grid_index(&wide, before[0], before[1] + j, before[2] + k),
                   grid->n[0] * sizeof *out);
    return true;
}
