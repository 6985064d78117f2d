/* As τ → 0, |∇S| on the axis dips to cos(θ/2), where θ is the angle between the two nearest places.
 * The dip alone also fires on every jag of a pixelated outline. Its depth times the radius,
 * R·(1 − |∇S|), is how far the outline would have to move for the branch to vanish, and that is
 * what pruning tests. The nodes that pass are anchors; the rest of the inside is then worn away
 * from the outline inward, keeping whatever holds it together.
 *
 * A stroke thinner than the pruning never passes that test, however long. So nodes that have the
 * outline on opposite sides are anchors too, where they run on for longer than a jag does. */
#include "core/fields/medial.h"

#include <string.h>

#include "core/base/limit.h"
#include "core/engine/outline/outline.h"
#include "core/engine/outline/sites.h"
#include "core/objects/topology.h"

/* The cosine of the least angle between two arms that counts as opposite sides. */
#define OPPOSITE (-0.5)
/* Within this many steps behind a solid's edge, the distance rises by more than a step. */
#define EDGE_STEPS 4

enum {
    PRESENT = 1,
    ANCHOR = 2,
    TRIED = 4,
    RIDGE = 8,
    NARROW = 16
};

/* Work is on the grid with a border of absent nodes, so that every node has all its neighbours. */
typedef struct {
    const TsGrid *grid;
    const TsSites *sites;
    uint32_t *elements; /* nearest to each node, while the arms are found */
    TsGrid padded;
    double cell;
    uint8_t *states;
    uint32_t *ids;    /* NULL unless objects touch */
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

static void project_nodes(size_t start, size_t end, void *data)
{
    const Medial *medial = data;
    for (size_t i = start; i < end; i++) {
        if (!medial->states[i])
            continue;
        double position[3], nearest[3];
        ts_grid_position(&medial->padded, i, position);
        ts_sites_project(medial->sites, medial->elements[i], position, nearest);
        for (int axis = 0; axis < 3; axis++)
            medial->arms[i][axis] = (nearest[axis] - position[axis]) / medial->cell;
    }
}

static bool find_arms(Medial *medial, TsOutlineQuery query, GError **error)
{
    size_t total = ts_grid_count(&medial->padded);
    g_autofree uint32_t *elements = ts_alloc(total, sizeof *elements, error);
    query.grid = &medial->padded;
    query.element = medial->elements = elements;
    bool found = elements && ts_outline_measure(&query, error);
    if (found)
        ts_parallel_ranges(query.task, total, 4096, project_nodes, medial);
    medial->elements = NULL;
    return found && ts_task_check(query.task, error);
}

static double radius(const Medial *medial, size_t index)
{
    const float *arm = medial->arms[index];
    return ts_length((double[]){arm[0], arm[1], arm[2]});
}

/* Whether the second node is present, and in the same object as the first. */
static bool is_joined(const Medial *medial, size_t from, size_t to)
{
    return medial->states[to] && (!medial->ids || medial->ids[from] == medial->ids[to]);
}

/* Whether two neighbours have the outline on opposite sides. Across a rod of two nodes by two,
 * their arms are only at right angles. */
static bool is_narrow(const Medial *medial, size_t from, size_t to, int along)
{
    const float *a = medial->arms[from], *b = medial->arms[to];
    double facing = a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
    if (facing > 0.1 || b[along] <= a[along])
        return false;
    double both = radius(medial, from) * radius(medial, to);
    return facing < (medial->grid->dim == 3 && both < 1 ? 0.4 : OPPOSITE) * both;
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
    bool narrow = is_narrow(medial, from, to, along);
    /* Off the axis, the nearest place moves about as far as the node does. */
    if (chord[along] <= 0 || (ts_dot(chord, chord) <= 2 * step * step && !narrow))
        return;
    double depth = (ts_length(own) + ts_length(other)) / 2 - ts_length(middle);
    medial->states[ts_dot(middle, chord) <= 0 ? from : to] |=
        (depth > fmax(pruning, 0.02) ? ANCHOR : RIDGE) | (narrow ? NARROW : 0);
}

/* Bit 9z + 3y + x is set where the neighbour at (x − 1, y − 1, z − 1) is present. */
static uint32_t neighbourhood(const Medial *medial, size_t index)
{
    uint32_t bits = 0;
    for (int i = medial->first_around; i < medial->end_around; i++)
        bits |= (uint32_t)is_joined(medial, index, index + medial->around[i]) << i;
    return bits & ~TS_AROUND_SELF;
}

static bool removable(const Medial *medial, uint32_t present)
{
    return ts_around_is_simple(present, medial->grid->dim == 3);
}

/* A solid's sharp edges are narrow and long too, but the distance rises steeply behind them. */
static bool is_on_edge(const Medial *medial, size_t index)
{
    size_t top = index;
    for (int climb = 0; medial->grid->dim == 3 && climb < EDGE_STEPS; climb++) {
        size_t from = top;
        for (int n = 0; n < 27; n++) {
            size_t other = from + medial->around[n];
            if (is_joined(medial, from, other) && radius(medial, other) > radius(medial, top))
                top = other;
        }
    }
    return radius(medial, top) - radius(medial, index) >
           ts_longest_step(medial->grid) / medial->cell;
}

/* Anchors each run of narrow nodes that spans more than twice the pruning. */
static void anchor_strokes(Medial *medial, double pruning, TsTask *task)
{
    g_autoptr(GArray) run = g_array_new(FALSE, FALSE, sizeof(size_t));
    for (size_t first = 0, total = ts_grid_count(&medial->padded); first < total; first++) {
        if (!(medial->states[first] & NARROW))
            continue;
        medial->states[first] &= ~NARROW;
        g_array_set_size(run, 0);
        g_array_append_val(run, first);
        TsBounds bounds = ts_bounds_empty();
        for (guint i = 0; i < run->len && !ts_task_cancelled(task); i++) {
            size_t index = g_array_index(run, size_t, i);
            double position[3];
            ts_grid_position(&medial->padded, index, position);
            ts_bounds_add(&bounds, position);
            for (int n = medial->first_around; n < medial->end_around; n++) {
                size_t other = index + medial->around[n];
                if (medial->states[other] & NARROW && is_joined(medial, index, other)) {
                    medial->states[other] &= ~NARROW;
                    g_array_append_val(run, other);
                }
            }
        }
        if (sqrt(ts_distance2(bounds.low, bounds.high)) > 2 * pruning * medial->cell)
            for (guint i = 0; i < run->len; i++)
                if (!is_on_edge(medial, g_array_index(run, size_t, i)))
                    medial->states[g_array_index(run, size_t, i)] |= ANCHOR;
    }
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
                         !is_joined(medial, list[i], list[i] + medial->around[sides[pass % 4]]) &&
                         is_spare(medial, list[i]);
        for (guint i = 0; i < nodes->len; i++) {
            if (exposed[i] && is_spare(medial, list[i])) {
                medial->states[list[i]] = 0;
                idle = -1;
            }
        }
    }
}

bool ts_medial_compute(const TsShape *shape, const TsGrid *grid, const TsObjectMap *map, bool whole,
                       double pruning, const TsKernels *kernels, double *out, TsTask *task,
                       GError **error)
{
    Medial medial = {grid,
                     ts_shape_sites(shape, task, error),
                     .padded = *grid,
                     .cell = ts_grid_cell(grid),
                     .first_around = grid->dim == 3 ? 0 : 9,
                     .end_around = grid->dim == 3 ? 27 : 18};
    for (int axis = 0; axis < grid->dim; axis++) {
        medial.padded.n[axis] += 2;
        medial.padded.origin[axis] -= grid->spacing[axis];
    }
    /* The jags of a picture's outline are as large as its longer step. */
    if (shape->levels && grid->dim == 2)
        pruning *= ts_longest_step(grid) / medial.cell;
    size_t count = ts_grid_count(grid), total = ts_grid_count(&medial.padded);
    g_autofree uint8_t *states = medial.sites ? ts_alloc0(total, 1, error) : NULL;
    g_autofree float *arms = states ? ts_alloc(total, 3 * sizeof(float), error) : NULL;
    if (!arms)
        return false;
    medial.states = states;
    medial.arms = (float(*)[3])arms;
    const ptrdiff_t strides[3] = {1, medial.padded.n[0],
                                  (ptrdiff_t)medial.padded.n[0] * medial.padded.n[1]};
    for (int i = 0; i < 27; i++)
        medial.around[i] = (i % 3 - 1) + (i / 3 % 3 - 1) * strides[1] + (i / 9 - 1) * strides[2];

    g_autofree uint32_t *ids = NULL;
    if (shape->separate && !(medial.ids = ids = ts_alloc0(total, sizeof *ids, error)))
        return false;
    bool any_inside = map && map->starts[map->count + 1] > 0;
    for (size_t i = 0; i < count; i++) {
        if (map && (any_inside || !whole) && !map->ids[i])
            continue;
        size_t index = padded_index(&medial, i);
        states[index] = PRESENT;
        if (ids && map)
            ids[index] = map->ids[i];
    }
    if (!find_arms(&medial, (TsOutlineQuery){shape, .kernels = kernels, .task = task}, error))
        return false;
    bool wears = any_inside && whole;
    for (size_t i = 0; i < total; i++) {
        for (int axis = 0; states[i] && axis < grid->dim; axis++) {
            if (is_joined(&medial, i, i + strides[axis]))
                test_pair(&medial, i, i + strides[axis], axis, pruning);
            else if (!is_joined(&medial, i, i - strides[axis]))
                states[i] |= NARROW;
        }
    }
    if (wears)
        anchor_strokes(&medial, pruning, task);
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
