#include "core/fields/smooth.h"

#include "core/base/limit.h"
#include "core/engine/outline/blur.h"
#include "core/engine/outline/outline.h"
#include "core/engine/outline/pyramid.h"
#include "core/fields/fixed.h"
#include "core/fields/scene-private.h"

/* The root's nodes around a view, which may lie beyond the root's grid. */
static TsGrid nodes_around(const TsGrid *root, const TsGrid *view, bool *within)
{
    TsGrid around = *root;
    *within = true;
    for (int axis = 0; axis < root->dim; axis++) {
        double step = root->spacing[axis], low = (view->origin[axis] - root->origin[axis]) / step;
        double high = low + (view->n[axis] - 1) * view->spacing[axis] / step;
        *within &= low >= -1 && high <= root->n[axis];
        around.origin[axis] += floor(low) * step;
        around.n[axis] = (int)fmin(ceil(high) - floor(low) + 1, TS_MAX_NODES);
    }
    return around;
}

static void *new_pyramid(TsScene *scene, G_GNUC_UNUSED TsTask *task, G_GNUC_UNUSED GError **error)
{
    const TsScene *root = ts_scene_root(scene);
    bool within;
    TsGrid around = nodes_around(ts_scene_grid(root), ts_scene_grid(scene), &within);
    return ts_pyramid_new(ts_scene_shape(scene), scene == root ? ts_scene_grid(root) : &around);
}

static const TsLayer *layer_for(const TsMaking *making, GError **error)
{
    static const TsKeptKind kind = {new_pyramid, ts_pyramid_free};
    TsScene *root = ts_scene_root(making->scene);
    bool within;
    nodes_around(ts_scene_grid(root), making->grid, &within);
    TsPyramid *pyramid = ts_scene_keep(within ? root : making->scene, &kind, making->task, error);
    return ts_pyramid_layer(pyramid, making->tau, making->kernels, making->task, error);
}

/* How much of the detail between nodes outlasts the Gaussian: all of it up to τ = ¼ cell, where the
 * next node's weight is 0.0003, and none from ¾. */
static double sharpness(const TsMaking *making)
{
    double part = CLAMP(2 * making->tau / ts_scene_cell(making->scene) - 0.5, 0, 1);
    return 1 - part * part * (3 - 2 * part);
}

bool ts_make_smooth_signed(const TsMaking *making, double *out, GError **error)
{
    const TsLayer *layer = layer_for(making, error);
    if (!layer)
        return false;
    TsBlur blur = {layer, making->grid, making->tau, -1, making->kernels, making->task};
    if (!ts_blur(&blur, out, error))
        return false;
    double share = sharpness(making);
    if (share == 0 || ts_nodes_are_among(making->grid, &layer->grid))
        return true;

    /* Between the nodes, a narrow blur interpolates. Put back what interpolation loses. */
    size_t count = ts_grid_count(making->grid);
    g_autoptr(GBytes) exact = ts_scene_fixed_field(making->scene, TS_FIELD_EXACT_SIGNED,
                                                   making->settings, making->task, error);
    g_autofree double *interpolated = exact ? ts_alloc(count, sizeof(double), error) : NULL;
    blur.tau = 0;
    if (!interpolated || !ts_blur(&blur, interpolated, error))
        return false;
    const double *truth = ts_field_values(exact);
    for (size_t i = 0; i < count; i++)
        out[i] += share * (truth[i] - interpolated[i]);
    return true;
}

/* For each axis in turn, the nearest place on the outline to each node. */
static void *find_places(TsScene *scene, TsTask *task, GError **error)
{
    const TsGrid *grid = ts_scene_grid(scene);
    size_t count = ts_grid_count(grid);
    TsOutlineQuery query = {ts_scene_shape(scene), grid,
                            ts_kernels_get(ts_scene_settings(scene)->cpu, error), .task = task};
    g_autofree double *places =
        query.kernels ? ts_alloc(count, grid->dim * sizeof *places, error) : NULL;
    for (int axis = 0; places && axis < grid->dim; axis++)
        query.place[axis] = places + axis * count;
    return places && ts_outline_measure(&query, error) ? g_steal_pointer(&places) : NULL;
}

typedef struct {
    const TsMaking *making;
    const double *places, *exact;
    double share;
    double *out;
} Sharpening;

static void sharpen_rows(size_t start, size_t end, void *data)
{
    const Sharpening *job = data;
    const TsGrid *grid = job->making->grid;
    int axis = job->making->part;
    const double *places = job->places + axis * ts_grid_count(grid);
    /* On the outline there is no direction to the nearest place, and differences serve. */
    double least = 1e-4 * ts_grid_cell(grid);
    for (size_t row = start; row < end; row++) {
        int node[3];
        ts_grid_node(grid, row * grid->n[0], node);
        for (size_t i = row * grid->n[0]; node[0] < grid->n[0]; i++, node[0]++) {
            if (fabs(job->exact[i]) < least)
                continue;
            double unit = (ts_grid_coordinate(grid, axis, node[axis]) - places[i]) / job->exact[i];
            job->out[i] += job->share * (CLAMP(unit, -1, 1) - job->out[i]);
        }
    }
}

/* As τ falls the Gaussian's derivative tends to a central difference, which is short of unit length
 * within a cell of every ridge. So the true gradient takes over. */
bool ts_make_smooth_gradient(const TsMaking *making, double *out, GError **error)
{
    static const TsKeptKind kind = {find_places, g_free};
    const TsGrid *grid = making->grid;
    TsBlur blur = {layer_for(making, error), grid,        making->tau, making->part,
                   making->kernels,          making->task};
    if (!blur.layer || !ts_blur(&blur, out, error))
        return false;
    Sharpening job = {making, .share = sharpness(making), .out = out};
    if (job.share == 0)
        return true;
    g_autoptr(GBytes) exact = ts_scene_fixed_field(making->scene, TS_FIELD_EXACT_SIGNED,
                                                   making->settings, making->task, error);
    if (!exact || !(job.places = ts_scene_keep(making->scene, &kind, making->task, error)))
        return false;
    job.exact = ts_field_values(exact);
    ts_parallel_ranges(making->task, ts_grid_count(grid) / grid->n[0], 1 + 32768 / grid->n[0],
                       sharpen_rows, &job);
    return ts_task_check(making->task, error);
}

/* The finest layer, and two passes of the blur. */
double ts_smooth_workspace(G_GNUC_UNUSED const TsShape *shape, G_GNUC_UNUSED const TsGrid *grid)
{
    return 3;
}
