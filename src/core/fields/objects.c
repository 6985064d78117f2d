#include "core/fields/objects.h"

#include "core/base/limit.h"
#include "core/fields/medial.h"
#include "core/fields/object-fields.h"
#include "core/fields/scene-private.h"
#include "core/objects/extent.h"
#include "core/objects/gaps.h"

#define MEASURED_FIELDS                                                                            \
    (TS_FIELD_BIT(TS_FIELD_EXACT_SIGNED) | TS_FIELD_BIT(TS_FIELD_THICKNESS) |                      \
     TS_FIELD_BIT(TS_FIELD_CENTRELINE))

static const TsObjectMap *checked_objects(TsScene *scene, TsTask *task, GError **error)
{
    const TsShape *shape = ts_scene_shape(scene);
    if (shape->dim == 1)
        ts_fail(error, TS_ERROR_INVALID, _("The input is in 1D, but objects need 2D or 3D."));
    else if (!ts_shape_has_inside(shape))
        ts_fail(error, TS_ERROR_INVALID,
                _("Loose points have no inside, so they make no objects. Give an image, a curve or "
                  "a surface."));
    else
        return ts_scene_objects(scene, task, error);
    return NULL;
}

TsCurves *ts_scene_centrelines(TsScene *scene, const TsSettings *settings, TsTask *task,
                               GError **error)
{
    const TsObjectMap *map = checked_objects(scene, task, error);
    g_autoptr(GBytes) mask =
        map ? ts_scene_fixed_field(ts_scene_root(scene), TS_FIELD_CENTRELINE, settings, task, error)
            : NULL;
    return mask ? ts_curves_trace(map, ts_field_values(mask), task, error) : NULL;
}

static bool measure_thickness(TsScene *root, const TsObjectMap *map, TsMeasure *rows, TsTask *task,
                              GError **error)
{
    const TsThickness *thickness = ts_scene_thickness(root, task, error);
    for (uint32_t id = 1; thickness && id <= map->count; id++) {
        double sum = 0;
        for (size_t i = map->starts[id]; i < map->starts[id + 1]; i++)
            sum += thickness->values[map->nodes[i]];
        rows[id].thickness = sum / MAX(map->starts[id + 1] - map->starts[id], 1);
        rows[id].inradius = thickness->largest[id].radius;
        for (int axis = 0; axis < 3; axis++)
            rows[id].pole[axis] = thickness->largest[id].centre[axis];
    }
    return thickness != NULL;
}

static bool measure_length(TsScene *root, const TsSettings *settings, const TsObjectMap *map,
                           TsMeasure *rows, TsTask *task, GError **error)
{
    g_autoptr(TsCurves) curves = ts_scene_centrelines(root, settings, task, error);
    for (guint i = 0; curves && i < curves->branches->len; i++) {
        const TsBranch *branch = ts_curves_branch(curves, i);
        rows[ts_object_id(map, branch->label)].length += ts_branch_length(curves, branch);
    }
    return curves != NULL;
}

/* So that the middle of a centred shape reads 0, and not 1e−13. */
static void drop_rounding(TsMeasure *row, double cell)
{
    for (int axis = 0; axis < 3; axis++) {
        row->centroid[axis] *= fabs(row->centroid[axis]) > 1e-9 * cell;
        row->pole[axis] *= fabs(row->pole[axis]) > 1e-9 * cell;
    }
}

TsMeasures *ts_scene_measure(TsScene *scene, const TsSettings *settings, TsTask *task,
                             GError **error)
{
    TsScene *root = ts_scene_root(scene);
    const TsKernels *kernels = ts_kernels_get(settings->cpu, error);
    if (!kernels ||
        !ts_check_memory(
            ts_fields_memory(ts_scene_shape(root), ts_scene_grid(root), MEASURED_FIELDS), error))
        return NULL;
    ts_task_stage(task, 0, 0.2);
    const TsObjectMap *map = checked_objects(root, task, error);
    g_autoptr(GBytes) depth =
        map ? ts_scene_fixed_field(root, TS_FIELD_EXACT_SIGNED, settings, task, error) : NULL;
    g_autoptr(TsMeasures) measures =
        depth ? ts_measures_new(map->grid.dim, map->count, error) : NULL;
    if (!measures)
        return NULL;
    /* The rows go by id until they are packed. */
    TsMeasure *rows = measures->rows;
    ts_task_stage(task, 0.2, 0.4);
    if (!ts_gaps_measure(map, kernels, rows, task, error) ||
        !ts_extents_measure(map, ts_field_values(depth), rows, task, error))
        return NULL;
    ts_task_stage(task, 0.4, 0.7);
    if (!measure_thickness(root, map, rows, task, error))
        return NULL;
    ts_task_stage(task, 0.7, 1);
    if (!measure_length(root, settings, map, rows, task, error))
        return NULL;
    measures->count = 0;
    for (uint32_t id = 1; id <= map->count; id++) {
        rows[id].label = map->labels[id];
        drop_rounding(&rows[id], ts_grid_cell(&map->grid));
        if (map->starts[id + 1] > map->starts[id] && rows[id].size > 0)
            rows[measures->count++] = rows[id];
    }
    measures->missed = map->count - measures->count;
    ts_task_stage(task, 1, 1);
    return g_steal_pointer(&measures);
}

bool ts_scene_relate(TsScene *scene, TsScene *other, TsMeasures *measures, TsTask *task,
                     GError **error)
{
    const TsObjectMap *own = checked_objects(scene, task, error);
    const TsObjectMap *others = own ? checked_objects(other, task, error) : NULL;
    if (!others)
        return false;
    for (int axis = 0; axis < 3; axis++)
        g_return_val_if_fail(own->grid.n[axis] == others->grid.n[axis], false);
    return ts_gaps_relate(own, others, measures, task, error);
}

TsShape *ts_scene_object_shape(TsScene *scene, uint32_t label, TsTask *task, GError **error)
{
    const TsShape *shape = ts_scene_shape(scene);
    const TsObjectMap *map = checked_objects(scene, task, error);
    uint32_t id = map ? ts_object_id(map, label) : 0;
    if (map && !id)
        ts_fail(error, TS_ERROR_INVALID, _("There is no object %u."), label);
    g_autoptr(GBytes) depth = NULL;
    if (id && !shape->levels)
        depth = ts_scene_fixed_field(ts_scene_root(scene), TS_FIELD_EXACT_SIGNED,
                                     ts_scene_settings(scene), task, error);
    const double *distances = ts_field_values(depth);
    if (!id || (!shape->levels && !distances))
        return NULL;
    /* An image keeps its pixels, and any other shape is traced again from its distances. */
    const TsGrid *grid = depth ? &map->grid : &shape->lattice;
    float *levels = ts_alloc(ts_grid_count(grid), sizeof *levels, error);
    for (size_t i = 0; levels && i < ts_grid_count(grid); i++) {
        float level = distances ? distances[i] / ts_grid_cell(grid) : shape->levels[i];
        bool own = distances ? map->ids[i] == id : map->by_label && shape->labels[i] == label;
        if (!distances && !map->by_label && level > 0) {
            double position[3];
            ts_grid_position(grid, i, position);
            own = ts_object_at(map, position) == id;
        }
        levels[i] = own ? fmaxf(level, 1e-6F) : -fabsf(level);
    }
    return levels ? ts_shape_from_levels(grid, levels, &shape->frame, task, error) : NULL;
}

TsLines *ts_result_medial_lines(const TsResult *result, GArray **radii)
{
    const TsShape *shape = ts_scene_shape(result->scene);
    const TsObjectMap *map = shape->separate && result->scene == ts_scene_root(result->scene)
                                 ? ts_scene_objects(result->scene, NULL, NULL)
                                 : NULL;
    TsLines *lines =
        ts_medial_branches(&result->grid, result->fields[TS_FIELD_MEDIAL], map ? map->ids : NULL);
    if (!radii)
        return lines;
    /* Finding the axis built the sites. */
    const TsSites *sites = ts_shape_sites(shape, NULL, NULL);
    *radii = g_array_sized_new(FALSE, FALSE, sizeof(double), lines->points->len);
    for (guint i = 0; i < lines->points->len; i++) {
        TsPoint point = g_array_index(lines->points, TsPoint, i);
        double radius = ts_ball_radius_at(sites, (double[]){point.x, point.y, 0});
        g_array_append_val(*radii, radius);
    }
    return lines;
}
