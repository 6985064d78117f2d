#include "core/geometry/weld.h"

#include <string.h>

#include "core/base/limit.h"

/* An open hash table of indices, each stored plus one, that is at most half full. */
static uint32_t *new_table(size_t count, size_t *mask, GError **error)
{
    *mask = ((size_t)2 << g_bit_storage(count)) - 1;
    return ts_alloc0(*mask + 1, sizeof(uint32_t), error);
}

/* Fills `out` with the distinct vertices and returns each old vertex's new index. */
static uint32_t *weld_vertices(const TsMesh *mesh, TsMesh *out, TsTask *task, GError **error)
{
    size_t mask;
    g_autofree uint32_t *table = new_table(mesh->n_vertices, &mask, error);
    if (!table)
        return NULL;
    uint32_t *renamed = g_new0(uint32_t, mesh->n_vertices);
    out->vertices = g_new(double, 3 * mesh->n_vertices);
    for (size_t i = 0; i < mesh->n_vertices && (i % 4096 || !ts_task_cancelled(task)); i++) {
        double *own = out->vertices + 3 * out->n_vertices;
        guint64 hash = 0, bits;
        for (int axis = 0; axis < 3; axis++) {
            own[axis] = mesh->vertices[3 * i + axis] + 0.0; /* −0 becomes +0 */
            memcpy(&bits, &own[axis], sizeof bits);
            hash = ts_scramble(hash ^ bits);
        }
        size_t slot = hash & mask;
        for (; table[slot]; slot = (slot + 1) & mask) {
            const double *twin = out->vertices + 3 * (size_t)(table[slot] - 1);
            if (twin[0] == own[0] && twin[1] == own[1] && twin[2] == own[2])
                break;
        }
        if (!table[slot])
            table[slot] = ++out->n_vertices;
        renamed[i] = table[slot] - 1;
    }
    out->vertices = g_renew(double, out->vertices, 3 * out->n_vertices);
    return renamed;
}

/* +1 for the same triangle, −1 for its back, and else 0. */
static int compare_triangles(const uint32_t a[3], const uint32_t b[3])
{
    for (int c = 0; c < 3; c++) {
        if (a[c] == b[0] && a[(c + 1) % 3] == b[1] && a[(c + 2) % 3] == b[2])
            return 1;
        if (a[c] == b[0] && a[(c + 1) % 3] == b[2] && a[(c + 2) % 3] == b[1])
            return -1;
    }
    return 0;
}

bool ts_weld(const TsMesh *mesh, TsWelded *welded, TsTask *task, GError **error)
{
    TsMesh *out = welded->mesh = g_new0(TsMesh, 1);
    size_t mask;
    g_autofree uint32_t *renamed = weld_vertices(mesh, out, task, error);
    g_autofree uint32_t *table = renamed ? new_table(mesh->n_triangles, &mask, error) : NULL;
    if (!table)
        return false;
    out->triangles = g_new(uint32_t, 3 * mesh->n_triangles);
    welded->faces = g_new0(TsFace, mesh->n_triangles);
    for (size_t i = 0; i < mesh->n_triangles && (i % 4096 || !ts_task_cancelled(task)); i++) {
        uint32_t *own = out->triangles + 3 * out->n_triangles;
        guint64 hash = 0;
        for (int c = 0; c < 3; c++) {
            own[c] = renamed[mesh->triangles[3 * i + c]];
            hash += ts_scramble(own[c] + 1);
        }
        if (own[0] == own[1] || own[1] == own[2] || own[2] == own[0])
            continue;
        size_t slot = hash & mask;
        int way = 1;
        while (table[slot] &&
               !(way = compare_triangles(out->triangles + 3 * (size_t)(table[slot] - 1), own)))
            slot = (slot + 1) & mask;
        if (!table[slot]) {
            table[slot] = ++out->n_triangles;
            way = 1;
        }
        welded->faces[table[slot] - 1].net += way;
        welded->faces[table[slot] - 1].two_sided |= way < 0;
        welded->n_given++;
    }
    return ts_task_check(task, error) &&
           (out->n_triangles > 0 ||
            ts_fail(error, TS_ERROR_INVALID, _("No face of the mesh has three distinct corners.")));
}

static void disconnect(TsWelded *welded)
{
    g_clear_pointer(&welded->edges, g_free);
    g_clear_pointer(&welded->across, g_free);
    g_clear_pointer(&welded->patch_of, g_free);
    g_clear_pointer(&welded->piece_of, g_free);
    ts_groups_clear(&welded->patches);
    ts_groups_clear(&welded->pieces);
    welded->patches = welded->pieces = (TsGroups){0};
}

void ts_welded_clear(TsWelded *welded)
{
    disconnect(welded);
    ts_mesh_free(welded->mesh);
    g_free(welded->faces);
}

/* Lists the patch of a face next, and turns the lesser part of its area to agree with the rest. */
static void grow_patch(TsWelded *welded, uint32_t seed)
{
    TsGroups *patches = &welded->patches;
    TsFace *faces = welded->faces;
    const uint32_t *corners = welded->mesh->triangles;
    uint32_t *queue = patches->members + patches->starts[patches->count], size = 0;
    double area[2] = {0};
    bool two_sided = true, at_junction = false;
    queue[size++] = seed;
    faces[seed].weight = 1;
    for (uint32_t next = 0; next < size; next++) {
        const TsFace *face = &faces[queue[next]];
        double normal[3];
        ts_mesh_normal(welded->mesh, queue[next], normal);
        area[face->weight < 0] += face->two_sided ? 0 : ts_length(normal);
        two_sided &= face->two_sided;
        at_junction |= face->at_junction;
        for (uint32_t own = 3 * queue[next]; own < 3 * queue[next] + 3; own++) {
            uint32_t half = welded->across[own];
            if (half == TS_NONE || faces[half / 3].weight != 0)
                continue;
            faces[half / 3].weight = corners[half] == corners[own] ? -face->weight : face->weight;
            queue[size++] = half / 3;
        }
    }
    for (uint32_t i = 0; i < size; i++) {
        TsFace *face = &faces[queue[i]];
        face->weight *= area[1] > area[0] ? -1 : 1;
        face->at_junction = at_junction;
        face->doubtful =
            !(two_sided && at_junction) && 4 * fmin(area[0], area[1]) >= fmax(area[0], area[1]);
        welded->patch_of[queue[i]] = patches->count;
    }
    patches->starts[patches->count + 1] = patches->starts[patches->count] + size;
    patches->count++;
}

bool ts_welded_connect(TsWelded *welded, GError **error)
{
    size_t count = welded->mesh->n_triangles;
    disconnect(welded);
    const TsEdge *edges = welded->edges = ts_mesh_edges(welded->mesh, error);
    if (!edges)
        return false;
    welded->across = g_new0(uint32_t, 3 * count);
    welded->piece_of = ts_sets_new(count);
    for (size_t face = 0; face < count; face++)
        welded->faces[face] =
            (TsFace){welded->faces[face].net, .two_sided = welded->faces[face].two_sided};
    for (size_t start = 0, run = 0; start < 3 * count; start += run) {
        run = ts_edge_run(edges, start, 3 * count);
        for (size_t i = 0; i < run; i++) {
            uint32_t half = edges[start + i].half;
            welded->across[half] = run == 2 ? edges[start + 1 - i].half : TS_NONE;
            if (run > 2)
                welded->faces[half / 3].at_junction = true;
            if (i > 0)
                ts_sets_join(welded->piece_of, half / 3, edges[start].half / 3);
        }
    }
    welded->pieces =
        ts_groups_list(welded->piece_of, count, ts_sets_number(welded->piece_of, count));
    welded->patch_of = g_new0(uint32_t, count);
    welded->patches = (TsGroups){0, g_new0(uint32_t, count + 1), g_new0(uint32_t, count)};
    for (uint32_t face = 0; face < count; face++)
        if (welded->faces[face].weight == 0)
            grow_patch(welded, face);
    return true;
}
