#include "core/engine/outline/pyramid.h"

#include <string.h>

#include "core/base/limit.h"
#include "core/engine/outline/outline.h"
#include "core/sign/inside.h"

/* A layer serves τ from half of this many of its cells up to all of them. */
#define WIDEST 4
#define MOST_LAYERS 13
G_STATIC_ASSERT(WIDEST << (MOST_LAYERS - 1) > (int)TS_MAX_TAU_CELLS);

struct TsPyramid {
    const TsShape *shape;
    TsGrid grid;
    int margin; /* of each layer, in its own cells */
    _Atomic(TsLayer *) layers[MOST_LAYERS];
};

/* Past a finer layer's margin a layer holds bare samples, which alias if the outline there repeats
 * at their spacing. So where the outline goes on past the grid, the margins are wider than the
 * Gaussian needs. */
static int choose_margin(const TsShape *shape, const TsGrid *grid)
{
    int margin = TS_BLUR_REACH * WIDEST;
    for (int axis = 0; axis < grid->dim; axis++)
        if (shape->frame.low[axis] < ts_grid_coordinate(grid, axis, -4) ||
            shape->frame.high[axis] > ts_grid_coordinate(grid, axis, grid->n[axis] + 3))
            return margin * (grid->dim == 3 ? 2 : 8);
    return margin * (grid->dim == 3 ? 1 : 2);
}

TsPyramid *ts_pyramid_new(const TsShape *shape, const TsGrid *grid)
{
    TsPyramid *pyramid = g_new0(TsPyramid, 1);
    pyramid->shape = shape;
    pyramid->grid = *grid;
    pyramid->margin = choose_margin(shape, grid);
    return pyramid;
}

static void free_layer(TsLayer *layer)
{
    if (layer)
        g_free(layer->values);
    g_free(layer);
}
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TsLayer, free_layer)

void ts_pyramid_free(void *data)
{
    TsPyramid *pyramid = data;
    for (int level = 0; level < MOST_LAYERS; level++)
        free_layer(pyramid->layers[level]);
    g_free(pyramid);
}

/* An axis with wide steps keeps them until the layers' cells have caught up. */
static TsGrid grid_of_level(const TsPyramid *pyramid, int level)
{
    TsGrid grid = pyramid->grid;
    double cell = ldexp(ts_grid_cell(&grid), level);
    for (int axis = 0; axis < grid.dim; axis++) {
        double stride = exp2(fmax(floor(log2(cell / grid.spacing[axis]) + 1e-9), 0));
        grid.spacing[axis] *= stride;
        int margin = (int)ceil(pyramid->margin * cell / grid.spacing[axis] - 1e-9) + 2;
        grid.origin[axis] -= margin * grid.spacing[axis];
        grid.n[axis] = (int)ceil((grid.n[axis] - 1) / stride) + 1 + 2 * margin;
    }
    return grid;
}

/* Replaces the samples that a finer layer covers by its filtered values. */
static bool inherit(TsLayer *layer, const TsLayer *finer, const TsKernels *kernels, TsTask *task,
                    GError **error)
{
    const TsGrid *fine = &finer->grid;
    TsGrid covered = layer->grid;
    int first[3] = {0};
    for (int axis = 0; axis < ts_axes(fine->dim); axis++) {
        double stride = rint(covered.spacing[axis] / fine->spacing[axis]);
        double start = rint((fine->origin[axis] - covered.origin[axis]) / fine->spacing[axis]);
        int inset = stride > 1 ? 3 : 0;
        first[axis] = (int)ceil((start + inset) / stride);
        covered.n[axis] = (int)((start + fine->n[axis] - 1 - inset) / stride) - first[axis] + 1;
        covered.origin[axis] += first[axis] * covered.spacing[axis];
    }
    g_autofree double *values = ts_alloc(ts_grid_count(&covered), sizeof *values, error);
    if (!values || !ts_decimate(finer, &covered, values, kernels, task, error))
        return false;
    for (int k = 0; k < covered.n[2]; k++)
        for (int j = 0; j < covered.n[1]; j++)
            memcpy(layer->values +
                       ts_grid_index(&layer->grid, first[0], first[1] + j, first[2] + k),
                   values + ts_grid_index(&covered, 0, j, k), covered.n[0] * sizeof *values);
    return true;
}

static TsLayer *make_layer(const TsPyramid *pyramid, int level, const TsKernels *kernels,
                           TsTask *task, GError **error)
{
    g_autoptr(TsLayer) layer = g_new0(TsLayer, 1);
    const TsGrid *grid = &layer->grid;
    layer->grid = grid_of_level(pyramid, level);
    if (!ts_check_memory(8.0 * grid->n[0] * grid->n[1] * grid->n[2], error) ||
        !(layer->values = ts_alloc(ts_grid_count(grid), sizeof(double), error)))
        return NULL;
    TsOutlineQuery query = {pyramid->shape, grid, kernels, task, layer->values, .is_signed = true};
    if (!ts_inside_compute(pyramid->shape, grid, layer->values, task, error) ||
        !ts_outline_measure(&query, error) ||
        (level > 0 && !inherit(layer, pyramid->layers[level - 1], kernels, task, error)))
        return NULL;
    return g_steal_pointer(&layer);
}

const TsLayer *ts_pyramid_layer(TsPyramid *pyramid, double tau, const TsKernels *kernels,
                                TsTask *task, GError **error)
{
    for (int level = 0;; level++) {
        if (!pyramid->layers[level]) {
            TsLayer *none = NULL, *made = make_layer(pyramid, level, kernels, task, error);
            if (!made)
                return NULL;
            if (!atomic_compare_exchange_strong(&pyramid->layers[level], &none, made))
                free_layer(made);
        }
        if (level == MOST_LAYERS - 1 || tau <= ldexp(WIDEST * ts_grid_cell(&pyramid->grid), level))
            return pyramid->layers[level];
    }
}
