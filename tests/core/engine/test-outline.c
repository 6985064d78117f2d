/* The distance to an outline, for each CPU tier, against trying every element. */
#include <string.h>

#include "core/engine/outline/cells.h"
#include "core/engine/outline/outline.h"
#include "core/engine/outline/sites.h"
#include "core/geometry/element.h"
#include "shapes.h"

static void collect(const TsElement *element, void *data)
{
    g_array_append_vals(data, element, 1);
}

static double distance_to(const GArray *elements, guint element, const double point[3])
{
    g_assert_cmpuint(element, <, elements->len);
    return sqrt(
        ts_element_nearest(&g_array_index(elements, TsElement, element), point, (double[3]){0}));
}

static double brute_force(const GArray *elements, const double point[3])
{
    double least = INFINITY;
    for (guint i = 0; i < elements->len; i++)
        least = fmin(least, distance_to(elements, i, point));
    return least;
}

/* Compares about 4 million pairs, so larger cases skip nodes. */
static void check(const TsShape *shape, const TsGrid *grid)
{
    g_autoptr(GArray) elements = g_array_new(FALSE, FALSE, sizeof(TsElement));
    ts_elements_visit(shape, (double[3]){0}, collect, elements, NULL);
    size_t count = ts_grid_count(grid), stride = count * elements->len / 4000000 | 1;
    double size = ts_length(shape->frame.low) + ts_length(shape->frame.high);
    g_autofree double *truth = g_new(double, count), *distance = g_new(double, count);
    g_autofree double *places = g_new(double, 3 * count);
    g_autofree uint32_t *nearest = g_new(uint32_t, count);
    const TsSites *sites = ts_shape_sites(shape, NULL, NULL);
    for (size_t i = 0; i < count; i += stride) {
        double point[3], place[3];
        uint32_t element;
        ts_grid_position(grid, i, point);
        truth[i] = brute_force(elements, point);
        double slack = 1e-10 * (size + truth[i]);
        g_assert_cmpfloat_with_epsilon(ts_sites_nearest(sites, point, place, &element), truth[i],
                                       slack);
        g_assert_cmpfloat_with_epsilon(distance_to(elements, element, place), 0, slack);
    }
    for (TsCpu cpu = TS_CPU_SCALAR; cpu <= TS_CPU_AVX512; cpu++) {
        TsOutlineQuery query = {shape, grid, ts_kernels_get(cpu, NULL), .distance = distance};
        if (!query.kernels)
            continue;
        g_assert_true(ts_outline_measure(&query, NULL));
        query.distance = NULL;
        query.element = nearest;
        for (int axis = 0; axis < 3; axis++)
            query.place[axis] = places + axis * count;
        g_assert_true(ts_outline_measure(&query, NULL));
        for (size_t i = 0; i < count; i += stride) {
            double point[3], place[3] = {places[i], places[count + i], places[2 * count + i]};
            double slack = 1e-10 * (size + truth[i]);
            ts_grid_position(grid, i, point);
            g_assert_cmpfloat_with_epsilon(distance[i], truth[i], slack);
            g_assert_cmpfloat_with_epsilon(sqrt(ts_distance2(point, place)), truth[i], slack);
            g_assert_cmpfloat_with_epsilon(distance_to(elements, nearest[i], place), 0, slack);
        }
    }
}

/* On the shape's own grid, and on random ones: zoomed in and out, far away, and flat. */
static void check_views(TsShape *taken, guint32 seed)
{
    g_autoptr(TsShape) shape = taken;
    g_autoptr(GRand) rand = g_rand_new_with_seed(seed);
    TsGrid own;
    TsGridRequest request = {.nodes = shape->has_lattice ? 0 : shape->dim == 3 ? 36 : 140};
    g_assert_true(ts_grid_for_shape(shape, &request, &own, NULL));
    check(shape, &own);
    static const double zooms[] = {1, 0.3, 1e-6, 9, 1, 1e5};
    for (size_t view = 0; view < G_N_ELEMENTS(zooms); view++) {
        TsGrid grid = own;
        for (int axis = 0; axis < own.dim; axis++) {
            grid.n[axis] = g_rand_int_range(rand, 2, own.dim == 3 ? 20 : 80);
            grid.spacing[axis] *= zooms[view] * g_rand_double_range(rand, 0.5, 2);
            grid.origin[axis] +=
                g_rand_double(rand) * own.n[axis] * own.spacing[axis] * (view == 4 ? 3000 : 1) -
                grid.n[axis] / 2.0 * grid.spacing[axis];
        }
        if (view < 2 && own.dim == 3)
            grid.n[g_rand_int_range(rand, 0, 3)] = 1;
        check(shape, &grid);
    }
}

static void test_masks(void)
{
    check_views(make_noise(1, (int[]){300}, NULL, 0.1, 1), 1);
    check_views(make_noise(2, (int[]){70, 67}, NULL, 0.5, 2), 2);
    check_views(make_noise(2, (int[]){200, 90}, (double[]){0.3, 1.1}, 0.002, 3), 3);
    check_views(make_noise(3, (int[]){14, 13, 9}, NULL, 0.4, 4), 4);
    check_views(make_noise(3, (int[]){50, 37, 11}, (double[]){1, 1, 5}, 0.003, 5), 5);
}

static void check_cells(TsShape *taken, bool serves)
{
    g_autoptr(TsShape) shape = taken;
    size_t count = ts_grid_count(&shape->lattice);
    g_autofree double *cells = g_new(double, count), *traced = g_new(double, count);
    g_assert_cmpint(ts_cells_measure(shape, cells, NULL), ==, serves);
    g_autoptr(TsResult) result = compute(shape, "exact-signed", "");
    TsOutlineQuery query = {shape, &shape->lattice, ts_kernels_get(TS_CPU_AUTO, NULL),
                            .distance = traced};
    g_assert_true(ts_outline_measure(&query, NULL));
    for (size_t i = 0; i < count; i++)
        g_assert_cmpfloat_with_epsilon(result->fields[TS_FIELD_EXACT_SIGNED][i],
                                       copysign(traced[i], shape->levels[i]), 1e-10);
}

static void test_cells(void)
{
    check_cells(make_noise(2, (int[]){150, 131}, NULL, 0.5, 1), true);
    check_cells(make_noise(2, (int[]){3, 7000}, (double[]){0.7, 1.1}, 0.7, 2), true);
    check_cells(make_noise(3, (int[]){29, 27, 22}, NULL, 0.25, 3), true);
    check_cells(make_noise(3, (int[]){41, 40, 11}, (double[]){1, 0.8, 1.5}, 0.6, 4), true);
    /* One pixel of a third level, or one clearing, sends the whole mask the usual way. */
    TsShape *shape = make_noise(2, (int[]){150, 131}, NULL, 0.5, 5);
    shape->levels[9000] *= 0.5F;
    check_cells(shape, false);
    shape = make_noise(2, (int[]){150, 131}, NULL, 0.5, 6);
    for (int i = 0; i < 20 * 20; i++)
        shape->levels[(60 + i / 20) * 150 + 60 + i % 20] = -fabsf(shape->levels[0]);
    check_cells(shape, false);
}

static void test_curves(void)
{
    check_views(make_blob(1, 1, 0), 1);
    check_views(make_blob(1e-30, 0.6e-30, 0.3), 2);
    check_views(make_blob(1e60, 0.2e60, 0.3), 3);
    g_autoptr(GRand) rand = g_rand_new_with_seed(4);
    double scribble[200];
    for (size_t i = 0; i < G_N_ELEMENTS(scribble); i++)
        scribble[i] = i % 14 < 2 && i > 1 ? scribble[i - 2] : g_rand_double(rand) + 4000;
    g_autoptr(TsShape) open = make_polygon(scribble, G_N_ELEMENTS(scribble) / 2, false);
    check_views(ts_shape_ref(open), 4);
    check_views(ts_shape_from_lines(open, NULL, &(TsPoint){4002, 4001}, 1, NULL, NULL), 5);
}

static void test_points(void)
{
    check_views(make_scatter(2, 1, 5, 1), 1);
    check_views(make_scatter(3, 500, 5, 2), 2);
}

static void test_meshes(void)
{
    MeshBuilder builder = mesh_builder();
    mesh_add_torus(&builder, 1, 0.4, 30);
    check_views(mesh_finish(&builder), 1);
    builder = mesh_builder();
    mesh_add_torus(&builder, 0, 0.1, 24);
    mesh_add_box(&builder, (double[]){0, 0, -1.1}, 1);
    check_views(mesh_finish(&builder), 2);
}

/* Triangles of every size and shape, down to needles. Thinner ones would defeat the oracle. */
static void test_soup(void)
{
    enum {
        COUNT = 300
    };
    g_autoptr(GRand) rand = g_rand_new_with_seed(7);
    double vertices[COUNT][3][3];
    uint32_t triangles[3 * COUNT];
    for (int i = 0; i < COUNT; i++) {
        double length = pow(10, g_rand_double_range(rand, -2, 0));
        double width = length * pow(10, -(i % 4) * g_rand_double_range(rand, 0, 2));
        double apex = g_rand_double_range(rand, -0.2, 1.2);
        for (int axis = 0; axis < 3; axis++) {
            double start = g_rand_double(rand), along = length * g_rand_double_range(rand, -1, 1);
            vertices[i][0][axis] = start;
            vertices[i][1][axis] = start + along;
            vertices[i][2][axis] = start + apex * along + width * g_rand_double_range(rand, -1, 1);
            triangles[3 * i + axis] = 3 * i + axis;
        }
    }
    TsMesh mesh = {G_N_ELEMENTS(triangles), COUNT, vertices[0][0], triangles};
    check_views(ts_shape_from_mesh(&mesh, NULL, NULL, NULL), 7);
}

static void test_nodes_on_the_outline(void)
{
    MeshBuilder builder = mesh_builder();
    mesh_add_box(&builder, (double[]){0.7, 0.7, 0.7}, 0.6);
    g_autoptr(TsShape) shape = mesh_finish(&builder);
    g_autoptr(TsResult) result = compute(shape, "exact-signed", "spacing=0.1 bounds=0,0,0,2,2,2");
    check(shape, &result->grid);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/outline/masks", test_masks);
    g_test_add_func("/outline/cells", test_cells);
    g_test_add_func("/outline/curves", test_curves);
    g_test_add_func("/outline/points", test_points);
    g_test_add_func("/outline/meshes", test_meshes);
    g_test_add_func("/outline/soup", test_soup);
    g_test_add_func("/outline/nodes-on-the-outline", test_nodes_on_the_outline);
    return g_test_run();
}
