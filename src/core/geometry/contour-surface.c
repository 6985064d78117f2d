/* Marching cubes. The cases are derived by running marching squares on each face of the cube and
 * chaining the pieces into loops. Both cubes at a face cut it alike, so the surface has no cracks.
 */
#include <pthread.h>

#include "core/base/limit.h"
#include "core/geometry/contour-level.h"

/* The fewest layers of cubes that are worth a thread. */
#define LEAST_LAYERS 8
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

/* A vertex on the plane between two slabs. */
typedef struct {
    uint32_t edge, vertex;
} Joint;

/* Some layers of cubes, which one thread marches. Joined, they give what one slab would. */
typedef struct {
    const TsSamples *samples;
    bool high_inside;
    int planes[2];       /* its first and last */
    uint8_t *sides[2];   /* of the even and the odd plane of nodes */
    uint32_t *shared[2]; /* 1 + the vertex on each of a node's three edges */
    uint32_t stale[2];   /* up to this, they are left over from an earlier plane */
    GArray *vertices, *triangles, *joints[2];
    uint32_t
        *numbers; /* of its vertices in the whole mesh, where its own start at `first_vertex` */
    size_t first_vertex, first_triangle;
    GError *error;
} Marcher;

static uint32_t add_vertex(Marcher *marcher, const double position[3])
{
    g_array_append_vals(marcher->vertices, position, 1);
    return marcher->vertices->len - 1;
}

static uint32_t edge_vertex(Marcher *marcher, const int cell[3], int edge)
{
    const TsSamples *samples = marcher->samples;
    const TsGrid *grid = &samples->grid;
    int corner = edge / 3, along = edge % 3;
    int node[3] = {cell[0] + (corner & 1), cell[1] + (corner >> 1 & 1), cell[2] + (corner >> 2)};
    size_t place = 3 * ts_grid_index(grid, node[0], node[1], 0) + along;
    uint32_t *slot = &marcher->shared[node[2] & 1][place];
    if (*slot > marcher->stale[node[2] & 1])
        return *slot - 1;
    double part = ts_crossing(ts_samples_at(samples, node[0], node[1], node[2]),
                              ts_samples_at(samples, node[0] + (along == 0), node[1] + (along == 1),
                                            node[2] + (along == 2)),
                              samples->level);
    part = CLAMP(part, EDGE_MARGIN, 1 - EDGE_MARGIN);
    double position[3];
    for (int axis = 0; axis < 3; axis++)
        position[axis] = ts_grid_coordinate(grid, axis, node[axis] + (axis == along) * part);
    Joint joint = {(uint32_t)place, add_vertex(marcher, position)};
    for (int end = 0; end < 2; end++)
        if (node[2] == marcher->planes[end] && along != 2)
            g_array_append_val(marcher->joints[end], joint);
    *slot = joint.vertex + 1;
    return joint.vertex;
}

static void add_fan(Marcher *marcher, uint32_t hub, const uint32_t *rim, int count)
{
    uint32_t triangles[12][3];
    for (int i = 0; i < count; i++) {
        triangles[i][0] = hub;
        triangles[i][1] = rim[i + marcher->high_inside];
        triangles[i][2] = rim[i + !marcher->high_inside];
    }
    g_array_append_vals(marcher->triangles, triangles, count);
}

static void add_loop(Marcher *marcher, const int cell[3], const uint8_t *edges, int size)
{
    uint32_t ring[13] = {0};
    for (int i = 0; i < size; i++)
        ring[i] = edge_vertex(marcher, cell, edges[i]);
    if (size < 6) {
        add_fan(marcher, ring[0], ring + 1, size - 2);
        return;
    }
    /* A fan across a long loop can lie in a face and meet the neighbour's, so use a hub. */
    double centre[3] = {0};
    const double *vertices = (const double *)marcher->vertices->data;
    for (int i = 0; i < size; i++)
        for (int axis = 0; axis < 3; axis++)
            centre[axis] += vertices[3 * (size_t)ring[i] + axis] / size;
    ring[size] = ring[0];
    add_fan(marcher, add_vertex(marcher, centre), ring, size);
}

/* The case of each cube in a row, or 0 where the surface does not pass. */
static void find_cases(const uint8_t *const rows[4], int count, uint8_t *restrict found)
{
    const uint8_t *a = rows[0], *b = rows[1], *c = rows[2], *d = rows[3];
    for (int i = 0; i < count; i++) {
        uint8_t before = a[i] + 4 * b[i] + 16 * c[i] + 64 * d[i];
        uint8_t after = a[i + 1] + 4 * b[i + 1] + 16 * c[i + 1] + 64 * d[i + 1];
        uint8_t above = before + 2 * after, unknown = (before | after) & 0xaa;
        found[i] = (above != 255) & (unknown == 0) ? above : 0;
    }
}

static void march_row(Marcher *marcher, int j, int k, uint8_t *found)
{
    size_t width = marcher->samples->grid.n[0];
    const uint8_t *rows[4];
    for (int r = 0; r < 4; r++)
        rows[r] = marcher->sides[(k + (r >> 1)) & 1] + (j + (r & 1)) * width;
    find_cases(rows, (int)width - 1, found);
    for (size_t i = 0; (i = ts_skip_zeros(found, i, width - 1)) < width - 1; i++) {
        const TsCubeCase *cut = &cases[found[i]];
        const uint8_t *edges = cut->edges;
        for (int loop = 0; loop < cut->n_loops; edges += cut->sizes[loop++])
            add_loop(marcher, (int[]){(int)i, j, k}, edges, cut->sizes[loop]);
    }
}

typedef struct {
    Marcher *slabs;
    size_t count;
    TsTask *task;
    atomic_size_t n_triangles;
    TsMesh *mesh;
} Marching;

static int compare_joints(const void *a, const void *b)
{
    uint32_t p = ((const Joint *)a)->edge, q = ((const Joint *)b)->edge;
    return (p > q) - (p < q);
}

static void march_slab(size_t index, G_GNUC_UNUSED int worker, void *data)
{
    Marching *marching = data;
    Marcher *marcher = &marching->slabs[index];
    const int *n = marcher->samples->grid.n;
    size_t plane = (size_t)n[0] * n[1];
    g_autofree uint32_t *shared = ts_alloc0(6 * plane, sizeof *shared, &marcher->error);
    g_autofree uint8_t *sides = shared ? ts_alloc(2 * plane + n[0], 1, &marcher->error) : NULL;
    for (int k = marcher->planes[0]; sides && k <= marcher->planes[1]; k++) {
        marcher->sides[k & 1] = sides + (k & 1) * plane;
        marcher->shared[k & 1] = shared + 3 * plane * (k & 1);
        marcher->stale[k & 1] = marcher->vertices->len;
        for (int j = 0; j < n[1]; j++) {
            if (ts_task_cancelled(marching->task) || marching->n_triangles > TS_MAX_ELEMENTS)
                return;
            guint before = marcher->triangles->len;
            ts_samples_classify(marcher->samples, j, k, marcher->sides[k & 1] + (size_t)j * n[0]);
            if (j > 0 && k > marcher->planes[0])
                march_row(marcher, j - 1, k - 1, sides + 2 * plane);
            if (marcher->triangles->len > before)
                marching->n_triangles += marcher->triangles->len - before;
        }
    }
    g_array_sort(marcher->joints[0], compare_joints);
    g_array_sort(marcher->joints[1], compare_joints);
}

/* Numbers a slab's vertices after those of the slab below, which keeps the ones that they share. */
static void number_slab(Marcher *slab, const Marcher *below, TsMesh *mesh)
{
    slab->numbers = g_new(uint32_t, slab->vertices->len + 1);
    memset(slab->numbers, 0xff, slab->vertices->len * sizeof *slab->numbers);
    for (guint i = 0, other = 0; below && i < slab->joints[0]->len; i++) {
        const Joint *joint = &g_array_index(slab->joints[0], Joint, i);
        const Joint *theirs = (const Joint *)below->joints[1]->data;
        while (other < below->joints[1]->len && theirs[other].edge < joint->edge)
            other++;
        if (other < below->joints[1]->len && theirs[other].edge == joint->edge)
            slab->numbers[joint->vertex] = below->numbers[theirs[other].vertex];
    }
    slab->first_vertex = mesh->n_vertices;
    slab->first_triangle = mesh->n_triangles;
    mesh->n_triangles += slab->triangles->len;
    for (guint i = 0; i < slab->vertices->len; i++)
        if (slab->numbers[i] == UINT32_MAX)
            slab->numbers[i] = mesh->n_vertices++;
}

static void copy_slab(size_t index, G_GNUC_UNUSED int worker, void *data)
{
    const Marching *marching = data;
    const Marcher *slab = &marching->slabs[index];
    for (size_t i = 0; i < slab->vertices->len; i++)
        if (slab->numbers[i] >= slab->first_vertex)
            memcpy(marching->mesh->vertices + 3 * (size_t)slab->numbers[i],
                   &g_array_index(slab->vertices, double, 3 * i), 3 * sizeof(double));
    uint32_t *corners = marching->mesh->triangles + 3 * slab->first_triangle;
    for (size_t i = 0; i < 3 * (size_t)slab->triangles->len; i++)
        corners[i] = slab->numbers[g_array_index(slab->triangles, uint32_t, i)];
}

static TsMesh *join_slabs(Marching *marching, GError **error)
{
    if (!ts_task_check(marching->task, error) ||
        !ts_check_elements((double)marching->n_triangles, error))
        return NULL;
    g_autoptr(TsMesh) mesh = marching->mesh = g_new0(TsMesh, 1);
    for (Marcher *slab = marching->slabs; slab < marching->slabs + marching->count; slab++) {
        if (slab->error) {
            g_propagate_error(error, g_steal_pointer(&slab->error));
            return NULL;
        }
        number_slab(slab, slab > marching->slabs ? slab - 1 : NULL, mesh);
    }
    if (!(mesh->vertices = ts_alloc(mesh->n_vertices, 3 * sizeof(double), error)) ||
        !(mesh->triangles = ts_alloc(mesh->n_triangles, 3 * sizeof(uint32_t), error)))
        return NULL;
    ts_parallel_for(marching->task, marching->count, copy_slab, marching);
    return ts_task_check(marching->task, error) ? g_steal_pointer(&mesh) : NULL;
}

void ts_mesh_free(TsMesh *mesh)
{
    if (!mesh)
        return;
    g_free(mesh->vertices);
    g_free(mesh->triangles);
    g_free(mesh);
}

TsMesh *ts_samples_surface(const TsSamples *samples, bool high_inside, TsTask *task, GError **error)
{
    ts_cube_cases();
    size_t layers = samples->grid.n[2] - 1;
    size_t count = CLAMP(layers / LEAST_LAYERS, 1, 4 * (size_t)ts_task_threads(task));
    g_autofree Marcher *slabs = g_new(Marcher, count);
    for (size_t i = 0; i < count; i++)
        slabs[i] = (Marcher){
            samples,
            high_inside,
            {(int)(layers * i / count), (int)(layers * (i + 1) / count)},
            .vertices = g_array_new(FALSE, FALSE, 3 * sizeof(double)),
            .triangles = g_array_new(FALSE, FALSE, 3 * sizeof(uint32_t)),
            .joints = {g_array_new(FALSE, FALSE, sizeof(Joint)),
                       g_array_new(FALSE, FALSE, sizeof(Joint))},
        };
    Marching marching = {slabs, count, .task = task};
    ts_parallel_for(task, count, march_slab, &marching);
    TsMesh *mesh = join_slabs(&marching, error);
    for (Marcher *slab = slabs; slab < slabs + count; slab++) {
        g_array_unref(slab->vertices);
        g_array_unref(slab->triangles);
        g_array_unref(slab->joints[0]);
        g_array_unref(slab->joints[1]);
        g_free(slab->numbers);
        g_clear_error(&slab->error);
    }
    return mesh;
}

TsMesh *ts_contour_surface(const TsGrid *grid, const double *values, double level, bool high_inside,
                           TsTask *task, GError **error)
{
    return ts_samples_surface(&(TsSamples){*grid, values, .level = level}, high_inside, task,
                              error);
}
