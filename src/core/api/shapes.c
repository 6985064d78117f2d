/* Shapes from a caller's arrays. */
#include <math.h>
#include <string.h>

#include "core/base/items.h"
#include "core/base/limit.h"
#include "core/geometry/shape.h"

#define BATCH 4096

static bool check_dim(int dim, int most, GError **error)
{
    return (dim >= 1 && dim <= most) ||
           ts_fail(error, TS_ERROR_USAGE, _("This shape has 1 to %d dimensions, not %d."), most,
                   dim);
}

TsShape *ts_shape_new_points(int dim, const double *coordinates, size_t count, GError **error)
{
    if (!check_dim(dim, TS_MAX_DIMENSIONS, error))
        return NULL;
    if (dim <= 3)
        return ts_shape_from_points(dim, coordinates, NULL, count, NULL, NULL, error);
    if (count == 0)
        return ts_refuse_empty_shape(error);
    if (!ts_check_elements(count, error) || !ts_check_coordinates(coordinates, count, dim, error))
        return NULL;
    /* It has `dim` coordinates for each point and nothing else, and only queries take it. */
    g_autoptr(TsShape) shape = ts_shape_allocate(dim, NULL);
    if (!(shape->points = ts_alloc(count * dim, sizeof *coordinates, error)))
        return NULL;
    memcpy(shape->points, coordinates, count * dim * sizeof *coordinates);
    shape->n_points = count;
    return g_steal_pointer(&shape);
}

TsShape *ts_shape_new_cloud(const double *points, const double *normals, size_t count,
                            GError **error)
{
    return ts_shape_from_points(3, points, normals, count, NULL, NULL, error);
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

TsShape *ts_shape_new_mesh(const double *vertices, size_t n_vertices, const uint32_t *triangles,
                           size_t n_triangles, GError **error)
{
    const TsMesh mesh = {n_vertices, n_triangles, (double *)vertices, (uint32_t *)triangles};
    return ts_shape_from_mesh(&mesh, NULL, NULL, error);
}

typedef struct {
    const void *pixels;
    TsItemType type;
    float *levels;
    uint32_t *labels;
    atomic_bool is_wrong;
} Image;

static void take_pixels(size_t start, size_t end, void *data)
{
    Image *image = data;
    bool is_wrong = false;
    for (size_t count; start < end; start += count) {
        uint8_t spare[BATCH];
        double values[BATCH];
        count = MIN(BATCH, end - start);
        const uint8_t *flags = ts_items_flags(image->type, image->pixels, start, count, spare);
        for (size_t i = 0; i < count; i++)
            image->levels[start + i] = flags[i] ? 1 : -1;
        if (!image->labels && image->type < TS_ITEM_FLOAT32)
            continue;
        ts_items_load(image->type, image->pixels, start, count, values);
        for (size_t i = 0; i < count; i++)
            is_wrong |= isnan(values[i]);
        for (size_t i = 0; image->labels && i < count; i++) {
            image->labels[start + i] =
                values[i] >= 0 && values[i] <= UINT32_MAX ? (uint32_t)values[i] : 0;
            is_wrong |= image->labels[start + i] != values[i];
        }
    }
    if (is_wrong)
        image->is_wrong = true;
}

TsShape *ts_shape_new_image(int dim, const int *size, const double *origin,
                            const double *pixel_size, const void *pixels, TsItemType type,
                            gboolean labelled, GError **error)
{
    if (!check_dim(dim, 3, error) || !ts_check_item_type(type, error))
        return NULL;
    TsGrid lattice = ts_grid_unit(dim, 1, 1, 1);
    double count = 1;
    for (int axis = 0; axis < ts_axes(dim); axis++) {
        count *= lattice.n[axis] = MAX(size[axis], 0);
        lattice.origin[axis] = origin ? origin[axis] : 0;
        lattice.spacing[axis] = pixel_size ? pixel_size[axis] : 1;
    }
    g_autofree float *levels =
        ts_check_pixels(count, error) ? ts_alloc(count, sizeof *levels, error) : NULL;
    g_autofree uint32_t *labels =
        levels && labelled ? ts_alloc(count, sizeof *labels, error) : NULL;
    if (!levels || (labelled && !labels))
        return NULL;
    Image image = {pixels, type, levels, labels, false};
    ts_parallel_ranges(NULL, count, 16 * BATCH, take_pixels, &image);
    if (image.is_wrong) {
        ts_fail(error, TS_ERROR_INVALID,
                labelled ? _("Labels are whole numbers from 0 to 4294967295.")
                         : _("A pixel is NaN, which is neither inside nor outside."));
        return NULL;
    }
    TsShape *shape = ts_shape_from_levels(&lattice, g_steal_pointer(&levels),
                                          &(TsFrame){.y_down = true}, NULL, error);
    if (shape)
        shape->labels = g_steal_pointer(&labels);
    return shape;
}

TsShape *ts_shape_new_mask(int dim, const int *size, const double *pixel_size,
                           const uint8_t *pixels, GError **error)
{
    return ts_shape_new_image(dim, size, NULL, pixel_size, pixels, TS_ITEM_UINT8, FALSE, error);
}
