/* Routes through random mazes, from every node, and what a scene keeps for them. */
#include <math.h>

#include "core/fields/geodesics.h"

static TsScene *make_maze(int dim, const int size[3], guint32 seed, uint8_t *pixels)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(seed);
    /* Blocks of one to three pixels, so that there are both rooms and corners that only touch. */
    int block = 1 + (int)seed % 3;
    uint8_t blocks[40][40][40];
    for (size_t i = 0; i < sizeof blocks; i++)
        ((uint8_t *)blocks)[i] = g_rand_double(random) < (dim == 2 ? 0.68 : 0.45);
    blocks[0][0][0] = blocks[0][0][1] = blocks[0][1][1] = blocks[0][1][2] = 1;
    for (int i = 0; i < size[0] * size[1] * size[2]; i++)
        pixels[i] = blocks[i / size[0] / size[1] / block][i / size[0] % size[1] / block]
                          [i % size[0] / block];
    g_autoptr(TsShape) shape = ts_shape_new_mask(dim, size, NULL, pixels, NULL);
    TsSettings settings = ts_settings_default();
    return ts_scene_new(shape, &settings, NULL, NULL);
}

/* Every pixel that the line so much as touches is inside. */
static void assert_clear(const TsGrid *grid, const uint8_t *pixels, const TsRoute *route)
{
    for (size_t i = 1; i < route->count; i++) {
        const double *a = route->points[i - 1].at, *b = route->points[i].at;
        g_assert_cmpfloat(route->points[i].length, >=, route->points[i - 1].length);
        for (int part = 0; part < 4 * 8; part++) {
            int node[3];
            for (int axis = 0; axis < 3; axis++)
                node[axis] = (int)rint(a[axis] + (b[axis] - a[axis]) * (part >> 3) / 4 +
                                       (part >> axis & 1 ? 0.25 : -0.25));
            g_assert_true(pixels[ts_grid_index(grid, node[0], node[1], node[2])]);
        }
    }
}

/* Through sides alone. */
static void flood(const TsGrid *grid, const uint8_t *pixels, int i, int j, int k, uint8_t *reached)
{
    if (i < 0 || j < 0 || k < 0 || i == grid->n[0] || j == grid->n[1] || k == grid->n[2])
        return;
    size_t node = ts_grid_index(grid, i, j, k);
    if (!pixels[node] || reached[node])
        return;
    reached[node] = 1;
    for (int side = -1; side <= 1; side += 2) {
        flood(grid, pixels, i + side, j, k, reached);
        flood(grid, pixels, i, j + side, k, reached);
        flood(grid, pixels, i, j, k + side, reached);
    }
}

static void test_arrives_from_everywhere(void)
{
    size_t n_routes = 0;
    for (guint32 seed = 0; seed < 12; seed++) {
        int dim = seed % 4 == 3 ? 3 : 2;
        const int *size = dim == 2 ? (int[]){36, 27, 1} : (int[]){11, 10, 9};
        uint8_t pixels[1000] = {0}, reached[1000] = {0};
        g_autoptr(TsScene) scene = make_maze(dim, size, seed, pixels);
        const TsGrid *grid = ts_scene_grid(scene);
        flood(grid, pixels, 0, 0, 0, reached);
        TsSettings settings = ts_settings_default();
        settings.tau = pow(4, seed % 5);
        settings.from = (TsStarts){dim, .count = 1};
        settings.to.dim = dim;
        for (TsField field = TS_FIELD_EXACT_GEODESIC; field <= TS_FIELD_GEODESIC; field++) {
            g_autoptr(TsResult) result =
                ts_scene_compute(scene, &settings, TS_FIELD_BIT(field), NULL, NULL);
            for (size_t node = 0; node < ts_grid_count(grid); node++) {
                g_assert_cmpint(isfinite(result->fields[field][node]) != 0, ==, reached[node]);
                ts_grid_position(grid, node, settings.to.at);
                g_autoptr(TsRoute) route = ts_scene_route(scene, &settings, field, NULL, NULL);
                g_assert_cmpint(route != NULL, ==, reached[node]);
                if (!route)
                    continue;
                n_routes++;
                g_assert_cmpmem(route->points[0].at, 24, settings.from.at[0], 24);
                g_assert_cmpmem(route->points[route->count - 1].at, 24, settings.to.at, 24);
                g_assert_cmpfloat(route->clearance, >, 0.25);
                assert_clear(grid, pixels, route);
            }
        }
    }
    g_assert_cmpuint(n_routes, >, 6000);
}

static void test_slices_and_suggestions(void)
{
    uint8_t pixels[1000];
    g_autoptr(TsScene) scene = make_maze(3, (int[]){11, 10, 9}, 7, pixels);
    TsSettings settings = ts_settings_default();
    g_assert_true(ts_scene_suggest_ends(scene, &settings, NULL, NULL));
    g_autoptr(TsRoute) route = ts_scene_route(scene, &settings, TS_FIELD_GEODESIC, NULL, NULL);
    g_assert_cmpfloat(route->length, >, 8);

    TsGrid plane = ts_grid_slice(ts_scene_grid(scene), 2, 4);
    g_autoptr(TsScene) view = ts_scene_new_view(scene, &plane);
    for (int tau = 1; tau <= 2; tau++) {
        settings.tau = tau;
        TsFieldSet fields = TS_FIELD_BIT(TS_FIELD_GEODESIC);
        g_autoptr(TsResult) slice = ts_scene_compute(view, &settings, fields, NULL, NULL);
        g_autoptr(TsResult) whole = ts_scene_compute(scene, &settings, fields, NULL, NULL);
        for (int i = 0; i < 110; i++)
            g_assert_cmpfloat(slice->fields[TS_FIELD_GEODESIC][i], ==,
                              whole->fields[TS_FIELD_GEODESIC][440 + i]);
    }
    double far[3] = {-50, -50, -50};
    g_assert_true(ts_scene_snap_inside(scene, far, NULL, NULL));
    g_assert_cmpfloat(fabs(far[0]) + fabs(far[1]) + fabs(far[2]), ==, 0);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/descent/arrives-from-everywhere", test_arrives_from_everywhere);
    g_test_add_func("/descent/slices-and-suggestions", test_slices_and_suggestions);
    return g_test_run();
}
