/* Lists of points and curves: CSV, TSV, XYZ clouds, airfoils and whatever people type. */
#include <math.h>

#include "io/list-columns.h"
#include "io/list-order.h"
#include "io/reader.h"

#define BYTES_PER_ROW 200.0
#define NAMED_LINES 8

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
    int bad_height_line; /* the first row without a z, or 0 */
    int skipped;
    GString *skipped_lines;
} List;

static void list_clear(List *list)
{
    ts_lines_free(list->blocks);
    g_array_unref(list->heights);
    g_array_unref(list->normals);
    g_array_unref(list->groups);
    g_hash_table_unref(list->numbers);
    g_string_free(list->skipped_lines, TRUE);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(List, list_clear)

static TsNumberStatus read_number(const List *list, const TsRow *row, int column, double *value)
{
    return ts_field_to_number(ts_row_field(row, column), list->dialect.decimal, value);
}

static bool read_coordinate(const List *list, const TsRow *row, int line, int axis, double *value,
                            GError **error)
{
    int column = list->columns.position[axis];
    TsNumberStatus status = read_number(list, row, column, value);
    if (status == TS_NUMBER_READ)
        return true;
    g_autofree char *field = ts_span_excerpt(ts_row_field(row, column));
    if (status == TS_NUMBER_AMBIGUOUS)
        return ts_fail(error, TS_ERROR_INVALID,
                       _("Line %d: the comma in “%s” may be a decimal mark or part the thousands. "
                         "Choose with --decimal comma or --decimal point."),
                       line, field);
    if (!*field)
        return ts_fail(error, TS_ERROR_INVALID, _("Line %d has no %c value."), line, "xyz"[axis]);
    return ts_fail(error, TS_ERROR_INVALID, _("Line %d: the %c value “%s” is not a number."), line,
                   "xyz"[axis], field);
}

static void read_normal(List *list, const TsRow *row)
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

static void read_id(List *list, const TsRow *row)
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

static bool read_row(List *list, const TsRow *row, int line, GError **error)
{
    const TsColumns *columns = &list->columns;
    double position[3];
    if (!read_coordinate(list, row, line, 0, &position[0], error) ||
        !read_coordinate(list, row, line, 1, &position[1], error))
        return false;
    /* A stray comma or space shifts the values after it, and so does a value that is left out. */
    bool longer = row->count > columns->count && ts_field_is_number(row->fields[columns->count]);
    bool shorter = row->count < columns->count && columns->position[0] > 0 &&
                   list->dialect.separator == ' ' && columns->numbers > 2;
    if ((longer && strchr(", ", list->dialect.separator)) || shorter)
        return ts_fail(error, TS_ERROR_INVALID, _("Line %d has %d values, where others have %d."),
                       line, row->count, columns->count);
    ts_lines_add(list->blocks, position[0], position[1]);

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
static bool is_break(const List *list, const TsRow *row)
{
    TsSpan header = list->columns.header;
    return row->count == 0 ||
           (ts_span_is(ts_row_field(row, list->columns.position[0]), "nan") &&
            ts_span_is(ts_row_field(row, list->columns.position[1]), "nan")) ||
           ts_span_equal(header, row->line);
}

/* Words after a blank line are the next curve's title, and words at the very end are a footer. */
static bool is_remark(const List *list, const TsRow *row, bool after_break, TsSpan rest)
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

static void note_skipped(List *list, int line)
{
    if (list->skipped++ < NAMED_LINES)
        g_string_append_printf(list->skipped_lines, "%s%d", list->skipped > 1 ? ", " : "", line);
    else if (list->skipped == NAMED_LINES + 1)
        g_string_append(list->skipped_lines, ", …");
}

static bool read_rows(List *list, GError **error)
{
    TsSpan rest = list->columns.body, text;
    double lines = 0;
    while (ts_span_next_line(&rest, &text))
        lines += ts_span_length(text) >= 3;
    if (!ts_check_elements(lines, error) || !ts_check_memory(lines * BYTES_PER_ROW, error))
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

/* Labels such as "wall" and "inlet" may name stretches that run on into each other. */
static bool join_labels(List *list)
{
    const guint *groups = (const guint *)(void *)list->groups->data;
    guint rows = list->groups->len;
    if (!list->columns.id_is_label || rows == 0)
        return false;
    g_autoptr(TsLines) stretches = ts_lines_new();
    for (guint row = 0; row < rows; row++) {
        TsPoint point = g_array_index(list->blocks->points, TsPoint, row);
        ts_lines_add(stretches, point.x, point.y);
        if (row + 1 == rows || groups[row + 1] != groups[row])
            ts_lines_end(stretches, true);
    }
    if (!ts_order_mend_breaks(stretches))
        return false;
    ts_lines_free(list->blocks);
    list->blocks = g_steal_pointer(&stretches);
    return true;
}

/* Gathers the rows of each id, in order. False if the ids name rows rather than curves. */
static bool group_by_id(List *list)
{
    guint count = g_hash_table_size(list->numbers), rows = list->groups->len;
    if (count < 2 || 2 * count > rows)
        return false;
    const guint *groups = (const guint *)(void *)list->groups->data;
    g_autofree guint *ends = g_new0(guint, count + 1), *order = g_new0(guint, rows);
    for (guint row = 0; row < rows; row++)
        ends[groups[row] + 1]++;
    for (guint group = 1; group < count; group++)
        ends[group] += ends[group - 1];
    for (guint row = 0; row < rows; row++)
        order[ends[groups[row]]++] = row;

    TsLines *grouped = ts_lines_new();
    for (guint i = 0; i < rows; i++) {
        TsPoint point = g_array_index(list->blocks->points, TsPoint, order[i]);
        ts_lines_add(grouped, point.x, point.y);
        if (i + 1 == ends[groups[order[i]]])
            ts_lines_end(grouped, true);
    }
    ts_lines_free(list->blocks);
    list->blocks = grouped;
    return true;
}

static bool has_normals(const List *list)
{
    const double *normals = (const double *)(void *)list->normals->data;
    if (list->normals->len != 3 * list->blocks->points->len)
        return false;
    /* Pure red, green and blue have unit length too, but a surface's normals point every way. */
    for (guint i = 0; i < list->normals->len; i++)
        if (normals[i] < 0 || (list->columns.named && normals[i] != 0))
            return true;
    return false;
}

static int detect_dim(const List *list)
{
    const double *heights = (const double *)(void *)list->heights->data;
    bool flat = true;
    for (guint i = 1; flat && i < list->heights->len; i++)
        flat = heights[i] == heights[0];
    if (flat || list->reader->options->as == TS_READ_AS_CURVE)
        return 2;
    if (list->columns.names_z || list->columns.numbers == 3 || has_normals(list) ||
        g_str_equal(list->reader->extension, "xyz"))
        return 3;
    return ts_order_is_curve(list->blocks) ? 2 : 3;
}

static TsShape *make_cloud(List *list, const TsFrame *frame, GError **error)
{
    TsReader *reader = list->reader;
    guint count = list->blocks->points->len;
    if (reader->options->as == TS_READ_AS_CURVE) {
        ts_fail(error, TS_ERROR_INVALID,
                _("Curves must be 2D. Read the list as points, or as 2D."));
        return NULL;
    }
    if (list->heights->len < count) {
        if (list->bad_height_line)
            ts_fail(error, TS_ERROR_INVALID, _("Line %d has no number for z."),
                    list->bad_height_line);
        else
            ts_fail(error, TS_ERROR_INVALID, _("No column after x and y holds numbers for z."));
        return NULL;
    }
    g_autofree double *points = ts_alloc(count, 3 * sizeof(double), error);
    if (!points)
        return NULL;
    for (guint i = 0; i < count; i++) {
        memcpy(points + 3 * (size_t)i, &g_array_index(list->blocks->points, TsPoint, i),
               sizeof(TsPoint));
        points[3 * (size_t)i + 2] = g_array_index(list->heights, double, i);
    }
    const double *normals = has_normals(list) ? (const double *)(void *)list->normals->data : NULL;
    if (normals)
        ts_reader_guess(reader, "normals", "true", _("Three columns are the points' normals."));
    reader->input->used.as = TS_READ_AS_POINTS;
    TsShape *shape = ts_shape_from_points(3, points, normals, count, frame, reader->task, error);
    if (shape && shape->repairs)
        ts_reader_guess(reader, "repairs", "normals", "%s", shape->repairs);
    return shape;
}

static TsShape *make_plane_shape(List *list, const TsFrame *frame, GError **error)
{
    TsReader *reader = list->reader;
    TsLines *airfoil = list->columns.count == 2 ? ts_order_from_lednicer(list->blocks) : NULL;
    if (airfoil) {
        ts_lines_free(list->blocks);
        list->blocks = airfoil;
        ts_reader_guess(reader, "layout", "lednicer", _("The list is a Lednicer airfoil."));
    } else if (join_labels(list)) {
        ts_reader_guess(reader, "labels", "joined", _("The labels name stretches of an outline."));
    } else if (!group_by_id(list) && ts_order_mend_breaks(list->blocks)) {
        ts_reader_guess(reader, "repairs", "breaks",
                        _("A blank line in the middle of a curve was ignored."));
    }

    TsReadAs as = reader->options->as;
    if (as == TS_READ_AS_AUTO) {
        as = ts_order_is_curve(list->blocks) ? TS_READ_AS_CURVE : TS_READ_AS_POINTS;
        guint curves = list->blocks->lines->len;
        if (as == TS_READ_AS_POINTS)
            ts_reader_guess(reader, "as", "points", _("The rows are loose points."));
        else if (curves == 1)
            ts_reader_guess(reader, "as", "curve", _("The rows are a closed curve."));
        else
            ts_reader_guess(reader, "as", "curve", _("The rows are %u closed curves."), curves);
    }
    reader->input->used.as = as;
    if (as == TS_READ_AS_POINTS)
        return ts_shape_from_points(2, (const double *)(void *)list->blocks->points->data, NULL,
                                    list->blocks->points->len, frame, reader->task, error);
    g_autoptr(GArray) loose = g_array_new(FALSE, FALSE, sizeof(TsPoint));
    g_autoptr(TsLines) curves = ts_order_close(list->blocks, loose);
    return ts_shape_from_lines(NULL, curves, (const TsPoint *)(void *)loose->data, loose->len,
                               frame, error);
}

static void report(const List *list, int dim)
{
    TsReader *reader = list->reader;
    const TsColumns *columns = &list->columns;
    reader->input->used.list_dim = dim;
    if (list->dialect.decimal == TS_DECIMAL_COMMA) {
        reader->input->used.decimal = TS_DECIMAL_COMMA;
        if (!reader->options->decimal)
            ts_reader_guess(reader, "decimal", "comma", _("Commas are decimal marks."));
    }
    if (!reader->options->list_dim && dim == 3)
        ts_reader_guess(reader, "dim", "3", _("Columns %d, %d and %d are x, y and z."),
                        columns->position[0] + 1, columns->position[1] + 1,
                        columns->position[2] + 1);
    else if (!reader->options->list_dim && (columns->count > 2 || columns->position[0] > 0))
        ts_reader_guess(reader, "dim", "2", _("Columns %d and %d are x and y."),
                        columns->position[0] + 1, columns->position[1] + 1);
    if (!reader->options->list_dim && !columns->named && columns->spare_numbers)
        ts_reader_guess(reader, "doubt", "column",
                        _("Column %d was taken to number the rows or curves. If it is a "
                          "coordinate, give --dim 3 or add a header."),
                        columns->spare_numbers);
    if (columns->numbered)
        ts_reader_guess(reader, "doubt", "header",
                        _("Line %d was taken for the numbers of the columns, not for a point."),
                        columns->numbered);
    if (columns->titles > 0)
        ts_reader_guess(reader, "titles", "skipped", _("The coordinates begin at line %d."),
                        columns->first_line);
    if (list->skipped)
        ts_reader_guess(reader, "skipped", list->skipped_lines->str,
                        _("Lines of text among the coordinates were skipped: %s."),
                        list->skipped_lines->str);
}

TsShape *ts_read_list(TsReader *reader, GError **error)
{
    TsSpan text = {(const char *)reader->data, (const char *)reader->data + reader->size};
    g_auto(List) list = {
        .reader = reader,
        .dialect = ts_table_detect(text, reader->options->decimal),
        .blocks = ts_lines_new(),
        .heights = g_array_new(FALSE, FALSE, sizeof(double)),
        .normals = g_array_new(FALSE, FALSE, sizeof(double)),
        .groups = g_array_new(FALSE, FALSE, sizeof(guint)),
        .numbers = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL),
        .last_id = {{text.start, text.start}, {text.start, text.start}},
        .skipped_lines = g_string_new(NULL),
    };
    if (!list.dialect.separator) {
        ts_fail(
            error, TS_ERROR_INVALID,
            _("No line holds two numbers for x and y. This is not a list of points, nor any other "
              "kind of shape that Tauscope reads."));
        return NULL;
    }
    if (list.dialect.doubtful_points) {
        ts_fail(error, TS_ERROR_INVALID,
                _("The points in the numbers may be decimal marks or part the thousands. Choose "
                  "with --decimal point or --decimal comma."));
        return NULL;
    }
    int dim = reader->options->list_dim;
    int spare = !dim && g_str_equal(reader->extension, "xyz") ? 3 : dim;
    if (!ts_columns_find(text, list.dialect, spare, &list.columns, error) ||
        !read_rows(&list, error))
        return NULL;

    if (!spare && list.blocks->points->len <= 3 && list.columns.numbers > 3) {
        ts_fail(error, TS_ERROR_INVALID,
                _("The numbers run along the rows. Put one point on each row, or give --dim if the "
                  "rows are points."));
        return NULL;
    }
    if (!dim)
        dim = detect_dim(&list);
    report(&list, dim);
    TsFrame frame = {0};
    ts_frame_set_units(
        &frame, g_strv_contains((const char *const[]){"um", "\u03bcm", NULL}, list.columns.units)
                    ? "µm"
                    : list.columns.units);
    return dim == 3 ? make_cloud(&list, &frame, error) : make_plane_shape(&list, &frame, error);
}
