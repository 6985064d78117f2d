/* The public interface, as a thin layer over shapes and scenes. */
#include "config.h"

#include <math.h>
#include <string.h>

#include "core/base/limit.h"
#include "core/fields/scene.h"

const char *ts_version(void)
{
    return TS_VERSION;
}

static bool check_dim(int dim, GError **error)
{
    return (dim >= 1 && dim <= 3) ||
           ts_fail(error, TS_ERROR_USAGE, _("A shape has 1 to 3 dimensions, not %d."), dim);
}

TsShape *ts_shape_new_points(int dim, const double *coordinates, size_t count, GError **error)
{
    if (!check_dim(dim, error))
        return NULL;
    return ts_shape_from_points(dim, coordinates, NULL, count, NULL, NULL, error);
}

TsShape *ts_shape_new_curves(const double *xy, const size_t *counts, size_t n_curves,
                             GError **error)
{
    g_autoptr(TsLines) lines = ts_lines_new();
    for (size_t curve = 0; curve < n_curves; curve++) {
        if (!ts_check_elements((double)lines->points->len + counts[curve], error))
            return NULL;
        for (size_t i = 0; i < counts[curve]; i++, xy += 2)
            ts_lines_add(lines, xy[0], xy[1]);
        ts_lines_end(lines, true);
    }
    return ts_shape_from_lines(NULL, lines, NULL, 0, NULL, error);
}

TsShape *ts_shape_new_mask(int dim, const int *size, const double *pixel_size,
                           const uint8_t *pixels, GError **error)
{
    if (!check_dim(dim, error))
        return NULL;
    TsGrid lattice = ts_grid_unit(dim, 1, 1, 1);
    double count = 1;
    for (int axis = 0; axis < dim; axis++) {
        count *= lattice.n[axis] = MAX(size[axis], 0);
        lattice.spacing[axis] = pixel_size ? pixel_size[axis] : 1;
    }
    float *levels = ts_check_pixels(count, error) ? ts_alloc(count, sizeof *levels, error) : NULL;
    if (!levels)
        return NULL;
    for (size_t i = 0; i < (size_t)count; i++)
        levels[i] = pixels[i] ? 1 : -1;
    return ts_shape_from_levels(&lattice, levels, &(TsFrame){.y_down = true}, NULL, error);
}

TsShape *ts_shape_new_mesh(const double *vertices, size_t n_vertices, const uint32_t *triangles,
                           size_t n_triangles, GError **error)
{
    const TsMesh mesh = {n_vertices, n_triangles, (double *)vertices, (uint32_t *)triangles};
    return ts_shape_from_mesh(&mesh, NULL, NULL, error);
}

static bool parse_options(const char *options, TsSettings *settings, TsTask *task, GError **error)
{
    g_auto(GStrv) words = g_strsplit_set(options ? options : "", " \t\n", -1);
    for (char **word = words; *word; word++) {
        char *name = *word + strspn(*word, "-"), *equals = strchr(name, '=');
        if (equals)
            *equals = '\0';
        const char *value = equals ? equals + 1 : "true";
        if (**word && !(g_str_equal(name, "threads")
                            ? ts_task_set_threads(task, value, error)
                            : ts_options_set(&ts_settings_table, settings, name, value, error)))
            return false;
    }
    return true;
}

typedef struct {
    TsProgress progress;
    void *data;
} Listener;

static bool tell_listener(double fraction, void *data)
{
    const Listener *listener = data;
    return listener->progress(fraction, listener->data);
}

TsResult *ts_compute(TsShape *shape, const char *fields, const char *options, TsProgress progress,
                     void *data, GError **error)
{
    TsSettings settings = ts_settings_default();
    Listener listener = {progress, data};
    TsTask task = {.report = progress ? tell_listener : NULL, .report_data = &listener};
    TsFieldSet set = 0;
    if (!ts_field_parse_list(fields, &set, error) ||
        !parse_options(options, &settings, &task, error))
        return NULL;
    g_autoptr(TsScene) scene = ts_scene_new(shape, &settings, &task, error);
    return scene ? ts_scene_compute(scene, &settings, set, &task, error) : NULL;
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
