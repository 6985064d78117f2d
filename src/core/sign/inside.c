#include "core/sign/inside.h"

#include <string.h>

#include "core/base/limit.h"
#include "core/geometry/shape-grid.h"
#include "core/geometry/tree.h"

/* Away from the outline, the convolution is well within this of the true winding number. */
#define DOUBT 0.06

static void copy_pixels(const TsShape *shape, const TsGrid *grid, const double offset[3],
                        double *out)
{
    const TsGrid *lattice = &shape->lattice;
    memset(out, 0, ts_grid_count(grid) * sizeof *out);
    int low[3], high[3];
    for (int axis = 0; axis < 3; axis++) {
        low[axis] = (int)CLAMP(offset[axis], 0, grid->n[axis]);
        high[axis] = (int)CLAMP(offset[axis] + lattice->n[axis], 0, grid->n[axis]);
    }
    for (int k = low[2]; k < high[2] && low[0] < high[0]; k++) {
        for (int j = low[1]; j < high[1]; j++) {
            const float *levels = shape->levels + ts_grid_index(lattice, low[0] - offset[0],
                                                                j - offset[1], k - offset[2]);
            double *row = out + ts_grid_index(grid, low[0], j, k);
            for (int i = 0; i < high[0] - low[0]; i++)
                row[i] = levels[i] > 0;
        }
    }
}

typedef struct {
    const TsShape *shape;
    const TsGrid *grid;
    const TsTree *tree;
    const double *winding;
    double *out; /* first 1 at the nodes near the outline */
    double reach;
    TsTask *task;
} Settling;

static void mark_piece(const TsElement *piece, void *data)
{
    const Settling *settling = data;
    const TsGrid *grid = settling->grid;
    double centre[3];
    int low[3] = {0}, high[3] = {0};
    ts_element_centre(piece, centre);
    for (int axis = 0; axis < grid->dim; axis++) {
        double at = centre[axis] / grid->spacing[axis],
               reach = settling->reach / grid->spacing[axis];
        low[axis] = (int)CLAMP(at - reach + 1, 0, grid->n[axis]);
        high[axis] = (int)CLAMP(at + reach + 1, 0, grid->n[axis]) - 1;
    }
    for (int k = low[2]; k <= high[2]; k++)
        for (int j = low[1]; j <= high[1]; j++)
            for (int i = low[0]; i <= high[0]; i++)
                settling->out[ts_grid_index(grid, i, j, k)] = 1;
}

static void mark_element(const TsElement *element, void *data)
{
    const Settling *settling = data;
    const TsGrid *grid = settling->grid;
    TsBounds bounds = ts_bounds_empty();
    for (int c = 0; c < element->size; c++)
        ts_bounds_add(&bounds, element->corners[c]);
    for (int axis = 0; axis < grid->dim; axis++)
        if (bounds.high[axis] < -settling->reach ||
            bounds.low[axis] > grid->n[axis] * grid->spacing[axis] + settling->reach)
            return;
    ts_element_split(element, settling->reach / 2, mark_piece, data, settling->task);
}

static void settle(size_t start, size_t end, void *data)
{
    const Settling *settling = data;
    size_t hint = 0;
    for (size_t i = start; i < end; i++) {
        /* Just outside a point of a cloud, its dipole is large and negative. */
        double winding =
            settling->shape->normals ? settling->winding[i] : fabs(settling->winding[i]);
        if (settling->out[i] == 0 && fabs(winding - 0.5) > DOUBT) {
            settling->out[i] = winding >= 0.5;
            continue;
        }
        double position[3];
        ts_grid_position(settling->grid, i, position);
        /* A node on the outline is inside, as it is for a closed shape. */
        double nearest[3];
        settling->out[i] = ts_tree_inside(settling->tree, position) ||
                           ts_tree_nearest(settling->tree, position, &hint, nearest) <
                               1e-7 * ts_grid_cell(settling->grid);
    }
}

/* The levels, interpolated at a place between the first and last pixel centres. */
static double level_at(const TsShape *shape, const double position[3])
{
    const TsGrid *lattice = &shape->lattice;
    double sum = 0;
    for (int corner = 0; corner < 1 << shape->dim; corner++) {
        int pixel[3] = {0};
        double weight = 1;
        for (int axis = 0; axis < ts_axes(shape->dim); axis++) {
            double at = (position[axis] - lattice->origin[axis]) / lattice->spacing[axis];
            if (fabs(at - rint(at)) < TS_NODE_SLACK)
                at = rint(at);
            int up = corner >> axis & 1;
            pixel[axis] = MIN((int)at + up, lattice->n[axis] - 1);
            weight *= up ? at - floor(at) : 1 - (at - floor(at));
        }
        sum += weight * shape->levels[ts_grid_index(lattice, pixel[0], pixel[1], pixel[2])];
    }
    return sum;
}

/* Beyond an open border, each node takes the side of the nearest place in the image. */
static bool continue_past_border(const TsShape *shape, const TsGrid *grid, double *out,
                                 TsTask *task, GError **error)
{
    const TsGrid *lattice = &shape->lattice;
    if (!ts_inside_compute(shape, grid, NULL, out, task, error))
        return false;
    for (int row = 0; row < grid->n[1] * grid->n[2] && !ts_task_cancelled(task); row++) {
        for (int node[3] = {0, row % grid->n[1], row / grid->n[1]}; node[0] < grid->n[0];
             node[0]++) {
            double position[3] = {0};
            bool beyond = false;
            for (int axis = 0; axis < ts_axes(grid->dim); axis++) {
                double at = ts_grid_coordinate(grid, axis, node[axis]);
                double last = ts_grid_coordinate(lattice, axis, lattice->n[axis] - 1);
                position[axis] = CLAMP(at, lattice->origin[axis], last);
                beyond |= position[axis] != at;
            }
            if (beyond)
                out[(size_t)row * grid->n[0] + node[0]] = level_at(shape, position) > 0;
        }
    }
    return ts_task_check(task, error);
}

bool ts_inside_compute(const TsShape *shape, const TsGrid *grid, const double *winding, double *out,
                       TsTask *task, GError **error)
{
    size_t count = ts_grid_count(grid);
    double offset[3];
    if (shape->open_border)
        return continue_past_border(shape->given, grid, out, task, error);
    shape = ts_shape_given(shape);
    if (ts_pixels_on_grid(shape, grid, offset)) {
        copy_pixels(shape, grid, offset, out);
        return true;
    }
    if (shape->closed) {
        if (!ts_crossings_compute(shape, grid, out, task, error))
            return false;
        for (size_t i = 0; i < count; i++)
            out[i] = out[i] != 0;
        return true;
    }

    g_autofree double *own = NULL;
    if (!winding && (!(winding = own = ts_alloc(count, sizeof *own, error)) ||
                     !ts_winding_compute(shape, grid, own, task, error)))
        return false;
    Settling settling = {shape, grid, ts_shape_tree(shape, task, error), winding, out, 0, task};
    if (!settling.tree)
        return false;
    for (int axis = 0; axis < grid->dim; axis++)
        settling.reach = fmax(settling.reach, 2 * grid->spacing[axis]);
    memset(out, 0, count * sizeof *out);
    ts_elements_visit(shape, grid->origin, mark_element, &settling, task);
    ts_parallel_ranges(task, count, 512, settle, &settling);
    return ts_task_check(task, error);
}
