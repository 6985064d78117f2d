#include "io/list/point-table.h"

#include "io/base/compress.h"
#include "io/list/list-profile.h"
#include "io/list/list-rows.h"
#include "io/list/list-titles.h"

#define MOST_EXPANSION 200

static bool find_columns(TsListRows *list, TsSpan text, int dim, GError **error)
{
    if (dim == 1 && (!list->dialect.separator || list->dialect.decimal == TS_DECIMAL_COMMA)) {
        list->dialect.separator = ';';
        list->columns =
            (TsColumns){.position = {0, 0, -1}, .count = 1, .body = text, .first_line = 1};
        ts_skip_titles(&list->columns, ';');
        list->n_wanted = 1;
        return true;
    }
    return ts_list_rows_check(list, error) &&
           ts_columns_find(text, list->dialect, dim, &list->columns, error);
}

/* The columns of numbers that are coordinates or could be: those that a header names come first. */
static int list_candidates(const TsListRows *list, int candidates[TS_MOST_FIELDS], int *named)
{
    const TsColumns *columns = &list->columns;
    TsProfile profile;
    ts_profile_rows(columns->body, list->dialect, &profile);
    bool taken[TS_MOST_FIELDS + 1] = {0};
    int count = 0;
    for (int axis = 0; columns->named && axis < 3 && columns->position[axis] >= 0; axis++) {
        candidates[count++] = columns->position[axis];
        taken[columns->position[axis]] = true;
    }
    *named = MIN(count, 2 + columns->names_z);
    if (columns->id[0] >= 0)
        taken[columns->id[0]] = true;
    for (int column = columns->position[0]; column < profile.count; column++)
        if (!taken[column] && ts_profile_is_numeric(&profile, column))
            candidates[count++] = column;
    return count;
}

static bool choose_columns(TsListRows *list, int dim, GError **error)
{
    const TsColumns *columns = &list->columns;
    GPtrArray *notices = list->reader->input->notices;
    int named, count = list_candidates(list, list->wanted, &named);
    list->n_wanted = dim ? dim : named ? named : count;
    if (list->n_wanted > TS_MOST_COORDINATES)
        return ts_fail(error, TS_ERROR_LIMIT,
                       _("The points have %d coordinates, and the limit is %d."), list->n_wanted,
                       TS_MOST_COORDINATES);
    if (count < list->n_wanted)
        return ts_fail(error, TS_ERROR_INVALID,
                       _("The points have %d coordinates, where %d are needed."), count, dim);
    /* A header says what its other columns are. */
    if (list->n_wanted < (named ? named : count))
        ts_notices_add(notices, TS_NO_REMEDY,
                       _("The points have %d coordinates, and only the first %d were read."),
                       named ? named : count, list->n_wanted);
    if (!dim && !named && !columns->numbered && columns->drops_numbers)
        ts_notices_add(notices, TS_NO_REMEDY,
                       _("Column %d was taken to number the rows or groups, not for a coordinate."),
                       columns->drops_numbers);
    return true;
}

static bool read_rows(TsListRows *list, TsSpan text, int dim, GError **error)
{
    if (!find_columns(list, text, dim, error) ||
        (!list->n_wanted && !choose_columns(list, dim, error)) || !ts_list_rows_read(list, error))
        return false;
    GPtrArray *notices = list->reader->input->notices;
    ts_list_rows_warn(list);
    if (list->gap_line)
        ts_notices_add(notices, TS_NO_REMEDY,
                       _("Rows of NaN, the first at line %d, are no points and were left out."),
                       list->gap_line);
    return true;
}

static TsPointTable *parse(GBytes *bytes, int dim, TsDecimal decimal, TsTask *task, GError **error)
{
    g_autoptr(TsInput) input = ts_input_new();
    TsReader reader = {.extension = "",
                       .options = &(TsReadOptions){.decimal = decimal},
                       .task = task,
                       .input = input};
    reader.data = g_bytes_get_data(bytes, &reader.size);
    g_autoptr(GBytes) expanded = NULL;
    if (reader.size == 0) {
        ts_fail(error, TS_ERROR_INVALID, _("The file is empty."));
        return NULL;
    }
    if (ts_is_gzip(reader.data, reader.size)) {
        size_t most = MIN(MOST_EXPANSION * reader.size + (1 << 20), (size_t)TS_MAX_FILE_BYTES);
        expanded = ts_inflate(reader.data, reader.size, most, task, error);
        if (!expanded)
            return NULL;
        reader.data = g_bytes_get_data(expanded, &reader.size);
    }
    if (!ts_reader_decode_text(&reader, true, error))
        return NULL;
    G_GNUC_UNUSED g_autoptr(GBytes) decoded = reader.text;

    TsSpan text = {(const char *)reader.data, (const char *)reader.data + reader.size};
    g_auto(TsListRows) list = ts_list_rows_begin(&reader, text);
    if (!read_rows(&list, text, dim, error))
        return NULL;
    TsPointTable *table = g_new(TsPointTable, 1);
    *table = (TsPointTable){list.n_wanted, list.blocks->points->len,
                            g_array_steal(list.values, NULL), g_ptr_array_ref(input->notices)};
    return table;
}

static TsPointTable *name_failure(TsPointTable *table, const char *name, GError **error)
{
    g_autofree char *shown = g_filename_display_name(name);
    if (!table)
        g_prefix_error(error, "%s: ", shown);
    return table;
}

TsPointTable *ts_point_table_parse(GBytes *bytes, const char *name, int dim, TsDecimal decimal,
                                   TsTask *task, GError **error)
{
    return name_failure(parse(bytes, dim, decimal, task, error), name, error);
}

TsPointTable *ts_point_table_read(const char *path, int dim, TsDecimal decimal, TsTask *task,
                                  GError **error)
{
    g_autoptr(GBytes) bytes = ts_load_file(path, task, error);
    return name_failure(bytes ? parse(bytes, dim, decimal, task, error) : NULL, path, error);
}

void ts_point_table_free(TsPointTable *table)
{
    if (!table)
        return;
    g_free(table->values);
    g_ptr_array_unref(table->notices);
    g_free(table);
}
