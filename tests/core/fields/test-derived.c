/* Curvatures, the corrected distance, fast sweeping and level sets. */
#include <math.h>

#include "core/base/vector.h"
#include "io/samples.h"
#include "oracle.h"
#include "shapes.h"

#define CURVATURES "mean-curvature,gauss-curvature,k1,k2"

static void assert_curvatures(const TsResult *result, size_t i, double k1, double k2, double within)
{
    g_assert_cmpfloat_with_epsilon(result->fields[TS_FIELD_K1][i], k1, within);
    g_assert_cmpfloat_with_epsilon(result->fields[TS_FIELD_K2][i], k2, within);
    g_assert_cmpfloat_with_epsilon(result->fields[TS_FIELD_MEAN_CURVATURE][i], (k1 + k2) / 2,
                                   within);
    g_assert_cmpfloat_with_epsilon(result->fields[TS_FIELD_GAUSS_CURVATURE][i], k1 * k2,
                                   within * (1 + fabs(k1) + fabs(k2)));
}

static void test_one_source(void)
{
    for (int dim = 2; dim <= 3; dim++) {
        g_autoptr(TsShape) shape = ts_shape_new_points(dim, (double[]){0, 0, 0}, 1, NULL);
        g_autoptr(TsResult) result = compute(shape, CURVATURES,
                                             dim == 2 ? "spacing=0.5 bounds=-9,-9,9,9"
                                                      : "spacing=0.5 bounds=-4,-4,-4,4,4,4");
        for (size_t i = 0; i < ts_grid_count(&result->grid); i++) {
            double p[3];
            ts_grid_position(&result->grid, i, p);
            double bend = ts_length(p) > 0 ? 1 / ts_length(p) : 0;
            assert_curvatures(result, i, dim == 2 ? bend / G_SQRT2 : bend, dim == 2 ? 0 : bend,
                              1e-5);
        }
    }
}

/* S at a point, in the input's units, from the definition. */
static double smooth_distance(const TsResult *result, const double point[3])
{
    double phi = 0, source[3];
    for (size_t k = 0; k < ts_scene_source_count(result->scene); k++) {
        ts_scene_source_position(result->scene, k, source);
        phi += exp(-sqrt(ts_distance2(point, source)) / result->tau);
    }
    return -result->tau * log(phi);
}

/* The second difference along `way` of S, or in 2D of S(x, y) − z. */
static double bend_along(const TsResult *result, const double at[3], const double way[3])
{
    const double h = 1e-3;
    double sum = -2 * smooth_distance(result, at);
    for (int side = -1; side <= 1; side += 2)
        sum += smooth_distance(result,
                               (double[]){at[0] + side * h * way[0], at[1] + side * h * way[1],
                                          at[2] + side * h * way[2] * (result->grid.dim == 3)});
    return sum / (h * h);
}

/* The principal curvatures are the extremes of the normal curvature over the tangent directions. */
static void test_finite_differences(void)
{
    for (int dim = 2; dim <= 3; dim++) {
        g_autoptr(TsShape) shape = make_scatter(dim, 6, 10, 11);
        g_autoptr(TsResult) result = compute(shape, CURVATURES ",exact", "spacing=0.5 tau=1.5");
        int checked = 0;
        for (size_t i = 0; i < ts_grid_count(&result->grid); i += dim == 2 ? 3 : 41) {
            double at[3], normal[3] = {0, 0, -1}, u[3], v[3], both[3];
            ts_grid_position(&result->grid, i, at);
            for (int a = 0; a < dim; a++) {
                double ahead[3] = {at[0], at[1], at[2]}, behind[3] = {at[0], at[1], at[2]};
                ahead[a] += 1e-5;
                behind[a] -= 1e-5;
                normal[a] =
                    (smooth_distance(result, ahead) - smooth_distance(result, behind)) / 2e-5;
            }
            double slope = ts_length(normal);
            if (result->fields[TS_FIELD_EXACT][i] == 0 || slope < 0.2)
                continue;
            ts_cross(normal, (double[]){0.3, 0.9, 0.1}, u);
            ts_cross(normal, u, v);
            for (int a = 0; a < 3; a++)
                both[a] = u[a] / ts_length(u) + v[a] / ts_length(v);
            double uu = bend_along(result, at, u) / ts_dot(u, u),
                   vv = bend_along(result, at, v) / ts_dot(v, v);
            double spread = hypot((uu - vv) / 2, (bend_along(result, at, both) - uu - vv) / 2);
            assert_curvatures(result, i, ((uu + vv) / 2 + spread) / slope,
                              ((uu + vv) / 2 - spread) / slope, 2e-3);
            checked++;
        }
        g_assert_cmpint(checked, >, 50);
    }
}

static void test_corrected(void)
{
    g_autoptr(TsInput) horse = ts_sample_read("horse", NULL, NULL, NULL);
    static const double taus[] = {0.3, 1}, goals[] = {0.07, 0.25};
    for (int t = 0; t < 2; t++) {
        g_autofree char *options =
            g_strdup_printf("grid=257 sources=subcell tau-cells=%g", taus[t]);
        g_autoptr(TsResult) result =
            compute(horse->shape, "corrected,signed,exact-signed", options);
        double corrected = 0, plain = 0,
               scale = ts_grid_count(&result->grid) * ts_scene_cell(result->scene);
        for (size_t i = 0; i < ts_grid_count(&result->grid); i++) {
            double truth = result->fields[TS_FIELD_EXACT_SIGNED][i],
                   value = result->fields[TS_FIELD_CORRECTED][i];
            g_assert_cmpfloat(value * truth, >, 0);
            corrected += fabs(value - truth) / scale;
            plain += fabs(result->fields[TS_FIELD_SIGNED][i] - truth) / scale;
        }
        g_test_message("τ %g: corrected %.3f, S %.3f", taus[t], corrected, plain);
        g_assert_cmpfloat(corrected, <=, goals[t]);
        g_assert_cmpfloat(plain, >=, 5 * corrected);
    }
}

/* Godunov's equation holds at every node that is not a source. */
static void test_sweep(void)
{
    for (int dim = 1; dim <= 3; dim++) {
        g_autoptr(TsShape) shape =
            make_noise(dim, (int[]){40, 25, 9}, (double[]){1, 1.5, 2}, 0.004, dim);
        g_autoptr(TsResult) result = compute(shape, "sweep,exact", NULL);
        for (size_t i = 0; i < ts_grid_count(&result->grid); i++) {
            double own = result->fields[TS_FIELD_SWEEP][i], sum = 0;
            for (int a = 0; a < dim; a++) {
                double lowest = own, h = result->grid.spacing[a];
                for (int side = -1; side <= 1; side += 2) {
                    double p[3];
                    ts_grid_position(&result->grid, i, p);
                    p[a] += side * h;
                    lowest = fmin(lowest, value_at(result, TS_FIELD_SWEEP, p[0], p[1], p[2]));
                }
                sum += pow((own - lowest) / h, 2);
            }
            g_assert_cmpfloat_with_epsilon(sum, result->fields[TS_FIELD_EXACT][i] > 0, 1e-9);
        }
    }
    g_autoptr(TsShape) far = make_scatter(2, 3, 10, 1);
    g_autoptr(TsResult) result =
        compute(far, "sweep,exact", "spacing=1 bounds=30,0,60,20 sources=subcell");
    g_assert_cmpfloat(
        ts_percent_error(result->fields[TS_FIELD_SWEEP], result->fields[TS_FIELD_EXACT], 31 * 21),
        <, 1);
}

static void test_contour_of_a_circle(void)
{
    g_autoptr(TsShape) shape = ts_shape_new_points(2, (double[]){0, 0}, 1, NULL);
    g_autoptr(TsResult) result = compute(shape, "exact", "spacing=0.1 bounds=-3,-2,3,2");
    g_autoptr(TsLines) ring = ts_contour_lines(&result->grid, result->fields[TS_FIELD_EXACT], 1.5);
    g_autoptr(TsLines) arcs = ts_contour_lines(&result->grid, result->fields[TS_FIELD_EXACT], 2.5);
    g_assert_true(ring->lines->len == 1 && ts_lines_get(ring, 0)->closed);
    g_assert_true(arcs->lines->len == 2 && !ts_lines_get(arcs, 0)->closed);
    g_autoptr(TsLines) simple = ts_lines_simplify(ring, 0.02);
    g_assert_cmpuint(simple->points->len, <, ring->points->len / 3);
    for (guint i = 0; i < simple->points->len; i++) {
        const TsPoint *points = ts_lines_points(simple, ts_lines_get(simple, 0));
        TsPoint a = points[i], b = points[(i + 1) % simple->points->len];
        g_assert_cmpfloat_with_epsilon(hypot(a.x, a.y), 1.5, 1e-3);
        g_assert_cmpfloat_with_epsilon(hypot(a.x + b.x, a.y + b.y) / 2, 1.5, 0.022);
    }
}

/* Noise has every case of marching cubes. Each directed edge must occur once, and its reverse too.
 */
static void test_surfaces_are_watertight(void)
{
    g_autoptr(TsShape) shape = make_noise(3, (int[]){20, 20, 20}, NULL, 0.5, 5);
    g_assert_true(ts_shape_trace(shape, NULL, NULL));
    const TsMesh *mesh = shape->mesh;
    g_autoptr(GHashTable) edges = g_hash_table_new(NULL, NULL);
    for (int pass = 0; pass < 2; pass++) {
        for (size_t i = 0; i < 3 * mesh->n_triangles; i++) {
            gsize a = mesh->triangles[i], b = mesh->triangles[i - i % 3 + (i + 1) % 3];
            g_assert_true(
                pass ? g_hash_table_contains(edges, GSIZE_TO_POINTER(b * mesh->n_vertices + a))
                     : g_hash_table_add(edges, GSIZE_TO_POINTER(a * mesh->n_vertices + b)));
        }
    }
    for (size_t i = 0; i < ts_grid_count(&shape->lattice); i += 97) {
        double p[3];
        ts_grid_position(&shape->lattice, i, p);
        g_assert_cmpfloat_with_epsilon(oracle_winding(shape, p), shape->levels[i] > 0, 1e-4);
    }
}

static void test_filled_and_unresolved(void)
{
    g_autoptr(TsShape) square = make_polygon((double[]){0, 0, 200, 0, 200, 200, 0, 200}, 4, true);
    g_autoptr(TsResult) result =
        compute(square, "corrected", "sources=pixels tau=3 spacing=1 bounds=90,-40,110,20");
    g_assert_cmpfloat_with_epsilon(value_at(result, TS_FIELD_CORRECTED, 100, -40, 0), -40, 0.2);
    g_assert_cmpfloat_with_epsilon(value_at(result, TS_FIELD_CORRECTED, 100, 20, 0), 0, 1e-5);

    g_assert_true(isnan(ts_percent_error((double[]){1, NAN}, (double[]){1, 2}, 2)));
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/curvature/one-source", test_one_source);
    g_test_add_func("/curvature/finite-differences", test_finite_differences);
    g_test_add_func("/corrected/horse", test_corrected);
    g_test_add_func("/sweep/upwind-equation", test_sweep);
    g_test_add_func("/contour/circle", test_contour_of_a_circle);
    g_test_add_func("/contour/watertight", test_surfaces_are_watertight);
    g_test_add_func("/derived/filled-and-unresolved", test_filled_and_unresolved);
    return g_test_run();
}
