#include <math.h>
#include <string.h>
#include <sys/inotify.h>
#include <unistd.h>

#include "io/base/writer.h"
#include "support.h"

extern const TsFormat ts_obj_format, ts_ply_format, ts_stl_format;

#define PLY_HEADER(format, type)                                                                   \
    "ply\nformat " format " 1.0\nelement vertex 4\nproperty " type " x\nproperty " type            \
    " y\nproperty " type                                                                           \
    " z\nelement face 4\nproperty list uchar int vertex_indices\nend_header\n"
#define CORNERS "0 0 0\n1 0 0\n0 2 0\n0 0 3\n"
#define FACES "3 0 2 1\n3 0 1 3\n3 0 3 2\n3 1 2 3\n"
#define FACET(a, b, c)                                                                             \
    "facet normal 0 0 0\nouter loop\nvertex " a "\nvertex " b "\nvertex " c "\nendloop\nendfacet"  \
    "\n"

static void assert_solid(const TsInput *input, size_t triangles, double volume)
{
    g_assert_true(input->shape->closed);
    g_assert_cmpuint(input->shape->mesh->n_triangles, ==, triangles);
    g_assert_cmpfloat_with_epsilon(mesh_volume(input->shape->mesh), volume, 1e-6);
}

static void test_text_formats(void)
{
    static const char *const texts[][2] = {
        {"obj",
         "v 0 0 0\nv 1 0 0 1\nv 0 2,0 0\nv 0 0 3 # top\nf 1/1 3/9 2/1\nf 1//1 2//1 \\\n4//1\n"
         "g other\nl 1 2\nf -4 -1 -2\nf 2 3 4"},
        {"off", "OFF\n# comment\n4 4 6\n\n" CORNERS FACES},
        {"off", "COFF4 4 0\n0 0 0 9 9 9\n1 0 0 9 9 9\n0 2 0 9 9 9\n0 0 3 9 9 9\n" FACES},
        {"ply", PLY_HEADER("ascii", "float") CORNERS FACES},
        {"stl", "solid a\n" FACET("0 0 0", "0 2 0", "1 0 0") FACET("0 0 0", "1 0 0", "0 0 3")
                    FACET("0 0 0", "0 0 3", "0 2 0") FACET("1 0 0", "0 2 0", "0 0 3") "endsolid"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(texts); i++) {
        g_autoptr(TsInput) input = read_text("misnamed.png", texts[i][1], NULL);
        g_assert_cmpstr(input->format, ==, texts[i][0]);
        assert_solid(input, 4, 1);
        g_autoptr(TsInput) points =
            read_text("a", texts[i][1], &(TsReadOptions){.as = TS_READ_AS_POINTS});
        g_assert_cmpuint(points->shape->n_points, ==, 4);
    }
}

static void test_big_endian(void)
{
    static const char data[] = PLY_HEADER(
        "binary_big_endian", "uchar") "\n\n\n\v\n\n\n\f\n\n\n\r"
                                      "\3\0\0\0\0\0\0\0\2\0\0\0\1\3\0\0\0\0\0\0\0\1\0\0\0\3"
                                      "\3\0\0\0\0\0\0\0\3\0\0\0\2\3\0\0\0\1\0\0\0\2\0\0\0\3";
    g_autoptr(GBytes) bytes = g_bytes_new_static(data, sizeof data - 1);
    g_autoptr(TsInput) input = ts_read_bytes(bytes, "a.ply", NULL, NULL, NULL);
    g_assert_nonnull(input);
    assert_solid(input, 4, 1);
}

/* A prism on a comb with `teeth` teeth, whose caps are concave. Each polygon may come twice. */
static GString *make_comb(int teeth, bool two_sided)
{
    int count = 4 * teeth;
    GString *text = g_string_new(NULL);
    g_string_printf(text, "OFF\n%d %d 0\n", 2 * count, (count + 2) * (1 + two_sided));
    for (int i = 0; i < 2 * count; i++) {
        int k = i % count, x = k / 4 * 2 + k % 4 / 2;
        int y = k == 0 || k == count - 1 ? 0 : (k % 4 == 1 || k % 4 == 2 ? 3 : 1);
        g_string_append_printf(text, "%d %d %d\n", x, y, i / count);
    }
    for (int side = 0; side <= two_sided; side++) {
        for (int cap = 0; cap < 2; cap++) {
            g_string_append_printf(text, "%d", count);
            for (int k = 0; k < count; k++)
                g_string_append_printf(text, " %d",
                                       cap * count + (cap != side ? count - 1 - k : k));
            g_string_append_c(text, '\n');
        }
        for (int a = 0; a < count; a++) {
            int b = (a + 1) % count, from = side ? a : b, to = side ? b : a;
            g_string_append_printf(text, "4 %d %d %d %d\n", from, to, to + count, from + count);
        }
    }
    return text;
}

static void test_polygons(void)
{
    for (int two_sided = 0; two_sided < 2; two_sided++) {
        g_autoptr(GString) text = make_comb(3, two_sided);
        g_autoptr(TsInput) input = read_text("comb.off", text->str, NULL);
        assert_solid(input, 44, 11);
    }
}

static void test_cases(void)
{
    const char *names[] = {"cube.obj", "cube-inside-out.obj", "cube-mixed.obj",
                           "cube-two-sided.obj"};
    for (size_t i = 0; i < G_N_ELEMENTS(names); i++) {
        g_autoptr(TsInput) input = read_path(case_path(names[i]), NULL);
        assert_solid(input, 12, 8);
        g_assert_cmpint(guess_of(input, "repairs") != NULL, ==, i > 0);
    }
    g_autoptr(TsInput) open = read_path(case_path("cube-open.obj"), NULL);
    g_assert_false(open->shape->closed);
}

static const char *write_mesh(const TsMesh *mesh, const char *name, TsMeshWriter write)
{
    FILE *stream = fopen(scratch(name), "wb");
    write(mesh, stream);
    g_assert_cmpint(fclose(stream), ==, 0);
    return scratch(name);
}

static void test_map_coordinates(void)
{
    g_autoptr(TsInput) cube = read_path(case_path("cube.obj"), NULL);
    TsMesh mesh = *cube->shape->mesh;
    double vertices[24];
    for (int i = 0; i < 24; i++)
        vertices[i] = mesh.vertices[i] * 0.05 + 5600000.123;
    mesh.vertices = vertices;
    const char *paths[] = {write_mesh(&mesh, "far.obj", ts_obj_format.write_mesh),
                           write_mesh(&mesh, "far.ply", ts_ply_format.write_mesh)};
    for (size_t i = 0; i < G_N_ELEMENTS(paths); i++) {
        g_autoptr(TsInput) input = read_path(paths[i], NULL);
        assert_solid(input, 12, 0.001);
        g_assert_cmpfloat_with_epsilon(input->shape->frame.high[1], 5600000.173, 1e-7);
    }
    mesh.n_triangles = 0;
    g_autoptr(TsInput) cloud =
        read_path(write_mesh(&mesh, "cloud.ply", ts_ply_format.write_mesh), NULL);
    g_assert_cmpmem(cloud->shape->points, 24 * cloud->shape->n_points, vertices, sizeof vertices);
}

static void test_cloud_normals(void)
{
    g_autoptr(TsInput) input =
        read_text("a.ply",
                  "ply\nformat ascii 1.0\nelement vertex 2\nproperty float nz\nproperty float ny\n"
                  "property float nx\nproperty uchar red\nproperty float x\nproperty float y\n"
                  "property float z\nend_header\n0 0 2 255 1 0 0\n0 0 -1 255 -1 0 0\n",
                  NULL);
    g_assert_cmpfloat(input->shape->normals[0], ==, 1);
    g_assert_cmpfloat(input->shape->normals[3], ==, -1);
}

static void test_truncated(void)
{
    g_autoptr(TsInput) cube = read_path(case_path("cube.obj"), NULL);
    const char *paths[] = {write_mesh(cube->shape->mesh, "cube.stl", ts_stl_format.write_mesh),
                           write_mesh(cube->shape->mesh, "cube.ply", ts_ply_format.write_mesh)};
    for (size_t i = 0; i < G_N_ELEMENTS(paths); i++) {
        g_autoptr(TsInput) whole = read_path(paths[i], NULL);
        assert_solid(whole, 12, 8);
        g_autoptr(GBytes) bytes = ts_load_file(paths[i], NULL, NULL);
        for (size_t size = 100; size < g_bytes_get_size(bytes); size++)
            assert_bytes_refused(paths[i], g_bytes_get_data(bytes, NULL), size,
                                 size > 200 ? "cut short" : "");
    }
}

static void test_refusals(void)
{
    static const char *const texts[][3] = {
        {"a.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 4\n", "Face 1 has a bad vertex index"},
        {"a.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 0\n", "bad vertex index"},
        {"a.obj", "v 0 0 0\nv 1 nan 0\nv 0 1 0\nf 1 2 3\n", "Line 2"},
        {"a.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2", "cut short"},
        {"a.obj", "v 0 0 0\nv 1 0 0\nv 0 1", "cut short"},
        {"a.obj", "# nothing\n", "no vertices"},
        {"a.off", "OFF\n4 5 0\n" CORNERS FACES, "cut short"},
        {"a.off", "OFF\n4 1 0\n" CORNERS "3 0 1 -1\n", "bad vertex index"},
        {"a.off", "OFF\n4000000000 1 0\n", "limit"},
        {"a.ply", PLY_HEADER("ascii", "float") CORNERS "3 0 1 9\n" FACES, "bad vertex index"},
        {"a.ply", PLY_HEADER("ascii", "float") "0 0 nan\n" CORNERS FACES, "NaN"},
        {"a.ply", PLY_HEADER("ascii", "float") CORNERS "3 0 1 2\n", "cut short"},
        {"a.stl", "solid a\n" FACET("0 0 0", "0 2 0", "1 0 0"), "cut short"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(texts); i++)
        assert_text_refused(texts[i][0], texts[i][1], texts[i][2]);
}

static void test_opens_nothing(void)
{
    int watcher = inotify_init1(IN_NONBLOCK);
    const char *materials = write_scratch("a.mtl", "newmtl red\n");
    g_assert_cmpint(inotify_add_watch(watcher, materials, IN_OPEN), >=, 0);
    g_autofree char *text =
        g_strdup_printf("mtllib %s\nusemtl red\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n", materials);
    g_autoptr(TsInput) input = read_path(write_scratch("a.obj", text), NULL);
    g_assert_cmpuint(input->shape->mesh->n_triangles, ==, 1);
    char events[256];
    g_assert_cmpint(read(watcher, events, sizeof events), ==, -1);
    close(watcher);
}

/* The reader itself must notice, and not only the steps before and after it. */
static void test_cancel(void)
{
    static const char *const texts[][2] = {
        {"obj", "vt 0 0\nv 0 0"},
        {"off", "OFF\n9 9 0\n" CORNERS},
        {"ply", PLY_HEADER("ascii", "float") CORNERS},
        {"stl", "solid a\n" FACET("0 0 0", "0 2 0", "1 0 0")},
    };
    TsTask task = {0};
    ts_task_cancel(&task);
    for (size_t i = 0; i < G_N_ELEMENTS(texts); i++) {
        g_autoptr(TsInput) input = ts_input_new();
        g_autoptr(GError) error = NULL;
        TsReader reader = {
            (const guint8 *)texts[i][1],    strlen(texts[i][1]), .extension = texts[i][0],
            .options = &(TsReadOptions){0}, .task = &task,       .input = input};
        g_assert_null(ts_format_of_data(&reader, NULL)->read(&reader, &error));
        g_assert_cmpint(error->code, ==, TS_ERROR_CANCELLED);
        g_clear_pointer(&reader.text, g_bytes_unref);
    }
}

static void test_other_formats(void)
{
    static const char *const texts[][3] = {
        {"a.xml", "<?xml version=\"1.0\"?>\n<COLLADA>", "COLLADA"},
        {"a.xml", "<?xml version=\"1.0\"?>\n<GIFTI>", "GIFTI"},
        {"a.usdz", "PK\3\4", "USD"},
        {"a.bin", "DRACO\2\2", "Draco"},
        {"a.gtl", "G04 top*\n%FSLAX46Y46*%\n", "Gerber"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(texts); i++)
        assert_text_refused(texts[i][0], texts[i][1], texts[i][2]);
}

static void test_corpus(void)
{
    g_auto(GStrv) files = corpus_files("meshes");
    for (char **file = files; *file; file++) {
        g_autoptr(TsInput) input = read_path(*file, NULL);
        g_assert_cmpfloat(mesh_volume(input->shape->mesh), >, 0);
    }
}

int main(int argc, char **argv)
{
    io_test_init(&argc, &argv);
    g_test_add_func("/meshes/text-formats", test_text_formats);
    g_test_add_func("/meshes/big-endian", test_big_endian);
    g_test_add_func("/meshes/polygons", test_polygons);
    g_test_add_func("/meshes/cases", test_cases);
    g_test_add_func("/meshes/map-coordinates", test_map_coordinates);
    g_test_add_func("/meshes/cloud-normals", test_cloud_normals);
    g_test_add_func("/meshes/truncated", test_truncated);
    g_test_add_func("/meshes/refusals", test_refusals);
    g_test_add_func("/meshes/opens-nothing", test_opens_nothing);
    g_test_add_func("/meshes/cancel", test_cancel);
    g_test_add_func("/meshes/other-formats", test_other_formats);
    g_test_add_func("/meshes/corpus", test_corpus);
    return io_test_run();
}
