/* μ(X) = Σ N_k·(Y_k − X) / (Ω |Y_k − X|ᵈ), with Ω = 2π or 4π and N_k the outward normal of a piece
 * of outline, as long as the piece. That is one convolution for each component of N. */
#include "core/sign/inside.h"

#include <string.h>

#include "core/base/limit.h"
#include "core/fft/convolve.h"
#include "core/sign/crossings.h"
#include "core/sign/points.h"

typedef struct {
    const TsGrid *grid;
    TsConvolution layout;
    double unit[3]; /* the length that counts as 1 along each axis */
    double *normals[3];
    double *out;
    TsTask *task;
} Winding;

typedef struct {
    double step[3];
    int dim, axis;
} Component;

/* Shares a piece's normal between the nodes around it, which keeps its position to first order. */
static void deposit_piece(const TsElement *piece, void *data)
{
    const Winding *winding = data;
    const TsConvolution *layout = &winding->layout;
    int dim = ts_axes(winding->grid->dim);
    double centre[3], part[3] = {0}, volume = 1;
    size_t first = 0, strides[3] = {1, layout->n[0], (size_t)layout->n[0] * layout->n[1]};
    ts_element_centre(piece, centre);
    for (int axis = 0; axis < dim; axis++) {
        double at = centre[axis] / winding->grid->spacing[axis] - layout->low[axis];
        int node = CLAMP((int)at, 0, layout->n[axis] - 2);
        part[axis] = at - node;
        first += node * strides[axis];
        volume *= winding->unit[axis];
    }
    for (int corner = 0; corner < 1 << dim; corner++) {
        double weight = 1 / volume;
        size_t index = first;
        for (int axis = 0; axis < dim; axis++) {
            weight *= corner >> axis & 1 ? part[axis] : 1 - part[axis];
            index += corner >> axis & 1 ? strides[axis] : 0;
        }
        for (int axis = 0; axis < dim; axis++)
            winding->normals[axis][index] += weight * piece->normal[axis] * winding->unit[axis];
    }
}

static void deposit_element(const TsElement *element, void *data)
{
    const Winding *winding = data;
    ts_element_split(element, ts_grid_cell(winding->grid), deposit_piece, data, winding->task);
}

static bool fill_kernel(int j, int k, int count, double *row, const void *data)
{
    const Component *component = data;
    double step = component->step[0];
    double offset[3] = {0, j * component->step[1], k * component->step[2]};
    double across2 = ts_dot(offset, offset), fixed = offset[component->axis];
    double moving = component->axis == 0 ? step : 0;
    for (int i = across2 == 0; i < count; i++) {
        double r2 = i * step * i * step + across2;
        row[i] = -(fixed + i * moving) /
                 (component->dim == 3 ? 4 * G_PI * r2 * sqrt(r2) : 2 * G_PI * r2);
    }
    return true;
}

static void take_row(int j, int k, const double *row, void *data)
{
    const Winding *winding = data;
    memcpy(winding->out + ts_grid_index(winding->grid, 0, j, k), row,
           winding->grid->n[0] * sizeof *row);
}

static bool plan_convolution(const TsShape *shape, const TsGrid *grid, TsConvolution *layout)
{
    *layout = (TsConvolution){.n = {1, 1, 1}, .targets = {grid->n[0], grid->n[1], grid->n[2]}};
    double cover = 1;
    for (int axis = 0; axis < grid->dim; axis++) {
        double low = floor((shape->frame.low[axis] - grid->origin[axis]) / grid->spacing[axis]);
        double high =
            floor((shape->frame.high[axis] - grid->origin[axis]) / grid->spacing[axis]) + 1;
        cover *= fmax(high, grid->n[axis]) - fmin(low, 0);
        if (grid->n[axis] == 1 || cover > fmax(6.0 * ts_grid_count(grid), 1 << 21))
            return false;
        layout->low[axis] = (int)low;
        layout->n[axis] = (int)(high - low) + 1;
    }
    return grid->dim > 1;
}

static bool convolve(const TsShape *shape, Winding *winding, GError **error)
{
    static const int everywhere[3] = {G_MAXINT, G_MAXINT, G_MAXINT};
    const TsGrid *grid = winding->grid;
    const int *n = winding->layout.n;
    size_t count = (size_t)n[0] * n[1] * n[2];
    g_autofree double *normals = ts_alloc0(grid->dim * count, sizeof *normals, error);
    if (!normals)
        return false;
    /* Stretching a closed shape changes no winding number, so its cells are made cubes: a dipole
     * sampled coarsely along one axis would be far out. */
    Component components[3] = {{.dim = grid->dim}};
    for (int axis = 0; axis < grid->dim; axis++) {
        winding->unit[axis] = shape->closed ? grid->spacing[axis] : ts_grid_cell(grid);
        components[0].step[axis] = grid->spacing[axis] / winding->unit[axis];
    }
    TsKernel kernels[3];
    for (int axis = 0; axis < grid->dim; axis++) {
        winding->normals[axis] = normals + axis * count;
        components[axis] = components[0];
        components[axis].axis = axis;
        kernels[axis] =
            (TsKernel){{axis == 0, axis == 1, axis == 2}, fill_kernel, &components[axis]};
    }
    ts_elements_visit(shape, grid->origin, deposit_element, winding, winding->task);
    g_autoptr(TsConvolver) convolver =
        ts_convolver_new(&winding->layout, everywhere, (const double *const *)winding->normals,
                         grid->dim, winding->task, error);
    if (!convolver)
        return false;
    g_clear_pointer(&normals, g_free);
    ts_convolver_run(convolver, kernels, everywhere, take_row, winding, winding->task);
    return ts_task_check(winding->task, error);
}

typedef struct {
    TsSides sides;
    const TsGrid *grid;
    double *out;
} Direct;

static void sum_directly(size_t start, size_t end, void *data)
{
    const Direct *direct = data;
    for (size_t i = start; i < end; i++) {
        double position[3];
        ts_grid_position(direct->grid, i, position);
        direct->out[i] = ts_sides_winding(&direct->sides, position);
    }
}

bool ts_winding_compute(const TsShape *shape, const TsGrid *grid, double *out, TsTask *task,
                        GError **error)
{
    shape = ts_shape_given(shape);
    if (!ts_shape_trace(shape, task, error))
        return false;
    Winding winding = {.grid = grid, .out = out, .task = task};
    if (plan_convolution(shape, grid, &winding.layout))
        return convolve(shape, &winding, error);
    if (shape->closed)
        return ts_crossings_compute(shape, grid, TS_CROSSINGS_COUNT, out, task, error);
    Direct direct = {.grid = grid, .out = out};
    if (!ts_sides_prepare(&direct.sides, shape, task, error))
        return false;
    ts_parallel_ranges(task, ts_grid_count(grid), 128, sum_directly, &direct);
    return ts_task_check(task, error);
}
