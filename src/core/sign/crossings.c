/* One ray along x through each row of nodes. Lengths are in steps of the grid. */
#include "core/sign/crossings.h"

#include <string.h>

#include "core/geometry/solid.h"

/* Where a ray grazes the outline, it is moved this far to each side in turn. Trying every side
 * keeps a mirror image mirrored. */
static const double nudge[3] = {1.0e-7, 1.37e-7, 1.73e-7};
#define NEAR_MISS 1e-6

/* A crossing that only the rays on some sides make. */
typedef struct {
    size_t node;
    int8_t changes[8];
} Graze;

typedef struct {
    const TsGrid *grid;
    TsCrossingRule rule;
    double *out; /* first the change of the winding number, on reaching each node */
    GArray *grazes;
} Rays;

typedef struct {
    int change; /* 0 for a miss */
    double x;
    bool grazed; /* a nudge may change the outcome */
} Crossing;

static Crossing cross_triangle(double corners[3][3], int j, int k)
{
    double shares[3], total = 0, x = 0;
    bool clearly[2] = {false, false}, near_edge = false;
    for (int c = 0; c < 3; c++) {
        const double *a = corners[(c + 1) % 3], *b = corners[(c + 2) % 3];
        shares[c] = ts_ray_turn(a[1] - j, a[2] - k, b[1] - j, b[2] - k);
        total += shares[c];
        bool clear = fabs(shares[c]) > NEAR_MISS * (1e-3 + fabs(a[1] - b[1]) + fabs(a[2] - b[2]));
        clearly[shares[c] > 0] |= clear;
        near_edge |= !clear;
    }
    if ((shares[0] > 0) != (shares[1] > 0) || (shares[0] > 0) != (shares[2] > 0) ||
        fabs(total) < 1e-200)
        return (Crossing){.grazed = !(clearly[0] && clearly[1])};
    for (int c = 0; c < 3; c++)
        x += shares[c] / total * corners[c][0];
    double normal[3];
    ts_area_normal(corners[0], corners[1], corners[2], normal);
    return (Crossing){total < 0 ? 1 : -1, x,
                      near_edge || fabs((x - rint(x)) * normal[0]) < NEAR_MISS * ts_length(normal)};
}

static Crossing cross_segment(const double a[3], const double b[3], int j)
{
    bool grazed = fabs(a[1] - j) < NEAR_MISS || fabs(b[1] - j) < NEAR_MISS;
    if ((a[1] > j) == (b[1] > j))
        return (Crossing){.grazed = grazed};
    double x = a[0] + (j - a[1]) / (b[1] - a[1]) * (b[0] - a[0]);
    double slope = fabs((b[0] - a[0]) / (b[1] - a[1]));
    return (Crossing){a[1] > j ? 1 : -1, x, grazed || fabs(x - rint(x)) < NEAR_MISS * (1 + slope)};
}

static Crossing cross(double corners[3][3], int size, int j, int k)
{
    return size == 3 ? cross_triangle(corners, j, k) : cross_segment(corners[0], corners[1], j);
}

/* The first node that a crossing counts for, or SIZE_MAX. */
static size_t node_after(const TsGrid *grid, Crossing crossing, int j, int k)
{
    if (crossing.change == 0 || !(crossing.x <= grid->n[0] - 1))
        return SIZE_MAX;
    return ts_grid_index(grid, crossing.x > 0 ? (int)ceil(crossing.x) : 0, j, k);
}

static void add_graze(Rays *rays, size_t node, int side, int change)
{
    GArray *grazes = rays->grazes;
    if (grazes->len == 0 || g_array_index(grazes, Graze, grazes->len - 1).node != node ||
        g_array_index(grazes, Graze, grazes->len - 1).changes[side] != 0)
        g_array_append_vals(grazes, &(Graze){.node = node}, 1);
    g_array_index(grazes, Graze, grazes->len - 1).changes[side] = (int8_t)change;
}

static void cross_each_side(Rays *rays, double corners[3][3], int size, int j, int k)
{
    for (int side = 0; side < 1 << size; side++) {
        double moved[3][3];
        for (int c = 0; c < 3; c++)
            for (int axis = 0; axis < 3; axis++)
                moved[c][axis] = corners[c][axis] + (side >> axis & 1 ? 1 : -1) * nudge[axis];
        Crossing crossing = cross(moved, size, j, k);
        size_t node = node_after(rays->grid, crossing, j, k);
        if (node != SIZE_MAX)
            add_graze(rays, node, side, crossing.change);
    }
}

static void cross_element(const TsElement *element, void *data)
{
    Rays *rays = data;
    const TsGrid *grid = rays->grid;
    double corners[3][3] = {0};
    TsBounds bounds = ts_bounds_empty();
    for (int c = 0; c < element->size; c++) {
        for (int axis = 0; axis < ts_axes(grid->dim); axis++)
            corners[c][axis] = element->corners[c][axis] / grid->spacing[axis];
        ts_bounds_add(&bounds, corners[c]);
    }
    if (element->size == 1 || bounds.low[0] > grid->n[0])
        return;
    int low[3], high[3];
    for (int axis = 1; axis < 3; axis++) {
        low[axis] = (int)CLAMP(ceil(bounds.low[axis] - NEAR_MISS), 0, grid->n[axis]);
        high[axis] = (int)CLAMP(floor(bounds.high[axis] + NEAR_MISS), -1, grid->n[axis] - 1);
    }
    for (int k = low[2]; k <= high[2]; k++) {
        for (int j = low[1]; j <= high[1]; j++) {
            Crossing crossing = cross(corners, element->size, j, k);
            size_t node = node_after(grid, crossing, j, k);
            if (crossing.grazed)
                cross_each_side(rays, corners, element->size, j, k);
            else if (node != SIZE_MAX)
                rays->out[node] += crossing.change;
        }
    }
}

/* In 1D the outline is points, which lead in and out by turns. */
static void cross_points(Rays *rays, const TsShape *shape)
{
    const TsGrid *grid = rays->grid;
    for (size_t i = 0; i < 2 * shape->n_points; i++) {
        double x = (shape->points[3 * (i / 2)] - grid->origin[0]) / grid->spacing[0];
        Crossing crossing = {i / 2 % 2 ? -1 : 1, x + (i % 2 ? 1 : -1) * nudge[0], false};
        size_t node = node_after(grid, crossing, 0, 0);
        if (node != SIZE_MAX)
            add_graze(rays, node, i % 2, crossing.change);
    }
}

static int compare_grazes(const void *a, const void *b)
{
    size_t p = ((const Graze *)a)->node, q = ((const Graze *)b)->node;
    return (p > q) - (p < q);
}

static const Graze *first_graze(const GArray *grazes, size_t node)
{
    guint low = 0, high = grazes->len;
    while (low < high) {
        guint middle = low + (high - low) / 2;
        if (g_array_index(grazes, Graze, middle).node < node)
            low = middle + 1;
        else
            high = middle;
    }
    return &g_array_index(grazes, Graze, low);
}

static void sum_rows(size_t start, size_t end, void *data)
{
    const Rays *rays = data;
    size_t width = rays->grid->n[0];
    bool even_odd = rays->rule == TS_CROSSINGS_ODD;
    const Graze *graze = first_graze(rays->grazes, start * width);
    for (size_t row = start; row < end; row++) {
        int windings[8] = {0};
        double value = 0;
        for (size_t node = row * width; node < (row + 1) * width; node++) {
            if (rays->out[node] != 0 || graze->node == node) {
                for (int side = 0; side < 8; side++)
                    windings[side] += (int)rays->out[node];
                for (; graze->node == node; graze++)
                    for (int side = 0; side < 8; side++)
                        windings[side] += graze->changes[side];
                value = 0;
                for (int side = 0; side < 1 << ts_axes(rays->grid->dim) && value == 0; side++)
                    if (ts_depth_is_inside(windings[side], even_odd))
                        value = rays->rule == TS_CROSSINGS_COUNT ? windings[side] : 1;
            }
            rays->out[node] = value;
        }
    }
}

static void clear_range(size_t start, size_t end, void *data)
{
    memset((double *)data + start, 0, (end - start) * sizeof(double));
}

bool ts_crossings_compute(const TsShape *shape, const TsGrid *grid, TsCrossingRule rule,
                          double *out, TsTask *task, GError **error)
{
    const TsSolid *solid = NULL;
    if (!ts_shape_trace(shape, task, error) ||
        (!shape->closed && !(solid = ts_shape_solid(shape, task, error))))
        return false;
    size_t count = ts_grid_count(grid);
    ts_parallel_ranges(task, count, 1 << 18, clear_range, out);
    if (!ts_task_check(task, error))
        return false;
    g_autoptr(GArray) grazes = g_array_new(FALSE, FALSE, sizeof(Graze));
    Rays rays = {grid, rule, out, grazes};
    if (shape->dim == 1) {
        cross_points(&rays, shape);
    } else if (!solid) {
        ts_elements_visit(shape, grid->origin, cross_element, &rays, task);
    } else {
        /* Faces and caps must meet to the last bit, so both come from the solid. */
        double shift[3];
        ts_subtract(grid->origin, solid->origin, shift);
        for (size_t i = 0; i < solid->n_faces + solid->n_caps && !ts_task_cancelled(task); i++) {
            TsElement element = ts_solid_element(solid, i);
            for (int c = 0; c < element.size; c++)
                ts_subtract(element.corners[c], shift, element.corners[c]);
            cross_element(&element, &rays);
        }
    }
    g_array_sort(grazes, compare_grazes);
    g_array_append_vals(grazes, &(Graze){.node = SIZE_MAX}, 1);
    ts_parallel_ranges(task, count / grid->n[0], 1 + 65536 / grid->n[0], sum_rows, &rays);
    return ts_task_check(task, error);
}
