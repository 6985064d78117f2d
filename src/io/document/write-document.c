/* Saving a .tauscope document. docs/formats/documents.md describes the format. */
#include "io/base/document.h"
#include "io/base/output.h"
#include "io/base/text.h"
#include "io/document/stored-image.h"

static bool add_lines(JsonObject *object, const TsLines *lines, GError **error)
{
    g_autofree guint32 *table = g_new(guint32, 2 * (size_t)lines->lines->len);
    for (size_t i = 0; i < lines->lines->len; i++) {
        table[2 * i] = ts_lines_get(lines, i)->count;
        table[2 * i + 1] = ts_lines_get(lines, i)->closed;
    }
    return ts_document_set_array(object, "lines", table, 2 * (size_t)lines->lines->len, 4, error) &&
           ts_document_set_array(object, "vertices", lines->points->data,
                                 2 * (size_t)lines->points->len, 8, error);
}

static bool add_shape(JsonObject *root, const TsShape *shape, GError **error)
{
    JsonObject *object = ts_document_add_object(root, "shape");
    json_object_set_int_member(object, "dim", shape->dim);
    ts_document_set_frame(object, &shape->frame);
    if (shape->has_lattice)
        ts_document_set_lattice(object, &shape->lattice);
    if (shape->fractional)
        json_object_set_boolean_member(object, "fractional", true);
    if (shape->levels) {
        size_t pixels = ts_grid_count(&shape->lattice);
        return ts_document_set_array(object, "levels", shape->levels, pixels, 4, error) &&
               (!shape->labels ||
                ts_document_set_array(object, "labels", shape->labels, pixels, 4, error));
    }
    const TsMesh *mesh = shape->mesh;
    if (mesh)
        return ts_document_set_array(object, "vertices", mesh->vertices, 3 * mesh->n_vertices, 8,
                                     error) &&
               ts_document_set_array(object, "triangles", mesh->triangles, 3 * mesh->n_triangles, 4,
                                     error);
    size_t count = 3 * shape->n_points;
    return (!shape->lines || add_lines(object, shape->lines, error)) &&
           (!count || ts_document_set_array(object, "points", shape->points, count, 8, error)) &&
           (!shape->normals ||
            ts_document_set_array(object, "normals", shape->normals, count, 8, error));
}

static JsonObject *path_to_json(const TsPath *path)
{
    JsonObject *object = json_object_new();
    json_object_set_string_member(object, "kind",
                                  path->kind == TS_PATH_OPEN     ? "open"
                                  : path->kind == TS_PATH_CLOSED ? "closed"
                                                                 : "points");
    if (path->wall)
        json_object_set_boolean_member(object, "wall", true);
    JsonArray *vertices = json_array_sized_new(path->vertices->len);
    for (guint i = 0; i < path->vertices->len; i++) {
        const TsVertex *vertex = &g_array_index(path->vertices, TsVertex, i);
        JsonArray *entry = ts_document_numbers((double[]){vertex->x, vertex->y}, 2);
        if (vertex->smooth)
            json_array_add_boolean_element(entry, true);
        json_array_add_array_element(vertices, entry);
    }
    json_object_set_array_member(object, "vertices", vertices);
    return object;
}

/* Member by member, so that no reference count of the shared view is touched. */
static void copy_member(JsonObject *from, const char *name, JsonNode *node, void *to);

static JsonNode *copy_node(JsonNode *node)
{
    JsonNode *copy = json_node_new(json_node_get_node_type(node));
    if (JSON_NODE_HOLDS_OBJECT(node)) {
        json_node_take_object(copy, json_object_new());
        json_object_foreach_member(json_node_get_object(node), copy_member,
                                   json_node_get_object(copy));
    } else if (JSON_NODE_HOLDS_ARRAY(node)) {
        JsonArray *array = json_node_get_array(node);
        json_node_take_array(copy, json_array_new());
        for (guint i = 0; i < json_array_get_length(array); i++)
            json_array_add_element(json_node_get_array(copy),
                                   copy_node(json_array_get_element(array, i)));
    } else if (JSON_NODE_HOLDS_VALUE(node)) {
        g_auto(GValue) value = G_VALUE_INIT;
        json_node_get_value(node, &value);
        json_node_set_value(copy, &value);
    }
    return copy;
}

static void copy_member(G_GNUC_UNUSED JsonObject *from, const char *name, JsonNode *node, void *to)
{
    json_object_set_member(to, name, copy_node(node));
}

static bool fill(JsonObject *root, const TsDocument *document, GError **error)
{
    json_object_set_int_member(root, "tauscope", TS_DOCUMENT_VERSION);
    ts_document_set_options(root, "settings", &ts_settings_table, &document->settings);
    if (document->view)
        json_object_foreach_member(document->view, copy_member,
                                   ts_document_add_object(root, "view"));
    ts_document_set_frame(root, &document->frame);

    JsonArray *paths = json_array_new();
    json_object_set_array_member(root, "paths", paths);
    for (guint i = 0; i < document->paths->len; i++)
        json_array_add_object_element(paths, path_to_json(document->paths->pdata[i]));
    if (!document->base)
        return true;
    return add_shape(root, document->base, error) &&
           (!document->image || !document->base->levels ||
            ts_document_set_image(root, document->image, error));
}

/* json-glib 1.6 writes 1e+22 as "1e+22.0", which is not JSON. In pretty text, a line that ends so
 * holds a number, since a string would end in a quote. */
static void write_mended(const char *text, FILE *stream)
{
    TsSpan rest = {text, text + strlen(text)}, line;
    while (ts_span_next_line(&rest, &line)) {
        bool comma = !ts_span_is_empty(line) && line.end[-1] == ',';
        line.end -= comma;
        const char *exponent = memrchr(line.start, 'e', ts_span_length(line));
        if (exponent && line.end - exponent <= 7 && strchr("+-", exponent[1]) &&
            memcmp(line.end - 2, ".0", 2) == 0)
            line.end -= 2;
        fwrite(line.start, 1, ts_span_length(line), stream);
        fputs(comma ? ",\n" : "\n", stream);
    }
}

bool ts_document_save(const TsDocument *document, const char *path, GError **error)
{
    g_autoptr(TsOutput) output = ts_output_open(path, error);
    if (!output)
        return false;
    g_autoptr(JsonNode) root = json_node_new(JSON_NODE_OBJECT);
    json_node_take_object(root, json_object_new());
    if (!fill(json_node_get_object(root), document, error)) {
        g_autofree char *name = g_filename_display_name(path);
        g_prefix_error(error, "%s: ", name);
        return false;
    }
    g_autofree char *text = json_to_string(root, TRUE);
    write_mended(text, ts_output_stream(output));
    return ts_output_commit(output, error);
}
