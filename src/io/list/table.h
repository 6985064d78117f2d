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

/* A separator of 0 means that no line holds two numbers. The decimal mark stays automatic unless
 * `decimal` gives it or the file shows it. */
TsDialect ts_table_detect(TsSpan text, TsDecimal decimal);
