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

/* A distance that is positive in the objects shown. The grid is the volume's with one more node
 * all round, which closes the objects that its border cuts. */
static double *sign_distances(TsSolid *solid, const TsGrid *padded, GError **error)
{
    const TsResult *volume = solid->source;
    double *values = ts_alloc(ts_grid_count(padded), sizeof *values, error), *value = values;
    double cell = ts_grid_cell(padded), last = 0;
    for (int row = 0; values && row < padded->n[1] * padded->n[2]; row++) {
        int j = row % padded->n[1] - 1, k = row / padded->n[1] - 1;
        const int *n = volume->grid.n;
        for (int i = -1; i <= n[0]; i++) {
            size_t node = ts_grid_index(&volume->grid, CLAMP(i, 0, n[0] - 1), CLAMP(j, 0, n[1] - 1),
                                        CLAMP(k, 0, n[2] - 1));
            bool within = MIN(i, MIN(j, k)) >= 0 && i < n[0] && j < n[1] && k < n[2];
            double label = volume->fields[TS_FIELD_LABEL][node];
            double distance = fmax(fabs(volume->fields[TS_FIELD_EXACT_SIGNED][node]), 1e-3 * cell);
            bool shown = within && is_shown(solid, label);
            *value++ = shown ? distance : -distance;
            if (shown && label != last)
                g_hash_table_add(solid->present, GUINT_TO_POINTER((uint32_t)(last = label)));
        }
    }
    return values;
}

bool ts_solid_build_objects(TsSolid *solid, const TsCurves *curves, TsTask *task, GError **error)
{
    TsGrid padded = solid->source->grid;
    for (int axis = 0; axis < 3; axis++) {
        padded.n[axis] += 2;
        padded.origin[axis] -= padded.spacing[axis];
    }
    solid->present = g_hash_table_new(NULL, NULL);
    g_autofree double *values = sign_distances(solid, &padded, error);
    g_autoptr(TsMesh) mesh =
        values ? ts_solid_trace(solid, &padded, values, true, task, error) : NULL;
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
