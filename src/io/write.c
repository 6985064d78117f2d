#include "io/write.h"

#include <float.h>
#include <math.h>

#include "core/base/number.h"
#include "io/base/output.h"
#include "io/base/reader.h"
#include "io/base/writer.h"

typedef struct {
    const char *extension;
    TsFieldWriter field;
    TsLineWriter lines;
    TsMeshWriter mesh;
} Format;

static const Format formats[] = {
    {"npy", .field = ts_write_npy},
    {"tif", .field = ts_write_tiff},
    {"tiff", .field = ts_write_tiff},
    {"svg", .lines = ts_write_lines_svg},
    {"csv", .field = ts_write_csv, .lines = ts_write_lines_csv},
    {"vti", .field = ts_write_vti},
    {"png", .field = ts_write_png},
    {"obj", .mesh = ts_write_obj},
    {"stl", .mesh = ts_write_stl},
    {"ply", .mesh = ts_write_ply},
};

static bool name_failure(const char *path, GError **error)
{
    g_autofree char *name = g_filename_display_name(path);
    g_prefix_error(error, "%s: ", name);
    return false;
}

static const Format *find_format(TsWriteKind kind, const char *path, GError **error)
{
    g_autofree char *extension = ts_extension_of(path);
    g_autoptr(GString) choices = g_string_new(NULL);
    for (const Format *format = formats; format < formats + G_N_ELEMENTS(formats); format++) {
        if (kind == TS_WRITE_FIELD   ? !format->field
            : kind == TS_WRITE_LINES ? !format->lines
                                     : !format->mesh)
            continue;
        if (g_str_equal(extension, format->extension))
            return format;
        g_string_append_printf(choices, "%s.%s", choices->len ? ", " : "", format->extension);
    }
    ts_fail(error, TS_ERROR_USAGE,
            kind == TS_WRITE_FIELD   ? _("A field is written as one of %s.")
            : kind == TS_WRITE_LINES ? _("The lines of a 2D field are written as one of %s.")
                                     : _("The surface of a 3D field is written as one of %s."),
            choices->str);
    name_failure(path, error);
    return NULL;
}

bool ts_write_check_path(TsWriteKind kind, const char *path, GError **error)
{
    return find_format(kind, path, error) != NULL;
}

bool ts_write_check_grid(const char *path, const TsGrid *grid, GError **error)
{
    g_autofree char *extension = ts_extension_of(path);
    double cell = ts_grid_cell(grid), reach = 0;
    for (int axis = 0; axis < grid->dim; axis++)
        reach = fmax(reach, fmax(fabs(grid->origin[axis]),
                                 fabs(ts_grid_coordinate(grid, axis, grid->n[axis]))));

    if (g_str_equal(extension, "png") && grid->n[2] > 1)
        ts_fail(error, TS_ERROR_USAGE,
                _("A PNG cannot hold a volume. Write it as .npy, .tif or .vti."));
    else if (g_str_has_prefix(extension, "tif") && grid->n[2] > TS_MAX_TIFF_PAGES)
        ts_fail(error, TS_ERROR_USAGE,
                _("A TIFF cannot hold more than %d slices. Write it as .vti or .npy."),
                TS_MAX_TIFF_PAGES);
    /* Its resolution is a ratio of 32-bit numbers. */
    else if (g_str_has_prefix(extension, "tif") &&
             (cell < 1e-9 || fmax(grid->spacing[0], grid->spacing[1]) > 1e9))
        ts_fail(error, TS_ERROR_USAGE,
                _("A TIFF cannot record a spacing of %g. Write it as .vti or .npy."), cell);
    else if (g_str_equal(extension, "stl") && reach * FLT_EPSILON > cell / 16)
        ts_fail(error, TS_ERROR_USAGE,
                _("STL's single precision is too coarse this far from the origin. Write it as .obj "
                  "or .ply."));
    else
        return true;
    return name_failure(path, error);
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
    const Format *format = find_format(TS_WRITE_FIELD, path, error);
    g_autoptr(TsOutput) output = format && ts_write_check_grid(path, &result->grid, error)
                                     ? ts_output_open(path, error)
                                     : NULL;
    if (!output)
        return false;
    TsFieldData data = {.grid = &result->grid,
                        .frame = frame_of(result),
                        .info = ts_field_info(field),
                        .values = result->fields[field],
                        .options = options ? options : &defaults,
                        .task = task};
    data.item_size = data.info->is_mask ? 1 : data.options->float64 ? 8 : 4;
    if (!format->field(&data, ts_output_stream(output), error) || !ts_task_check(task, error))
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
    return field != TS_FIELD_MEDIAL && below > 0 && above > 0;
}

bool ts_write_level_set(const TsResult *result, TsField field, double level, const char *path,
                        TsTask *task, GError **error)
{
    g_return_val_if_fail(result->fields[field], false);
    if (result->grid.dim == 1) {
        ts_fail(error, TS_ERROR_INVALID, _("A 1D field has no contours to write."));
        return name_failure(path, error);
    }
    bool plane = result->grid.dim == 2;
    const Format *format = find_format(plane ? TS_WRITE_LINES : TS_WRITE_SURFACE, path, error);
    g_autoptr(TsOutput) output = format && ts_write_check_grid(path, &result->grid, error)
                                     ? ts_output_open(path, error)
                                     : NULL;
    if (!output)
        return false;
    level = level_in_use(field, level);
    FILE *stream = ts_output_stream(output);
    bool written = plane ? write_lines(result, field, level, format->lines, stream, error)
                         : write_surface(result, field, level, format->mesh, stream, task, error);
    if (!written || !ts_task_check(task, error))
        return name_failure(path, error);
    return ts_output_commit(output, error);
}
