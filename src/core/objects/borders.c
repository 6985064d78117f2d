#include "core/objects/borders.h"

#include <math.h>
#include <string.h>

#include "core/base/limit.h"
#include "core/objects/cracks.h"

#define NO_VERTEX UINT32_MAX

/* The labels within a ring: of background, or past an open border of the nearest pixels. */
typedef struct {
    TsShape *shape;
    TsGrid grid;
    uint32_t *labels;
} Padded;

static bool pad(TsShape *shape, Padded *padded, GError **error)
{
    const int *n = shape->lattice.n;
    int ring[3] = {1, shape->dim > 1, shape->dim > 2};
    *padded = (Padded){shape, shape->lattice, NULL};
    for (int axis = 0; axis < 3; axis++) {
        padded->grid.n[axis] += 2 * ring[axis];
        padded->grid.origin[axis] -= ring[axis] * padded->grid.spacing[axis];
    }
    uint32_t *out = padded->labels = ts_alloc0(ts_grid_count(&padded->grid), sizeof *out, error);
    for (int k = -ring[2]; out && k < n[2] + ring[2]; k++) {
        for (int j = -ring[1]; j < n[1] + ring[1]; j++, out += n[0] + 2) {
            int row_j = CLAMP(j, 0, n[1] - 1), row_k = CLAMP(k, 0, n[2] - 1);
            if (shape->open_border || (row_j == j && row_k == k))
                memcpy(out + 1, shape->labels + ts_grid_index(&shape->lattice, 0, row_j, row_k),
                       n[0] * sizeof *out);
            if (shape->open_border) {
                out[0] = out[1];
                out[n[0] + 1] = out[n[0]];
            }
        }
    }
    return out != NULL;
}

static double coordinate(const Padded *padded, int axis, double index)
{
    const TsFrame *frame = &padded->shape->frame;
    double at = ts_grid_coordinate(&padded->grid, axis, index);
    return CLAMP(at, frame->low[axis], frame->high[axis]);
}

static void trace_points(const Padded *padded)
{
    GArray *points = g_array_new(FALSE, FALSE, 3 * sizeof(double));
    for (int i = 1; i < padded->grid.n[0]; i++)
        if (padded->labels[i] != padded->labels[i - 1])
            g_array_append_vals(points, (double[3]){coordinate(padded, 0, i - 0.5)}, 1);
    g_free(padded->shape->points);
    padded->shape->n_points = points->len;
    padded->shape->points = (double *)(void *)g_array_free(points, FALSE);
}

static TsLabelPlane plane_of(const Padded *padded)
{
    const int *n = padded->grid.n;
    return (TsLabelPlane){padded->labels, n[0], n[1], {1, n[0]}};
}

/* Whether the segment between two cracks is this label's to give: a shared one is the lower's. */
static bool is_own(const TsLabelPlane *plane, TsCrack from, TsCrack to)
{
    uint32_t own = ts_plane_label(plane, from.x, from.y), others[2];
    for (int end = 0; end < 2; end++) {
        TsCrack crack = end ? to : from;
        int x = crack.x + ts_side_x[crack.side], y = crack.y + ts_side_y[crack.side];
        if (x < 0 || y < 0 || x == plane->width || y == plane->height)
            return false;
        others[end] = ts_plane_label(plane, x, y);
    }
    if (others[0] != others[1] || others[0] == 0 || others[0] > own)
        return true;
    /* Where two labels cross at a corner, each cuts off the other's pixels. */
    int heading = (from.side + 1) & 3;
    return to.side == ((from.side + 3) & 3) &&
           ts_plane_label(plane, from.x + ts_side_x[heading], from.y + ts_side_y[heading]) ==
               others[0];
}

static void add_crack(const Padded *padded, TsCrack crack)
{
    ts_lines_add(padded->shape->lines, coordinate(padded, 0, crack.x + ts_side_x[crack.side] / 2.0),
                 coordinate(padded, 1, crack.y + ts_side_y[crack.side] / 2.0));
}

static void add_chain(const TsCrack *chain, size_t count, void *data)
{
    const Padded *padded = data;
    TsLabelPlane plane = plane_of(padded);
    size_t gap = 0;
    while (gap < count && is_own(&plane, chain[gap], chain[(gap + 1) % count]))
        gap++;
    bool drawing = false;
    for (size_t step = gap; count > 0 && step <= gap + count - (gap == count); step++) {
        TsCrack crack = chain[step % count];
        bool goes_on = is_own(&plane, crack, chain[(step + 1) % count]);
        if (drawing || goes_on)
            add_crack(padded, crack);
        if (!goes_on)
            ts_lines_end(padded->shape->lines, false);
        drawing = goes_on;
    }
    ts_lines_end(padded->shape->lines, true);
}

/* Marching cubes, once for each label in a cube. */
typedef struct {
    const Padded *padded;
    const TsCubeCase *cases;
    uint32_t *shared[2]; /* for two planes of nodes, the vertex on each node's three edges */
    GArray *vertices, *triangles;
} Marcher;

static uint32_t edge_vertex(Marcher *marcher, const int cube[3], int edge)
{
    int corner = edge / 3, along = edge % 3;
    int node[3] = {cube[0] + (corner & 1), cube[1] + (corner >> 1 & 1), cube[2] + (corner >> 2)};
    size_t index = ts_grid_index(&marcher->padded->grid, node[0], node[1], 0);
    uint32_t *slot = &marcher->shared[node[2] & 1][3 * index + along];
    if (*slot == NO_VERTEX) {
        double position[3];
        for (int axis = 0; axis < 3; axis++)
            position[axis] = coordinate(marcher->padded, axis, node[axis] + (axis == along) / 2.0);
        *slot = marcher->vertices->len;
        g_array_append_vals(marcher->vertices, position, 1);
    }
    return *slot;
}

/* Cuts a loop into the same triangles as ts_contour_surface() does. */
static void add_loop(Marcher *marcher, const int cube[3], const uint8_t *edges, int size)
{
    uint32_t ring[12] = {0}, triangles[12][3];
    for (int i = 0; i < size; i++)
        ring[i] = edge_vertex(marcher, cube, edges[i]);
    uint32_t hub = ring[0];
    if (size >= 6) {
        double centre[3] = {0};
        const double *vertices = (const double *)(void *)marcher->vertices->data;
        for (int i = 0; i < 3 * size; i++)
            centre[i % 3] += vertices[3 * (size_t)ring[i / 3] + i % 3] / size;
        hub = marcher->vertices->len;
        g_array_append_vals(marcher->vertices, centre, 1);
    }
    int count = 0;
    for (int i = size < 6; i < size - (size < 6); i++)
        memcpy(triangles[count++], (uint32_t[]){hub, ring[i + 1 < size ? i + 1 : 0], ring[i]},
               sizeof *triangles);
    g_array_append_vals(marcher->triangles, triangles, count);
}

static void march_cube(Marcher *marcher, const int cube[3], const uint32_t corners[8])
{
    uint32_t loops[16]; /* those made so far, as sets of edges */
    int n_loops = 0, done = 0;
    for (int first = 0; first < 8; first++) {
        if (!corners[first] || done >> first & 1)
            continue;
        int own = 0;
        for (int corner = first; corner < 8; corner++)
            own |= (corners[corner] == corners[first]) << corner;
        done |= own;
        const TsCubeCase *cut = &marcher->cases[own];
        const uint8_t *edges = cut->edges;
        for (int loop = 0; loop < cut->n_loops; edges += cut->sizes[loop++]) {
            uint32_t set = 0;
            for (int i = 0; i < cut->sizes[loop]; i++)
                set |= 1u << edges[i];
            bool known = false;
            for (int i = 0; i < n_loops; i++)
                known |= loops[i] == set;
            if (!known) {
                loops[n_loops++] = set;
                add_loop(marcher, cube, edges, cut->sizes[loop]);
            }
        }
    }
}

static void march_row(Marcher *marcher, int j, int k)
{
    const TsGrid *grid = &marcher->padded->grid;
    const uint32_t *rows[4];
    for (int r = 0; r < 4; r++)
        rows[r] = marcher->padded->labels + ts_grid_index(grid, 0, j + (r & 1), k + (r >> 1));
    for (int i = 0; i + 1 < grid->n[0]; i++) {
        uint32_t corners[8], differ = 0;
        for (int corner = 0; corner < 8; corner++) {
            corners[corner] = rows[corner >> 1][i + (corner & 1)];
            differ |= corners[corner] ^ corners[0];
        }
        if (differ)
            march_cube(marcher, (int[]){i, j, k}, corners);
    }
}

static bool trace_surface(const Padded *padded, TsTask *task, GError **error)
{
    const int *n = padded->grid.n;
    size_t slots = 3 * (size_t)n[0] * n[1];
    g_autofree uint32_t *shared = ts_alloc(2 * slots, sizeof *shared, error);
    if (!shared)
        return false;
    g_autoptr(GArray) vertices = g_array_new(FALSE, FALSE, 3 * sizeof(double));
    g_autoptr(GArray) triangles = g_array_new(FALSE, FALSE, 3 * sizeof(uint32_t));
    Marcher marcher = {padded, ts_cube_cases(), {shared, shared + slots}, vertices, triangles};
    for (int k = 0; k < n[2]; k++) {
        memset(marcher.shared[k & 1], 0xff, slots * sizeof *shared);
        for (int j = 0; k > 0 && j + 1 < n[1] && triangles->len <= TS_MAX_ELEMENTS; j++)
            march_row(&marcher, j, k - 1);
        if (!ts_task_check(task, error) || !ts_check_elements(triangles->len, error))
            return false;
    }
    TsMesh *mesh = padded->shape->mesh = g_new(TsMesh, 1);
    mesh->vertices = g_array_steal(vertices, &mesh->n_vertices);
    mesh->triangles = g_array_steal(triangles, &mesh->n_triangles);
    return true;
}

static bool trace_lines(Padded *padded, TsTask *task, GError **error)
{
    size_t width = padded->grid.n[0], cracks = 0;
    const uint32_t *labels = padded->labels;
    for (size_t i = width; i < ts_grid_count(&padded->grid); i++)
        cracks += (labels[i] != labels[i - 1]) + (labels[i] != labels[i - width]);
    if (!ts_check_elements(cracks, error))
        return false;
    TsLabelPlane plane = plane_of(padded);
    padded->shape->lines = ts_lines_new();
    ts_cracks_trace(&plane, add_chain, padded, task);
    return ts_task_check(task, error);
}

bool ts_borders_trace(TsShape *shape, TsTask *task, GError **error)
{
    Padded padded;
    if (!pad(shape, &padded, error))
        return false;
    if (shape->dim == 1)
        trace_points(&padded);
    bool traced = shape->dim == 1 || (shape->dim == 2 ? trace_lines(&padded, task, error)
                                                      : trace_surface(&padded, task, error));
    g_free(padded.labels);
    return traced;
}
