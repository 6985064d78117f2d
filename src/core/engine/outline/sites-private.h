/* What the files behind sites.h share. */
#pragma once

#include "core/engine/outline/sites.h"

#define TS_SITES_PER_LEAF 32

/* Takes the sites whose weight is not negative. Sets the table's `sites`, the count and the
 * branches, and gives in `renumbered` where each site went. */
bool ts_site_tree_build(TsSites *sites, const TsSite *unsorted, size_t count, uint32_t *renumbered,
                        TsTask *task, GError **error);
