/* Shapes of loose points. With normals, each point stands for a patch of surface. */
#include <string.h>

#include "core/base/limit.h"
#include "core/geometry/tree.h"

typedef struct {
    TsShape *shape;
    const TsTree *tree;
} AreaJob;

/* A disc that reaches between a point's kth and next neighbour holds k + ½ points' worth of area.
 */
static void estimate_areas(size_t start, size_t end, void *data)
{
    enum {
        NEIGHBOURS = 12
    };
    const AreaJob *job = data;
    int wanted = (int)MIN(job->shape->n_points, NEIGHBOURS + 2);
    for (size_t i = start; i < end; i++) {
        double squares[NEIGHBOURS + 2];
        ts_tree_neighbours(job->tree, job->shape->points + 3 * i, wanted, squares);
        double reach2 = (squares[wanted - 1] + squares[MAX(wanted - 2, 0)]) / 2;
        job->shape->areas[i] = G_PI * reach2 / (wanted - 1.5 > 0 ? wanted - 1.5 : 1);
    }
}

static bool add_normals(TsShape *shape, const double *normals, TsTask *task, GError **error)
{
    size_t count = shape->n_points;
    g_autoptr(TsTree) tree = ts_tree_new(shape, task, error);
    if (!tree || !ts_check_coordinates(normals, count, 3, error))
        return false;
    shape->areas = g_new0(double, count);
    ts_parallel_ranges(task, count, 1024, estimate_areas, &(AreaJob){shape, tree});

    shape->normals = g_memdup2(normals, 3 * count * sizeof *normals);
    double volume = 0;
    for (size_t i = 0; i < count; i++) {
        double *normal = shape->normals + 3 * i, length = ts_length(normal);
        for (int axis = 0; axis < 3; axis++) {
            /* Unit normals stay as they are, so that a saved cloud opens bit for bit. */
            if (length > 0 && fabs(length - 1) > 1e-12)
                normal[axis] /= length;
            double centre = (shape->frame.low[axis] + shape->frame.high[axis]) / 2;
            volume += shape->areas[i] * normal[axis] * (shape->points[3 * i + axis] - centre);
        }
    }
    if (volume < 0) {
        for (size_t i = 0; i < 3 * count; i++)
            shape->normals[i] = -shape->normals[i];
        shape->repairs = g_strdup(_("The normals pointed inward and were turned."));
    }
    return ts_task_check(task, error);
}

TsShape *ts_shape_from_points(int dim, const double *points, const double *normals, size_t count,
                              const TsFrame *frame, TsTask *task, GError **error)
{
    if (count == 0)
        return ts_refuse_empty_shape(error);
    if (!ts_check_elements(count, error) || !ts_check_coordinates(points, count, dim, error))
        return NULL;
    g_autoptr(TsShape) shape = ts_shape_allocate(dim, frame);
    shape->n_points = count;
    if (!(shape->points = ts_alloc0(3 * count, sizeof *points, error)))
        return NULL;
    for (size_t i = 0; i < count; i++)
        memcpy(shape->points + 3 * i, points + dim * i, dim * sizeof *points);
    ts_shape_measure_frame(shape);
    if (normals && dim == 3 && !add_normals(shape, normals, task, error))
        return NULL;
    return g_steal_pointer(&shape);
}
