/* Lists of points and curves: CSV, TSV, XYZ clouds, airfoils and whatever people type. */
#include "io/base/format.h"
#include "io/list/list-order.h"
#include "io/list/list-rows.h"
#include "io/list/list-write.h"

/* Labels such as "wall" and "inlet" may name stretches that run on into each other. */
static bool join_labels(TsListRows *list)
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
static bool group_by_id(TsListRows *list)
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

static bool has_normals(const TsListRows *list)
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

static int detect_dim(const TsListRows *list)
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

static TsShape *make_cloud(TsListRows *list, const TsFrame *frame, GError **error)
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

static TsShape *make_plane_shape(TsListRows *list, const TsFrame *frame, GError **error)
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
    if (loose->len > 0 && curves->lines->len > 0)
        ts_notices_add(reader->input->notices, TS_NO_REMEDY,
                       ngettext("%u row belongs to no curve, and was read as a loose point. Check "
                                "its id and the blank lines round it.",
                                "%u rows belong to no curve, and were read as loose points. Check "
                                "their ids and the blank lines round them.",
                                loose->len),
                       loose->len);
    return ts_shape_from_lines(NULL, curves, (const TsPoint *)(void *)loose->data, loose->len,
                               frame, error);
}

static void report(const TsListRows *list, int dim)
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
    if (!reader->options->list_dim && columns->drops_numbers && columns->numbers == 2 &&
        !(columns->numbered && columns->drops_numbers == 1))
        ts_notices_add(reader->input->notices, (TsRemedy){"dim", "3", _("Read it as a coordinate")},
                       _("Column %d was taken to number the rows or curves."),
                       columns->drops_numbers);
    if (columns->titles > 0)
        ts_reader_guess(reader, "titles", "skipped", _("The coordinates begin at line %d."),
                        columns->first_line);
    if (list->skipped)
        ts_reader_guess(reader, "skipped", list->skipped_lines->str,
                        _("Lines of text among the coordinates were skipped: %s."),
                        list->skipped_lines->str);
}

static TsShape *read_list(TsReader *reader, GError **error)
{
    TsSpan text = {(const char *)reader->data, (const char *)reader->data + reader->size};
    g_auto(TsListRows) list = ts_list_rows_begin(reader, text);
    if (!ts_list_rows_check(&list, error))
        return NULL;
    int dim = reader->options->list_dim;
    int spare = !dim && g_str_equal(reader->extension, "xyz") ? 3 : dim;
    if (!ts_columns_find(text, list.dialect, spare, &list.columns, error) ||
        !ts_list_rows_read(&list, error))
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
    ts_list_rows_warn(&list);
    TsFrame frame = {0};
    ts_frame_set_units(
        &frame, g_strv_contains((const char *const[]){"um", "\u03bcm", NULL}, list.columns.units)
                    ? "µm"
                    : list.columns.units);
    return dim == 3 ? make_cloud(&list, &frame, error) : make_plane_shape(&list, &frame, error);
}

const TsFormat ts_list_format = {"list",
                                 "csv tsv txt dat xyz pts",
                                 .content = TS_CONTENT_NUMBERS,
                                 .read = read_list,
                                 .write_field = ts_write_csv,
                                 .write_lines = ts_write_lines_csv,
                                 .written_as = "csv",
                                 .title = N_("CSV table")};
