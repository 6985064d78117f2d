/* A caller's arrays, whose items may be of any TsItemType. */
#pragma once

#include "core/base/error.h"

bool ts_check_item_type(TsItemType type, GError **error);

/* Each takes `count` items from the one at `first`. */
void ts_items_load(TsItemType type, const void *items, size_t first, size_t count, double *values);

/* Bytes that are 0 where the items are. They are the items themselves if those are bytes, and else
 * `scratch`. NaN is not zero. */
const uint8_t *ts_items_flags(TsItemType type, const void *items, size_t first, size_t count,
                              uint8_t *scratch);

/* An integer type takes the nearest value that it holds, and 0 for NaN. */
void ts_items_store(TsItemType type, void *items, size_t first, size_t count, const double *values);
