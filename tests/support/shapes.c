#include "shapes.h"

#include <math.h>

TsShape *make_polygon(const double *xy, size_t count, bool closed)
{
    g_autoptr(TsLines) lines = ts_lines_new();
    for (size_t i = 0; i < count; i++)
        ts_lines_add(lines, xy[2 * i], xy[2 * i + 1]);
    ts_lines_end(lines, closed);
    TsShape *shape = ts_shape_from_lines(NULL, lines, NULL, 0, NULL, NULL);
    g_assert_nonnull(shape);
    return shape;
}

TsShape *make_blob(double a, double b, double wobble)
{
    enum {
        COUNT = 720
    };
    double xy[COUNT][2];
    for (int i = 0; i < COUNT; i++) {
        double t = 2 * G_PI * i / COUNT;
        double r = 1 + wobble * (sin(3 * t) + 0.7 * cos(5 * t + 1) + 0.4 * sin(8 * t));
        xy[i][0] = a * r * cos(t);
        xy[i][1] = b * r * sin(t);
    }
    return make_polygon((const double *)xy, COUNT, true);
}

TsShape *make_scatter(int dim, size_t count, double side, guint32 seed)
{
    g_autoptr(GRand) rand = g_rand_new_with_seed(seed);
    g_autofree double *points = g_new(double, dim *count);
    for (size_t i = 0; i < dim * count; i++)
        points[i] = g_rand_double_range(rand, 0, side);
    return ts_shape_new_points(dim, points, count, NULL);
}

TsShape *make_noise(int dim, const int *size, const double *pixel_size, double share, guint32 seed)
{
    g_autoptr(GRand) rand = g_rand_new_with_seed(seed);
    size_t count = 1;
    for (int axis = 0; axis < dim; axis++)
        count *= size[axis];
    g_autofree uint8_t *pixels = g_malloc(count);
    for (size_t i = 0; i < count; i++)
        pixels[i] = g_rand_double(rand) < share;
    pixels[count / 3] = 1;
    return ts_shape_new_mask(dim, size, pixel_size, pixels, NULL);
}

MeshBuilder mesh_builder(void)
{
    return (MeshBuilder){g_array_new(FALSE, FALSE, 3 * sizeof(double)),
                         g_array_new(FALSE, FALSE, 3 * sizeof(uint32_t))};
}

static void add_quad(MeshBuilder *builder, double corners[4][3])
{
    uint32_t first = builder->vertices->len;
    uint32_t triangles[6] = {first, first + 1, first + 2, first, first + 2, first + 3};
    g_array_append_vals(builder->vertices, corners, 4);
    g_array_append_vals(builder->triangles, triangles, 2);
}

void mesh_add_box(MeshBuilder *builder, const double centre[3], double half)
{
    static const int around[4][2] = {{-1, -1}, {1, -1}, {1, 1}, {-1, 1}};
    for (int face = 0; face < 6; face++) {
        int axis = face / 2, side = face % 2 ? 1 : -1, u = (axis + 1) % 3, v = (axis + 2) % 3;
        double corners[4][3];
        for (int c = 0; c < 4; c++) {
            corners[c][axis] = centre[axis] + side * half;
            corners[c][u] = centre[u] + around[c][0] * half;
            corners[c][v] = centre[v] + side * around[c][1] * half;
        }
        add_quad(builder, corners);
    }
}

void mesh_add_torus(MeshBuilder *builder, double major, double minor, int segments)
{
    int rings = major > 0 ? segments : segments / 2;
    for (int i = 0; i < segments * rings; i++) {
        double corners[4][3];
        for (int c = 0; c < 4; c++) {
            int step = (i % segments + (c == 1 || c == 2)) % segments;
            int ring = (i / segments + c / 2) % segments;
            double turn = 2 * G_PI * step / segments, up = 2 * G_PI * ring / segments;
            double out = major + minor * (2 * ring % segments ? sin(up) : 0);
            corners[c][0] = out * cos(turn);
            corners[c][1] = out * sin(turn);
            corners[c][2] = -minor * cos(up);
        }
        add_quad(builder, corners);
    }
}

void mesh_flip(MeshBuilder *builder, guint first, guint count)
{
    uint32_t *triangle = (uint32_t *)builder->triangles->data + 3 * first;
    for (guint i = 0; i < count; i++, triangle += 3) {
        uint32_t held = triangle[1];
        triangle[1] = triangle[2];
        triangle[2] = held;
    }
}

TsShape *mesh_finish(MeshBuilder *builder)
{
    g_autoptr(GError) error = NULL;
    TsShape *shape =
        ts_shape_new_mesh((double *)builder->vertices->data, builder->vertices->len,
                          (uint32_t *)builder->triangles->data, builder->triangles->len, &error);
    g_assert_no_error(error);
    g_array_unref(builder->vertices);
    g_array_unref(builder->triangles);
    return shape;
}

TsResult *compute(TsShape *shape, const char *fields, const char *options)
{
    g_autoptr(GError) error = NULL;
    TsResult *result = ts_compute(shape, fields, options, NULL, NULL, &error);
    g_assert_no_error(error);
    return result;
}

double value_at(const TsResult *result, TsField field, double x, double y, double z)
{
    return ts_grid_sample(&result->grid, result->fields[field], (double[]){x, y, z});
}

double field_sum(const TsResult *result, TsField field)
{
    double sum = 0;
    for (size_t i = 0; i < ts_grid_count(&result->grid); i++)
        sum += result->fields[field][i];
    return sum;
}
