#include "core/base/vector.h"
#include "io/samples.h"
#include "pictures.h"

static TsShape *read_sample(const char *name)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(TsInput) input = ts_sample_read(name, NULL, NULL, &error);
    g_assert_no_error(error);
    return ts_shape_ref(input->shape);
}

static void test_all_open(void)
{
    int flat = 0;
    for (const TsSample *sample = ts_samples(); sample->name; sample++) {
        g_test_message("%s", sample->name);
        g_autoptr(TsShape) shape = read_sample(sample->name);
        bool loose = g_str_equal(sample->name, "random");
        g_assert_cmpint(shape->dim, ==, sample->dim);
        g_assert_null(shape->repairs);
        g_assert_cmpint(ts_shape_has_inside(shape), ==, !loose);
        if (!loose)
            g_assert_cmpint(shape->closed, ==, !g_str_equal(sample->name, "spiral"));
        flat += shape->dim == 2;
    }
    g_assert_cmpint(flat, >=, 8);

    g_autoptr(GError) error = NULL;
    g_assert_null(ts_sample_read("unicorn", NULL, NULL, &error));
    g_assert_error(error, TS_ERROR, TS_ERROR_USAGE);
}

/* The parts of a silhouette must leave no slivers between them. */
static void test_outline_counts(void)
{
    static const struct {
        const char *name;
        guint loops;
    } cases[] = {{"horse", 1},     {"hand", 1}, {"bird", 1},   {"leaf", 1},
                 {"butterfly", 7}, {"gear", 7}, {"letters", 2}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_test_message("%s", cases[i].name);
        g_autoptr(TsShape) shape = read_sample(cases[i].name);
        g_assert_true(ts_shape_trace(shape, NULL, NULL));
        g_assert_cmpuint(shape->lines->lines->len, ==, cases[i].loops);
    }
}

static double off_cube(const double p[3])
{
    return fmax(fabs(p[0]), fmax(fabs(p[1]), fabs(p[2]))) - 1;
}

static double off_sphere(const double p[3])
{
    return ts_length(p) - 1;
}

static double off_cylinder(const double p[3])
{
    return fmax(hypot(p[0], p[1]), fabs(p[2])) - 1;
}

static void test_facet_error(void)
{
    static const struct {
        const char *name;
        double (*off)(const double[3]);
    } cases[] = {{"cube", off_cube}, {"sphere", off_sphere}, {"cylinder", off_cylinder}};
    const int cuts = 6;
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(TsShape) shape = read_sample(cases[i].name);
        const TsMesh *mesh = shape->mesh;
        for (size_t t = 0; t < mesh->n_triangles; t++) {
            for (int u = 0; u <= cuts; u++) {
                for (int v = 0; u + v <= cuts; v++) {
                    double weights[3] = {u, v, cuts - u - v}, point[3] = {0};
                    for (int j = 0; j < 9; j++)
                        point[j % 3] += weights[j / 3] / cuts *
                                        mesh->vertices[3 * mesh->triangles[3 * t + j / 3] + j % 3];
                    g_assert_cmpfloat(fabs(cases[i].off(point)), <, 0.002);
                }
            }
        }
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/samples/all-open", test_all_open);
    g_test_add_func("/samples/outline-counts", test_outline_counts);
    g_test_add_func("/samples/facet-error", test_facet_error);
    return g_test_run();
}
