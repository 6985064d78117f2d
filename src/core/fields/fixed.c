#include "core/fields/fixed.h"

#include <string.h>

#include "core/engine/outline/cells.h"
#include "core/engine/outline/outline.h"
#include "core/engine/tiles/exact.h"
#include "core/fields/scene-private.h"
#include "core/fields/sweep.h"
#include "core/sign/inside.h"

bool ts_make_winding(const TsMaking *making, double *out, GError **error)
{
    return ts_winding_compute(making->shape, making->grid, out, making->task, error);
}

/* The transform holds about three arrays for each component. */
double ts_winding_workspace(G_GNUC_UNUSED const TsShape *shape, const TsGrid *grid)
{
    return 3 * grid->dim + 2;
}

bool ts_make_inside(const TsMaking *making, double *out, GError **error)
{
    return ts_inside_compute(making->shape, making->grid, out, making->task, error);
}

bool ts_make_sources(const TsMaking *making, double *out, GError **error)
{
    const TsGrid *grid = making->grid;
    const TsSources *sources = ts_scene_sources(making->scene, making->task, error);
    if (!sources)
        return false;
    memset(out, 0, ts_grid_count(grid) * sizeof *out);
    for (size_t k = 0; k < sources->count; k++) {
        double node[3];
        bool within = true;
        for (int axis = 0; axis < 3; axis++) {
            node[axis] = rint(sources->at[axis][k]);
            within &= node[axis] >= 0 && node[axis] < grid->n[axis];
        }
        if (within)
            out[ts_grid_index(grid, node[0], node[1], node[2])] = 1;
    }
    return true;
}

bool ts_make_exact(const TsMaking *making, double *out, GError **error)
{
    TsProblem problem;
    if (!ts_scene_problem(making->scene, making->settings->cpu, making->task, &problem, error))
        return false;
    problem.out[TS_SUM_S] = out;
    return ts_exact_run(&problem, error);
}

bool ts_make_exact_signed(const TsMaking *making, double *out, GError **error)
{
    if (ts_pixels_are_nodes(making->shape, making->grid) &&
        ts_cells_measure(making->shape, out, making->task))
        return true;
    TsOutlineQuery query = {making->shape, making->grid,    making->kernels,
                            making->task,  .distance = out, .is_signed = true};
    return ts_make_inside(making, out, error) && ts_outline_measure(&query, error);
}

bool ts_make_sweep(const TsMaking *making, double *out, GError **error)
{
    const TsSources *sources = ts_scene_sources(making->scene, making->task, error);
    return sources && ts_sweep_compute(making->grid, sources, making->used[TS_FIELD_EXACT], out,
                                       making->task, error);
}
