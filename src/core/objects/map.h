/* Which object each node of a grid is in. Here an object goes by its id, from 1 to `count`. */
#pragma once

#include "core/geometry/shape.h"

typedef struct {
    const TsShape *shape;
    TsGrid grid;
    bool by_label; /* else the objects are connected pieces, across corners too */
    uint32_t count;
    uint32_t *ids;    /* for each node; 0 outside */
    uint32_t *labels; /* for each id, rising; labels[0] is 0 */
    /* An object's nodes run from nodes[starts[id]] to before nodes[starts[id + 1]], in array order.
     * A label has none if the grid misses it. */
    uint32_t *starts, *nodes;
} TsObjectMap;

/* The shape must outlive the map. */
TsObjectMap *ts_object_map_new(const TsShape *shape, const TsGrid *grid, const double *inside,
                               bool by_label, TsTask *task, GError **error);
void ts_object_map_free(TsObjectMap *map);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TsObjectMap, ts_object_map_free)

/* 0 if there is no such label. */
uint32_t ts_object_id(const TsObjectMap *map, uint32_t label);

/* The object at a place in it or on its outline: the one that holds most of the cell around the
 * place, or else one within a few nodes, or else 0. */
uint32_t ts_object_at(const TsObjectMap *map, const double position[3]);

/* The same if only one object is in the cell around the place; else 0. */
uint32_t ts_object_alone_at(const TsObjectMap *map, const double position[3]);

/* Whether a position is within half a step of a node. */
bool ts_is_on_grid(const TsGrid *grid, const double position[3]);

/* The corners of the cell around a position, which is first moved onto the grid, with their weights
 * in an interpolation. None weighs nothing. Returns how many. */
int ts_cell_corners(const TsGrid *grid, const double position[3], size_t nodes[8],
                    double weights[8]);

/* One object's nodes, and the box around them. */
typedef struct {
    uint32_t id;
    const uint32_t *nodes;
    size_t count;
    int low[3], size[3];
} TsObjectNodes;

/* False if it has no nodes. */
bool ts_object_get(const TsObjectMap *map, uint32_t id, TsObjectNodes *object);

/* Returns false for want of memory. */
typedef bool (*TsObjectVisitor)(const TsObjectNodes *object, void *data);

/* Visits the objects that have nodes, in parallel. */
bool ts_objects_visit(const TsObjectMap *map, TsObjectVisitor visit, void *data, TsTask *task,
                      GError **error);

/* Like ts_grid_node(), for inner loops. */
static inline void ts_object_node(const TsGrid *grid, uint32_t index, int node[3])
{
    uint32_t row = index / (uint32_t)grid->n[0];
    node[0] = (int)(index % (uint32_t)grid->n[0]);
    node[1] = (int)(row % (uint32_t)grid->n[1]);
    node[2] = (int)(row / (uint32_t)grid->n[1]);
}

static inline double ts_longest_step(const TsGrid *grid)
{
    return MAX(MAX(grid->spacing[0], grid->dim > 1 ? grid->spacing[1] : 0),
               grid->dim > 2 ? grid->spacing[2] : 0);
}
