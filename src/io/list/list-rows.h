/* The values in a list's rows, before anything is made of them. */
#pragma once

#include "core/geometry/lines.h"
#include "io/base/reader.h"
#include "io/list/list-columns.h"

typedef struct {
    TsReader *reader;
    TsDialect dialect;
    TsColumns columns;
    TsLines *blocks;     /* x and y, parted at blank lines */
    GArray *heights;     /* z of the rows that have one */
    GArray *normals;     /* three to a row, for as long as they are plausible */
    GArray *groups;      /* guint: each row's id, numbered in order of appearance */
    GHashTable *numbers; /* id to number + 1 */
    TsSpan last_id[2];
    /* For a table of points: these columns of each row go to `values`, if there are any. */
    int n_wanted, wanted[TS_MOST_FIELDS];
    GArray *values;
    int gap_line;        /* the first row of NaN, or 0 */
    int bad_height_line; /* the first row without a z, or 0 */
    int skipped;
    GString *skipped_lines;
} TsListRows;

/* Detects the dialect. */
TsListRows ts_list_rows_begin(TsReader *reader, TsSpan text);

/* Fails if the text has no separator, or an unclear decimal mark. */
bool ts_list_rows_check(const TsListRows *list, GError **error);

/* Warns of what was taken for something other than a point, and may be one. */
void ts_list_rows_warn(const TsListRows *list);

/* Call it once `columns` is set. */
bool ts_list_rows_read(TsListRows *list, GError **error);

void ts_list_rows_clear(TsListRows *list);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(TsListRows, ts_list_rows_clear)
