/* Where a list's rows begin, and what its columns mean. */
#pragma once

#include "io/list/table.h"

/* Without a header, `position[2]` and `normal` are only candidates. `dim` is 0 if unknown. */
bool ts_columns_find(TsSpan text, TsDialect dialect, int dim, TsColumns *columns, GError **error);
