/* A bounding-box tree over a shape's elements, for true distances and winding numbers at points. */
#pragma once

#include "core/geometry/element.h"

typedef struct TsTree TsTree;

TsTree *ts_tree_new(const TsShape *shape, TsTask *task, GError **error);
void ts_tree_free(TsTree *tree);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TsTree, ts_tree_free)

/* The shape's own tree, which is built on first use and lives as long as the shape. */
const TsTree *ts_shape_tree(const TsShape *shape, TsTask *task, GError **error);

/* The distance to the shape, and the nearest place on it. `hint` starts at 0 and carries the
 * nearest element from one query to the next, which speeds up queries that are close together. */
double ts_tree_nearest(const TsTree *tree, const double point[3], size_t *hint, double nearest[3]);

/* Whether some element is nearer than `reach`. */
bool ts_tree_is_near(const TsTree *tree, const double point[3], double reach);

/* The squared distances to the `count` nearest elements, ascending. */
void ts_tree_neighbours(const TsTree *tree, const double point[3], int count, double *squares);

/* The winding number, within about 0.005. Far branches are summed by their first two moments
 * (Barill et al., "Fast winding numbers for soups and clouds", 2018). */
double ts_tree_winding(const TsTree *tree, const double point[3]);

/* The same more roughly, except near a half, so that it rounds to the right whole number. */
double ts_tree_winding_to_round(const TsTree *tree, const double point[3]);

/* Whether |winding| ≥ ½. */
bool ts_tree_inside(const TsTree *tree, const double point[3]);
