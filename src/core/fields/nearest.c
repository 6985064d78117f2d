#include "core/fields/nearest.h"

#include <string.h>

#include "core/base/limit.h"
#include "core/engine/outline/outline.h"
#include "core/fields/scene-private.h"

static void *shape_of_sources(TsScene *root, TsTask *task, GError **error)
{
    const TsSources *sources = ts_scene_sources(root, task, error);
    const TsGrid *grid = ts_scene_grid(root);
    g_autofree double *points =
        sources ? ts_alloc(sources->count, grid->dim * sizeof *points, error) : NULL;
    if (!points)
        return NULL;
    for (size_t i = 0; i < sources->count; i++)
        for (int axis = 0; axis < ts_axes(grid->dim); axis++)
            points[i * grid->dim + axis] = ts_grid_coordinate(grid, axis, sources->at[axis][i]);
    return ts_shape_from_points(grid->dim, points, NULL, sources->count, NULL, task, error);
}

static void free_shape(void *shape)
{
    ts_shape_unref(shape);
}

/* One search gives every axis, so that they agree where sources tie. */
static void *find_nearest(TsScene *scene, TsTask *task, GError **error)
{
    static const TsKeptKind kind = {shape_of_sources, free_shape};
    const TsGrid *grid = ts_scene_grid(scene);
    size_t count = ts_grid_count(grid);
    TsOutlineQuery query = {ts_scene_keep(ts_scene_root(scene), &kind, task, error), grid,
                            .task = task};
    if (!query.shape || !(query.kernels = ts_kernels_get(ts_scene_settings(scene)->cpu, error)))
        return NULL;
    g_autofree double *places = ts_alloc(count, grid->dim * sizeof *places, error);
    for (int axis = 0; places && axis < ts_axes(grid->dim); axis++)
        query.place[axis] = places + axis * count;
    return places && ts_outline_measure(&query, error) ? g_steal_pointer(&places) : NULL;
}

bool ts_make_nearest(const TsMaking *making, double *out, GError **error)
{
    static const TsKeptKind kind = {find_nearest, g_free};
    const double *places = ts_scene_keep(making->scene, &kind, making->task, error);
    size_t count = ts_grid_count(making->grid);
    if (places)
        memcpy(out, places + making->part * count, count * sizeof *out);
    return places != NULL;
}
