/* The medial axis: where it lies, that it is thin, and that it has the shape's topology. */
#include <math.h>

#include "core/base/vector.h"
#include "io/read.h"
#include "shapes.h"

/* Pieces of the nodes whose value is `value`, on the grid with a border of zeros. Ones connect
 * across corners, zeros only across faces. */
static int count_pieces(const TsResult *result, TsField field, int value)
{
    const TsGrid *grid = &result->grid;
    TsGrid padded =
        ts_grid_unit(3, grid->n[0] + 2, grid->n[1] + 2, grid->dim == 3 ? grid->n[2] + 2 : 1);
    g_autofree uint8_t *marks = g_malloc0(ts_grid_count(&padded));
    int node[3], pieces = 0;
    for (size_t i = 0; i < ts_grid_count(grid); i++) {
        ts_grid_node(grid, i, node);
        marks[ts_grid_index(&padded, node[0] + 1, node[1] + 1, node[2] + (grid->dim == 3))] =
            result->fields[field][i];
    }
    g_autofree size_t *queue = g_new(size_t, ts_grid_count(&padded));
    for (size_t start = 0, size = 0; start < ts_grid_count(&padded); start++) {
        if (marks[start] != value)
            continue;
        pieces++;
        marks[queue[size++] = start] = 2;
        while (size > 0) {
            ts_grid_node(&padded, queue[--size], node);
            for (int way = 0; way < 27; way++) {
                int step[3] = {way % 3 - 1, way / 3 % 3 - 1, way / 9 - 1}, to[3];
                bool valid = value || abs(step[0]) + abs(step[1]) + abs(step[2]) == 1;
                for (int a = 0; a < 3; a++) {
                    to[a] = node[a] + step[a];
                    valid &= to[a] >= 0 && to[a] < padded.n[a];
                }
                if (valid && marks[ts_grid_index(&padded, to[0], to[1], to[2])] == value)
                    marks[queue[size++] = ts_grid_index(&padded, to[0], to[1], to[2])] = 2;
            }
        }
    }
    return pieces;
}

static TsResult *checked_axis(TsShape *shape, const char *options)
{
    TsResult *result = compute(shape, "medial,inside,exact-signed", options);
    for (int value = 0; value < 2; value++)
        g_assert_cmpint(count_pieces(result, TS_FIELD_MEDIAL, value), ==,
                        count_pieces(result, TS_FIELD_INSIDE, value));
    return result;
}

static TsShape *read_shape(const char *path)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(TsInput) input = ts_read_file(path, NULL, NULL, &error);
    g_assert_no_error(error);
    return ts_shape_ref(input->shape);
}

static double to_mask(const TsResult *result, const double point[3])
{
    double least = INFINITY, p[3];
    for (size_t i = 0; i < ts_grid_count(&result->grid); i++) {
        ts_grid_position(&result->grid, i, p);
        if (result->fields[TS_FIELD_MEDIAL][i])
            least = fmin(least, sqrt(ts_distance2(p, point)));
    }
    return least;
}

/* A rectangle of 100 × 40 and an ellipse of that size, at several angles. */
static void test_true_axes(void)
{
    for (int round = 0; round < 8; round++) {
        bool ellipse = round % 2;
        double angle = 0.13 * (round - ellipse), c = cos(angle), s = sin(angle), xy[720][2];
        int count = ellipse ? 720 : 4;
        for (int i = 0; i < count; i++) {
            double x = ellipse ? 50 * cos(i * G_PI / 360) : i == 1 || i == 2 ? 50 : -50;
            double y = ellipse ? 20 * sin(i * G_PI / 360) : i < 2 ? -20 : 20;
            xy[i][0] = c * x - s * y;
            xy[i][1] = s * x + c * y;
        }
        g_autoptr(TsShape) shape = make_polygon((double *)xy, count, true);
        g_autoptr(TsResult) result = checked_axis(shape, "spacing=1");
        double end = ellipse ? 50 - 20.0 * 20 / 50 : 30;
        for (size_t i = 0; i < ts_grid_count(&result->grid); i++) {
            double p[3];
            ts_grid_position(&result->grid, i, p);
            double x = fabs(c * p[0] + s * p[1]) - end, y = fabs(c * p[1] - s * p[0]);
            double off = hypot(fmax(x, 0), y);
            if (!ellipse && x + y > 0)
                off = fmin(off, fabs(x - y) / G_SQRT2);
            if (result->fields[TS_FIELD_MEDIAL][i])
                g_assert_cmpfloat(off, <=, 1);
        }
        /* Pruning takes the last few cells of each branch. */
        for (int t = -38; t <= 38; t += 4) {
            double y = ellipse ? 0 : fmax(abs(t) - 30, 0);
            g_assert_cmpfloat(to_mask(result, (double[]){c * t - s * y, s * t + c * y, 0}), <=, 1);
        }
        g_autoptr(GArray) radii = NULL;
        g_autoptr(TsLines) lines = ts_result_medial_lines(result, &radii);
        g_assert_cmpuint(lines->lines->len, ==, ellipse ? 1 : 5);
        for (guint i = 0; i < radii->len; i++) {
            TsPoint p = g_array_index(lines->points, TsPoint, i);
            g_assert_cmpfloat_with_epsilon(g_array_index(radii, double, i),
                                           value_at(result, TS_FIELD_EXACT_SIGNED, p.x, p.y, 0),
                                           1e-9);
        }
    }
}

static void test_cases(void)
{
    g_autoptr(TsShape) bar =
        read_shape(g_test_get_filename(G_TEST_DIST, "cases", "even-bar.png", NULL));
    g_autoptr(TsResult) along = checked_axis(bar, NULL);
    g_autoptr(TsLines) line = ts_result_medial_lines(along, NULL);
    g_assert_cmpuint(line->lines->len, ==, 1);
    g_assert_cmpfloat_with_epsilon(field_sum(along, TS_FIELD_MEDIAL), 97, 4);

    g_autoptr(TsShape) bumpy =
        read_shape(g_test_get_filename(G_TEST_DIST, "cases", "bumpy-rectangle.png", NULL));
    g_autoptr(TsResult) pruned = checked_axis(bumpy, NULL),
                        unpruned = checked_axis(bumpy, "pruning=0");
    g_autoptr(TsLines) few = ts_result_medial_lines(pruned, NULL),
                       many = ts_result_medial_lines(unpruned, NULL);
    g_assert_cmpuint(few->lines->len, ==, 5);
    g_assert_cmpuint(many->lines->len, >, 5);
}

static void test_topology_of_noise(void)
{
    for (int seed = 0; seed < 10; seed++) {
        g_autoptr(TsShape) shape =
            make_noise(2 + seed % 2, (int[]){30, 24, 12}, NULL, 0.5 + 0.05 * seed, seed);
        ts_result_unref(checked_axis(shape, NULL));
    }
}

static void test_solids(void)
{
    MeshBuilder builder = mesh_builder();
    mesh_add_torus(&builder, 16, 7, 64);
    g_autoptr(TsShape) torus = mesh_finish(&builder);
    g_autoptr(TsResult) result = checked_axis(torus, "spacing=1");
    for (size_t i = 0; i < ts_grid_count(&result->grid); i++) {
        double p[3];
        ts_grid_position(&result->grid, i, p);
        if (result->fields[TS_FIELD_MEDIAL][i])
            g_assert_cmpfloat(hypot(hypot(p[0], p[1]) - 16, p[2]), <=, 1.5);
    }
    for (int i = 0; i < 8; i++)
        g_assert_cmpfloat(to_mask(result, (double[]){16 * cos(i), 16 * sin(i), 0}), <=, 1);
}

/* A faint branch is kept only in part, and what joins that part to the rest must follow its ridge.
 */
static void test_faint_branches(void)
{
    for (int round = 0; round < 6; round++) {
        enum {
            SIDES = 13
        };
        double xy[SIDES][2];
        for (int i = 0; i < SIDES; i++) {
            double turn = 2 * G_PI * i / SIDES + 0.11 * round;
            xy[i][0] = 150 * cos(turn);
            xy[i][1] = 90 * sin(turn);
        }
        g_autoptr(TsShape) shape = make_polygon((double *)xy, SIDES, true);
        g_autoptr(TsResult) result = checked_axis(shape, "spacing=1");
        for (size_t node = 0; node < ts_grid_count(&result->grid); node++) {
            /* In a convex polygon, the axis is where the nearest side changes. */
            double p[3], least[SIDES], normals[SIDES][2], off = INFINITY;
            int best = 0;
            ts_grid_position(&result->grid, node, p);
            for (int i = 0; result->fields[TS_FIELD_MEDIAL][node] && i < SIDES; i++) {
                const double *a = xy[i], *b = xy[(i + 1) % SIDES];
                double length = hypot(b[0] - a[0], b[1] - a[1]);
                normals[i][0] = (a[1] - b[1]) / length;
                normals[i][1] = (b[0] - a[0]) / length;
                least[i] = normals[i][0] * (p[0] - a[0]) + normals[i][1] * (p[1] - a[1]);
                best = least[i] < least[best] ? i : best;
            }
            for (int i = 0; result->fields[TS_FIELD_MEDIAL][node] && i < SIDES; i++)
                if (i != best)
                    off = fmin(off,
                               (least[i] - least[best]) / hypot(normals[i][0] - normals[best][0],
                                                                normals[i][1] - normals[best][1]));
            g_assert_true(off == INFINITY || off <= 1);
        }
    }
}

static void test_between_points(void)
{
    g_autoptr(TsShape) shape = ts_shape_new_points(2, (double[]){-8, 0, 8, 0}, 2, NULL);
    g_autoptr(TsResult) result = compute(shape, "medial", "spacing=1 bounds=-10,-10,10,10");
    g_assert_cmpfloat(field_sum(result, TS_FIELD_MEDIAL), ==, 21);
    g_assert_cmpfloat(value_at(result, TS_FIELD_MEDIAL, 0, 7, 0), ==, 1);
}

static void test_corpus(void)
{
    const char *corpus = g_getenv("TAUSCOPE_CORPUS");
    g_autofree char *folder = corpus ? g_build_filename(corpus, "silhouettes", NULL) : NULL;
    g_autoptr(GDir) dir = folder ? g_dir_open(folder, 0, NULL) : NULL;
    if (!dir) {
        g_test_skip("TAUSCOPE_CORPUS names no folder");
        return;
    }
    for (const char *name; (name = g_dir_read_name(dir));) {
        g_autofree char *path = g_build_filename(folder, name, NULL);
        g_autoptr(TsShape) shape = read_shape(path);
        g_autoptr(TsResult) result = checked_axis(shape, NULL);
        if (shape->dim == 2)
            g_assert_cmpfloat(field_sum(result, TS_FIELD_MEDIAL), <,
                              0.15 * field_sum(result, TS_FIELD_INSIDE));
    }
}

static void test_bounds(void)
{
    g_autoptr(TsShape) blob = make_blob(50, 25, 0.2);
    g_autoptr(TsResult) whole = compute(blob, "medial", "spacing=1 bounds=-90,-60,90,60");
    const char *windows[] = {"spacing=1 bounds=-20,3,40,60", "spacing=1 bounds=70,40,90,60"};
    for (int w = 0; w < 2; w++) {
        g_autoptr(TsResult) part = compute(blob, "medial", windows[w]);
        for (size_t i = 0; i < ts_grid_count(&part->grid); i++) {
            double p[3];
            ts_grid_position(&part->grid, i, p);
            g_assert_cmpfloat(part->fields[TS_FIELD_MEDIAL][i], ==,
                              value_at(whole, TS_FIELD_MEDIAL, p[0], p[1], 0));
        }
    }

    /* Too deep a zoom to cover the shape: a bar's axis is still its middle line, and only that. */
    g_autoptr(TsShape) bar = make_polygon((double[]){0, 0, 100, 0, 100, 20, 0, 20}, 4, true);
    g_autoptr(TsResult) zoom =
        compute(bar, "medial", "spacing=0.002 bounds=50,9.9805,50.04,10.0205");
    g_assert_cmpfloat(field_sum(zoom, TS_FIELD_MEDIAL), ==, 21);
    g_assert_cmpfloat(to_mask(zoom, (double[]){50.02, 10, 0}), <, 0.001);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/medial/true-axes", test_true_axes);
    g_test_add_func("/medial/cases", test_cases);
    g_test_add_func("/medial/topology-of-noise", test_topology_of_noise);
    g_test_add_func("/medial/solids", test_solids);
    g_test_add_func("/medial/between-points", test_between_points);
    g_test_add_func("/medial/corpus", test_corpus);
    g_test_add_func("/medial/faint-branches", test_faint_branches);
    g_test_add_func("/medial/bounds", test_bounds);
    return g_test_run();
}
