/* The lines that come before a list's rows. Each function moves `body` and `first_line` on. */
#pragma once

#include "io/list/table.h"

#define TS_HEADER_LINES 200

/* Those that hold numbers, and so would mislead the search for the columns. */
void ts_skip_numeric_titles(TsColumns *columns, TsDialect dialect);

/* The others, once the columns are known. */
void ts_skip_titles(TsColumns *columns, char separator);
