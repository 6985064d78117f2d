/* Where a list's rows begin, and what its columns mean. */
#pragma once

#include "io/list/table.h"

/* A column that is absent is −1. */
typedef struct {
    int position[3];
    int normal[3];
    int id[2];         /* together, they name the curve that a row belongs to */
    bool id_is_label;  /* it may instead name stretches of one curve */
    bool names_z;      /* the header has z itself, not a height that may go with a flat outline */
    int numbered;      /* the line of a header 0, 1, as pandas writes it; or 0 */
    bool named;        /* by a header; else by place */
    int count;         /* fields in a usual row */
    int numbers;       /* numeric columns from x on, when not named */
    int spare_numbers; /* a column of numbers that is no coordinate, counted from 1; or 0 */
    char units[8];     /* from a name such as "x (mm)" */
    TsSpan header;     /* its line, which may come again before each curve */
    TsSpan body;       /* from the first row of data on */
    int first_line;    /* the number of that row's line */
    int titles;        /* lines of text before it, apart from the header and comments */
} TsColumns;

/* Without a header, `position[2]` and `normal` are only candidates. `dim` is 2, 3 or 0. */
bool ts_columns_find(TsSpan text, TsDialect dialect, int dim, TsColumns *columns, GError **error);

/* Whether a field stands for a missing number, such as NaN or #N/A. */
bool ts_field_is_missing(TsSpan field);
