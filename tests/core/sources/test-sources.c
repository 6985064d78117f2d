/* Grids, and the three kinds of sources. */
#include <math.h>

#include "core/fields/scene-private.h"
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

/* A fill keeps a loose point and a stroke, once each, and adds nothing round a closed curve. */
static void test_fill_keeps_the_rest(void)
{
    g_autoptr(TsShape) square = make_polygon((double[]){0, 0, 10, 0, 10, 10, 0, 10}, 4, true);
    g_autoptr(TsLines) stroke = ts_lines_new();
    ts_lines_add(stroke, 0.1, 20.2);
    ts_lines_add(stroke, 9.9, 20.2);
    ts_lines_end(stroke, false);
    static const TsPoint points[] = {{30.2, 5.1}, {29.9, 4.8}, {5, 5}, {11.2, 3}};
    g_autoptr(TsShape) shape = ts_shape_from_lines(square, stroke, points, 4, NULL, NULL);
    for (const char *const *rule = (const char *const[]){"all", "union", NULL}; *rule; rule++) {
        g_autofree char *options =
            g_strconcat("sources=pixels spacing=1 bounds=-2,-2,33,23 outline=", *rule, NULL);
        g_autoptr(TsResult) result = compute(shape, "exact", options);
        g_assert_cmpfloat(value_at(result, TS_FIELD_EXACT, 30, 5, 0), ==, 0);
        g_assert_cmpfloat(value_at(result, TS_FIELD_EXACT, 11, 3, 0), ==, 0);
        g_assert_cmpfloat(value_at(result, TS_FIELD_EXACT, 4, 22, 0), ==, 2);
        g_assert_cmpuint(ts_scene_source_count(result->scene), ==, 121 + 11 + 2);
    }

    MeshBuilder builder = mesh_builder();
    mesh_add_box(&builder, (double[]){0, 0, 0}, 2);
    g_array_append_vals(builder.vertices, (double[]){10.2, -5, -5, 10.2, 5, -5, 10.2, 0, 5}, 3);
    g_array_append_vals(builder.triangles, (uint32_t[]){24, 25, 26}, 1);
    g_autoptr(TsShape) with_sheet = mesh_finish(&builder);
    g_autoptr(TsResult) result =
        compute(with_sheet, "exact", "sources=pixels spacing=1 bounds=-3,-3,-3,12,3,3");
    g_assert_cmpfloat(value_at(result, TS_FIELD_EXACT, 12, 0, 0), ==, 2);
}

static void assert_same_sums(TsScene *part, TsScene *whole, double tau)
{
    TsSettings settings = ts_settings_default();
    settings.tau = tau;
    settings.tau_in_cells = true;
    settings.engine = TS_ENGINE_TILES;
    TsFieldSet fields = TS_FIELD_BIT(TS_FIELD_DISTANCE) | TS_FIELD_BIT(TS_FIELD_EXACT);
    g_autoptr(TsResult) ours = ts_scene_compute(part, &settings, fields, NULL, NULL);
    g_autoptr(TsResult) truth = ts_scene_compute(whole, &settings, fields, NULL, NULL);
    double cell = ts_scene_cell(part);
    for (size_t i = 0; i < ts_grid_count(&ours->grid); i++) {
        g_assert_cmpfloat_with_epsilon(ours->fields[TS_FIELD_EXACT][i],
                                       truth->fields[TS_FIELD_EXACT][i], 1e-6 * cell);
        g_assert_cmpfloat_with_epsilon(ours->fields[TS_FIELD_DISTANCE][i],
                                       truth->fields[TS_FIELD_DISTANCE][i], 1e-4 * tau * cell);
    }
}

/* Bounds on the outline, inside it and outside, against the sums over all the sources. */
static void test_only_near_the_bounds(void)
{
    static const struct {
        int dim;
        TsSourceMode mode;
        double spacing;
    } cases[] = {{2, TS_SOURCES_GRID, 2.5e-5},
                 {2, TS_SOURCES_SUBCELL, 2.5e-5},
                 {2, TS_SOURCES_PIXELS, 3.5e-3},
                 {3, TS_SOURCES_GRID, 9e-3}};
    g_autoptr(GRand) rand = g_rand_new_with_seed(1);
    MeshBuilder builder = mesh_builder();
    mesh_add_box(&builder, (double[]){0.01, 0.02, 0.03}, 1);
    g_autoptr(TsShape) cube = mesh_finish(&builder);
    g_autoptr(TsShape) kite =
        make_polygon((double[]){1.01, -1, 0.99, 1, -1, 0.9, -0.8, -0.7}, 4, true);
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        for (int side = cases[i].dim == 3 ? 1 : -1; side <= 1; side++) {
            TsSettings settings = ts_settings_default();
            settings.sources = cases[i].mode;
            settings.tau = 0.5;
            settings.tau_in_cells = true;
            settings.grid =
                (TsGridRequest){.spacing = cases[i].spacing, .bounds_dim = cases[i].dim};
            for (int axis = 0; axis < cases[i].dim; axis++) {
                settings.grid.low[axis] =
                    axis ? g_rand_double_range(rand, -0.9, 0.9) : 1 + 40 * side * cases[i].spacing;
                settings.grid.high[axis] = settings.grid.low[axis] + 9 * cases[i].spacing;
            }
            g_autoptr(TsScene) part =
                ts_scene_new(cases[i].dim == 3 ? cube : kite, &settings, NULL, NULL);
            g_autoptr(TsScene) whole = ts_scene_new_whole(part);
            g_assert_cmpuint(5 * ts_scene_source_count(part), <, ts_scene_source_count(whole));
            assert_same_sums(part, whole, 0.5);
            assert_same_sums(part, whole, 6);
            TsGrid away = *ts_scene_grid(part);
            away.origin[1] += 150 * cases[i].spacing;
            g_autoptr(TsScene) views = ts_scene_new_view(part, &away);
            g_autoptr(TsScene) view_of_whole = ts_scene_new_view(whole, &away);
            assert_same_sums(views, view_of_whole, 0.5);
        }
    }
}

/* The whole cube would have 10¹³ sources. At a height h, a plane of them sums to
 * 2πτ(τ + h) exp(−h/τ). */
static void test_deep_zoom(void)
{
    MeshBuilder builder = mesh_builder();
    mesh_add_box(&builder, (double[]){0, 0, 0}, 1);
    g_autoptr(TsShape) cube = mesh_finish(&builder);
    g_autoptr(TsResult) result =
        compute(cube, "distance,exact",
                "spacing=1e-6 tau=2e-6 bounds=1,0.5,0.25,1.000004,0.500004,0.250004");
    g_assert_cmpfloat_with_epsilon(result->fields[TS_FIELD_EXACT][4], 4e-6, 1e-12);
    g_assert_cmpfloat_with_epsilon(result->fields[TS_FIELD_DISTANCE][4],
                                   4e-6 - 2e-6 * log(2 * G_PI * 2 * (2 + 4)), 1e-8);
}

/* Two pieces of a split job, on a surface too large to thin as a whole, meet at a plane of nodes.
 */
static void test_pieces_join(void)
{
    MeshBuilder builder = mesh_builder();
    mesh_add_torus(&builder, 0, 1, 12);
    g_autoptr(TsShape) ball = mesh_finish(&builder);
    g_autoptr(TsResult) left = compute(
        ball, "exact", "sources=subcell spacing=0.001 tau=0.0002 bounds=-0.02,0,0.99,0,0.02,0.999");
    g_autoptr(TsResult) right = compute(
        ball, "exact", "sources=subcell spacing=0.001 tau=0.0002 bounds=0,0,0.99,0.05,0.02,0.999");
    for (int row = 0; row < left->grid.n[1] * left->grid.n[2]; row++)
        g_assert_cmpfloat_with_epsilon(
            left->fields[TS_FIELD_EXACT][(row + 1) * left->grid.n[0] - 1],
            right->fields[TS_FIELD_EXACT][row * right->grid.n[0]], 1e-8);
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
    g_test_add_func("/sources/fill-keeps-the-rest", test_fill_keeps_the_rest);
    g_test_add_func("/sources/only-near-the-bounds", test_only_near_the_bounds);
    g_test_add_func("/sources/deep-zoom", test_deep_zoom);
    g_test_add_func("/sources/pieces-join", test_pieces_join);
    return g_test_run();
}
