/* A shape's segments or triangles, ready to give the winding number at any point.
 *
 * A ray counts its crossings, which is exact for a closed outline. An open one is first closed with
 * caps, and their own winding number, summed by a tree, is taken off again. */
#pragma once

#include "core/geometry/box-tree.h"
#include "core/geometry/tree.h"

/* Coordinates here are relative to `origin`. */
typedef struct TsSolid {
    int dim;
    double origin[3];
    TsBounds bounds;
    /* In lengths: faces this near each other touch. Files round their coordinates. */
    double tolerance;

    double *vertices;
    uint32_t *corners; /* `dim` for each face, in the shape's order; then the caps' */
    size_t n_vertices, n_faces, n_caps;
    TsBoxTree *boxes; /* round the faces, grown by the tolerance, and the caps */
    TsShape *caps;    /* NULL where the outline is closed */

    /* A piece is a curve, or triangles that hang together by their corners. */
    uint32_t n_pieces;
    uint32_t *piece_of; /* each vertex */
    TsBounds *piece_bounds;
    TsBoxTree *piece_boxes;

    int ray_axis;
} TsSolid;

/* That of a shape with lines or a mesh, which is built on first use and lives as long as it. */
const TsSolid *ts_shape_solid(const TsShape *shape, TsTask *task, GError **error);

/* The tolerance that the solid of a shape with a mesh has, or will have. */
double ts_mesh_tolerance(const TsShape *shape);

static inline const double *ts_solid_corner(const TsSolid *solid, size_t face, int corner)
{
    return solid->vertices + 3 * (size_t)solid->corners[solid->dim * face + corner];
}

static inline uint32_t ts_solid_piece(const TsSolid *solid, size_t face)
{
    return solid->piece_of[solid->corners[solid->dim * face]];
}

TsElement ts_solid_element(const TsSolid *solid, size_t face);

/* Exact where the outline is closed, and else within about 0.005. */
double ts_solid_winding(const TsSolid *solid, const double point[3]);

/* The nearest whole number to that, with halves going away from 0. */
int ts_solid_depth(const TsSolid *solid, const double point[3]);

/* At how many places, up to TS_MOST_SKINS, faces cross a ray along an axis. `way` is ±1. */
#define TS_MOST_SKINS 16
int ts_solid_count_skins(const TsSolid *solid, const double point[3], int axis, int way);

/* Whether a face comes within `reach` of the point. */
bool ts_solid_is_near(const TsSolid *solid, const double point[3], double reach);

static inline bool ts_depth_is_inside(int depth, bool even_odd)
{
    return even_odd ? depth % 2 != 0 : depth != 0;
}

/* Twice the area of (a, b, ray), given the two points' offsets across the ray. Swapping them
 * negates it exactly and it is never 0, so a ray passes through just one of two triangles at an
 * edge. */
static inline double ts_ray_turn(double a_u, double a_v, double b_u, double b_v)
{
    double area = a_u * b_v - a_v * b_u;
    if (area != 0)
        return area;
    return a_v != b_v ? copysign(1e-300, a_v - b_v) : copysign(1e-300, b_u - a_u);
}
