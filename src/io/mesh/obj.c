/* Wavefront OBJ: vertices, faces, and the normals of a cloud. Materials are never opened. */
#include "core/base/number.h"
#include "io/mesh/mesh-copy.h"

typedef struct {
    TsMeshCopy *copy;
    GString *faces; /* kept apart, since a face may come before its vertices */
    size_t n_faces;
    gint64 largest_index;
    size_t largest_face;
} Obj;

/* A line that ends in a backslash goes on in the next. */
static bool next_statement(TsSpan *rest, TsSpan *statement, int *line)
{
    if (!ts_span_next_line(rest, statement))
        return false;
    ++*line;
    TsSpan more = ts_span_trim(*statement);
    while (!ts_span_is_empty(more) && more.end[-1] == '\\' && *more.start != '#' &&
           ts_span_next_line(rest, &more)) {
        statement->end = more.end;
        more = ts_span_trim(more);
        ++*line;
    }
    const char *comment = memchr(statement->start, '#', ts_span_length(*statement));
    if (comment)
        statement->end = comment;
    return true;
}

static bool read_face(Obj *obj, TsSpan words, int line, GError **error)
{
    double seen = (double)ts_mesh_copy_vertex_count(obj->copy);
    int corners = 0;
    g_string_append_c(obj->faces, 'f');
    for (TsSpan word; !ts_span_is_empty(word = ts_span_next_word(&words));) {
        if (ts_span_is(word, "\\"))
            continue;
        const char *slash = memchr(word.start, '/', ts_span_length(word));
        gint64 index;
        if (!ts_span_to_integer((TsSpan){word.start, slash ? slash : word.end}, &index))
            index = 0;
        if (index < 0)
            index += (gint64)seen + 1;
        if (index < 1)
            return ts_mesh_check_index(-1, seen, obj->n_faces, error);
        if (index > obj->largest_index) {
            obj->largest_index = index;
            obj->largest_face = obj->n_faces;
        }
        char text[24];
        g_string_append_len(obj->faces, text,
                            snprintf(text, sizeof text, " %lld", (long long)index));
        corners++;
    }
    g_string_append_c(obj->faces, '\n');
    obj->n_faces++;
    if (corners < 3)
        return ts_fail(
            error, TS_ERROR_INVALID,
            _("Line %d: a face has fewer than three corners. The file may be cut short."), line);
    return ts_mesh_copy_count_face(obj->copy, corners, error);
}

static void read_normal(TsMeshCopy *copy, TsSpan words)
{
    double normal[3];
    for (int axis = 0; axis < 3; axis++)
        if (!ts_span_to_number(ts_span_next_word(&words), &normal[axis]))
            return;
    g_array_append_vals(copy->normals, normal, 3);
}

static TsShape *read_obj(TsReader *reader, GError **error)
{
    g_auto(TsMeshCopy) copy = ts_mesh_copy_begin(reader);
    g_autoptr(GString) faces = g_string_new(NULL);
    Obj obj = {.copy = &copy, .faces = faces};
    TsSpan rest = {(const char *)reader->data, (const char *)reader->data + reader->size}, words;
    for (int line = 0; next_statement(&rest, &words, &line);) {
        TsSpan keyword = ts_span_next_word(&words);
        if (ts_span_is(keyword, "v") && !ts_mesh_copy_add_obj_vertex(&copy, &words, line, error))
            return NULL;
        if (ts_span_is(keyword, "f") && !read_face(&obj, words, line, error))
            return NULL;
        if (ts_span_is(keyword, "vn"))
            read_normal(&copy, words);
    }
    if (obj.n_faces > 0 &&
        !ts_mesh_check_index((double)obj.largest_index - 1,
                             (double)ts_mesh_copy_vertex_count(&copy), obj.largest_face, error))
        return NULL;
    g_string_append_len(copy.data, faces->str, faces->len);
    return ts_mesh_copy_import(&copy, "obj", error);
}

static void write_obj(const TsMesh *mesh, FILE *stream)
{
    for (size_t i = 0; i < mesh->n_vertices; i++) {
        const double *vertex = mesh->vertices + 3 * i;
        fprintf(stream, "v %s %s %s\n", ts_number_text(vertex[0]).text,
                ts_number_text(vertex[1]).text, ts_number_text(vertex[2]).text);
    }
    for (size_t i = 0; i < mesh->n_triangles; i++) {
        const uint32_t *triangle = mesh->triangles + 3 * i;
        fprintf(stream, "f %u %u %u\n", triangle[0] + 1, triangle[1] + 1, triangle[2] + 1);
    }
}

static TsMatch probe_obj(const TsProbe *probe)
{
    return ts_probe_count_lines(probe, "v") >= 3 ? TS_MATCH_WORDS : TS_MATCH_NONE;
}

const TsFormat ts_obj_format = {"obj",
                                "obj",
                                probe_obj,
                                TS_CONTENT_NUMBERS,
                                .read = read_obj,
                                .write_mesh = write_obj,
                                .title = N_("OBJ mesh")};
