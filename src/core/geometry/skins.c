/* The outer side of a skin is the one that rays escape from, as in Takayama, Jacobson, Kavan and
 * Sorkine-Hornung, "A simple method for correcting facet orientations in polygon meshes based on
 * ray casting" (2014). Unlike a flood, this bears small holes. */
#include "core/geometry/skins.h"

#include <stdlib.h>
#include <string.h>

#include "core/geometry/box-tree.h"

#define RAYS_A_ROUND 16
#define ROUNDS 6
/* A side is the outer one if this many times more rays escape from it. */
#define MAJORITY 6
#define CLOSING_PASSES 8
/* The volume between a front and its back, over area^1.5: of any patch, and of a warped polygon. */
#define FLAT 1e-5
#define WARPED 0.05

typedef struct {
    guint64 key; /* the same for a rim and its reverse */
    bool reversed, is_polygon;
    uint32_t patch;
    double area, volume; /* the second about its rim's lowest vertex */
} Rim;

static bool is_two_sided(const TsWelded *welded, uint32_t patch)
{
    for (uint32_t i = welded->patches.starts[patch]; i < welded->patches.starts[patch + 1]; i++)
        if (!welded->faces[welded->patches.members[i]].two_sided)
            return false;
    return true;
}

static uint32_t half_end(const TsMesh *mesh, uint32_t half)
{
    return mesh->triangles[half - half % 3 + (half + 1) % 3];
}

static Rim trace_rim(const TsWelded *welded, uint32_t patch)
{
    const TsMesh *mesh = welded->mesh;
    const uint32_t *first = welded->patches.members + welded->patches.starts[patch];
    const uint32_t *last = welded->patches.members + welded->patches.starts[patch + 1];
    guint64 sum = 0;
    uint32_t n_edges = 0, lowest = TS_NONE;
    for (const uint32_t *face = first; face < last; face++) {
        for (uint32_t half = 3 * *face; half < 3 * *face + 3; half++) {
            if (welded->across[half] != TS_NONE)
                continue;
            uint32_t from = mesh->triangles[half], to = half_end(mesh, half);
            guint64 hash = ts_scramble((guint64)MIN(from, to) << 32 | MAX(from, to));
            sum += (from < to) == (welded->faces[*face].weight > 0) ? hash : -hash;
            lowest = MIN(lowest, MIN(from, to));
            n_edges++;
        }
    }
    Rim rim = {MIN(sum, -sum), sum > -sum, n_edges == (uint32_t)(last - first) + 2, patch, 0, 0};
    for (const uint32_t *face = first; face < last && n_edges > 0; face++) {
        double normal[3], arm[3];
        ts_mesh_normal(mesh, *face, normal);
        ts_subtract(ts_mesh_corner(mesh, *face, 0), mesh->vertices + 3 * (size_t)lowest, arm);
        rim.area += ts_length(normal);
        rim.volume += welded->faces[*face].weight * ts_dot(normal, arm) / 3;
    }
    return rim;
}

static int compare_rims(const void *a, const void *b)
{
    const Rim *p = a, *q = b;
    return p->key != q->key ? (p->key > q->key) - (p->key < q->key)
                            : (p->patch > q->patch) - (p->patch < q->patch);
}

static bool is_back_of(const Rim *back, const Rim *front)
{
    double room = front->is_polygon && back->is_polygon ? WARPED : FLAT;
    return back->reversed != front->reversed &&
           fabs(back->area - front->area) <= 2 * room * front->area &&
           fabs(back->volume + front->volume) <= room * front->area * sqrt(front->area);
}

bool ts_merge_backs(TsWelded *welded, GError **error)
{
    const TsGroups *patches = &welded->patches;
    g_autoptr(GArray) list = g_array_new(FALSE, FALSE, sizeof(Rim));
    for (uint32_t patch = 0; patch < patches->count; patch++) {
        if (!welded->faces[patches->members[patches->starts[patch]]].at_junction ||
            is_two_sided(welded, patch))
            continue;
        Rim rim = trace_rim(welded, patch);
        if (rim.key != 0)
            g_array_append_val(list, rim);
    }
    g_array_sort(list, compare_rims);
    enum {
        FRONT = 1,
        BACK
    };
    g_autofree uint8_t *roles = g_new0(uint8_t, patches->count);
    const Rim *rims = (const Rim *)list->data;
    bool any = false;
    for (guint a = 0; a < list->len; a++) {
        for (guint b = a + 1; b < MIN(list->len, a + 16) && rims[b].key == rims[a].key; b++) {
            if (roles[rims[a].patch] || roles[rims[b].patch] || !is_back_of(&rims[b], &rims[a]))
                continue;
            roles[rims[a].patch] = FRONT;
            roles[rims[b].patch] = BACK;
            any = true;
        }
    }
    if (!any)
        return true;
    TsMesh *mesh = welded->mesh;
    size_t kept = 0;
    for (size_t face = 0; face < mesh->n_triangles; face++) {
        if (roles[welded->patch_of[face]] == BACK)
            continue;
        memmove(mesh->triangles + 3 * kept, mesh->triangles + 3 * face, 3 * sizeof(uint32_t));
        welded->faces[kept] = welded->faces[face];
        if (roles[welded->patch_of[face]] == FRONT)
            welded->faces[kept] = (TsFace){welded->faces[face].net - 1, .two_sided = true};
        kept++;
    }
    mesh->n_triangles = kept;
    return ts_welded_connect(welded, error);
}

typedef struct {
    const TsWelded *welded;
    const TsBoxTree *tree;
    GArray *skins;     /* patches */
    int8_t *ways;      /* of each patch: +1 or −1 times its faces' weights, or 0 for both */
    uint32_t *edge_of; /* each half-edge: where its edge starts in `edges` */
} Sighting;

typedef struct {
    const TsWelded *welded;
    uint32_t face;
    bool own_piece_only;
    double start[3], direction[3], clearance;
} Ray;

/* Möller and Trumbore's test. */
static bool ray_hits(uint32_t face, const void *data)
{
    const Ray *ray = data;
    const TsWelded *welded = ray->welded;
    if (face == ray->face ||
        (ray->own_piece_only && welded->piece_of[face] != welded->piece_of[ray->face]))
        return false;
    const double *corner = ts_mesh_corner(welded->mesh, face, 0);
    double first[3], second[3], from[3], p[3], q[3];
    ts_subtract(ts_mesh_corner(welded->mesh, face, 1), corner, first);
    ts_subtract(ts_mesh_corner(welded->mesh, face, 2), corner, second);
    ts_subtract(ray->start, corner, from);
    ts_cross(ray->direction, second, p);
    ts_cross(from, first, q);
    double scale = ts_dot(first, p);
    if (scale == 0)
        return false;
    double u = ts_dot(from, p) / scale, v = ts_dot(ray->direction, q) / scale;
    return u >= 0 && v >= 0 && u + v <= 1 && ts_dot(second, q) / scale > ray->clearance;
}

static double next_random(guint64 *state)
{
    *state += 0x9e3779b97f4a7c15u;
    return (double)(ts_scramble(*state) >> 11) * 0x1p-53;
}

/* From a random place on a face, one ray to the front and its opposite. Counts those that escape.
 */
static void shoot(const Sighting *sighting, Ray *ray, guint64 *random, int escaped[2])
{
    const TsMesh *mesh = ray->welded->mesh;
    double normal[3], u = sqrt(next_random(random)), v = next_random(random);
    ts_mesh_normal(mesh, ray->face, normal);
    double area = ts_length(normal);
    if (area == 0)
        return;
    double z = 2 * next_random(random) - 1, turn = 2 * G_PI * next_random(random);
    double scatter[3] = {sqrt(1 - z * z) * cos(turn), sqrt(1 - z * z) * sin(turn), z};
    for (int axis = 0; axis < 3; axis++) {
        double a = ts_mesh_corner(mesh, ray->face, 0)[axis];
        ray->start[axis] = a + u * ((1 - v) * (ts_mesh_corner(mesh, ray->face, 1)[axis] - a) +
                                    v * (ts_mesh_corner(mesh, ray->face, 2)[axis] - a));
        ray->direction[axis] =
            1.1 * ray->welded->faces[ray->face].weight * normal[axis] / area + scatter[axis];
    }
    for (int back = 0; back < 2; back++) {
        escaped[back] +=
            !ts_box_tree_ray(sighting->tree, ray->start, ray->direction, ray_hits, ray);
        for (int axis = 0; axis < 3; axis++)
            ray->direction[axis] = -ray->direction[axis];
    }
}

static int outer_side(const int escaped[2])
{
    int most = MAX(escaped[0], escaped[1]), least = MIN(escaped[0], escaped[1]);
    return most < MAJORITY * least + 3 ? 0 : escaped[0] > escaped[1] ? 1 : -1;
}

static void count_escapes(const Sighting *sighting, uint32_t patch, bool own_piece_only,
                          int escaped[2])
{
    const TsWelded *welded = sighting->welded;
    const uint32_t *faces = welded->patches.members + welded->patches.starts[patch];
    size_t count = welded->patches.starts[patch + 1] - welded->patches.starts[patch];
    g_autofree double *areas = g_new0(double, count + 1); /* summed */
    for (size_t i = 0; i < count; i++) {
        double normal[3];
        ts_mesh_normal(welded->mesh, faces[i], normal);
        areas[i + 1] = areas[i] + ts_length(normal);
    }
    guint64 random = 0;
    Ray ray = {welded, .own_piece_only = own_piece_only, .clearance = 1e-5 / sighting->tree->scale};
    escaped[0] = escaped[1] = 0;
    for (int round = 0; round < ROUNDS; round++) {
        size_t at = 0;
        for (int i = 0; i < RAYS_A_ROUND; i++) {
            double area = areas[count] * (i + next_random(&random)) / RAYS_A_ROUND;
            while (at + 1 < count && areas[at + 1] < area)
                at++;
            ray.face = faces[at];
            shoot(sighting, &ray, &random, escaped);
        }
        if (MIN(escaped[0], escaped[1]) == 0 &&
            (escaped[0] + escaped[1] >= 12 || (escaped[0] + escaped[1] == 0 && count <= 2)))
            break;
    }
}

/* Whether solids with one-sided faces meet all round the patch, which is then a wall between them.
 */
static bool is_wall(const Sighting *sighting, uint32_t patch)
{
    const TsWelded *welded = sighting->welded;
    size_t n_halves = 3 * welded->mesh->n_triangles;
    for (uint32_t i = welded->patches.starts[patch]; i < welded->patches.starts[patch + 1]; i++) {
        for (uint32_t side = 0; side < 3; side++) {
            uint32_t half = 3 * welded->patches.members[i] + side, start = sighting->edge_of[half];
            size_t end = start + ts_edge_run(welded->edges, start, MIN(n_halves, start + 64));
            int one_sided = 0, own = 0;
            for (size_t e = start; e < end; e++) {
                one_sided += !welded->faces[welded->edges[e].half / 3].two_sided;
                own += welded->patch_of[welded->edges[e].half / 3] == patch;
            }
            if (welded->across[half] == TS_NONE && (one_sided < 3 || own > 1))
                return false;
        }
    }
    return true;
}

/* A part that is sunk in another must stay whole, so its own piece is asked first. */
static void sight_skins(size_t start, size_t end, void *data)
{
    const Sighting *sighting = data;
    const TsWelded *welded = sighting->welded;
    for (size_t i = start; i < end; i++) {
        uint32_t patch = g_array_index(sighting->skins, uint32_t, i);
        int escaped[2] = {0};
        if (!is_wall(sighting, patch))
            count_escapes(sighting, patch, true, escaped);
        if (!outer_side(escaped) && MIN(escaped[0], escaped[1]) > 0 && welded->pieces.count > 1)
            count_escapes(sighting, patch, false, escaped);
        sighting->ways[patch] = (int8_t)outer_side(escaped);
    }
}

/* Adds a patch to the balance of its edges, and returns the length of edge that this opens. */
static double add_to_balance(const Sighting *sighting, uint32_t patch, int way, int32_t *balance)
{
    const TsWelded *welded = sighting->welded;
    const TsMesh *mesh = welded->mesh;
    double opened = 0;
    for (uint32_t i = welded->patches.starts[patch]; i < welded->patches.starts[patch + 1]; i++) {
        uint32_t face = welded->patches.members[i];
        for (uint32_t half = 3 * face; half < 3 * face + 3; half++) {
            if (welded->across[half] != TS_NONE)
                continue;
            size_t from = mesh->triangles[half], to = half_end(mesh, half);
            int32_t *own = &balance[sighting->edge_of[half]], before = ABS(*own);
            *own += way * welded->faces[face].weight * (from < to ? 1 : -1);
            opened += (ABS(*own) - before) *
                      sqrt(ts_distance2(mesh->vertices + 3 * from, mesh->vertices + 3 * to));
        }
    }
    return opened;
}

/* A patch that no ray could judge is skin too where that closes a hole. */
static void close_holes(const Sighting *sighting)
{
    const TsWelded *welded = sighting->welded;
    g_autofree int32_t *balance = g_new0(int32_t, 3 * welded->mesh->n_triangles);
    for (uint32_t patch = 0; patch < welded->patches.count; patch++)
        add_to_balance(sighting, patch, sighting->ways[patch], balance);
    bool changed = true;
    for (int pass = 0; changed && pass < CLOSING_PASSES; pass++) {
        changed = false;
        for (guint i = 0; i < sighting->skins->len; i++) {
            uint32_t patch = g_array_index(sighting->skins, uint32_t, i);
            for (int way = -1; way <= 1 && sighting->ways[patch] == 0; way += 2) {
                if (add_to_balance(sighting, patch, way, balance) < -1e-9 / sighting->tree->scale) {
                    sighting->ways[patch] = (int8_t)way;
                    changed = true;
                } else {
                    add_to_balance(sighting, patch, -way, balance);
                }
            }
        }
    }
}

static TsBounds face_bounds(size_t face, const void *mesh)
{
    TsBounds bounds = ts_bounds_empty();
    for (int c = 0; c < 3; c++)
        ts_bounds_add(&bounds, ts_mesh_corner(mesh, face, c));
    return bounds;
}

static bool has_rim(const TsWelded *welded, uint32_t patch)
{
    for (uint32_t i = welded->patches.starts[patch]; i < welded->patches.starts[patch + 1]; i++)
        for (int side = 0; side < 3; side++)
            if (welded->across[3 * welded->patches.members[i] + side] == TS_NONE)
                return true;
    return false;
}

bool ts_orient_skins(TsWelded *welded, TsTask *task, GError **error)
{
    const TsMesh *mesh = welded->mesh;
    const TsGroups *patches = &welded->patches;
    g_autoptr(GArray) skins = g_array_new(FALSE, FALSE, sizeof(uint32_t));
    for (uint32_t patch = 0; patch < patches->count && patches->count > 1; patch++)
        if (is_two_sided(welded, patch) && has_rim(welded, patch))
            g_array_append_val(skins, patch);
    if (skins->len == 0)
        return true;

    TsBounds whole = ts_bounds_empty();
    for (size_t half = 0; half < 3 * mesh->n_triangles; half++)
        ts_bounds_add(&whole, ts_mesh_corner(mesh, 0, (int)half));
    g_autoptr(TsBoxTree) tree =
        ts_box_tree_new(mesh->n_triangles, &whole, face_bounds, mesh, task, error);
    if (!tree)
        return false;
    g_autofree uint32_t *edge_of = g_new0(uint32_t, 3 * mesh->n_triangles);
    for (size_t start = 0, run = 0; start < 3 * mesh->n_triangles; start += run) {
        run = ts_edge_run(welded->edges, start, 3 * mesh->n_triangles);
        for (size_t i = start; i < start + run; i++)
            edge_of[welded->edges[i].half] = start;
    }
    g_autofree int8_t *ways = memset(g_new(int8_t, patches->count), 1, patches->count);
    Sighting sighting = {welded, tree, skins, ways, edge_of};
    ts_parallel_ranges(task, skins->len, 16, sight_skins, &sighting);
    if (!ts_task_check(task, error))
        return false;
    close_holes(&sighting);

    for (guint s = 0; s < skins->len; s++) {
        uint32_t patch = g_array_index(skins, uint32_t, s);
        for (uint32_t i = patches->starts[patch]; i < patches->starts[patch + 1]; i++) {
            TsFace *face = &welded->faces[patches->members[i]];
            /* A sheet on its own keeps one side, as it would have with one-sided faces. */
            if (ways[patch] != 0 || face->at_junction)
                face->weight *= ways[patch];
            face->sighted = ways[patch] != 0;
        }
    }
    return true;
}
