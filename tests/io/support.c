#include "support.h"

#include <ftw.h>
#include <locale.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "core/base/vector.h"

static char *folder;

void io_test_init(int *argc, char ***argv)
{
    g_test_init(argc, argv, NULL);
    folder = g_dir_make_tmp("tauscope-io-XXXXXX", NULL);
    g_assert_nonnull(folder);
}

static int remove_entry(const char *path, G_GNUC_UNUSED const struct stat *status,
                        G_GNUC_UNUSED int kind, G_GNUC_UNUSED struct FTW *walk)
{
    return remove(path);
}

int io_test_run(void)
{
    int status = g_test_run();
    nftw(folder, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
    g_free(folder);
    return status;
}

const char *scratch(const char *name)
{
    g_autofree char *path = g_build_filename(folder, name, NULL);
    return g_intern_string(path);
}

const char *case_path(const char *name)
{
    g_autofree char *path = g_test_build_filename(G_TEST_DIST, "cases", name, NULL);
    return g_intern_string(path);
}

const char *write_scratch(const char *name, const char *text)
{
    g_assert_true(g_file_set_contents(scratch(name), text, -1, NULL));
    return scratch(name);
}

char **corpus_files(const char *name)
{
    g_autoptr(GStrvBuilder) files = g_strv_builder_new();
    const char *corpus = g_getenv("TAUSCOPE_CORPUS");
    if (!corpus || !g_file_test(corpus, G_FILE_TEST_IS_DIR)) {
        g_test_skip("TAUSCOPE_CORPUS does not name a folder");
        return g_strv_builder_end(files);
    }
    g_autofree char *relative = g_build_filename(corpus, name, NULL);
    g_autofree char *path = g_canonicalize_filename(relative, NULL);
    g_autoptr(GDir) listing = g_dir_open(path, 0, NULL);
    g_assert_nonnull(listing);
    for (const char *entry; (entry = g_dir_read_name(listing));) {
        g_autofree char *file = g_build_filename(path, entry, NULL);
        g_strv_builder_add(files, file);
    }
    return g_strv_builder_end(files);
}

static bool run(const char **command)
{
    int status;
    return g_spawn_sync(folder, (char **)command, NULL, G_SPAWN_SEARCH_PATH, NULL, NULL, NULL, NULL,
                        &status, NULL) &&
           g_spawn_check_wait_status(status, NULL);
}

void run_oracle(const char *function, const char *argument)
{
    const char *script = g_test_get_filename(G_TEST_DIST, "io", "oracle.py", NULL);
    g_assert_true(run((const char *[]){"/usr/bin/python3", script, function, argument, NULL}));
}

TsInput *read_path(const char *path, const TsReadOptions *options)
{
    g_autoptr(GError) error = NULL;
    TsInput *input = ts_read_file(path, options, NULL, &error);
    g_assert_no_error(error);
    return input;
}

TsInput *read_text(const char *name, const char *text, const TsReadOptions *options)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(GBytes) bytes = g_bytes_new(text, strlen(text));
    TsInput *input = ts_read_bytes(bytes, name, options, NULL, &error);
    if (error)
        g_test_message("Refused: %.300s", text);
    g_assert_no_error(error);
    return input;
}

void assert_bytes_refused(const char *name, const void *data, size_t size, const char *words)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(GBytes) bytes = g_bytes_new(data, size);
    g_autoptr(TsInput) input = ts_read_bytes(bytes, name, NULL, NULL, &error);
    if (input || !g_str_has_prefix(error->message, name) || !strstr(error->message, words))
        g_error("%s of %zu bytes: expected “%s”, got “%s”", name, size, words,
                input ? "no error" : error->message);
}

void assert_text_refused(const char *name, const char *text, const char *words)
{
    assert_bytes_refused(name, text, strlen(text), words);
}

void decode_path(const char *path, TsRaster *raster)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(GBytes) bytes = ts_load_file(path, NULL, &error);
    g_assert_no_error(error);
    g_autoptr(TsInput) input = read_text("unused.csv", "0,0", NULL);
    TsReader reader = {.extension = "", .options = &(TsReadOptions){0}, .input = input};
    reader.data = g_bytes_get_data(bytes, &reader.size);
    const TsFormat *format = ts_format_of_data(&reader, NULL);
    if (!format || !format->decode || !format->decode(&reader, raster, &error))
        g_error("%s: %s", path, error ? error->message : "no decoder");
}

const char *guess_of(const TsInput *input, const char *key)
{
    for (guint i = 0; i < input->guesses->len; i++) {
        const TsGuess *guess = input->guesses->pdata[i];
        if (g_str_equal(guess->key, key))
            return guess->value;
    }
    return NULL;
}

size_t count_inside(const TsShape *shape)
{
    size_t count = 0;
    for (size_t i = 0; i < ts_grid_count(&shape->lattice); i++)
        count += shape->levels[i] > 0;
    return count;
}

double outline_area(const TsShape *shape)
{
    g_assert_true(ts_shape_trace(shape, NULL, NULL));
    double twice = 0;
    for (guint i = 0; i < shape->lines->lines->len; i++) {
        const TsLine *line = ts_lines_get(shape->lines, i);
        const TsPoint *p = ts_lines_points(shape->lines, line);
        for (guint j = 1; j + 1 < line->count; j++)
            twice += (p[j].x - p[0].x) * (p[j + 1].y - p[0].y) -
                     (p[j].y - p[0].y) * (p[j + 1].x - p[0].x);
    }
    return twice / 2;
}

double mesh_volume(const TsMesh *mesh)
{
    double volume = 0;
    for (size_t i = 0; i < mesh->n_triangles; i++) {
        double corners[3][3], normal[3];
        for (size_t c = 0; c < 3; c++)
            ts_subtract(mesh->vertices + 3 * (size_t)mesh->triangles[3 * i + c], mesh->vertices,
                        corners[c]);
        ts_cross(corners[1], corners[2], normal);
        volume += ts_dot(corners[0], normal) / 6;
    }
    return volume;
}

double outline_distance(const TsShape *shape, double x, double y)
{
    g_assert_true(ts_shape_trace(shape, NULL, NULL));
    double nearest = INFINITY;
    int winding = 0;
    for (guint i = 0; i < shape->lines->lines->len; i++) {
        const TsLine *line = ts_lines_get(shape->lines, i);
        const TsPoint *points = ts_lines_points(shape->lines, line);
        for (guint j = 0; j < line->count; j++) {
            TsPoint a = points[j], b = points[(j + 1) % line->count];
            double dx = b.x - a.x, dy = b.y - a.y, px = x - a.x, py = y - a.y;
            double t = (px * dx + py * dy) / (dx * dx + dy * dy + 1e-300), side = dx * py - dy * px;
            t = CLAMP(t, 0, 1);
            double squared = (px - t * dx) * (px - t * dx) + (py - t * dy) * (py - t * dy);
            nearest = MIN(nearest, squared);
            winding += (a.y <= y && b.y > y && side > 0) - (a.y > y && b.y <= y && side < 0);
        }
    }
    return winding ? sqrt(nearest) : -sqrt(nearest);
}

static void assert_same_array(const void *a, const void *b, size_t size)
{
    g_assert_cmpint(a != NULL, ==, b != NULL);
    if (a && b)
        g_assert_cmpmem(a, size, b, size);
}

void assert_same_shape(const TsShape *a, const TsShape *b)
{
    g_assert_cmpint(a->dim, ==, b->dim);
    g_assert_cmpint(a->closed, ==, b->closed);
    g_assert_cmpint(a->frame.y_down, ==, b->frame.y_down);
    g_assert_cmpstr(a->frame.units, ==, b->frame.units);
    g_assert_cmpint(a->has_lattice, ==, b->has_lattice);
    for (int axis = 0; axis < 3; axis++) {
        g_assert_cmpfloat(a->frame.low[axis], ==, b->frame.low[axis]);
        g_assert_cmpfloat(a->frame.high[axis], ==, b->frame.high[axis]);
        g_assert_cmpint(a->lattice.n[axis], ==, b->lattice.n[axis]);
        g_assert_cmpfloat(a->lattice.origin[axis], ==, b->lattice.origin[axis]);
        g_assert_cmpfloat(a->lattice.spacing[axis], ==, b->lattice.spacing[axis]);
    }
    assert_same_array(a->levels, b->levels, ts_grid_count(&a->lattice) * sizeof(float));
    g_assert_cmpuint(a->n_points, ==, b->n_points);
    if (a->n_points)
        assert_same_array(a->points, b->points, 3 * a->n_points * sizeof(double));
    assert_same_array(a->normals, b->normals, 3 * a->n_points * sizeof(double));
    g_assert_true(ts_shape_trace(a, NULL, NULL) && ts_shape_trace(b, NULL, NULL));
    g_assert_cmpint(a->lines != NULL, ==, b->lines != NULL);
    if (a->lines && b->lines) {
        g_assert_cmpuint(a->lines->lines->len, ==, b->lines->lines->len);
        g_assert_cmpmem(a->lines->points->data, a->lines->points->len * sizeof(TsPoint),
                        b->lines->points->data, b->lines->points->len * sizeof(TsPoint));
    }
    g_assert_cmpint(a->mesh != NULL, ==, b->mesh != NULL);
    if (a->mesh && b->mesh) {
        g_assert_cmpmem(a->mesh->vertices, 24 * a->mesh->n_vertices, b->mesh->vertices,
                        24 * b->mesh->n_vertices);
        g_assert_cmpmem(a->mesh->triangles, 12 * a->mesh->n_triangles, b->mesh->triangles,
                        12 * b->mesh->n_triangles);
    }
}

bool use_comma_locale(void)
{
    if (!run((const char *[]){"localedef", "-i", "de_DE", "-f", "ISO-8859-1", "./comma", NULL})) {
        g_test_skip("localedef cannot build de_DE; install the package locales");
        return false;
    }
    g_setenv("LOCPATH", folder, TRUE);
    g_assert_nonnull(setlocale(LC_NUMERIC, "comma"));
    g_unsetenv("LOCPATH");
    g_assert_cmpstr(localeconv()->decimal_point, ==, ",");
    return true;
}
