/* Winding numbers, the inside, true distances, and the repair of meshes. */
#include <math.h>
#include <string.h>

#include "core/geometry/element.h"
#include "io/read.h"
#include "oracle.h"
#include "shapes.h"

static const double zero[3] = {0, 0, 0};

typedef struct {
    const TsResult *result;
    size_t stride;
    atomic_size_t wrong;
} Check;

typedef struct {
    const double *point;
    double least;
} Search;

static void try_element(const TsElement *element, void *data)
{
    Search *search = data;
    double nearest[3];
    search->least = fmin(search->least, sqrt(ts_element_nearest(element, search->point, nearest)));
}

static void check_node(size_t index, G_GNUC_UNUSED int worker, void *data)
{
    Check *check = data;
    const TsResult *result = check->result;
    const TsShape *shape = ts_scene_shape(result->scene);
    size_t node = index * check->stride;
    double point[3], cell = ts_scene_cell(result->scene);
    ts_grid_position(&result->grid, node, point);
    double truth = oracle_winding(shape, point),
           distance = fabs(result->fields[TS_FIELD_EXACT_SIGNED][node]);
    if (distance > 2 * cell)
        g_assert_cmpfloat_with_epsilon(result->fields[TS_FIELD_WINDING][node], truth, 0.05);
    if (distance > 1e-6 * cell)
        check->wrong += result->fields[TS_FIELD_INSIDE][node] != (fabs(truth) >= 0.5);
    if (index % 5 == 0) {
        Search search = {point, INFINITY};
        ts_elements_visit(shape, zero, try_element, &search, NULL);
        g_assert_cmpfloat_with_epsilon(distance, search.least, 1e-6 * cell);
    }
}

/* Compares every `stride`th node with the direct sum. Closed shapes must agree everywhere. */
static void check_shape(TsShape *shape, const char *options, size_t stride)
{
    g_autofree char *all = g_strconcat(options, " outline=all", NULL);
    g_autoptr(TsResult) result = compute(shape, "winding,inside,exact-signed", all);
    size_t count = ts_grid_count(&result->grid) / stride;
    Check check = {result, stride, 0};
    ts_parallel_for(NULL, count, check_node, &check);
    g_assert_cmpuint(check.wrong, <=, shape->closed ? 0 : count / 1000);
}

static void test_curves(void)
{
    g_autoptr(GRand) rand = g_rand_new_with_seed(3);
    for (int round = 0; round < 12; round++) {
        double xy[14];
        for (int i = 0; i < 14; i++)
            xy[i] = g_rand_double_range(rand, 0, 10) + (round % 3 ? 0 : 5e6);
        g_autoptr(TsShape) shape = make_polygon(xy, 7, round % 2);
        check_shape(shape, "grid=90", 1);
        if (round % 3) {
            check_shape(shape, "grid=40 bounds=4,4,8,9", 1);
            check_shape(shape, "grid=40 bounds=5,5,5.01,5.01", 1);
        }
    }
}

static void test_meshes(void)
{
    for (int open = 0; open < 2; open++) {
        MeshBuilder builder = mesh_builder();
        mesh_add_torus(&builder, 1, 0.45, 14);
        mesh_add_box(&builder, (double[]){1, 0.1, 0.2}, 0.7);
        if (open)
            g_array_remove_range(builder.triangles, 40, 30);
        g_autoptr(TsShape) shape = mesh_finish(&builder);
        g_assert_true(shape->closed == !open);
        check_shape(shape, "grid=40", 3);
        check_shape(shape, "spacing=0.05 bounds=-2,0.13,-1,2,0.13,1", 1);
    }
}

static void test_triangle_distance(void)
{
    MeshBuilder builder = mesh_builder();
    mesh_add_box(&builder, zero, 1);
    g_autoptr(TsShape) cube = mesh_finish(&builder);
    g_autoptr(TsResult) result =
        compute(cube, "exact-signed,inside", "spacing=0.25 bounds=-2,-2,-2,2,2,2");
    for (size_t i = 0; i < ts_grid_count(&result->grid); i++) {
        double p[3], beyond[3];
        ts_grid_position(&result->grid, i, p);
        for (int a = 0; a < 3; a++)
            beyond[a] = fmax(fabs(p[a]) - 1, 0);
        double depth = 1 - fmax(fabs(p[0]), fmax(fabs(p[1]), fabs(p[2])));
        g_assert_cmpfloat_with_epsilon(result->fields[TS_FIELD_EXACT_SIGNED][i],
                                       fmax(depth, 0) - ts_length(beyond), 1e-12);
        g_assert_cmpfloat(result->fields[TS_FIELD_INSIDE][i], ==, depth >= 0);
    }
}

/* A box with a cavity, and a second box beside it: as written, and spoiled in several ways. */
static void test_repairs(void)
{
    enum {
        GOOD,
        INSIDE_OUT,
        ONE_PIECE_OUT,
        SCRAMBLED,
        TWO_SIDED,
        DOUBLED,
        N_WAYS
    };
    for (int way = GOOD; way < N_WAYS; way++) {
        MeshBuilder builder = mesh_builder();
        for (int copy = 0; copy < (way >= TWO_SIDED ? 2 : 1); copy++) {
            mesh_add_box(&builder, zero, 2);
            mesh_add_box(&builder, zero, 1);
            mesh_add_box(&builder, (double[]){4, 0, 0}, 1);
            mesh_flip(&builder, 36 * copy + 12, 12);
        }
        if (way == INSIDE_OUT || way == TWO_SIDED)
            mesh_flip(&builder, 0, 36);
        if (way == ONE_PIECE_OUT)
            mesh_flip(&builder, 24, 12);
        for (guint face = 0; way == SCRAMBLED && face < 36; face += 2)
            mesh_flip(&builder, face, 1);
        g_autoptr(TsShape) shape = mesh_finish(&builder);
        g_assert_true(shape->closed);
        g_assert_true((shape->repairs != NULL) == (way != GOOD));
        g_assert_cmpuint(shape->mesh->n_triangles, ==, 36);
        g_assert_cmpfloat_with_epsilon(oracle_winding(shape, (double[]){0.1, 0.2, 0.3}), 0, 1e-9);
        g_assert_cmpfloat_with_epsilon(oracle_winding(shape, (double[]){1.5, 0.2, 0.3}), 1, 1e-9);
        g_assert_cmpfloat_with_epsilon(oracle_winding(shape, (double[]){4.1, 0.2, 0.3}), 1, 1e-9);

        g_autoptr(TsShape) again = ts_shape_from_mesh(shape->mesh, NULL, NULL, NULL);
        g_assert_null(again->repairs);
        g_assert_cmpmem(again->mesh->triangles, 36 * 12, shape->mesh->triangles, 36 * 12);
    }
}

static void test_touching_solids(void)
{
    MeshBuilder builder = mesh_builder();
    mesh_add_box(&builder, zero, 1);
    mesh_add_box(&builder, (double[]){2, 0, 0}, 1);
    g_autoptr(TsShape) shape = mesh_finish(&builder);
    g_assert_true(shape->closed);
    g_autoptr(TsResult) result = compute(shape, "inside", "spacing=0.4 bounds=-2,-2,-2,4,2,2");
    g_assert_cmpfloat(field_sum(result, TS_FIELD_INSIDE), ==, 10 * 5 * 5);
}

static void test_nodes_on_a_sheet(void)
{
    MeshBuilder builder = mesh_builder();
    mesh_add_box(&builder, zero, 1);
    g_array_set_size(builder.triangles, 2);
    g_autoptr(TsShape) sheet = mesh_finish(&builder);
    g_autoptr(TsResult) result = compute(sheet, "inside", "spacing=0.25 bounds=-2,-2,-2,2,2,2");
    g_assert_cmpfloat(field_sum(result, TS_FIELD_INSIDE), ==, 9 * 9);
}

static void test_cloud_with_normals(void)
{
    enum {
        COUNT = 3000
    };
    g_autofree double *points = g_new(double, 3 * COUNT), *normals = g_new(double, 3 * COUNT);
    for (int way = -1; way <= 1; way += 2) {
        for (int i = 0; i < COUNT; i++) {
            double z = (2 * i + 1.0) / COUNT - 1, turn = i * G_PI * (3 - sqrt(5));
            double p[3] = {sqrt(1 - z * z) * cos(turn), sqrt(1 - z * z) * sin(turn), z};
            for (int a = 0; a < 3; a++) {
                points[3 * i + a] = p[a];
                normals[3 * i + a] = 3 * way * p[a];
            }
        }
        g_autoptr(TsShape) shape =
            ts_shape_from_points(3, points, normals, COUNT, NULL, NULL, NULL);
        g_autoptr(TsResult) result = compute(shape, "winding,inside", "grid=49");
        g_assert_cmpfloat_with_epsilon(value_at(result, TS_FIELD_WINDING, 0, 0, 0), 1, 0.06);
        for (size_t i = 0; i < ts_grid_count(&result->grid); i++) {
            double p[3];
            ts_grid_position(&result->grid, i, p);
            if (fabs(ts_length(p) - 1) > 0.025)
                g_assert_cmpfloat(result->fields[TS_FIELD_INSIDE][i], ==, ts_length(p) < 1);
        }
    }
}

static void test_signed_fields(void)
{
    g_autoptr(TsShape) shape = make_blob(1, 0.7, 0.2);
    g_autoptr(TsResult) usual =
        compute(shape, "signed,distance,inside,exact-signed,corrected", "grid=60");
    g_autoptr(TsResult) flipped =
        compute(shape, "signed,inside,exact-signed,corrected", "grid=60 negative-inside");
    for (size_t i = 0; i < ts_grid_count(&usual->grid); i++) {
        double side = usual->fields[TS_FIELD_INSIDE][i] ? 1 : -1;
        g_assert_cmpfloat(usual->fields[TS_FIELD_SIGNED][i], ==,
                          side * fmax(usual->fields[TS_FIELD_DISTANCE][i], 0));
        for (int field = 0; field < TS_N_FIELDS; field++)
            if (flipped->fields[field])
                g_assert_cmpfloat(flipped->fields[field][i], ==,
                                  (field == TS_FIELD_INSIDE ? 1 : -1) * usual->fields[field][i]);
    }
    g_autoptr(TsShape) loose = make_scatter(2, 5, 1, 1);
    g_autoptr(GError) error = NULL;
    g_assert_null(ts_compute(loose, "signed", NULL, NULL, NULL, &error));
    g_assert_nonnull(strstr(error->message, "no inside"));
}

static void test_corpus_meshes(void)
{
    static const char *const names[] = {
        "stanford-bunny.obj", "dragon_vrip_res4.ply", "fandisk.off",        "teapot.obj",
        "featuretype.STL",    "octagonal_pocket.ply", "HalfDonut-ascii.stl"};
    const char *corpus = g_getenv("TAUSCOPE_CORPUS");
    if (!corpus || !g_file_test(corpus, G_FILE_TEST_IS_DIR)) {
        g_test_skip("TAUSCOPE_CORPUS names no folder");
        return;
    }
    for (size_t i = 0; i < G_N_ELEMENTS(names); i++) {
        g_autofree char *path = g_build_filename(corpus, "meshes", names[i], NULL);
        g_autoptr(TsInput) input = ts_read_file(path, NULL, NULL, NULL);
        g_test_message("%s", names[i]);
        check_shape(input->shape, "grid=64", g_test_thorough() ? 7 : 127);
    }
}

static void test_cavity_with_a_hole(void)
{
    for (int inside_out = 0; inside_out < 2; inside_out++) {
        MeshBuilder builder = mesh_builder();
        mesh_add_box(&builder, zero, 2);
        mesh_add_box(&builder, zero, 1);
        mesh_flip(&builder, inside_out ? 0 : 12, 12);
        g_array_set_size(builder.triangles, builder.triangles->len / 24 * 23);
        g_autoptr(TsShape) shape = mesh_finish(&builder);
        g_assert_cmpfloat_with_epsilon(oracle_winding(shape, zero), 1.0 / 12, 1e-9);
    }
}

static void test_oblong_voxels(void)
{
    for (int dim = 2; dim <= 3; dim++) {
        const int size[3] = {12, 11, 10};
        g_autoptr(TsShape) cubic = make_noise(dim, size, (double[]){1, 1, 1}, 0.5, 4);
        g_autoptr(TsShape) oblong = make_noise(dim, size, (double[]){0.5, 4, 5}, 0.5, 4);
        g_autoptr(TsResult) a = compute(cubic, "winding", ""), b = compute(oblong, "winding", "");
        for (size_t i = 0; i < ts_grid_count(&a->grid); i++)
            g_assert_cmpfloat_with_epsilon(a->fields[TS_FIELD_WINDING][i],
                                           b->fields[TS_FIELD_WINDING][i], 0.15);
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/sign/curves", test_curves);
    g_test_add_func("/sign/meshes", test_meshes);
    g_test_add_func("/sign/triangle-distance", test_triangle_distance);
    g_test_add_func("/sign/repairs", test_repairs);
    g_test_add_func("/sign/touching-solids", test_touching_solids);
    g_test_add_func("/sign/cloud-with-normals", test_cloud_with_normals);
    g_test_add_func("/sign/signed-fields", test_signed_fields);
    g_test_add_func("/sign/corpus-meshes", test_corpus_meshes);
    g_test_add_func("/sign/nodes-on-a-sheet", test_nodes_on_a_sheet);
    g_test_add_func("/sign/cavity-with-a-hole", test_cavity_with_a_hole);
    g_test_add_func("/sign/oblong-voxels", test_oblong_voxels);
    return g_test_run();
}
