#include "core/fields/object-fields.h"

#include <string.h>

#include "core/base/limit.h"
#include "core/fields/medial.h"
#include "core/fields/scene-private.h"
#include "core/objects/centreline.h"
#include "core/objects/labels.h"
#include "core/objects/territories.h"

/* A grid that cuts the shape is widened to hold it, up to this many nodes or 8 times its own. */
#define MOST_WIDENED_NODES 3e7

double ts_objects_workspace(G_GNUC_UNUSED const TsShape *shape, const TsGrid *grid)
{
    return grid->dim + 2;
}

static GBytes *fixed(TsScene *scene, TsField field, TsTask *task, GError **error)
{
    return ts_scene_fixed_field(scene, field, ts_scene_settings(scene), task, error);
}

static void *make_map(TsScene *scene, TsTask *task, GError **error)
{
    const TsShape *shape = ts_scene_shape(scene);
    g_autoptr(GBytes) inside = fixed(scene, TS_FIELD_INSIDE, task, error);
    return inside ? ts_object_map_new(shape, ts_scene_grid(scene), ts_field_values(inside),
                                      ts_labels_are_objects(shape, ts_scene_settings(scene)), task,
                                      error)
                  : NULL;
}

static void free_map(void *map)
{
    ts_object_map_free(map);
}

static const TsKeptKind map_kind = {make_map, free_map};

const TsObjectMap *ts_scene_objects(TsScene *scene, TsTask *task, GError **error)
{
    return ts_scene_keep(ts_scene_root(scene), &map_kind, task, error);
}

/* Balls and axes depend on the whole of an object. So where the bounds cut the shape, they are
 * found on a wider grid, and cropped. */
typedef struct {
    TsScene *scene; /* the root, or else `wider` */
    TsScene *wider;
    const TsObjectMap *map;
    int before[3]; /* nodes before the root's first */
    bool is_whole; /* false if that would take too many nodes */
    double *values;
} Whole;

static void whole_clear(Whole *whole)
{
    if (whole->wider)
        g_free(whole->values);
    ts_scene_unref(whole->wider);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Whole, whole_clear)

/* Adds nodes until the shape's frame is within a step of them. */
static bool widen(const TsShape *shape, TsGrid *grid, int before[3])
{
    double first[3] = {0}, end[3] = {1, 1, 1}, count = 1;
    for (int axis = 0; axis < ts_axes(grid->dim); axis++) {
        double low = (shape->frame.low[axis] - grid->origin[axis]) / grid->spacing[axis];
        double high = (shape->frame.high[axis] - grid->origin[axis]) / grid->spacing[axis];
        first[axis] = fmin(ceil(low), 0);
        end[axis] = fmax(floor(high) + 1, grid->n[axis]);
        count *= end[axis] - first[axis];
    }
    if (count > fmin(fmax(MOST_WIDENED_NODES, 8.0 * ts_grid_count(grid)), TS_MAX_NODES))
        return false;
    for (int axis = 0; axis < ts_axes(grid->dim); axis++) {
        before[axis] = (int)-first[axis];
        grid->origin[axis] = ts_grid_coordinate(grid, axis, first[axis]);
        grid->n[axis] = (int)(end[axis] - first[axis]);
    }
    return true;
}

static bool whole_init(Whole *whole, TsScene *root, double *out, TsTask *task, GError **error)
{
    TsGrid grid = *ts_scene_grid(root);
    *whole = (Whole){root, .values = out};
    whole->is_whole = widen(ts_scene_shape(root), &grid, whole->before);
    if (ts_grid_count(&grid) > ts_grid_count(ts_scene_grid(root))) {
        whole->scene = whole->wider = ts_scene_new_view(root, &grid);
        if (!(whole->values = ts_alloc(ts_grid_count(&grid), sizeof *out, error)))
            return false;
    }
    return (whole->map = ts_scene_keep(whole->scene, &map_kind, task, error)) != NULL;
}

static void whole_crop(const Whole *whole, double *out)
{
    const TsGrid *grid = ts_scene_grid(ts_scene_root(whole->scene));
    const int *before = whole->before;
    for (int k = 0; whole->wider && k < grid->n[2]; k++)
        for (int j = 0; j < grid->n[1]; j++)
            memcpy(out + ts_grid_index(grid, 0, j, k),
                   whole->values +
                       ts_grid_index(&whole->map->grid, before[0], before[1] + j, before[2] + k),
                   grid->n[0] * sizeof *out);
}

bool ts_make_medial(const TsMaking *making, double *out, GError **error)
{
    g_auto(Whole) whole = {making->scene, .is_whole = true, .values = out};
    if ((making->used[TS_FIELD_INSIDE] &&
         !whole_init(&whole, making->scene, out, making->task, error)) ||
        !ts_medial_compute(making->shape, ts_scene_grid(whole.scene), whole.map, whole.is_whole,
                           making->settings->pruning, making->kernels, whole.values, making->task,
                           error))
        return false;
    whole_crop(&whole, out);
    return true;
}

bool ts_make_centreline(const TsMaking *making, double *out, GError **error)
{
    if (making->grid->dim == 2) {
        g_autoptr(GBytes) medial = ts_scene_fixed_field(making->scene, TS_FIELD_MEDIAL,
                                                        making->settings, making->task, error);
        const TsObjectMap *map =
            medial ? ts_scene_objects(making->scene, making->task, error) : NULL;
        const double *axis = ts_field_values(medial);
        for (size_t i = 0; map && i < ts_grid_count(making->grid); i++)
            out[i] = map->ids[i] ? axis[i] : 0;
        return map != NULL;
    }
    g_auto(Whole) whole = {0};
    if (!whole_init(&whole, making->scene, out, making->task, error))
        return false;
    g_autoptr(GBytes) depth = fixed(whole.scene, TS_FIELD_EXACT_SIGNED, making->task, error);
    if (!depth ||
        !ts_centreline_compute(whole.map, ts_field_values(depth), making->settings->pruning,
                               whole.values, making->task, error))
        return false;
    whole_crop(&whole, out);
    return true;
}

static void free_thickness(void *data)
{
    TsThickness *thickness = data;
    g_free(thickness->values);
    g_free(thickness->largest);
    g_free(thickness);
}

static void *make_thickness(TsScene *scene, TsTask *task, GError **error)
{
    const TsObjectMap *map = ts_scene_keep(scene, &map_kind, task, error);
    g_autoptr(GBytes) depth = map ? fixed(scene, TS_FIELD_EXACT_SIGNED, task, error) : NULL;
    g_autofree double *values =
        depth ? ts_alloc(ts_grid_count(&map->grid), sizeof *values, error) : NULL;
    g_autofree TsBall *largest = values ? ts_alloc0(map->count + 1, sizeof *largest, error) : NULL;
    if (!largest ||
        !ts_thickness_compute(map, ts_field_values(depth), values, largest, task, error))
        return NULL;
    return g_memdup2(&(TsThickness){g_steal_pointer(&values), g_steal_pointer(&largest)},
                     sizeof(TsThickness));
}

static const TsKeptKind thickness_kind = {make_thickness, free_thickness};

const TsThickness *ts_scene_thickness(TsScene *scene, TsTask *task, GError **error)
{
    return ts_scene_keep(ts_scene_root(scene), &thickness_kind, task, error);
}

/* A view's nodes, looked up in its root's. */
typedef struct {
    const TsMaking *making;
    const TsObjectMap *map;
    const double *thickness;
    uint32_t *ids;
    double *out;
} LookUp;

static void look_up(size_t start, size_t end, void *data)
{
    const LookUp *job = data;
    for (size_t i = start; i < end; i++) {
        double position[3], weights[8], sum = 0, weight = 0;
        size_t nodes[8];
        ts_grid_position(job->making->grid, i, position);
        uint32_t id =
            job->making->used[TS_FIELD_INSIDE][i] != 0 ? ts_object_at(job->map, position) : 0;
        if (job->ids) {
            job->ids[i] = id;
            continue;
        }
        /* Only the object's own nodes count, so that its edge is not thinned by the zeros outside.
         */
        for (int corner = id ? ts_cell_corners(&job->map->grid, position, nodes, weights) : 0;
             corner-- > 0;) {
            double share = job->map->ids[nodes[corner]] == id ? weights[corner] : 0;
            sum += share * job->thickness[nodes[corner]];
            weight += share;
        }
        job->out[i] = weight > 0 ? sum / weight : 0;
    }
}

bool ts_make_thickness(const TsMaking *making, double *out, GError **error)
{
    TsScene *root = ts_scene_root(making->scene);
    size_t count = ts_grid_count(making->grid);
    if (making->scene != root) {
        g_autoptr(GBytes) thickness = fixed(root, TS_FIELD_THICKNESS, making->task, error);
        LookUp job = {making, thickness ? ts_scene_objects(root, making->task, error) : NULL,
                      ts_field_values(thickness), .out = out};
        if (job.map)
            ts_parallel_ranges(making->task, count, 4096, look_up, &job);
        return job.map && ts_task_check(making->task, error);
    }
    g_auto(Whole) whole = {0};
    const TsThickness *thickness =
        whole_init(&whole, root, out, making->task, error)
            ? ts_scene_keep(whole.scene, &thickness_kind, making->task, error)
            : NULL;
    if (!thickness)
        return false;
    memcpy(whole.values, thickness->values, ts_grid_count(&whole.map->grid) * sizeof *out);
    whole_crop(&whole, out);
    return true;
}

static bool make_labels(const TsMaking *making, bool everywhere, double *out, GError **error)
{
    size_t count = ts_grid_count(making->grid);
    const TsObjectMap *map = ts_scene_objects(making->scene, making->task, error);
    g_autofree uint32_t *ids = map ? ts_alloc(count, sizeof *ids, error) : NULL;
    if (!ids)
        return false;
    if (making->scene == ts_scene_root(making->scene))
        memcpy(ids, map->ids, count * sizeof *ids);
    else
        ts_parallel_ranges(making->task, count, 4096, look_up, &(LookUp){making, map, .ids = ids});
    g_auto(TsTerritories) territories = {map, making->grid, .ids = ids};
    if (!ts_task_check(making->task, error) ||
        (everywhere && !ts_territories_claim(&territories, making->kernels, making->task, error)))
        return false;
    for (size_t i = 0; i < count; i++)
        out[i] = map->labels[ids[i]];
    return true;
}

bool ts_make_label(const TsMaking *making, double *out, GError **error)
{
    return make_labels(making, false, out, error);
}

bool ts_make_nearest_label(const TsMaking *making, double *out, GError **error)
{
    return make_labels(making, true, out, error);
}
