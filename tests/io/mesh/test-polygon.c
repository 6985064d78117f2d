/* Random faces whose areas are known, turned anyhow in space and begun at any corner. */
#include "core/base/vector.h"
#include "io/base/rotation.h"
#include "io/mesh/polygon.h"

#include <glib.h>

#define SIDE 9
#define MOST 4096

typedef struct {
    int count;
    double points[MOST][2];
    double area;
} Face;

static void add_corner(Face *face, double x, double y)
{
    face->points[face->count][0] = x;
    face->points[face->count++][1] = y;
}

static void measure(Face *face)
{
    face->area = 0;
    for (int i = 0; i < face->count; i++) {
        const double *a = face->points[i], *b = face->points[(i + 1) % face->count];
        face->area += (a[0] * b[1] - a[1] * b[0]) / 2;
    }
}

static void make_star(Face *face, GRand *random, int count)
{
    for (int i = 0; i < count; i++) {
        double angle = 2 * G_PI * (i + g_rand_double_range(random, 0, 0.9)) / count;
        double radius = g_rand_double_range(random, 0.1, 5);
        add_corner(face, radius * cos(angle), radius * sin(angle));
        if (g_rand_int_range(random, 0, 20) == 0)
            add_corner(face, radius * cos(angle), radius * sin(angle));
    }
    measure(face);
}

/* The way round a random tree of squares. It has straight corners, places where it touches itself,
 * and holes that it reaches along doubled edges. */
static void make_maze(Face *face, GRand *random, int cells)
{
    static const int steps[4][2] = {{0, -1}, {1, 0}, {0, 1}, {-1, 0}};
    static const int starts[4][2] = {{0, 0}, {1, 0}, {1, 1}, {0, 1}};
    bool taken[SIDE][SIDE] = {0}, open[SIDE][SIDE][4] = {0};
    taken[SIDE / 2][SIDE / 2] = true;
    for (face->area = 1; face->area < cells;) {
        int x = g_rand_int_range(random, 0, SIDE), y = g_rand_int_range(random, 0, SIDE);
        int side = g_rand_int_range(random, 0, 4), u = x + steps[side][0], v = y + steps[side][1];
        if (taken[x][y] && u >= 0 && u < SIDE && v >= 0 && v < SIDE && !taken[u][v]) {
            taken[u][v] = open[x][y][side] = open[u][v][(side + 2) % 4] = true;
            face->area++;
        }
    }
    for (int x = SIDE / 2, y = SIDE / 2, side = 0; face->count < 2 * cells + 2;) {
        if (open[x][y][side]) {
            x += steps[side][0];
            y += steps[side][1];
            side = (side + 3) % 4;
        } else {
            add_corner(face, x + starts[side][0], y + starts[side][1]);
            side = (side + 1) % 4;
        }
    }
}

static void drop_straight_corners(Face *face)
{
    g_autofree Face *whole = g_memdup2(face, sizeof *face);
    face->count = 0;
    for (int i = 0; i < whole->count; i++) {
        const double *a = whole->points[(i + whole->count - 1) % whole->count];
        const double *b = whole->points[i], *c = whole->points[(i + 1) % whole->count];
        if (a[0] + c[0] != 2 * b[0] || a[1] + c[1] != 2 * b[1])
            add_corner(face, b[0], b[1]);
    }
}

static void assert_edges_kept(int count, const uint32_t *triangles)
{
    g_autofree int *uses = g_new0(int, count);
    for (int i = 0; i < 3 * (count - 2); i++)
        uses[triangles[i]] += triangles[i - i % 3 + (i + 1) % 3] == (triangles[i] + 1) % count;
    for (int i = 0; i < count; i++)
        g_assert_cmpint(uses[i], ==, 1);
}

/* The triangles cover the face once if none is turned over. Returns the least one's area. */
static double check_cut(const Face *face, GRand *random, double bend, double rounding)
{
    int count = face->count, start = g_rand_int_range(random, 0, count);
    double turn[4] = {0, 0, 0, 1}, axes[3][3];
    for (int i = 0, tilted = g_rand_int_range(random, 0, 4); i < 4 && tilted; i++)
        turn[i] = g_rand_double_range(random, -1, 1);
    ts_quaternion_axes(turn, axes);
    g_autofree double *vertices = g_new(double, 3 * (size_t)count);
    g_autofree uint32_t *corners = g_new(uint32_t, count);
    g_autofree uint32_t *triangles = g_new0(uint32_t, 3 * (size_t)count);
    for (int i = 0; i < count; i++) {
        const double *point = face->points[i];
        double height = bend * sin(point[0]) * cos(point[1]);
        for (int axis = 0; axis < 3; axis++) {
            double value =
                point[0] * axes[0][axis] + point[1] * axes[1][axis] + height * axes[2][axis] + 100;
            vertices[3 * i + axis] = rounding ? round(value / rounding) * rounding : value;
        }
        corners[i] = (i + start) % count;
    }
    g_assert_true(ts_polygon_cut(vertices, corners, count, triangles));
    assert_edges_kept(count, triangles);
    double area = 0, least = INFINITY;
    for (int i = 0; i < 3 * (count - 2); i += 3) {
        const double *a = face->points[triangles[i]], *b = face->points[triangles[i + 1]];
        const double *c = face->points[triangles[i + 2]];
        double own = ((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])) / 2;
        area += fabs(own);
        least = fmin(least, own);
    }
    g_assert_cmpfloat_with_epsilon(area, face->area, 1e-9 * face->area);
    return least;
}

static void test_stars(void)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    g_autofree Face *face = g_new(Face, 1);
    for (int round = 0; round < 3000; round++) {
        face->count = 0;
        make_star(face, random, round ? g_rand_int_range(random, 4, 40) : 3000);
        check_cut(face, random, 0, 0);
    }
}

static void test_mazes(void)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(2);
    g_autofree Face *face = g_new(Face, 1);
    for (int round = 0; round < 6000; round++) {
        face->count = 0;
        make_maze(face, random, g_rand_int_range(random, 2, 50));
        if (round % 5 == 0)
            drop_straight_corners(face);
        /* Flat, bent, and as a file with six decimals has it. */
        bool whole = round % 5 != 0;
        double least = check_cut(face, random, whole && round % 3 == 1 ? 0.05 : 0,
                                 whole && round % 3 == 2 ? 1e-6 : 0);
        g_assert_cmpfloat(least, >=, 0);
    }
}

static void test_no_slivers(void)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(3);
    g_autofree Face *face = g_new0(Face, 1);
    for (int i = 0; i < 12; i++)
        add_corner(face, i < 6 ? i : 11 - i, i / 6 % 2);
    measure(face);
    for (int round = 0; round < 200; round++)
        g_assert_cmpfloat(check_cut(face, random, 0, 1e-6), ==, 0.5);
}

static void test_crossing(void)
{
    static const double vertices[] = {0, 0, 0, 4, 0, 0, 4, 3, 0, 2, -2, 0, 0, 3, 0};
    uint32_t triangles[9];
    g_assert_false(ts_polygon_cut(vertices, (const uint32_t[]){0, 1, 2, 3, 4}, 5, triangles));
    assert_edges_kept(5, triangles);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/polygon/stars", test_stars);
    g_test_add_func("/polygon/mazes", test_mazes);
    g_test_add_func("/polygon/no-slivers", test_no_slivers);
    g_test_add_func("/polygon/crossing", test_crossing);
    return g_test_run();
}
