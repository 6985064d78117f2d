/* How triangles hang together. Half-edge 3 × face + side runs from that corner to the next. */
#pragma once

#include "core/geometry/contour.h"

#define TS_NONE UINT32_MAX

typedef struct {
    uint32_t low, high; /* its two vertices */
    uint32_t half;
} TsEdge;

/* Every half-edge, sorted so that those of one edge stand together. */
TsEdge *ts_mesh_edges(const TsMesh *mesh, GError **error);

/* How many half-edges from `start` on belong to the same edge. */
static inline size_t ts_edge_run(const TsEdge *edges, size_t start, size_t count)
{
    size_t end = start + 1;
    while (end < count && edges[end].low == edges[start].low &&
           edges[end].high == edges[start].high)
        end++;
    return end - start;
}

/* +1 if a half-edge runs from the lower vertex to the higher, else −1. */
static inline int ts_edge_way(const TsMesh *mesh, const TsEdge *edge)
{
    return mesh->triangles[edge->half] == edge->low ? 1 : -1;
}

/* Disjoint sets, as an array of parents in which a parent never comes after its child. */
uint32_t *ts_sets_new(size_t count);

static inline uint32_t ts_sets_find(uint32_t *sets, uint32_t member)
{
    while (sets[member] != member)
        member = sets[member] = sets[sets[member]];
    return member;
}

static inline void ts_sets_join(uint32_t *sets, uint32_t a, uint32_t b)
{
    a = ts_sets_find(sets, a);
    b = ts_sets_find(sets, b);
    sets[MAX(a, b)] = MIN(a, b);
}

/* Replaces each parent by the number of its set, from 0, and returns the count of sets. */
uint32_t ts_sets_number(uint32_t *sets, size_t count);

/* Members listed group by group: those of group g run from starts[g] to starts[g + 1]. */
typedef struct {
    uint32_t count;
    uint32_t *starts, *members;
} TsGroups;

TsGroups ts_groups_list(const uint32_t *group_of, size_t n_members, uint32_t n_groups);
void ts_groups_clear(TsGroups *groups);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(TsGroups, ts_groups_clear)
