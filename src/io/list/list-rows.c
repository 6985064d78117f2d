#include "io/list/list-rows.h"

#include <math.h>

#define BYTES_PER_ROW 200.0
#define NAMED_LINES 8

TsListRows ts_list_rows_begin(TsReader *reader, TsSpan text)
{
    return (TsListRows){
        .reader = reader,
        .dialect = ts_table_detect(text, reader->options->decimal),
        .blocks = ts_lines_new(),
        .heights = g_array_new(FALSE, FALSE, sizeof(double)),
        .normals = g_array_new(FALSE, FALSE, sizeof(double)),
        .values = g_array_new(FALSE, FALSE, sizeof(double)),
        .groups = g_array_new(FALSE, FALSE, sizeof(guint)),
        .numbers = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL),
        .last_id = {{text.start, text.start}, {text.start, text.start}},
        .skipped_lines = g_string_new(NULL),
    };
}

void ts_list_rows_clear(TsListRows *list)
{
    ts_lines_free(list->blocks);
    g_array_unref(list->heights);
    g_array_unref(list->normals);
    g_array_unref(list->values);
    g_array_unref(list->groups);
    g_hash_table_unref(list->numbers);
    g_string_free(list->skipped_lines, TRUE);
}

bool ts_list_rows_check(const TsListRows *list, GError **error)
{
    if (!list->dialect.separator)
        return ts_fail(
            error, TS_ERROR_INVALID,
            _("No line holds two numbers for x and y. This is not a list of points, nor any other "
              "kind of shape that Tauscope reads."));
    if (list->dialect.doubtful_points)
        return ts_fail(
            error, TS_ERROR_INVALID,
            _("The points in the numbers may be decimal marks or part the thousands. Choose "
              "with --decimal point or --decimal comma."));
    return true;
}

void ts_list_rows_warn(const TsListRows *list)
{
    /* Over a column of row numbers, such a line is no point. */
    if (list->columns.numbered && list->columns.position[0] == 0)
        ts_notices_add(list->reader->input->notices, TS_NO_REMEDY,
                       _("Line %d was taken for the numbers of the columns, not for a point."),
                       list->columns.numbered);
    if (list->columns.doubtful_title)
        ts_notices_add(list->reader->input->notices, TS_NO_REMEDY,
                       _("Line %d was taken for a title. If it is a point, remove its label."),
                       list->columns.doubtful_title);
}

static TsNumberStatus read_number(const TsListRows *list, const TsRow *row, int column,
                                  double *value)
{
    return ts_field_to_number(ts_row_field(row, column), list->dialect.decimal, value);
}

static bool read_coordinate(const TsListRows *list, const TsRow *row, int line, int axis,
                            double *value, GError **error)
{
    int column = list->n_wanted ? list->wanted[axis] : list->columns.position[axis];
    TsNumberStatus status = read_number(list, row, column, value);
    if (status == TS_NUMBER_READ)
        return true;
    g_autofree char *field = ts_span_excerpt(ts_row_field(row, column));
    if (status == TS_NUMBER_AMBIGUOUS)
        return ts_fail(error, TS_ERROR_INVALID,
                       _("Line %d: the comma in “%s” may be a decimal mark or part the thousands. "
                         "Choose with --decimal comma or --decimal point."),
                       line, field);
    if (axis > 2)
        return ts_fail(error, TS_ERROR_INVALID, _("Line %d has no number in column %d."), line,
                       column + 1);
    if (!*field)
        return ts_fail(error, TS_ERROR_INVALID, _("Line %d has no %c value."), line, "xyz"[axis]);
    return ts_fail(error, TS_ERROR_INVALID, _("Line %d: the %c value “%s” is not a number."), line,
                   "xyz"[axis], field);
}

static void read_normal(TsListRows *list, const TsRow *row)
{
    double normal[3], squared = 0;
    for (int axis = 0; axis < 3; axis++) {
        if (read_number(list, row, list->columns.normal[axis], &normal[axis]) != TS_NUMBER_READ)
            return;
        squared += normal[axis] * normal[axis];
    }
    /* Unnamed columns are normals only if they have unit length, which colours do not. */
    if (list->columns.named || fabs(squared - 1) < 0.05 || squared == 0)
        g_array_append_vals(list->normals, normal, 3);
}

static void read_id(TsListRows *list, const TsRow *row)
{
    TsSpan *ids = list->last_id;
    guint rows = list->groups->len, group;
    bool same = rows > 0;
    for (int i = 0; i < 2 && list->columns.id[i] >= 0; i++) {
        TsSpan id = ts_row_field(row, list->columns.id[i]);
        /* Spreadsheets often name a curve only in its first row. */
        if (!ts_span_is_empty(id) && !ts_span_equal(id, ids[i])) {
            ids[i] = id;
            same = false;
        }
    }
    if (same) {
        group = g_array_index(list->groups, guint, rows - 1);
    } else {
        g_autofree char *name =
            g_strdup_printf("%.*s\n%.*s", (int)ts_span_length(ids[0]), ids[0].start,
                            (int)ts_span_length(ids[1]), ids[1].start);
        guint known = GPOINTER_TO_UINT(g_hash_table_lookup(list->numbers, name));
        group = known ? known - 1 : g_hash_table_size(list->numbers);
        if (!known)
            g_hash_table_insert(list->numbers, g_steal_pointer(&name), GUINT_TO_POINTER(group + 1));
    }
    g_array_append_val(list->groups, group);
}

static bool read_row(TsListRows *list, const TsRow *row, int line, GError **error)
{
    const TsColumns *columns = &list->columns;
    double position[TS_MOST_FIELDS];
    position[0] = position[1] = 0;
    for (int axis = 0; axis < (list->n_wanted ? list->n_wanted : 2); axis++)
        if (!read_coordinate(list, row, line, axis, &position[axis], error))
            return false;
    /* A stray comma or space shifts the values after it, and so does a value that is left out. */
    bool longer = row->count > columns->count && ts_field_is_number(row->fields[columns->count]);
    bool shorter = row->count < columns->count && columns->position[0] > 0 &&
                   list->dialect.separator == ' ' && columns->numbers > 2;
    if ((longer && strchr(", ", list->dialect.separator)) || shorter)
        return ts_fail(error, TS_ERROR_INVALID, _("Line %d has %d values, where others have %d."),
                       line, row->count, columns->count);
    ts_lines_add(list->blocks, position[0], position[1]);
    if (list->n_wanted) {
        g_array_append_vals(list->values, position, list->n_wanted);
        return true;
    }

    if (columns->position[2] >= 0) {
        if (read_number(list, row, columns->position[2], &position[2]) == TS_NUMBER_READ)
            g_array_append_val(list->heights, position[2]);
        else if (!list->bad_height_line)
            list->bad_height_line = line;
    }
    if (columns->normal[0] >= 0 && list->normals->len + 3 == 3 * list->blocks->points->len)
        read_normal(list, row);
    if (columns->id[0] >= 0)
        read_id(list, row);
    return true;
}

/* MATLAB and its kin part curves with a row of NaN. */
static bool is_break(const TsListRows *list, const TsRow *row)
{
    TsSpan header = list->columns.header;
    return row->count == 0 ||
           (ts_span_is(ts_row_field(row, list->columns.position[0]), "nan") &&
            ts_span_is(ts_row_field(row, list->columns.position[1]), "nan")) ||
           ts_span_equal(header, row->line);
}

/* Words after a blank line are the next curve's title, and words at the very end are a footer. */
static bool is_remark(const TsListRows *list, const TsRow *row, bool after_break, TsSpan rest)
{
    TsSpan x = ts_row_field(row, list->columns.position[0]);
    if (!g_unichar_isalpha(g_utf8_get_char(row->fields[0].start)) &&
        !strchr("-*>_", *row->fields[0].start))
        return false;
    if (ts_field_is_number(x) || (row->count > 1 && ts_field_is_missing(x) && x.start < x.end))
        return false;
    bool has_y = ts_field_is_number(ts_row_field(row, list->columns.position[1]));
    return after_break ? !has_y || list->dialect.separator == ' '
                       : !has_y && ts_span_is_empty(ts_span_next_word(&rest));
}

static void note_skipped(TsListRows *list, int line)
{
    if (list->skipped++ < NAMED_LINES)
        g_string_append_printf(list->skipped_lines, "%s%d", list->skipped > 1 ? ", " : "", line);
    else if (list->skipped == NAMED_LINES + 1)
        g_string_append(list->skipped_lines, ", …");
}

bool ts_list_rows_read(TsListRows *list, GError **error)
{
    TsSpan rest = list->columns.body, text;
    double lines = 0;
    while (ts_span_next_line(&rest, &text))
        lines += ts_span_length(text) >= 3;
    if (!ts_check_elements(lines, error) ||
        !ts_check_memory(lines * (BYTES_PER_ROW + 2 * sizeof(double) * list->n_wanted), error))
        return false;

    TsRow row;
    bool after_break = false;
    rest = list->columns.body;
    for (int line = list->columns.first_line, taken; ts_table_next_record(&rest, &text, &taken);
         line += taken) {
        if (line % 4096 == 0 && !ts_task_check(list->reader->task, error))
            return false;
        ts_row_split(&row, text, list->dialect.separator);
        if (row.comment)
            continue;
        if (is_break(list, &row)) {
            ts_lines_end(list->blocks, true);
            after_break = true;
            if (!list->gap_line && row.count && !ts_span_equal(list->columns.header, row.line))
                list->gap_line = line;
        } else if (is_remark(list, &row, after_break, rest)) {
            note_skipped(list, line);
        } else if (read_row(list, &row, line, error)) {
            after_break = false;
        } else {
            return false;
        }
    }
    ts_lines_end(list->blocks, true);
    return list->blocks->points->len > 0 ||
           ts_fail(error, TS_ERROR_INVALID, _("The list has no rows of coordinates."));
}
