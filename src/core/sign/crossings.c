#include "core/sign/inside.h"

#include <string.h>

#include "core/base/limit.h"
#include "core/geometry/element.h"

/* Rays pass this far, in steps, beside the nodes, so that none meets an edge or a vertex. */
static const double nudge[3] = {1.0e-7, 1.37e-7, 1.73e-7};
#define NEAR_MISS 1e-6

typedef struct {
    const TsGrid *grid;
    double shift[3];
    int32_t *changes; /* of the winding number, on reaching each node from the one before */
    bool grazed;      /* some node may lie on the outline */
} Rays;

static void cross(Rays *rays, double x, int j, int k, int change)
{
    rays->grazed |= fabs(x - rint(x)) < NEAR_MISS;
    if (x <= rays->grid->n[0] - 1)
        rays->changes[ts_grid_index(rays->grid, x > 0 ? (int)ceil(x) : 0, j, k)] += change;
}

/* Twice the area of (a, b, ray) seen along x. Swapping a and b negates it exactly, so a ray passes
 * through just one of two triangles that share an edge. */
static double turn(const double a[3], const double b[3], int j, int k)
{
    double area = (a[1] - j) * (b[2] - k) - (a[2] - k) * (b[1] - j);
    if (area != 0)
        return area;
    return a[2] != b[2] ? copysign(1e-300, a[2] - b[2]) : copysign(1e-300, b[1] - a[1]);
}

static void cross_triangle(Rays *rays, double corners[3][3], int j, int k)
{
    double shares[3], total = 0, x = 0;
    for (int c = 0; c < 3; c++) {
        shares[c] = turn(corners[(c + 1) % 3], corners[(c + 2) % 3], j, k);
        total += shares[c];
    }
    double least = MIN(shares[0], MIN(shares[1], shares[2]));
    double most = MAX(shares[0], MAX(shares[1], shares[2]));
    if (fabs(total) > 1e-200)
        rays->grazed |= fabs(total > 0 ? least : most) < NEAR_MISS * (1 + fabs(total));
    if ((least < 0 && most > 0) || fabs(total) < 1e-200)
        return;
    for (int c = 0; c < 3; c++)
        x += shares[c] / total * corners[c][0];
    cross(rays, x, j, k, total < 0 ? 1 : -1);
}

static void cross_element(const TsElement *element, void *data)
{
    Rays *rays = data;
    const TsGrid *grid = rays->grid;
    double corners[3][3] = {0};
    TsBounds bounds = ts_bounds_empty();
    for (int c = 0; c < element->size; c++) {
        for (int axis = 0; axis < grid->dim; axis++)
            corners[c][axis] = element->corners[c][axis] / grid->spacing[axis] + rays->shift[axis];
        ts_bounds_add(&bounds, corners[c]);
    }
    int low[3], high[3];
    for (int axis = 1; axis < 3; axis++) {
        low[axis] = (int)CLAMP(ceil(bounds.low[axis] - NEAR_MISS), 0, grid->n[axis]);
        high[axis] = (int)CLAMP(floor(bounds.high[axis] + NEAR_MISS), -1, grid->n[axis] - 1);
    }
    const double *a = corners[0], *b = corners[1];
    for (int k = low[2]; element->size > 1 && k <= high[2]; k++) {
        for (int j = low[1]; j <= high[1]; j++) {
            if (element->size == 3) {
                cross_triangle(rays, corners, j, k);
                continue;
            }
            rays->grazed |= fabs(a[1] - j) < NEAR_MISS || fabs(b[1] - j) < NEAR_MISS;
            if ((a[1] > j) != (b[1] > j))
                cross(rays, a[0] + (j - a[1]) / (b[1] - a[1]) * (b[0] - a[0]), j, 0,
                      a[1] > j ? 1 : -1);
        }
    }
}

bool ts_crossings_compute(const TsShape *shape, const TsGrid *grid, double *out, TsTask *task,
                          GError **error)
{
    size_t count = ts_grid_count(grid);
    g_autofree int32_t *changes = ts_alloc(count, sizeof *changes, error);
    if (!changes)
        return false;
    Rays rays = {.grid = grid, .changes = changes};
    /* Where a ray grazes the outline, every side is tried, which keeps a mirror image mirrored. */
    for (int side = 0; side == 0 || (rays.grazed && side < 1 << grid->dim); side++) {
        for (int axis = 0; axis < ts_axes(grid->dim); axis++)
            rays.shift[axis] = side >> axis & 1 ? nudge[axis] : -nudge[axis];
        memset(changes, 0, count * sizeof *changes);
        ts_elements_visit(shape, grid->origin, cross_element, &rays, task);
        for (size_t i = 0; shape->dim == 1 && i < shape->n_points; i++)
            cross(&rays,
                  (shape->points[3 * i] - grid->origin[0]) / grid->spacing[0] + rays.shift[0], 0, 0,
                  i % 2 ? -1 : 1);
        for (size_t row = 0; row < count; row += grid->n[0]) {
            int32_t winding = 0;
            for (size_t i = row; i < row + grid->n[0]; i++) {
                winding += changes[i];
                if (side == 0 || (winding != 0 && out[i] == 0))
                    out[i] = winding;
            }
        }
    }
    return ts_task_check(task, error);
}
