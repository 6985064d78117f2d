/* Rows of delimited text: separators, quotes and the spelling of numbers. */
#pragma once

#include "io/base/input.h"
#include "io/base/text.h"

#define TS_MOST_FIELDS 256

typedef struct {
    char separator; /* a space stands for any run of spaces and tabs */
    TsDecimal decimal;
    bool doubtful_points; /* 1.842 may be a whole number, and the file does not say */
} TsDialect;

typedef struct {
    TsSpan line;
    int count; /* without empty fields at the end; 0 for a blank line */
    bool comment;
    TsSpan fields[TS_MOST_FIELDS];
} TsRow;

/* Like ts_span_next_line(), but a quoted cell may go on over a few `lines`. */
bool ts_table_next_record(TsSpan *rest, TsSpan *record, int *lines);

/* Fields lose the spaces, quotes and brackets round them. A comment is split without its mark. */
void ts_row_split(TsRow *row, TsSpan line, char separator);

/* Empty past the row's end. */
TsSpan ts_row_field(const TsRow *row, int column);

typedef enum {
    TS_NUMBER_NONE,
    TS_NUMBER_READ,
    TS_NUMBER_AMBIGUOUS, /* such as 1,234 when the decimal mark is not known */
} TsNumberStatus;

TsNumberStatus ts_field_to_number(TsSpan field, TsDecimal decimal, double *value);
bool ts_field_is_number(TsSpan field);
int ts_row_count_numbers(const TsRow *row);

/* Whether a field stands for a missing number, such as NaN or #N/A. */
bool ts_field_is_missing(TsSpan field);

/* A separator of 0 means that no line holds two numbers. The decimal mark stays automatic unless
 * `decimal` gives it or the file shows it. */
TsDialect ts_table_detect(TsSpan text, TsDecimal decimal);

/* Where the rows begin, and what the columns mean. A column that is absent is −1. */
typedef struct {
    int position[3];
    int normal[3];
    int id[2];          /* together, they name the curve that a row belongs to */
    bool id_is_label;   /* it may instead name stretches of one curve */
    bool names_z;       /* the header has z itself, not a height that may go with a flat outline */
    int numbered;       /* the line of a header 0, 1, as pandas writes it; or 0 */
    bool named;         /* by a header; else by place */
    int count;          /* fields in a usual row */
    int numbers;        /* numeric columns from x on, when not named */
    int drops_numbers;  /* a column of numbers that is no coordinate, counted from 1; or 0 */
    char units[8];      /* from a name such as "x (mm)" */
    TsSpan header;      /* its line, which may come again before each curve */
    TsSpan body;        /* from the first row of data on */
    int first_line;     /* the number of that row's line */
    int titles;         /* lines of text before it, apart from the header and comments */
    int doubtful_title; /* the line of one that could be a point with a label; or 0 */
} TsColumns;
