/* A shape's outline as weighted points, its sites, in a tree.
 *
 * If y = Σ λᵢ vᵢ is a place on an element, |x − y|² = Σ λᵢ |x − vᵢ|² − Σ λᵢ |y − vᵢ|², and the last
 * sum is at most the squared radius of the smallest ball around the element. With that as the
 * weight w of its corners, an element can be nearest to x only if |x − v|² − w ≤ d² for one of
 * them, where d is the distance to any site. So searches deal in points, and measure few elements.
 */
#pragma once

#include "core/engine/simd/kernels.h"

#define TS_SITE_TREE_DEPTH 96

typedef struct {
    double low[3], high[3];
    double weight; /* the largest */
    uint32_t first, count;
    uint32_t children; /* the first of two, or 0 in a leaf */
} TsSiteBranch;

typedef struct TsSites {
    TsOutlineTable table;
    size_t count;
    TsSiteBranch *branches;
} TsSites;

/* Built on first use, and lives as long as the shape. */
const TsSites *ts_shape_sites(const TsShape *shape, TsTask *task, GError **error);

/* The distance from a finite point to the outline. Also gives the nearest place, and its element,
 * counted in the order of ts_elements_visit(). */
double ts_sites_nearest(const TsSites *sites, const double point[3], double place[3],
                        uint32_t *element);

/* The squared distance from a point to one element, and the nearest place on it. */
double ts_sites_project(const TsSites *sites, uint32_t element, const double point[3],
                        double place[3]);

/* The site nearest to a point, whatever its weight. */
const TsSite *ts_sites_closest(const TsSites *sites, const double point[3]);
