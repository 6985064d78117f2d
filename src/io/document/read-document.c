/* Opening a .tauscope document. docs/formats/documents.md describes the format. */
#include <math.h>
#include <string.h>

#include "io/base/format.h"
#include "io/document/stored-image.h"
#include "io/image/foreground.h"

#define MOST_ELEMENTS ((size_t)TS_MAX_ELEMENTS)

static bool read_labels(JsonNode *object, TsShape *shape, TsTask *task, GError **error)
{
    size_t count = ts_grid_count(&shape->lattice);
    shape->labels = ts_document_get_pixels(object, "labels", 4, count, task, error);
    for (size_t i = 0; shape->labels && i < count; i++)
        if ((shape->labels[i] != 0) != (shape->levels[i] > 0))
            return ts_fail_member("labels", error);
    return shape->labels != NULL;
}

static TsShape *read_levels(JsonNode *object, const TsShape *head, TsTask *task, GError **error)
{
    size_t count = ts_grid_count(&head->lattice);
    g_autofree float *levels = ts_document_get_pixels(object, "levels", 4, count, task, error);
    if (!levels)
        return NULL;
    bool valid = head->has_lattice;
    for (size_t i = 0; valid && i < count; i++)
        valid = isfinite(levels[i]);
    if (!valid) {
        ts_fail_member("levels", error);
        return NULL;
    }
    g_autoptr(TsShape) shape =
        ts_shape_from_levels(&head->lattice, g_steal_pointer(&levels), &head->frame, task, error);
    if (!shape || (ts_json_member(object, "labels") && !read_labels(object, shape, task, error)))
        return NULL;
    shape->fractional = ts_json_is(ts_json_member(object, "fractional"), true);
    return g_steal_pointer(&shape);
}

static TsShape *read_mesh(JsonNode *object, const TsShape *head, TsTask *task, GError **error)
{
    g_auto(TsStoredArray) vertices = {0}, triangles = {0};
    if (!ts_document_get_array(object, "vertices", 8, 3, 3 * MOST_ELEMENTS, task, &vertices,
                               error) ||
        !ts_document_get_array(object, "triangles", 4, 3, MOST_ELEMENTS, task, &triangles, error))
        return NULL;
    TsMesh mesh = {vertices.rows, triangles.rows, (double *)vertices.data,
                   (uint32_t *)triangles.data};
    return ts_shape_from_mesh(&mesh, &head->frame, task, error);
}

static bool read_lines(JsonNode *object, TsTask *task, TsLines *lines, GError **error)
{
    g_auto(TsStoredArray) vertices = {0}, table = {0};
    if (!ts_document_get_array(object, "vertices", 8, 2, MOST_ELEMENTS, task, &vertices, error) ||
        !ts_document_get_array(object, "lines", 4, 2, MOST_ELEMENTS, task, &table, error))
        return false;
    const TsPoint *points = vertices.data;
    const guint32 *entries = table.data;
    size_t used = 0;
    for (size_t i = 0; i < table.rows; i++) {
        if (entries[2 * i] > vertices.rows - used)
            return ts_fail_member("lines", error);
        for (guint32 j = 0; j < entries[2 * i]; j++, used++)
            ts_lines_add(lines, points[used].x, points[used].y);
        ts_lines_end(lines, entries[2 * i + 1] != 0);
    }
    return used == vertices.rows || ts_fail_member("lines", error);
}

static TsShape *read_geometry(JsonNode *object, const TsShape *head, TsTask *task, GError **error)
{
    g_auto(TsStoredArray) points = {0}, normals = {0};
    if (!ts_document_get_array(object, "points", 8, 3, MOST_ELEMENTS, task, &points, error) ||
        !ts_document_get_array(object, "normals", 8, 3, MOST_ELEMENTS, task, &normals, error))
        return NULL;
    if (normals.bytes && normals.rows != points.rows) {
        ts_fail_member("normals", error);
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

static TsShape *read_shape(JsonNode *object, TsTask *task, GError **error)
{
    double dim = ts_json_number(ts_json_member(object, "dim"));
    if (dim != 1 && dim != 2 && dim != 3) {
        ts_fail_member("dim", error);
        return NULL;
    }
    /* The frame and lattice of the shape, with no outline yet. */
    TsShape head = {.dim = (int)dim, .has_lattice = ts_json_member(object, "lattice") != NULL};
    if (!ts_document_get_frame(object, &head.frame, error) ||
        (head.has_lattice && !ts_document_get_lattice(object, head.dim, &head.lattice, error)))
        return NULL;
    if (ts_json_member(object, "levels"))
        return read_levels(object, &head, task, error);
    if (ts_json_member(object, "triangles"))
        return read_mesh(object, &head, task, error);
    return read_geometry(object, &head, task, error);
}

static bool read_path(JsonNode *object, GPtrArray *paths, GError **error)
{
    static const char *const kinds[] = {
        [TS_PATH_OPEN] = "open", [TS_PATH_CLOSED] = "closed", [TS_PATH_POINTS] = "points"};
    size_t kind = 0;
    while (kind < G_N_ELEMENTS(kinds) &&
           g_strcmp0(kinds[kind], ts_json_string(ts_json_member(object, "kind"))) != 0)
        kind++;
    JsonNode *vertices = ts_json_member(object, "vertices");
    if (!vertices || !JSON_NODE_HOLDS_ARRAY(vertices))
        return ts_fail_member("vertices", error);
    if (kind == G_N_ELEMENTS(kinds))
        return ts_fail_member("kind", error);

    TsPath *path = ts_path_new(kind);
    path->wall = ts_json_is(ts_json_member(object, "wall"), true);
    g_ptr_array_add(paths, path);
    for (guint i = 0; i < ts_json_length(vertices); i++) {
        JsonNode *node = ts_json_element(vertices, i);
        double position[2];
        if (!ts_json_numbers(node, position, 2))
            return ts_fail_member("vertices", error);
        TsVertex vertex = {position[0], position[1], ts_json_is(ts_json_element(node, 2), true)};
        g_array_append_val(path->vertices, vertex);
    }
    return true;
}

static bool read_root(JsonNode *root, TsTask *task, TsDocument *document, GError **error)
{
    double version = ts_json_number(ts_json_member(root, "tauscope"));
    if (!(version >= 1))
        return ts_fail(error, TS_ERROR_INVALID,
                       _("The file is JSON, but not a Tauscope document."));
    if (version > TS_DOCUMENT_VERSION)
        return ts_fail(error, TS_ERROR_INVALID,
                       _("The document is from a newer version of Tauscope: its format is version "
                         "%g, and this program reads up to %d. Update Tauscope to open it."),
                       version, TS_DOCUMENT_VERSION);

    JsonNode *paths = ts_json_member(root, "paths"), *view = ts_json_member(root, "view");
    if (paths && !JSON_NODE_HOLDS_ARRAY(paths))
        return ts_fail_member("paths", error);
    for (guint i = 0; i < ts_json_length(paths); i++)
        if (!read_path(ts_json_element(paths, i), document->paths, error))
            return false;
    if (!ts_document_get_frame(root, &document->frame, error) ||
        !ts_document_get_options(root, "settings", &ts_settings_table, &document->settings, error))
        return false;
    document->view = view && JSON_NODE_HOLDS_OBJECT(view) ? json_node_dup_object(view) : NULL;
    if (!ts_json_member(root, "shape"))
        return true;
    document->base = read_shape(ts_json_member(root, "shape"), task, error);
    if (!document->base || !ts_json_member(root, "image"))
        return document->base != NULL;
    document->image = ts_document_get_image(root, document->base, task, error);
    return document->image != NULL;
}

/* The shape is as it was saved, unless the options ask for another cut of its image. */
static bool apply_options(TsReader *reader, TsDocument *document, GError **error)
{
    TsImage *image = document->image;
    TsReadOptions options = image->given;
    ts_image_apply_options(&options, reader->options);
    if (!ts_options_equal(&ts_read_table, &options, &image->given, 0) ||
        (options.expect_labels && !image->given.expect_labels && !document->base->labels))
        return ts_image_cut_base(document, &options, reader->task, reader->input, error);
    ts_image_describe(image, reader->input);
    return true;
}

static TsDocument *read_document(TsReader *reader, GError **error)
{
    g_autoptr(JsonNode) root = ts_json_parse((const char *)reader->data, reader->size, error);
    g_autoptr(TsDocument) document = ts_document_new();
    if (!root || !ts_task_check(reader->task, error) ||
        !read_root(root, reader->task, document, error) ||
        (document->image && !apply_options(reader, document, error)))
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
