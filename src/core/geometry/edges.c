#include "core/geometry/edges.h"

#include <stdlib.h>

#include "core/base/limit.h"

static int compare_edges(const void *a, const void *b)
{
    const TsEdge *p = a, *q = b;
    return p->high != q->high ? (p->high > q->high) - (p->high < q->high)
                              : (p->half > q->half) - (p->half < q->half);
}

static void sort_fan(TsEdge *edges, size_t count)
{
    if (count > 32) {
        qsort(edges, count, sizeof *edges, compare_edges);
        return;
    }
    for (size_t i = 1; i < count; i++) {
        TsEdge edge = edges[i];
        size_t slot = i;
        for (; slot > 0 && edges[slot - 1].high > edge.high; slot--)
            edges[slot] = edges[slot - 1];
        edges[slot] = edge;
    }
}

static inline TsEdge edge_of(const TsMesh *mesh, size_t face, int side)
{
    uint32_t a = mesh->triangles[3 * face + side], b = mesh->triangles[3 * face + (side + 1) % 3];
    return (TsEdge){MIN(a, b), MAX(a, b), 3 * face + side};
}

TsEdge *ts_mesh_edges(const TsMesh *mesh, GError **error)
{
    TsEdge *edges = ts_alloc(3 * mesh->n_triangles, sizeof *edges, error);
    if (!edges)
        return NULL;
    g_autofree uint32_t *next = g_new0(uint32_t, mesh->n_vertices + 1);
    for (size_t face = 0; face < mesh->n_triangles; face++)
        for (int side = 0; side < 3; side++)
            next[edge_of(mesh, face, side).low + 1]++;
    for (size_t vertex = 0; vertex < mesh->n_vertices; vertex++)
        next[vertex + 1] += next[vertex];
    for (size_t face = 0; face < mesh->n_triangles; face++) {
        for (int side = 0; side < 3; side++) {
            TsEdge edge = edge_of(mesh, face, side);
            edges[next[edge.low]++] = edge;
        }
    }
    for (size_t vertex = 0, start = 0; vertex < mesh->n_vertices; start = next[vertex++])
        sort_fan(edges + start, next[vertex] - start);
    return edges;
}

uint32_t *ts_sets_new(size_t count)
{
    uint32_t *sets = g_new0(uint32_t, count + 1);
    for (size_t i = 0; i < count; i++)
        sets[i] = i;
    return sets;
}

uint32_t ts_sets_number(uint32_t *sets, size_t count)
{
    uint32_t n_sets = 0;
    for (size_t i = 0; i < count; i++)
        sets[i] = sets[i] == i ? n_sets++ : sets[sets[i]];
    return n_sets;
}

TsGroups ts_groups_list(const uint32_t *group_of, size_t n_members, uint32_t n_groups)
{
    TsGroups groups = {n_groups, g_new0(uint32_t, n_groups + 2), g_new0(uint32_t, n_members + 1)};
    for (size_t i = 0; i < n_members; i++)
        groups.starts[group_of[i] + 2]++;
    for (uint32_t group = 0; group < n_groups; group++)
        groups.starts[group + 2] += groups.starts[group + 1];
    for (size_t i = 0; i < n_members; i++)
        groups.members[groups.starts[group_of[i] + 1]++] = i;
    return groups;
}

void ts_groups_clear(TsGroups *groups)
{
    g_free(groups->starts);
    g_free(groups->members);
}
