/* Which object is nearest to each node, on any grid. */
#pragma once

#include "core/engine/outline/sites.h"
#include "core/objects/map.h"

/* The caller gives the first three. */
typedef struct {
    const TsObjectMap *map;
    const TsGrid *grid;
    uint32_t *ids; /* comes holding each node's own object, and 0 outside */
    const TsSites *sites;
    uint32_t *elements; /* of the outline, nearest to each node */
} TsTerritories;

static inline void ts_territories_clear(TsTerritories *territories)
{
    g_free(territories->elements);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(TsTerritories, ts_territories_clear)

/* Gives each node outside the id of its nearest object. */
bool ts_territories_claim(TsTerritories *territories, const TsKernels *kernels, TsTask *task,
                          GError **error);

/* The nearest place on the outline of a node's object. */
void ts_territories_place(const TsTerritories *territories, size_t node, double place[3]);
