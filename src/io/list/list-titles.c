#include "io/list/list-titles.h"

#include <math.h>

#include "io/list/list-profile.h"

#define MOST_NUMERIC_TITLES 8

/* A row that was meant as data, even if it cannot be read: it must not pass for a title. */
static bool looks_like_data(const TsRow *row, const TsColumns *columns, char separator)
{
    TsSpan x = ts_row_field(row, columns->position[0]), y = ts_row_field(row, columns->position[1]);
    bool has_x = ts_field_is_number(x), has_y = ts_field_is_number(y);
    if (has_x == has_y || columns->named)
        return has_x || has_y;
    if (row->count != columns->count)
        return row->count == columns->count + 1 && separator == ' ' &&
               ts_row_count_numbers(row) >= columns->count;
    TsSpan other = has_x ? y : x;
    return ts_field_is_missing(other) ||
           (separator != ' ' && (has_x || g_ascii_isdigit(other.end[-1]))) ||
           strchr("+-.(0123456789", *other.start);
}

void ts_skip_titles(TsColumns *columns, char separator)
{
    TsRow row;
    TsSpan rest = columns->body, line;
    while (ts_span_next_line(&rest, &line)) {
        ts_row_split(&row, line, separator);
        if (!row.comment && looks_like_data(&row, columns, separator))
            return;
        columns->titles += !row.comment && row.count > 0;
        columns->body = rest;
        columns->first_line++;
    }
}

/* Finds the body's first row with two numbers, and what follows it. Returns its line, or 0. */
static int find_numbers(const TsColumns *columns, TsDialect dialect, TsRow *row, TsSpan *rest)
{
    TsSpan line;
    *rest = columns->body;
    for (int number = columns->first_line;
         number <= TS_HEADER_LINES && ts_span_next_line(rest, &line); number++) {
        ts_row_split(row, line, dialect.separator);
        if (!row->comment && ts_row_count_numbers(row) >= 2)
            return number;
    }
    return 0;
}

/* pandas calls unnamed columns 0, 1, 2. Such a line could also be a point, unless a column of row
 * numbers comes first, or it is written unlike every other row, or it lies far from them all. */
static void skip_numbered_header(TsColumns *columns, TsDialect dialect)
{
    TsSpan rest;
    TsRow row;
    int number = find_numbers(columns, dialect, &row, &rest);
    if (!number)
        return;
    int first = ts_span_is_empty(row.fields[0]);
    bool numbered = row.count - first >= 2;
    for (int column = first; numbered && column < row.count; column++) {
        gint64 value;
        numbered = ts_span_to_integer(row.fields[column], &value) && value == column - first;
    }
    if (!numbered)
        return;
    TsProfile others;
    ts_profile_rows(rest, dialect, &others);
    if (first ||
        (others.rows >= 12 && (others.all_fractions || others.least[0] > others.most[0] / 3))) {
        columns->numbered = number;
        columns->body = rest;
        columns->first_line = number + 1;
    }
}

static bool is_word(TsSpan field)
{
    if (ts_field_is_number(field) || ts_field_is_missing(field))
        return false;
    for (const char *at = field.start; at < field.end; at++)
        if (g_ascii_isalpha(*at) || *at == '%' || (guint8)*at >= 0x80)
            return true;
    return false;
}

/* Whether the row's first two numbers could be a point among the others. */
static bool lies_among(const TsRow *row, const TsProfile *others, TsDecimal decimal)
{
    for (int column = 0, axis = 0; column < row->count && axis < 2; column++) {
        double value, slack = (others->most[axis] - others->least[axis]) / 2;
        if (ts_field_to_number(row->fields[column], decimal, &value) == TS_NUMBER_NONE)
            continue;
        if (value < others->least[axis] - slack || value > others->most[axis] + slack)
            return false;
        axis++;
    }
    return true;
}

/* A thin section along a chord of 1, or of 100 per cent. Lednicer's first row counts the others. */
static bool is_airfoil(TsSpan text, TsDialect dialect)
{
    TsProfile rows;
    TsRow first;
    ts_profile_rows(text, dialect, &rows);
    if (rows.most[1] > 1 &&
        find_numbers(&(TsColumns){.body = text, .first_line = 1}, dialect, &first, &text))
        ts_profile_rows(text, dialect, &rows);
    double chord = rows.most[0] > 10 ? 100 : 1;
    return rows.count == 2 && fabs(rows.least[0]) < 0.02 * chord &&
           fabs(rows.most[0] - chord) < 0.02 * chord && rows.most[1] - rows.least[1] < 0.7 * chord;
}

/* "NACA 63 215" is a title, and so are "20 32 C" and the four bounds that MSES puts under one. But
 * "0 0 start" is a point with a remark. */
static bool skip_numeric_title(TsColumns *columns, TsDialect dialect)
{
    TsSpan rest;
    TsRow row;
    int number = find_numbers(columns, dialect, &row, &rest), words = 0;
    for (int column = 0; number && column < row.count; column++)
        words += is_word(row.fields[column]);
    if (!number || (!words && (number == 1 || row.count < 4 || row.count > 5)))
        return false;

    TsProfile others;
    ts_profile_rows(rest, dialect, &others);
    if (others.rows < 3 || row.count <= others.count || !ts_profile_is_numeric(&others, 0))
        return false;
    bool begins_as_point = ts_field_is_number(row.fields[0]) && ts_field_is_number(row.fields[1]);
    bool airfoil = is_airfoil(rest, dialect);
    if (begins_as_point && (!airfoil || lies_among(&row, &others, dialect.decimal)))
        return false;
    if (!airfoil && row.count == others.count + 1) {
        /* Nobody types a tab into a title. */
        if (memchr(row.line.start, '\t', ts_span_length(row.line)))
            return false;
        columns->doubtful_title = number;
    }
    columns->titles++;
    columns->body = rest;
    columns->first_line = number + 1;
    return true;
}

void ts_skip_numeric_titles(TsColumns *columns, TsDialect dialect)
{
    for (int count = 0; count < MOST_NUMERIC_TITLES && skip_numeric_title(columns, dialect);)
        count++;
    skip_numbered_header(columns, dialect);
}
