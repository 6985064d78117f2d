/* Level sets of values on a grid: lines in 2D, triangles in 3D.
 *
 * A node is above the level if its value is greater. At level 0, +0 is above and −0 is below, which
 * is how signed fields keep their side where they are clamped. Cells that touch a NaN are skipped.
 */
#pragma once

#include "core/base/task.h"
#include "core/geometry/grid.h"
#include "core/geometry/lines.h"

/* Marching squares over n[0] × n[1] values, in the grid's coordinates. Higher values lie to the
 * left (with y up), and a line is open only where it meets the border or a NaN. */
TsLines *ts_contour_lines(const TsGrid *grid, const double *values, double level);

/* How many nodes on the grid's border are below the level, and how many above. */
void ts_contour_border(const TsGrid *grid, const double *values, double level, size_t *below,
                       size_t *above);

typedef struct {
    size_t n_vertices, n_triangles;
    double *vertices;    /* x, y, z */
    uint32_t *triangles; /* three vertex indices, anticlockwise seen from the front */
} TsMesh;

void ts_mesh_free(TsMesh *mesh);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TsMesh, ts_mesh_free)

/* Marching cubes with shared vertices, watertight away from the border and NaNs. Triangles face the
 * lower values when `high_inside`, else the higher ones. */
TsMesh *ts_contour_surface(const TsGrid *grid, const double *values, double level, bool high_inside,
                           TsTask *task, GError **error);

/* The loops that cut a cube. Corner c is at (c & 1, c >> 1 & 1, c >> 2), and an edge is 3 × its
 * lower corner + its axis. */
typedef struct {
    uint8_t n_loops, sizes[4], edges[12];
} TsCubeCase;

/* 256 cases, by the bits of the corners that are above the level. */
const TsCubeCase *ts_cube_cases(void);
