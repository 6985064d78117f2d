/* Marching cubes. The cases are derived by running marching squares on each face of the cube and
 * chaining the pieces into loops. Both cubes at a face cut it alike, so the surface has no cracks.
 */
#include "core/geometry/contour.h"

#include <pthread.h>
#include <string.h>

#include "core/base/limit.h"
#include "core/geometry/contour-level.h"

#define NO_VERTEX UINT32_MAX
/* Keeps vertices off the nodes, where several would meet and weld into a non-manifold point. */
#define EDGE_MARGIN 1e-3

static TsCubeCase cases[256];

static int edge_between(int a, int b)
{
    return 3 * (a & b) + ((a ^ b) >> 1);
}

static void link_face(int above, int axis, int upper, int next[24])
{
    int u = 1 << (axis + 1) % 3, v = 1 << (axis + 2) % 3, base = upper << axis;
    int ring[4] = {base, base | (upper ? u : v), base | u | v, base | (upper ? v : u)};
    for (int in = 0; in < 4; in++) {
        if (!(above >> ring[in] & 1) || above >> ring[(in + 1) & 3] & 1)
            continue;
        int out = in + 1;
        while (!(above >> ring[(out + 1) & 3] & 1))
            out++;
        next[edge_between(ring[in], ring[(in + 1) & 3])] =
            edge_between(ring[out & 3], ring[(out + 1) & 3]);
    }
}

static void derive_cases(void)
{
    for (int above = 0; above < 256; above++) {
        int next[24], used = 0;
        memset(next, -1, sizeof next);
        for (int face = 0; face < 6; face++)
            link_face(above, face / 2, face & 1, next);
        TsCubeCase *entry = &cases[above];
        for (int start = 0; start < 24; start++) {
            if (next[start] < 0)
                continue;
            for (int edge = start; next[edge] >= 0;) {
                entry->edges[used++] = edge;
                entry->sizes[entry->n_loops]++;
                int following = next[edge];
                next[edge] = -1;
                edge = following;
            }
            entry->n_loops++;
        }
    }
}

const TsCubeCase *ts_cube_cases(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, derive_cases);
    return cases;
}

typedef struct {
    const TsCubeCase *cases;
    const TsGrid *grid;
    const double *values;
    double level;
    bool high_inside;
    uint8_t *sides[2];   /* of the lower and upper plane of nodes */
    uint32_t *shared[2]; /* the vertex on each of a node's three edges */
    GArray *vertices, *triangles;
} Marcher;

static uint32_t add_vertex(Marcher *marcher, const double position[3])
{
    g_array_append_vals(marcher->vertices, position, 1);
    return marcher->vertices->len - 1;
}

static uint32_t edge_vertex(Marcher *marcher, const int cell[3], int edge)
{
    const TsGrid *grid = marcher->grid;
    int corner = edge / 3, along = edge % 3;
    int node[3] = {cell[0] + (corner & 1), cell[1] + (corner >> 1 & 1), cell[2] + (corner >> 2)};
    uint32_t *slot =
        &marcher->shared[node[2] & 1][3 * ts_grid_index(grid, node[0], node[1], 0) + along];
    if (*slot == NO_VERTEX) {
        const double *from = marcher->values + ts_grid_index(grid, node[0], node[1], node[2]);
        double part = ts_crossing(
            *from, from[ts_grid_index(grid, along == 0, along == 1, along == 2)], marcher->level);
        part = CLAMP(part, EDGE_MARGIN, 1 - EDGE_MARGIN);
        double position[3];
        for (int axis = 0; axis < 3; axis++)
            position[axis] = ts_grid_coordinate(grid, axis, node[axis] + (axis == along) * part);
        *slot = add_vertex(marcher, position);
    }
    return *slot;
}

static void add_triangle(Marcher *marcher, uint32_t a, uint32_t b, uint32_t c)
{
    uint32_t triangle[3] = {a, marcher->high_inside ? c : b, marcher->high_inside ? b : c};
    g_array_append_vals(marcher->triangles, triangle, 1);
}

static void add_loop(Marcher *marcher, const int cell[3], const uint8_t *edges, int size)
{
    uint32_t ring[12] = {0};
    for (int i = 0; i < size; i++)
        ring[i] = edge_vertex(marcher, cell, edges[i]);
    if (size < 6) {
        for (int i = 2; i < size; i++)
            add_triangle(marcher, ring[0], ring[i - 1], ring[i]);
        return;
    }
    /* A fan across a long loop can lie in a face and meet the neighbour's, so use a hub. */
    double centre[3] = {0};
    const double *vertices = (const double *)marcher->vertices->data;
    for (int i = 0; i < size; i++)
        for (int axis = 0; axis < 3; axis++)
            centre[axis] += vertices[3 * (size_t)ring[i] + axis] / size;
    uint32_t hub = add_vertex(marcher, centre);
    for (int i = 0; i < size; i++)
        add_triangle(marcher, hub, ring[i], ring[(i + 1) % size]);
}

static void march_row(Marcher *marcher, int j, int k)
{
    int width = marcher->grid->n[0];
    const uint8_t *rows[4];
    for (int r = 0; r < 4; r++)
        rows[r] = marcher->sides[(k + (r >> 1)) & 1] + (size_t)(j + (r & 1)) * width;
    /* Two bits for each of the four nodes at one x. */
    int before = 0;
    for (int i = 0; i < width; i++) {
        int here = rows[0][i] | rows[1][i] << 2 | rows[2][i] << 4 | rows[3][i] << 6;
        int above = before | here << 1;
        bool known = !((before | here) & 0xaa);
        before = here;
        if (i == 0 || above == 0 || above == 255 || !known)
            continue;
        const uint8_t *edges = marcher->cases[above].edges;
        for (int loop = 0; loop < marcher->cases[above].n_loops; loop++) {
            add_loop(marcher, (int[]){i - 1, j, k}, edges, marcher->cases[above].sizes[loop]);
            edges += marcher->cases[above].sizes[loop];
        }
    }
}

void ts_mesh_free(TsMesh *mesh)
{
    if (!mesh)
        return;
    g_free(mesh->vertices);
    g_free(mesh->triangles);
    g_free(mesh);
}

TsMesh *ts_contour_surface(const TsGrid *grid, const double *values, double level, bool high_inside,
                           TsTask *task, GError **error)
{
    size_t plane = (size_t)grid->n[0] * grid->n[1];
    g_autofree uint32_t *shared = ts_alloc(6 * plane, sizeof *shared, error);
    g_autofree uint8_t *sides = shared ? ts_alloc(2 * plane, 1, error) : NULL;
    if (!sides)
        return NULL;
    g_autoptr(GArray) vertices = g_array_new(FALSE, FALSE, 3 * sizeof(double));
    g_autoptr(GArray) triangles = g_array_new(FALSE, FALSE, 3 * sizeof(uint32_t));
    Marcher marcher = {ts_cube_cases(),
                       grid,
                       values,
                       level,
                       high_inside,
                       {sides, sides + plane},
                       {shared, shared + 3 * plane},
                       vertices,
                       triangles};

    for (int k = 0; k < grid->n[2]; k++) {
        ts_classify(values + k * plane, plane, level, marcher.sides[k & 1]);
        memset(marcher.shared[k & 1], 0xff, 3 * plane * sizeof *shared);
        for (int j = 0; k > 0 && j < grid->n[1] - 1; j++)
            march_row(&marcher, j, k - 1);
        if (!ts_task_check(task, error) || !ts_check_elements(triangles->len, error))
            return NULL;
    }
    TsMesh *mesh = g_new(TsMesh, 1);
    mesh->vertices = g_array_steal(vertices, &mesh->n_vertices);
    mesh->triangles = g_array_steal(triangles, &mesh->n_triangles);
    return mesh;
}
