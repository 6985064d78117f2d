#include "io/write.h"

#include "core/base/number.h"
#include "io/base/format.h"
#include "io/base/output.h"

static bool name_failure(const char *path, GError **error)
{
    g_autofree char *name = g_filename_display_name(path);
    g_prefix_error(error, "%s: ", name);
    return false;
}

static bool writes(const TsFormat *format, TsWriteKind kind)
{
    switch (kind) {
    case TS_WRITE_FIELD:
        return format->write_field != NULL;
    case TS_WRITE_LINES:
        return format->write_lines != NULL;
    case TS_WRITE_SURFACE:
        return format->write_mesh != NULL;
    case TS_WRITE_CENTRELINES:
        return format->write_curves != NULL;
    case TS_WRITE_ROUTE:
        return format->write_route != NULL;
    default:
        return format->write_measures != NULL;
    }
}

static const char *written_as(const TsFormat *format)
{
    return format->written_as ? format->written_as : format->extensions;
}

char **ts_write_extensions(TsWriteKind kind, const TsGrid *grid)
{
    g_autoptr(GStrvBuilder) extensions = g_strv_builder_new();
    for (const TsFormat *const *each = ts_formats; *each; each++) {
        const TsFormat *format = *each;
        g_auto(GStrv) own = g_strsplit(written_as(format), " ", 2);
        if (writes(format, kind) && (!grid || !format->holds || format->holds(grid, NULL)))
            g_strv_builder_add(extensions, own[0]);
    }
    return g_strv_builder_end(extensions);
}

char *ts_write_choices(TsWriteKind kind)
{
    g_auto(GStrv) extensions = ts_write_extensions(kind, NULL);
    g_autofree char *list = g_strjoinv(", .", extensions);
    return g_strconcat(".", list, NULL);
}

static const TsFormat *find_format(TsWriteKind kind, const char *path, GError **error)
{
    for (const TsFormat *const *format = ts_formats; *format; format++)
        if (writes(*format, kind) && ts_has_extension(path, written_as(*format)))
            return *format;
    g_autofree char *choices = ts_write_choices(kind);
    static const char *const sentences[] = {
        [TS_WRITE_FIELD] = N_("A field is written as one of %s."),
        [TS_WRITE_LINES] = N_("The lines of a 2D field are written as one of %s."),
        [TS_WRITE_SURFACE] = N_("The surface of a 3D field is written as one of %s."),
        [TS_WRITE_CENTRELINES] = N_("Centrelines are written as one of %s."),
        [TS_WRITE_MEASURES] = N_("A table of measures is written as one of %s."),
        [TS_WRITE_ROUTE] = N_("A path is written as one of %s."),
    };
    ts_fail(error, TS_ERROR_USAGE, _(sentences[kind]), choices);
    name_failure(path, error);
    return NULL;
}

const char *ts_write_title(TsWriteKind kind, const char *extension)
{
    g_autofree char *path = g_strconcat("a.", extension, NULL);
    const TsFormat *format = find_format(kind, path, NULL);
    return format ? format->title : NULL;
}

TsWriteKind ts_level_set_kind(TsField field, int dim)
{
    return field == TS_FIELD_CENTRELINE ? TS_WRITE_CENTRELINES
           : dim == 3                   ? TS_WRITE_SURFACE
                                        : TS_WRITE_LINES;
}

bool ts_write_check_path(TsWriteKind kind, const char *path, GError **error)
{
    return find_format(kind, path, error) != NULL;
}

bool ts_write_check_grid(const char *path, const TsGrid *grid, GError **error)
{
    for (const TsFormat *const *format = ts_formats; *format; format++)
        if ((*format)->holds && !(*format)->write_curves &&
            ts_has_extension(path, written_as(*format)))
            return (*format)->holds(grid, error) || name_failure(path, error);
    return true;
}

bool ts_write_check_level_set(TsField field, const char *path, const TsGrid *grid, GError **error)
{
    const TsFormat *format = find_format(ts_level_set_kind(field, grid->dim), path, error);
    return format && (!format->holds || format->holds(grid, error) || name_failure(path, error));
}

static const TsFrame *frame_of(const TsResult *result)
{
    return &ts_scene_shape(result->scene)->frame;
}

bool ts_write_field(const TsResult *result, TsField field, const char *path,
                    const TsWriteOptions *options, TsTask *task, GError **error)
{
    static const TsWriteOptions defaults;
    g_return_val_if_fail(result->fields[field], false);
    const TsFormat *format = find_format(TS_WRITE_FIELD, path, error);
    g_autoptr(TsOutput) output = format && ts_write_check_grid(path, &result->grid, error)
                                     ? ts_output_open(path, error)
                                     : NULL;
    if (!output)
        return false;
    TsFieldData data = {.grid = &result->grid,
                        .frame = frame_of(result),
                        .info = ts_field_info(field),
                        .values = result->fields[field],
                        .path = path,
                        .negative_inside = result->settings.negative_inside,
                        .options = options ? options : &defaults,
                        .task = task};
    data.is_integer = data.info->is_mask || data.info->is_label;
    data.item_size = data.info->is_mask ? 1 : data.options->float64 && !data.is_integer ? 8 : 4;
    if (!format->write_field(&data, ts_output_stream(output), error) || !ts_task_check(task, error))
        return name_failure(path, error);
    return ts_output_commit(output, error);
}

static bool fail_empty(const TsResult *result, TsField field, double level, GError **error)
{
    const TsGrid *grid = &result->grid;
    if (grid->n[0] == 1 || grid->n[1] == 1 || (grid->dim == 3 && grid->n[2] == 1))
        return ts_fail(
            error, TS_ERROR_INVALID,
            _("The grid is one node thick, so it has no cells to trace. Widen the bounds."));
    if (result->unresolved > 0)
        return ts_fail(error, TS_ERROR_INVALID,
                       _("There is nothing at level %g among the resolved nodes. Use more bits, or "
                         "automatic precision."),
                       level);
    double range[2];
    ts_value_range(result->fields[field], ts_grid_count(&result->grid), range);
    return ts_fail(error, TS_ERROR_INVALID,
                   _("There is nothing at level %g: on this grid, %s runs from %g to %g."), level,
                   ts_field_info(field)->name, range[0], range[1]);
}

static bool write_lines(const TsResult *result, TsField field, double level, TsLineWriter write,
                        FILE *stream, GError **error)
{
    bool medial = field == TS_FIELD_MEDIAL;
    g_autoptr(GArray) radii = NULL;
    g_autoptr(TsLines) lines = medial
                                   ? ts_result_medial_lines(result, &radii)
                                   : ts_contour_lines(&result->grid, result->fields[field], level);
    if (lines->lines->len == 0)
        return medial ? ts_fail(error, TS_ERROR_INVALID,
                                _("The medial axis is empty. Use a finer grid or less pruning."))
                      : fail_empty(result, field, level, error);
    const char *name = ts_field_info(field)->name;
    g_autofree char *title =
        medial ? g_strdup(name) : g_strdup_printf("%s = %s", name, ts_number_text(level).text);
    TsLineData data = {&result->grid, frame_of(result), lines,
                       radii ? (const double *)(void *)radii->data : NULL, title};
    write(&data, stream);
    return true;
}

/* Outward is toward the side that holds most of the grid's border, unless the field says. */
static bool is_high_inside(const TsResult *result, TsField field, double level)
{
    const TsFieldInfo *info = ts_field_info(field);
    if (info->is_signed && ts_shape_has_inside(ts_scene_shape(result->scene)))
        return !result->settings.negative_inside;
    if (info->is_mask || field == TS_FIELD_WINDING)
        return level >= 0;
    if (field == TS_FIELD_DISTANCE || field == TS_FIELD_EXACT || field == TS_FIELD_SWEEP)
        return false;
    size_t below, above;
    ts_contour_border(&result->grid, result->fields[field], level, &below, &above);
    return below > above;
}

static bool write_surface(const TsResult *result, TsField field, double level, TsMeshWriter write,
                          FILE *stream, TsTask *task, GError **error)
{
    g_autoptr(TsMesh) mesh = ts_contour_surface(&result->grid, result->fields[field], level,
                                                is_high_inside(result, field, level), task, error);
    if (!mesh)
        return false;
    if (mesh->n_triangles == 0)
        return fail_empty(result, field, level, error);
    write(mesh, stream);
    return true;
}

/* A mask's edge lies halfway between its 0 and its 1. */
static double level_in_use(TsField field, double level)
{
    return ts_field_info(field)->is_mask && level == 0 ? 0.5 : level;
}

bool ts_level_set_is_cut(const TsResult *result, TsField field, double level)
{
    size_t below, above;
    ts_contour_border(&result->grid, result->fields[field], level_in_use(field, level), &below,
                      &above);
    return field != TS_FIELD_MEDIAL && field != TS_FIELD_CENTRELINE && below > 0 && above > 0;
}

bool ts_write_level_set(const TsResult *result, TsField field, double level, const char *path,
                        TsTask *task, GError **error)
{
    g_return_val_if_fail(result->fields[field], false);
    if (field == TS_FIELD_CENTRELINE)
        return ts_write_centrelines(result->scene, &result->settings, path, NULL, task, error);
    if (result->grid.dim == 1) {
        ts_fail(error, TS_ERROR_INVALID, _("A 1D field has no contours to write."));
        return name_failure(path, error);
    }
    bool plane = result->grid.dim == 2;
    const TsFormat *format = find_format(plane ? TS_WRITE_LINES : TS_WRITE_SURFACE, path, error);
    g_autoptr(TsOutput) output = format && ts_write_check_grid(path, &result->grid, error)
                                     ? ts_output_open(path, error)
                                     : NULL;
    if (!output)
        return false;
    level = level_in_use(field, level);
    FILE *stream = ts_output_stream(output);
    bool written =
        plane ? write_lines(result, field, level, format->write_lines, stream, error)
              : write_surface(result, field, level, format->write_mesh, stream, task, error);
    if (!written || !ts_task_check(task, error))
        return name_failure(path, error);
    return ts_output_commit(output, error);
}

bool ts_write_centrelines(TsScene *scene, const TsSettings *settings, const char *path,
                          GPtrArray *notices, TsTask *task, GError **error)
{
    const TsGrid *grid = ts_scene_grid(scene);
    const TsFormat *format = find_format(TS_WRITE_CENTRELINES, path, error);
    if (!format)
        return false;
    g_autoptr(TsCurves) curves = !format->holds || format->holds(grid, error)
                                     ? ts_scene_centrelines(scene, settings, task, error)
                                     : NULL;
    if (curves && curves->branches->len == 0)
        ts_fail(error, TS_ERROR_INVALID,
                _("No centreline passes through the grid. Use a finer grid, or wider bounds."));
    if (!curves || curves->branches->len == 0)
        return name_failure(path, error);
    g_autoptr(TsOutput) output = ts_output_open(path, error);
    if (output)
        format->write_curves(&(TsCurveData){grid, &ts_scene_shape(scene)->frame, curves, notices},
                             ts_output_stream(output));
    return output && ts_output_commit(output, error);
}

bool ts_write_measures(const TsMeasured *inputs, size_t count, const char *path, GError **error)
{
    const TsFormat *format = find_format(TS_WRITE_MEASURES, path, error);
    g_autoptr(TsOutput) output = format ? ts_output_open(path, error) : NULL;
    if (output)
        format->write_measures(inputs, count, ts_output_stream(output));
    return output && ts_output_commit(output, error);
}

bool ts_write_check_route(const char *path, const TsGrid *grid, GError **error)
{
    const TsFormat *format = find_format(TS_WRITE_ROUTE, path, error);
    return format && (!format->holds || format->holds(grid, error) || name_failure(path, error));
}

bool ts_write_route(const TsScene *scene, const TsRoute *route, const char *path, GError **error)
{
    TsRouteData data = {ts_scene_grid(scene), &ts_scene_shape(scene)->frame, route};
    g_autoptr(TsOutput) output =
        ts_write_check_route(path, data.grid, error) ? ts_output_open(path, error) : NULL;
    if (output)
        find_format(TS_WRITE_ROUTE, path, NULL)->write_route(&data, ts_output_stream(output));
    return output && ts_output_commit(output, error);
}
