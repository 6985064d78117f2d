/* Grids, and the three kinds of sources. */
#include <math.h>

#include "core/geometry/tree.h"
#include "shapes.h"

static void test_default_grids(void)
{
    g_autoptr(TsShape) box = make_polygon((double[]){0, 0, 10, 0, 10, 5, 0, 5}, 4, true);
    g_autoptr(TsResult) usual = compute(box, "sources", NULL);
    g_assert_cmpint(usual->grid.n[0], ==, 512);
    g_assert_cmpfloat_with_epsilon(usual->grid.origin[0], -1, 1e-12);
    g_assert_cmpfloat_with_epsilon(usual->grid.spacing[1], 12.0 / 511, 1e-15);
    g_assert_cmpfloat_with_epsilon(
        ts_grid_coordinate(&usual->grid, 1, (usual->grid.n[1] - 1) / 2.0), 2.5, 1e-12);

    g_autoptr(TsResult) bounded = compute(box, "sources", "grid=21 bounds=-5,0,15,7");
    g_assert_cmpint(bounded->grid.n[1], ==, 8);
    g_assert_cmpfloat(bounded->grid.spacing[0], ==, 1);

    g_autoptr(TsShape) image = make_noise(2, (int[]){30, 20}, (double[]){2, 3}, 0.3, 1);
    g_autoptr(TsResult) pixels = compute(image, "sources", NULL);
    g_assert_true(pixels->grid.n[0] == 30 && pixels->grid.n[1] == 20 &&
                  pixels->grid.spacing[1] == 3);
    g_autoptr(TsResult) roomy = compute(image, "sources", "margin=0.1");
    g_assert_true(roomy->grid.n[0] == 36 && roomy->grid.origin[0] == -6 &&
                  roomy->grid.origin[1] == -6);
}

/* A binary image gives its foreground pixels that have a background neighbour across a face. */
static void test_border_pixels(void)
{
    for (int dim = 1; dim <= 3; dim++) {
        g_autoptr(TsShape) shape = make_noise(dim, (int[]){23, 17, 9}, NULL, 0.8, dim);
        g_autoptr(TsResult) result = compute(shape, "sources,inside", NULL);
        for (size_t i = 0; i < ts_grid_count(&result->grid); i++) {
            bool border = false;
            for (int side = 0; side < 2 * dim; side++) {
                double p[3];
                ts_grid_position(&result->grid, i, p);
                p[side / 2] += side % 2 ? 1 : -1;
                border |= value_at(result, TS_FIELD_INSIDE, p[0], p[1], p[2]) != 1;
            }
            g_assert_cmpfloat(result->fields[TS_FIELD_INSIDE][i], ==, shape->levels[i] > 0);
            g_assert_cmpfloat(result->fields[TS_FIELD_SOURCES][i], ==,
                              border && shape->levels[i] > 0);
        }
    }
}

/* Of two neighbours on opposite sides, marks the one whose level is nearer to 0. */
static void mark_crossings(const TsShape *shape, bool open, bool *marks)
{
    const TsGrid *lattice = &shape->lattice;
    for (size_t i = 0; i < ts_grid_count(lattice); i++) {
        for (int side = 0; shape->levels[i] > 0 && side < 2 * shape->dim; side++) {
            int node[3], axis = side / 2;
            ts_grid_node(lattice, i, node);
            node[axis] += side % 2 ? 1 : -1;
            size_t other = ts_grid_index(lattice, node[0], node[1], node[2]);
            if (node[axis] < 0 || node[axis] == lattice->n[axis])
                marks[i] |= !open;
            else if (shape->levels[other] <= 0)
                marks[shape->levels[i] > -shape->levels[other] ? other : i] = true;
        }
    }
}

static void test_grey_pixels(void)
{
    static const int sizes[][4] = {{1, 3000, 1, 1},  {2, 1, 50, 1},   {2, 50, 1, 1}, {2, 2, 900, 1},
                                   {2, 1500, 50, 1}, {3, 45, 40, 41}, {3, 1, 1, 30}, {3, 7, 6, 1}};
    g_autoptr(GRand) rand = g_rand_new_with_seed(3);
    for (size_t round = 0; round < 2 * G_N_ELEMENTS(sizes); round++) {
        const int *size = sizes[round / 2];
        TsGrid lattice = ts_grid_unit(size[0], size[1], size[2], size[3]);
        size_t count = ts_grid_count(&lattice), marked = 0;
        float *levels = g_new(float, count);
        for (size_t i = 0; i < count; i++)
            levels[i] = (float)g_rand_int_range(rand, -3, 6);
        g_autoptr(TsShape) shape = ts_shape_from_levels(&lattice, levels, NULL, NULL, NULL);
        g_autoptr(TsResult) result = compute(shape, "sources", round % 2 ? "border=open" : NULL);
        g_autofree bool *marks = g_new0(bool, count);
        mark_crossings(shape, round % 2, marks);
        for (size_t i = 0; i < count; marked += marks[i++])
            g_assert_cmpfloat(result->fields[TS_FIELD_SOURCES][i], ==, marks[i]);
        g_assert_cmpuint(ts_scene_source_count(result->scene), ==, marked);
    }
}

static void test_ties_go_inside(void)
{
    static const double rings[2][12] = {
        {0.5, 0.5, 6.5, 0.5, 6.5, 3.5, 3.5, 3.5, 3.5, 7.5, 0.5, 7.5},
        {0.5, 7.5, 3.5, 7.5, 3.5, 3.5, 6.5, 3.5, 6.5, 0.5, 0.5, 0.5}};
    for (int way = 0; way < 2; way++) {
        g_autoptr(TsShape) shape = make_polygon(rings[way], 6, true);
        g_autoptr(TsResult) result = compute(shape, "sources,inside", "spacing=1 bounds=-2,-2,9,9");
        g_assert_cmpfloat(field_sum(result, TS_FIELD_SOURCES), ==, 21);
        for (size_t i = 0; i < ts_grid_count(&result->grid); i++)
            g_assert_cmpfloat(result->fields[TS_FIELD_SOURCES][i], <=,
                              result->fields[TS_FIELD_INSIDE][i]);
    }
    MeshBuilder builder = mesh_builder();
    mesh_add_box(&builder, (double[]){0, 0, 0}, 3.5);
    g_autoptr(TsShape) cube = mesh_finish(&builder);
    g_autoptr(TsResult) result = compute(cube, "sources", "spacing=1 bounds=-5,-5,-5,5,5,5");
    g_assert_cmpfloat(field_sum(result, TS_FIELD_SOURCES), ==, 7 * 7 * 7 - 5 * 5 * 5);
}

/* Corners on half-cells make every kind of tie. */
static void test_mirror(void)
{
    g_autoptr(GRand) rand = g_rand_new_with_seed(7);
    for (int round = 0; round < 50; round++) {
        double xy[2][6];
        for (int i = 0; i < 6; i++) {
            xy[0][i] = g_rand_int_range(rand, -20, 21) / 2.0;
            xy[1][i] = i % 2 ? xy[0][i] : -xy[0][i];
        }
        g_autoptr(TsShape) shape = make_polygon(xy[0], 3, true),
                           mirrored = make_polygon(xy[1], 3, true);
        g_autoptr(TsResult) a = compute(shape, "sources,inside", "spacing=1 bounds=-12,-12,12,12");
        g_autoptr(TsResult) b =
            compute(mirrored, "sources,inside", "spacing=1 bounds=-12,-12,12,12");
        for (int i = 0; i < 25 * 25; i++) {
            int twin = i - i % 25 + 24 - i % 25;
            g_assert_cmpfloat(a->fields[TS_FIELD_SOURCES][i], ==,
                              b->fields[TS_FIELD_SOURCES][twin]);
            g_assert_cmpfloat(a->fields[TS_FIELD_INSIDE][i], ==, b->fields[TS_FIELD_INSIDE][twin]);
        }
    }
}

static void test_subcell(void)
{
    MeshBuilder builder = mesh_builder();
    mesh_add_torus(&builder, 0, 12, 40);
    TsShape *shapes[2] = {make_blob(30, 30, 0), mesh_finish(&builder)};
    const double sizes[2] = {2 * G_PI * 30, 4 * G_PI * 12 * 12}, slack[2] = {0.01, 0.15};
    for (int s = 0; s < 2; s++) {
        g_autoptr(TsShape) shape = shapes[s];
        g_autoptr(TsResult) result =
            compute(shape, "exact,exact-signed", "spacing=1 sources=subcell");
        size_t count = ts_scene_source_count(result->scene), hint = 0;
        g_assert_cmpfloat_with_epsilon(count / sizes[s], 1, slack[s]);
        for (size_t k = 0; k < count; k++) {
            double position[3], nearest[3];
            ts_scene_source_position(result->scene, k, position);
            g_assert_cmpfloat(
                ts_tree_nearest(ts_shape_tree(shape, NULL, NULL), position, &hint, nearest), <,
                1e-6);
        }
        for (size_t i = 0; i < ts_grid_count(&result->grid); i++)
            g_assert_cmpfloat_with_epsilon(result->fields[TS_FIELD_EXACT][i],
                                           fabs(result->fields[TS_FIELD_EXACT_SIGNED][i]), 1.1);
    }
}

static void test_pixels_of_a_curve(void)
{
    g_autoptr(TsShape) shape = make_blob(10, 7, 0.2);
    g_autoptr(TsResult) result = compute(shape, "sources,inside", "spacing=1 sources=pixels");
    size_t bytes = ts_grid_count(&result->grid) * sizeof(double);
    g_assert_cmpmem(result->fields[TS_FIELD_SOURCES], bytes, result->fields[TS_FIELD_INSIDE],
                    bytes);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/sources/default-grids", test_default_grids);
    g_test_add_func("/sources/border-pixels", test_border_pixels);
    g_test_add_func("/sources/grey-pixels", test_grey_pixels);
    g_test_add_func("/sources/ties-go-inside", test_ties_go_inside);
    g_test_add_func("/sources/mirror", test_mirror);
    g_test_add_func("/sources/subcell", test_subcell);
    g_test_add_func("/sources/pixels-of-a-curve", test_pixels_of_a_curve);
    return g_test_run();
}
