/* The surfaces of a volume's objects, each vertex with its label, and their centrelines. */
#include "core/base/limit.h"
#include "render/figure/solid.h"

#define MOST_BEADS 300000

static bool is_shown(const TsSolid *solid, double label)
{
    return solid->object ? label == solid->object : label != 0;
}

/* A vertex lies in a cell with a corner inside: the nearest such corner names it. */
static uint32_t label_at(const TsSolid *solid, const double position[3])
{
    const TsGrid *grid = &solid->source->grid;
    double least = INFINITY, found = 0;
    for (int corner = 0; corner < 8; corner++) {
        int node[3];
        double squared = 0;
        for (int axis = 0; axis < 3; axis++) {
            double at = (position[axis] - grid->origin[axis]) / grid->spacing[axis];
            node[axis] = (int)CLAMP(floor(at) + (corner >> axis & 1), 0, grid->n[axis] - 1);
            squared += (at - node[axis]) * (at - node[axis]);
        }
        double label =
            solid->source->fields[TS_FIELD_LABEL][ts_grid_index(grid, node[0], node[1], node[2])];
        if (is_shown(solid, label) && squared < least) {
            least = squared;
            found = label;
        }
    }
    return (uint32_t)found;
}

static void string_beads(TsSolid *solid, const TsCurves *curves)
{
    double length = 0;
    for (guint b = 0; b < curves->branches->len; b++)
        length += ts_branch_length(curves, ts_curves_branch(curves, b));
    double gap = fmax(TS_CENTRELINE_RADIUS / 2 / solid->scale[0], length / MOST_BEADS);
    for (guint b = 0; b < curves->branches->len; b++) {
        const TsBranch *branch = ts_curves_branch(curves, b);
        for (guint step = 0; is_shown(solid, branch->label) && step < branch->count; step++) {
            const double *from = ts_branch_point(curves, branch, step)->at;
            const double *to =
                ts_branch_point(curves, branch, MIN(step + 1, branch->count - 1))->at;
            int count = 1 + (int)(sqrt(ts_distance2(from, to)) / gap);
            for (int i = 0; i < count; i++) {
                double position[3];
                for (int axis = 0; axis < 3; axis++)
                    position[axis] = from[axis] + (to[axis] - from[axis]) * i / count;
                ts_solid_add_point(solid, solid->centrelines, position);
            }
        }
    }
}

bool ts_solid_build_objects(TsSolid *solid, const TsCurves *curves, TsTask *task, GError **error)
{
    const TsResult *volume = solid->source;
    size_t count = ts_grid_count(&volume->grid);
    g_autofree double *values = ts_alloc(count, sizeof *values, error);
    if (!values)
        return false;
    double least = 1e-3 * ts_grid_cell(&volume->grid);
    for (size_t i = 0; i < count; i++) {
        double distance = fmax(fabs(volume->fields[TS_FIELD_EXACT_SIGNED][i]), least);
        values[i] = is_shown(solid, volume->fields[TS_FIELD_LABEL][i]) ? distance : -distance;
    }
    g_autoptr(TsMesh) mesh = ts_solid_trace(solid, values, true, task, error);
    if (!mesh || !(solid->labels = ts_alloc(mesh->n_vertices + 1, sizeof *solid->labels, error)))
        return false;
    for (size_t v = 0; v < mesh->n_vertices; v++)
        solid->labels[v] = label_at(solid, &mesh->vertices[3 * v]);
    if (curves) {
        solid->centrelines = g_array_new(FALSE, FALSE, 3 * sizeof(float));
        string_beads(solid, curves);
    }
    return ts_task_check(task, error);
}
