/* Opening a .tauscope document. docs/formats.md describes the format. */
#include <math.h>
#include <string.h>

#include "io/base/format.h"
#include "io/document/document-array.h"

#define DEEPEST 32
#define BYTES_PER_VALUE 160.0
#define MOST_ELEMENTS ((size_t)TS_MAX_ELEMENTS)

static bool fail_member(const char *name, GError **error)
{
    return ts_fail(error, TS_ERROR_INVALID, _("The document is damaged: “%s” is missing or wrong."),
                   name);
}

static bool fail_line(int line, GError **error)
{
    return ts_fail(error, TS_ERROR_INVALID,
                   _("The document is damaged: line %d is not valid JSON."), line);
}

/* json-glib recurses without a limit. It also takes comments and single quotes, which would hide
 * brackets from this count, so those are refused as the standard refuses them. */
static bool check_nesting(const char *text, size_t size, GError **error)
{
    int depth = 0, line = 1;
    double values = 0;
    bool quoted = false, begun = false;
    for (size_t i = 0; i < size; i++) {
        char c = text[i];
        line += c == '\n';
        /* The parser would read several values in a row, and keep only one. */
        if (depth == 0 && !g_ascii_isspace(c) && (begun || (c != '{' && c != '[')))
            return fail_line(line, error);
        begun = begun || depth > 0;
        if (quoted && c == '\\')
            i++;
        else if (c == '"')
            quoted = !quoted;
        else if (quoted)
            continue;
        else if (c == ']' || c == '}')
            depth = MAX(depth - 1, 0);
        else if (c == ',')
            values++;
        else if (c == '\'' || c == '/' || c == '#')
            return fail_line(line, error);
        else if ((c == '[' || c == '{') && ++depth > DEEPEST)
            return ts_fail(error, TS_ERROR_LIMIT,
                           _("The JSON is nested more than %d levels deep, which is the limit."),
                           DEEPEST);
    }
    if (quoted || depth > 0)
        return ts_fail(error, TS_ERROR_INVALID, _("The document is cut short."));
    return ts_check_memory(values * BYTES_PER_VALUE + 3.0 * size, error);
}

/* Each of these gives NULL, or NaN, for a node that is absent or of another type. */
static JsonNode *member(JsonObject *object, const char *name)
{
    return object ? json_object_get_member(object, name) : NULL;
}

static JsonObject *as_object(JsonNode *node)
{
    return node && JSON_NODE_HOLDS_OBJECT(node) ? json_node_get_object(node) : NULL;
}

static JsonArray *as_array(JsonNode *node)
{
    return node && JSON_NODE_HOLDS_ARRAY(node) ? json_node_get_array(node) : NULL;
}

static bool holds(JsonNode *node, GType type)
{
    return node && JSON_NODE_HOLDS_VALUE(node) && json_node_get_value_type(node) == type;
}

static const char *as_string(JsonNode *node)
{
    return holds(node, G_TYPE_STRING) ? json_node_get_string(node) : NULL;
}

static double as_number(JsonNode *node)
{
    return holds(node, G_TYPE_DOUBLE) || holds(node, G_TYPE_INT64) ? json_node_get_double(node)
                                                                   : NAN;
}

static bool is_true(JsonNode *node)
{
    return holds(node, G_TYPE_BOOLEAN) && json_node_get_boolean(node);
}

/* The first `count` elements of an array, which must be finite numbers. */
static bool as_numbers(JsonNode *node, double *values, guint count)
{
    JsonArray *array = as_array(node);
    if (!array || json_array_get_length(array) < count)
        return false;
    for (guint i = 0; i < count; i++) {
        values[i] = as_number(json_array_get_element(array, i));
        if (!isfinite(values[i]))
            return false;
    }
    return true;
}

static bool read_frame(JsonObject *parent, TsFrame *frame, GError **error)
{
    JsonObject *object = as_object(member(parent, "frame"));
    const char *units = as_string(member(object, "units"));
    ts_frame_set_units(frame, units ? units : "");
    frame->y_down = is_true(member(object, "y-down"));
    frame->has_extent = is_true(member(object, "has-extent"));
    if (!frame->has_extent && !member(object, "low"))
        return true;
    bool valid = as_numbers(member(object, "low"), frame->low, 3) &&
                 as_numbers(member(object, "high"), frame->high, 3);
    for (int axis = 0; axis < 3; axis++)
        valid = valid && frame->low[axis] <= frame->high[axis];
    return valid || fail_member("frame", error);
}

static bool read_lattice(JsonObject *shape, int dim, TsGrid *lattice, GError **error)
{
    JsonObject *object = as_object(member(shape, "lattice"));
    double size[3] = {1, 1, 1};
    *lattice = ts_grid_unit(dim, 1, 1, 1);
    bool valid = as_numbers(member(object, "size"), size, dim) &&
                 as_numbers(member(object, "origin"), lattice->origin, dim) &&
                 as_numbers(member(object, "spacing"), lattice->spacing, dim);
    for (int axis = 0; axis < 3; axis++)
        valid = valid && size[axis] >= 1 && lattice->spacing[axis] > 0;
    if (!valid)
        return fail_member("lattice", error);
    if (!ts_check_pixels(size[0] * size[1] * size[2], error))
        return false;
    for (int axis = 0; axis < 3; axis++)
        lattice->n[axis] = (int)size[axis];
    return true;
}

/* Rows of `width` items. An array that is absent has no rows. */
typedef struct {
    GBytes *bytes;
    const void *data;
    size_t rows;
} Table;

static void table_clear(Table *table)
{
    g_clear_pointer(&table->bytes, g_bytes_unref);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Table, table_clear)

static bool read_table(JsonObject *shape, const char *name, size_t item_size, size_t width,
                       size_t most_rows, TsTask *task, Table *table, GError **error)
{
    if (!member(shape, name))
        return true;
    const char *text = as_string(member(shape, name));
    if (!text)
        return fail_member(name, error);
    table->bytes = ts_document_decode_array(text, item_size, most_rows * width, task, error);
    if (!table->bytes)
        return false;
    gsize size;
    table->data = g_bytes_get_data(table->bytes, &size);
    table->rows = size / (item_size * width);
    return size % (item_size * width) == 0 || fail_member(name, error);
}

static TsShape *read_image(JsonObject *object, const TsShape *head, TsTask *task, GError **error)
{
    g_auto(Table) table = {0};
    size_t count = ts_grid_count(&head->lattice);
    if (!read_table(object, "levels", 4, 1, count, task, &table, error))
        return NULL;
    const float *levels = table.data;
    bool valid = head->has_lattice && table.rows == count;
    for (size_t i = 0; valid && i < count; i++)
        valid = isfinite(levels[i]);
    if (!valid) {
        fail_member("levels", error);
        return NULL;
    }
    gsize size;
    return ts_shape_from_levels(&head->lattice,
                                g_bytes_unref_to_data(g_steal_pointer(&table.bytes), &size),
                                &head->frame, task, error);
}

static TsShape *read_mesh(JsonObject *object, const TsShape *head, TsTask *task, GError **error)
{
    g_auto(Table) vertices = {0}, triangles = {0};
    if (!read_table(object, "vertices", 8, 3, 3 * MOST_ELEMENTS, task, &vertices, error) ||
        !read_table(object, "triangles", 4, 3, MOST_ELEMENTS, task, &triangles, error))
        return NULL;
    TsMesh mesh = {vertices.rows, triangles.rows, (double *)vertices.data,
                   (uint32_t *)triangles.data};
    return ts_shape_from_mesh(&mesh, &head->frame, task, error);
}

static bool read_lines(JsonObject *object, TsTask *task, TsLines *lines, GError **error)
{
    g_auto(Table) vertices = {0}, table = {0};
    if (!read_table(object, "vertices", 8, 2, MOST_ELEMENTS, task, &vertices, error) ||
        !read_table(object, "lines", 4, 2, MOST_ELEMENTS, task, &table, error))
        return false;
    const TsPoint *points = vertices.data;
    const guint32 *entries = table.data;
    size_t used = 0;
    for (size_t i = 0; i < table.rows; i++) {
        if (entries[2 * i] > vertices.rows - used)
            return fail_member("lines", error);
        for (guint32 j = 0; j < entries[2 * i]; j++, used++)
            ts_lines_add(lines, points[used].x, points[used].y);
        ts_lines_end(lines, entries[2 * i + 1] != 0);
    }
    return used == vertices.rows || fail_member("lines", error);
}

static TsShape *read_geometry(JsonObject *object, const TsShape *head, TsTask *task, GError **error)
{
    g_auto(Table) points = {0}, normals = {0};
    if (!read_table(object, "points", 8, 3, MOST_ELEMENTS, task, &points, error) ||
        !read_table(object, "normals", 8, 3, MOST_ELEMENTS, task, &normals, error))
        return NULL;
    if (normals.bytes && normals.rows != points.rows) {
        fail_member("normals", error);
        return NULL;
    }
    size_t dim = head->dim;
    g_autofree double *packed = ts_alloc(points.rows + 1, dim * sizeof(double), error);
    if (!packed)
        return NULL;
    for (size_t i = 0; i < points.rows; i++)
        memcpy(packed + dim * i, (const double *)points.data + 3 * i, dim * sizeof(double));
    if (dim != 2)
        return ts_shape_from_points(head->dim, packed, normals.data, points.rows, &head->frame,
                                    task, error);

    g_autoptr(TsLines) lines = ts_lines_new();
    if (!read_lines(object, task, lines, error))
        return NULL;
    return ts_shape_from_lines(head, lines, (const TsPoint *)packed, points.rows, NULL, error);
}

static TsShape *read_shape(JsonObject *object, TsTask *task, GError **error)
{
    double dim = as_number(member(object, "dim"));
    if (dim != 1 && dim != 2 && dim != 3) {
        fail_member("dim", error);
        return NULL;
    }
    /* The frame and lattice of the shape, with no outline yet. */
    TsShape head = {.dim = (int)dim, .has_lattice = member(object, "lattice") != NULL};
    if (!read_frame(object, &head.frame, error) ||
        (head.has_lattice && !read_lattice(object, head.dim, &head.lattice, error)))
        return NULL;
    if (member(object, "levels"))
        return read_image(object, &head, task, error);
    if (member(object, "triangles"))
        return read_mesh(object, &head, task, error);
    return read_geometry(object, &head, task, error);
}

static bool read_path(JsonObject *object, GPtrArray *paths, GError **error)
{
    static const char *const kinds[] = {
        [TS_PATH_OPEN] = "open", [TS_PATH_CLOSED] = "closed", [TS_PATH_POINTS] = "points"};
    size_t kind = 0;
    while (kind < G_N_ELEMENTS(kinds) &&
           g_strcmp0(kinds[kind], as_string(member(object, "kind"))) != 0)
        kind++;
    JsonArray *vertices = as_array(member(object, "vertices"));
    if (kind == G_N_ELEMENTS(kinds) || !vertices)
        return fail_member(vertices ? "kind" : "vertices", error);

    TsPath *path = ts_path_new(kind);
    g_ptr_array_add(paths, path);
    for (guint i = 0; i < json_array_get_length(vertices); i++) {
        JsonNode *node = json_array_get_element(vertices, i);
        double position[2];
        if (!as_numbers(node, position, 2))
            return fail_member("vertices", error);
        JsonArray *entry = as_array(node);
        TsVertex vertex = {position[0], position[1],
                           json_array_get_length(entry) > 2 &&
                               is_true(json_array_get_element(entry, 2))};
        g_array_append_val(path->vertices, vertex);
    }
    return true;
}

static bool read_settings(JsonObject *object, TsSettings *settings, GError **error)
{
    g_autoptr(GList) names = object ? json_object_get_members(object) : NULL;
    for (const GList *name = names; name; name = name->next) {
        JsonNode *node = member(object, name->data);
        g_autofree char *text =
            as_string(node) ? g_strdup(as_string(node)) : json_to_string(node, FALSE);
        g_autoptr(GError) reason = NULL;
        if (!ts_options_set(&ts_settings_table, settings, name->data, text, &reason)) {
            g_autofree char *valid = g_utf8_make_valid(reason->message, -1);
            return ts_fail(error, TS_ERROR_INVALID, _("A setting in the document is wrong. %s"),
                           valid);
        }
    }
    return true;
}

static bool read_root(JsonObject *root, TsTask *task, TsDocument *document, GError **error)
{
    double version = as_number(member(root, "tauscope"));
    if (!(version >= 1))
        return ts_fail(error, TS_ERROR_INVALID,
                       _("The file is JSON, but not a Tauscope document."));
    if (version > TS_DOCUMENT_VERSION)
        return ts_fail(error, TS_ERROR_INVALID,
                       _("The document is from a newer version of Tauscope: its format is version "
                         "%g, and this program reads up to %d. Update Tauscope to open it."),
                       version, TS_DOCUMENT_VERSION);

    JsonArray *paths = as_array(member(root, "paths"));
    if (!paths && member(root, "paths"))
        return fail_member("paths", error);
    for (guint i = 0; paths && i < json_array_get_length(paths); i++)
        if (!read_path(as_object(json_array_get_element(paths, i)), document->paths, error))
            return false;
    if (!read_frame(root, &document->frame, error) ||
        !read_settings(as_object(member(root, "settings")), &document->settings, error))
        return false;
    JsonObject *view = as_object(member(root, "view"));
    document->view = view ? json_object_ref(view) : NULL;
    if (!member(root, "shape"))
        return true;
    document->base = read_shape(as_object(member(root, "shape")), task, error);
    return document->base != NULL;
}

static TsDocument *read_document(TsReader *reader, GError **error)
{
    const char *text = (const char *)reader->data;
    if (!check_nesting(text, reader->size, error))
        return NULL;
    g_autoptr(JsonParser) parser = json_parser_new();
    g_autoptr(GError) reason = NULL;
    if (!json_parser_load_from_data(parser, text, reader->size, &reason)) {
        g_autofree char *valid = g_utf8_make_valid(reason->message, -1);
        ts_fail(error, TS_ERROR_INVALID, _("The document is damaged (%s)."), valid);
        return NULL;
    }
    g_autoptr(TsDocument) document = ts_document_new();
    if (!ts_task_check(reader->task, error) ||
        !read_root(as_object(json_parser_get_root(parser)), reader->task, document, error))
        return NULL;
    return g_steal_pointer(&document);
}

static TsMatch probe_document(const TsProbe *probe)
{
    return *probe->text == '{' && strstr(probe->text, "\"tauscope\"") ? TS_MATCH_START
                                                                      : TS_MATCH_NONE;
}

const TsFormat ts_document_format = {"document", "tauscope json", probe_document, TS_CONTENT_TEXT,
                                     .read_document = read_document};
