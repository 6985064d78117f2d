/* The outlines of images: when they are made, and that threads do not change them. */
#include "core/geometry/element.h"
#include "shapes.h"

static void test_traced_on_first_use(void)
{
    for (int dim = 2; dim <= 3; dim++) {
        g_autoptr(TsShape) mask = make_noise(dim, (int[]){20, 12, 9}, NULL, 0.4, 1);
        g_autoptr(TsResult) plain = compute(mask, "signed,grad-x,exact,inside", NULL);
        g_assert_true(!mask->lines && !mask->mesh);
        g_autoptr(TsResult) between = compute(mask, "inside", "spacing=0.7");
        g_assert_true(dim == 2 ? mask->lines != NULL : mask->mesh != NULL);
    }
}

/* Noise with holes of NaN, where the surface has a rim. */
static void test_slabs_join(void)
{
    TsGrid grid = ts_grid_unit(3, 9, 7, 70);
    g_autoptr(GRand) rand = g_rand_new_with_seed(1);
    g_autofree double *values = g_new(double, ts_grid_count(&grid));
    for (size_t i = 0; i < ts_grid_count(&grid); i++)
        values[i] = g_rand_int_range(rand, 0, 40) ? g_rand_double(rand) : NAN;
    g_autoptr(TsMesh) few =
        ts_contour_surface(&grid, values, 0.5, true, &(TsTask){.threads = 1}, NULL);
    g_autoptr(TsMesh) many =
        ts_contour_surface(&grid, values, 0.5, true, &(TsTask){.threads = 3}, NULL);
    g_assert_cmpmem(few->vertices, 24 * few->n_vertices, many->vertices, 24 * many->n_vertices);
    g_assert_cmpmem(few->triangles, 12 * few->n_triangles, many->triangles, 12 * many->n_triangles);
}

/* The outline of a mask has one point between each two neighbours that differ, and each of its
 * segments parts the two sides. The image is tall enough for several threads. */
static void test_lines_of_noise(void)
{
    const int n[2] = {97, 3000};
    g_autoptr(TsShape) mask = make_noise(2, n, NULL, 0.5, 2);
    size_t crossings = 0;
    for (int i = 0; i < n[0] * n[1]; i++) {
        int x = i % n[0], y = i / n[0];
        if (mask->levels[i] > 0)
            crossings += (x == 0 || mask->levels[i - 1] < 0) +
                         (x == n[0] - 1 || mask->levels[i + 1] < 0) +
                         (y == 0 || mask->levels[i - n[0]] < 0) +
                         (y == n[1] - 1 || mask->levels[i + n[0]] < 0);
    }
    g_assert_true(ts_shape_trace(mask, NULL, NULL));
    g_assert_cmpuint(ts_element_count(mask), ==, crossings);
    g_autoptr(TsShape) curves = ts_shape_from_lines(NULL, mask->lines, NULL, 0, NULL, NULL);
    g_assert_true(curves->closed);
    g_autoptr(TsResult) result = compute(curves, "inside", "spacing=1 bounds=0,0,96,2999");
    for (int i = 0; i < n[0] * n[1]; i++)
        g_assert_cmpfloat(result->fields[TS_FIELD_INSIDE][i], ==, mask->levels[i] > 0);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/contours/traced-on-first-use", test_traced_on_first_use);
    g_test_add_func("/contours/slabs-join", test_slabs_join);
    g_test_add_func("/contours/lines-of-noise", test_lines_of_noise);
    return g_test_run();
}
