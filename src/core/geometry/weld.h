/* The triangles of a file with equal vertices made one, and each triangle listed once. */
#pragma once

#include "core/base/vector.h"
#include "core/geometry/edges.h"

typedef struct {
    int32_t net;      /* its copies, less those that came the other way round */
    int32_t weight;   /* how often it counts: +1 as it came, −1 turned, 0 for both sides kept */
    bool two_sided;   /* came both ways round */
    bool at_junction; /* its patch has an edge shared by three or more faces */
    bool doubtful;    /* nothing says which way its patch should face */
    bool sighted;     /* rays have shown which way it faces */
} TsFace;

/* Faces that share an edge with no third face form a patch. Patches that share edges form a piece.
 */
typedef struct {
    TsMesh *mesh;
    TsFace *faces;
    size_t n_given; /* triangles with three distinct corners */

    TsEdge *edges;
    uint32_t *across; /* the half-edge that shares each one within its patch, or TS_NONE */
    uint32_t *patch_of, *piece_of;
    TsGroups patches, pieces;
} TsWelded;

/* The indices must be valid. Clear `welded` also on failure. */
bool ts_weld(const TsMesh *mesh, TsWelded *welded, TsTask *task, GError **error);

/* Finds the edges, patches and pieces, again if need be, and makes each patch consistent. */
bool ts_welded_connect(TsWelded *welded, GError **error);

void ts_welded_clear(TsWelded *welded);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(TsWelded, ts_welded_clear)

static inline const double *ts_mesh_corner(const TsMesh *mesh, size_t face, int corner)
{
    return mesh->vertices + 3 * (size_t)mesh->triangles[3 * face + corner];
}

/* As long as the triangle's area. */
static inline void ts_mesh_normal(const TsMesh *mesh, size_t face, double normal[3])
{
    ts_area_normal(ts_mesh_corner(mesh, face, 0), ts_mesh_corner(mesh, face, 1),
                   ts_mesh_corner(mesh, face, 2), normal);
}

static inline guint64 ts_scramble(guint64 bits)
{
    bits = (bits ^ bits >> 32) * 0x9e3779b97f4a7c15u;
    bits = (bits ^ bits >> 29) * 0xbf58476d1ce4e5b9u;
    return bits ^ bits >> 32;
}
