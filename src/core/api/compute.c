/* Fields on a grid, as a thin layer over scenes. */
#include "config.h"

#include <string.h>

#include "core/api/call.h"
#include "core/base/items.h"
#include "core/fields/geodesics.h"

#define COPY_SPAN 65536

const char *ts_version(void)
{
    return TS_VERSION;
}

TsResult *ts_compute(TsShape *shape, const char *fields, const char *options, TsProgress progress,
                     void *data, GError **error)
{
    return ts_compute_at_speed(shape, fields, options, 0, NULL, NULL, progress, data, error);
}

TsResult *ts_compute_at_speed(TsShape *shape, const char *fields, const char *options, int dim,
                              const int *size, const double *speeds, TsProgress progress,
                              void *data, GError **error)
{
    TsCall call;
    TsFieldSet set = 0;
    if (!ts_field_parse_list(fields, &set, error) ||
        !ts_call_begin(&call, options, progress, data, error))
        return NULL;
    if (shape->dim > 3) {
        ts_fail(error, TS_ERROR_INVALID,
                _("A shape of %d dimensions has no grid. Query it at points."), shape->dim);
        return NULL;
    }
    g_autoptr(TsScene) scene = ts_scene_new(shape, &call.settings, &call.task, error);
    if (!scene || (speeds && !ts_scene_set_speed(scene, dim, size, speeds, error)))
        return NULL;
    return ts_scene_compute(scene, &call.settings, set, &call.task, error);
}

double *ts_result_find_path(const TsResult *result, const char *name, const double *goal,
                            size_t *count, GError **error)
{
    TsField field = TS_FIELD_GEODESIC;
    if (!ts_field_parse(name, &field, NULL) || !ts_field_info(field)->needs_start) {
        ts_fail(error, TS_ERROR_USAGE,
                _("A path follows the field “geodesic” or “exact-geodesic”."));
        return NULL;
    }
    TsSettings settings = result->settings;
    int dim = ts_axes(result->grid.dim);
    settings.to = (TsGoal){.dim = dim};
    memcpy(settings.to.at, goal, dim * sizeof *goal);
    g_autoptr(TsRoute) route = ts_check_coordinates(goal, 1, dim, error)
                                   ? ts_scene_route(result->scene, &settings, field, NULL, error)
                                   : NULL;
    if (!route)
        return NULL;
    double *rows = g_new(double, route->count *(dim + 2));
    for (size_t i = 0; i < route->count; i++) {
        double *row = memcpy(rows + i * (dim + 2), route->points[i].at, dim * sizeof *rows);
        row[dim] = route->points[i].length;
        row[dim + 1] = route->points[i].clearance;
    }
    *count = route->count;
    return rows;
}

const double *ts_result_get_field(const TsResult *result, const char *name)
{
    TsField field = TS_FIELD_DISTANCE;
    return ts_field_parse(name, &field, NULL) ? result->fields[field] : NULL;
}

int ts_result_get_grid(const TsResult *result, int size[3], double origin[3], double spacing[3])
{
    if (size)
        memcpy(size, result->grid.n, sizeof result->grid.n);
    if (origin)
        memcpy(origin, result->grid.origin, sizeof result->grid.origin);
    if (spacing)
        memcpy(spacing, result->grid.spacing, sizeof result->grid.spacing);
    return result->grid.dim;
}

TsItemType ts_field_get_type(const char *name)
{
    TsField field = TS_FIELD_DISTANCE;
    ts_field_parse(name, &field, NULL);
    const TsFieldInfo *info = ts_field_info(field);
    return info->is_mask ? TS_ITEM_UINT8 : info->is_label ? TS_ITEM_UINT32 : TS_ITEM_FLOAT64;
}

typedef struct {
    const double *values;
    TsItemType type;
    void *items;
} Copy;

static void copy_range(size_t start, size_t end, void *data)
{
    const Copy *copy = data;
    ts_items_store(copy->type, copy->items, start, end - start, copy->values + start);
}

gboolean ts_result_copy_field(const TsResult *result, const char *name, TsItemType type,
                              void *items)
{
    const double *values = ts_result_get_field(result, name);
    if (!values || !ts_check_item_type(type, NULL))
        return FALSE;
    ts_parallel_ranges(NULL, ts_grid_count(&result->grid), COPY_SPAN, copy_range,
                       &(Copy){values, type, items});
    return TRUE;
}

char **ts_result_list_warnings(const TsResult *result)
{
    return ts_call_list_warnings(result->scene, result, &result->settings, NULL);
}
