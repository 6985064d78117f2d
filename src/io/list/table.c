#include "io/list/table.h"

#include <math.h>

#define SAMPLE_LINES 2000
#define LONGEST_RECORD 10

static bool is_comment_mark(const char *at, const char *end)
{
    return *at == '#' || *at == '%' || *at == '!' || *at == '`' ||
           (*at == '/' && end - at > 1 && at[1] == '/');
}

static bool is_padding(char c)
{
    return g_ascii_isspace(c) || c == '"' || c == '\'' || c == '(' || c == ')' || c == '[' ||
           c == ']' || c == '{' || c == '}' || c == '=' || c == ';';
}

static TsSpan unwrap(TsSpan field)
{
    TsSpan inner = field;
    while (inner.start < inner.end && is_padding(*inner.start))
        inner.start++;
    while (inner.start < inner.end && is_padding(inner.end[-1]))
        inner.end--;
    /* A spreadsheet's (1.5) is negative, unlike the halves of (1.5, 2), so it must not pass. */
    if (inner.start > field.start && inner.end < field.end && inner.start[-1] == '(' &&
        *inner.end == ')' && g_ascii_isdigit(*inner.start))
        return (TsSpan){inner.start - 1, inner.end + 1};
    return inner;
}

/* The end of the field at `at`: a separator outside quotes, or a comment after a space. */
static const char *field_end(const char *at, const char *end, char separator)
{
    const char *start = at;
    while (at < end && *at == ' ' && separator != ' ')
        at++;
    if (at < end && (*at == '"' || *at == '\'')) {
        char quote = *at;
        const char *close;
        while (at < end && *at == quote && (close = memchr(at + 1, quote, end - at - 1)))
            at = close + 1;
    }
    for (; at < end && *at != separator; at++) {
        if (separator == ' ' && *at == '\t')
            break;
        if (*at == ' ' && at > start && g_ascii_isdigit(at[-1])) {
            TsSpan rest = ts_span_trim((TsSpan){at, end});
            if (end - rest.start > 1 && *rest.start != '%' && is_comment_mark(rest.start, end) &&
                !g_ascii_isdigit(rest.start[1]))
                break;
        }
    }
    return at;
}

void ts_row_split(TsRow *row, TsSpan line, char separator)
{
    TsSpan trimmed = ts_span_trim(line);
    row->line = line;
    row->count = 0;
    /* A spreadsheet's #N/A is a bad value, and "#,x,y" a header with a column of numbers. */
    row->comment =
        !ts_span_is_empty(trimmed) && is_comment_mark(trimmed.start, trimmed.end) &&
        !(ts_span_length(trimmed) > 3 &&
          ((trimmed.start[1] == separator && separator != ' ') ||
           memcmp(trimmed.start, "#N/A", 4) == 0 || memcmp(trimmed.start, "#REF", 4) == 0 ||
           memcmp(trimmed.start, "#DIV", 4) == 0 || memcmp(trimmed.start, "#VAL", 4) == 0));
    const char *at = row->comment ? trimmed.start : line.start;
    while (row->comment && at < line.end && strchr("#%!/", *at))
        at++;

    for (int column = 0; at < line.end && column < TS_MOST_FIELDS;) {
        const char *end = field_end(at, line.end, separator);
        TsSpan field = unwrap((TsSpan){at, end});
        if (separator == ' ' && column > 0 && at < end && is_comment_mark(at, end))
            break;
        if (separator != ' ' || !ts_span_is_empty(field))
            row->fields[column++] = field;
        if (!ts_span_is_empty(field))
            row->count = column;
        if (end == line.end || (separator != ' ' && *end != separator))
            break;
        at = end + 1;
    }
}

TsSpan ts_row_field(const TsRow *row, int column)
{
    return column >= 0 && column < row->count ? row->fields[column]
                                              : (TsSpan){row->line.end, row->line.end};
}

/* Reads a number with the given decimal mark. The other mark, a space or an apostrophe may part the
 * digits before it into threes. */
static bool parse_marked(TsSpan field, char mark, double *value)
{
    char text[64], other = mark == '.' ? ',' : '.';
    if (ts_span_is_empty(field) || ts_span_length(field) > sizeof text)
        return false;
    size_t length = 0;
    int digits = 0;
    bool grouped = false;
    const char *at = field.start;
    if (*at == '-' || *at == '+')
        text[length++] = *at++;
    bool leading_zero = at < field.end && *at == '0';
    for (; at < field.end; at++) {
        if (g_ascii_isdigit(*at)) {
            text[length++] = *at;
            digits++;
        } else if (*at == other || *at == ' ' || *at == '\'') {
            if (leading_zero || digits < 1 || digits > 3 || (grouped && digits != 3))
                return false;
            grouped = true;
            digits = 0;
        } else {
            break;
        }
    }
    if (grouped && digits != 3)
        return false;
    for (; at < field.end; at++) {
        if (*at == other)
            return false;
        text[length++] = *at == mark ? '.' : *at;
    }
    return ts_span_to_number((TsSpan){text, text + length}, value);
}

TsNumberStatus ts_field_to_number(TsSpan field, TsDecimal decimal, double *value)
{
    if (decimal != TS_DECIMAL_COMMA && ts_span_to_number(field, value))
        return TS_NUMBER_READ;
    double with_point = 0, with_comma = 0;
    bool point = parse_marked(field, '.', &with_point);
    bool comma = parse_marked(field, ',', &with_comma);
    if (point && comma && with_point != with_comma && decimal == TS_DECIMAL_AUTO)
        return TS_NUMBER_AMBIGUOUS;
    *value = comma && (!point || decimal == TS_DECIMAL_COMMA) ? with_comma : with_point;
    return point || comma ? TS_NUMBER_READ : TS_NUMBER_NONE;
}

bool ts_field_is_number(TsSpan field)
{
    double value;
    return ts_field_to_number(field, TS_DECIMAL_AUTO, &value) != TS_NUMBER_NONE;
}

bool ts_field_is_missing(TsSpan field)
{
    static const char *const marks[] = {"",  "nan", "-nan", "na",  "n/a",  "null",     "none",
                                        "-", "?",   "--",   "inf", "-inf", "infinity", "+inf"};
    for (size_t i = 0; i < G_N_ELEMENTS(marks); i++)
        if (ts_span_is(field, marks[i]))
            return true;
    return *field.start == '#';
}

int ts_row_count_numbers(const TsRow *row)
{
    int count = 0;
    for (int column = 0; column < row->count; column++)
        count += ts_field_is_number(row->fields[column]);
    return count;
}

/* Whether a field is two numbers with spaces between, a sign that the line was split wrongly. */
static bool has_joined_numbers(const TsRow *row)
{
    for (int column = 0; column < row->count; column++) {
        TsSpan rest = row->fields[column];
        TsSpan first = ts_span_next_word(&rest), second = ts_span_next_word(&rest);
        if (ts_field_is_number(second) && ts_field_is_number(first) &&
            (row->count == 3 || !ts_field_is_number(row->fields[column])))
            return true;
    }
    return false;
}

/* How many lines hold two numbers. Tabs that only align columns leave uneven rows, which count
 * for less. */
static double score_separator(TsSpan text, char separator)
{
    TsRow row;
    TsSpan line;
    double score = 0;
    int previous = 0;
    for (int seen = 0; seen < SAMPLE_LINES && ts_span_next_line(&text, &line);) {
        ts_row_split(&row, line, separator);
        if (row.comment || row.count == 0)
            continue;
        seen++;
        if (ts_row_count_numbers(&row) < 2)
            continue;
        bool uneven = separator == '\t' && previous && row.count != previous &&
                      memmem(line.start, ts_span_length(line), "\t\t", 2);
        score += uneven || (separator != ';' && has_joined_numbers(&row)) ? 0.5 : 1;
        previous = row.count;
    }
    return score;
}

/* The mark that the numbers show: automatic if they show both or neither. */
static TsDecimal detect_decimal(TsSpan text, char separator)
{
    if (!memchr(text.start, separator == ',' ? '"' : ',', ts_span_length(text)))
        return TS_DECIMAL_POINT;
    bool points = false, commas = false, either = false;
    TsRow row;
    TsSpan line;
    for (int seen = 0; seen < 50 * SAMPLE_LINES && ts_span_next_line(&text, &line); seen++) {
        ts_row_split(&row, line, separator);
        if (row.comment || ts_row_count_numbers(&row) < 2)
            continue;
        for (int column = 0; column < row.count; column++) {
            TsSpan field = row.fields[column];
            double value;
            bool point = parse_marked(field, '.', &value), comma = parse_marked(field, ',', &value);
            points = points || (point && !comma);
            commas = commas || (comma && !point);
            either = either || (comma && point && memchr(field.start, ',', ts_span_length(field)));
        }
    }
    if (points != commas)
        return points ? TS_DECIMAL_POINT : TS_DECIMAL_COMMA;
    /* Spreadsheets use semicolons because the comma is taken. */
    return !points && either && separator == ';' ? TS_DECIMAL_COMMA : TS_DECIMAL_AUTO;
}

/* A column like 981, 1.842, 2.005 may be whole numbers with points between the thousands. */
static bool has_doubtful_points(TsSpan text, char separator)
{
    bool grouped[TS_MOST_FIELDS] = {0}, hundreds[TS_MOST_FIELDS] = {0}, doubtful = false;
    TsRow row;
    TsSpan line;
    for (int seen = 0; seen < SAMPLE_LINES && ts_span_next_line(&text, &line); seen++) {
        ts_row_split(&row, line, separator);
        for (int column = 0; !row.comment && column < row.count; column++) {
            double plain, whole;
            if (!ts_span_to_number(row.fields[column], &plain))
                continue;
            if (!parse_marked(row.fields[column], ',', &whole) ||
                (whole == plain && fabs(plain) >= 1000))
                return false;
            grouped[column] |= whole != plain;
            hundreds[column] |= whole == plain && fabs(plain) > 100;
            doubtful |= grouped[column] && hundreds[column];
        }
    }
    return doubtful;
}

bool ts_table_next_record(TsSpan *rest, TsSpan *record, int *lines)
{
    *lines = 1;
    if (!ts_span_next_line(rest, record))
        return false;
    TsSpan ahead = *rest, line = *record;
    bool open = false;
    for (int count = 1; count <= LONGEST_RECORD; count++) {
        for (const char *at = line.start; (at = memchr(at, '"', line.end - at)); at++)
            /* An inch mark after a digit or a letter opens nothing. */
            open = !open && (at == line.start || !g_ascii_isalnum(at[-1]));
        if (!open) {
            record->end = line.end;
            *rest = ahead;
            *lines = count;
        }
        if (!open || !ts_span_next_line(&ahead, &line))
            break;
    }
    return true;
}

TsDialect ts_table_detect(TsSpan text, TsDecimal decimal)
{
    TsDialect dialect = {0, decimal, false};
    double best = 0;
    for (const char *separator = "\t;|, :"; *separator; separator++) {
        double score = score_separator(text, *separator);
        /* Times of day have colons too, so they need a clear lead. */
        if (score > best * (*separator == ':' ? 2 : 1)) {
            best = score;
            dialect.separator = *separator;
        }
    }
    if (dialect.separator && decimal == TS_DECIMAL_AUTO) {
        dialect.decimal = detect_decimal(text, dialect.separator);
        dialect.doubtful_points = dialect.decimal != TS_DECIMAL_COMMA && dialect.separator != ',' &&
                                  has_doubtful_points(text, dialect.separator);
    }
    return dialect;
}
