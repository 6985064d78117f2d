/* Wavefront OBJ: vertices, faces, lines, and the normals of a cloud. Materials are never opened. */
#include <math.h>

#include "core/base/number.h"
#include "io/mesh/assemble.h"

typedef struct {
    TsSpan rest;
    int line;
    GString *joined; /* a statement of several lines */
    size_t n_free_forms;
} Obj;

static bool next_line(Obj *obj, TsSpan *line)
{
    if (!ts_span_next_line(&obj->rest, line))
        return false;
    obj->line++;
    const char *comment = memchr(line->start, '#', ts_span_length(*line));
    *line = ts_span_trim((TsSpan){line->start, comment ? comment : line->end});
    return true;
}

static bool goes_on(TsSpan line)
{
    return !ts_span_is_empty(line) && line.end[-1] == '\\';
}

static bool is_geometry(TsSpan line)
{
    TsSpan word = ts_span_next_word(&line);
    return ts_span_is(word, "v") || ts_span_is(word, "f");
}

/* A line that ends in a backslash goes on in the next, unless that is a Windows folder's name and
 * would swallow a vertex or face. */
static bool next_statement(Obj *obj, TsSpan *statement)
{
    if (!next_line(obj, statement))
        return false;
    if (!goes_on(*statement))
        return true;
    g_string_truncate(obj->joined, 0);
    for (TsSpan line = *statement;;) {
        bool more = goes_on(line);
        g_string_append_len(obj->joined, line.start, (gssize)ts_span_length(line) - more);
        g_string_append_c(obj->joined, ' ');
        if (!more || is_geometry(obj->rest) || !next_line(obj, &line))
            break;
    }
    *statement = (TsSpan){obj->joined->str, obj->joined->str + obj->joined->len};
    return true;
}

/* The vertex of "v/vt/vn", from 0; a negative one counts back from the latest. NaN if it is bad. */
static double read_index(const TsSoup *soup, TsSpan word)
{
    const char *slash = memchr(word.start, '/', ts_span_length(word));
    double index;
    if (!ts_span_to_number((TsSpan){word.start, slash ? slash : word.end}, &index))
        return NAN;
    return index < 0 ? index + soup->vertices->len : index - 1;
}

static bool read_face(TsSoup *soup, TsSpan words, int line, GError **error)
{
    int corners = 0;
    for (TsSpan word; !ts_span_is_empty(word = ts_span_next_word(&words)); corners++)
        if (!ts_soup_add_corner(soup, read_index(soup, word), error))
            return false;
    if (corners < 3)
        return ts_fail(
            error, TS_ERROR_INVALID,
            _("Line %d: a face has fewer than three corners. The file may be cut short."), line);
    return ts_soup_end_face(soup, error);
}

static bool read_line(TsSoup *soup, TsSpan words, GError **error)
{
    TsSpan from = ts_span_next_word(&words);
    for (TsSpan to; !ts_span_is_empty(to = ts_span_next_word(&words)); from = to)
        if (!ts_soup_add_segment(soup, read_index(soup, from), read_index(soup, to), error))
            return false;
    return true;
}

static bool read_statement(Obj *obj, TsSoup *soup, TsSpan words, GError **error)
{
    TsSpan keyword = ts_span_next_word(&words);
    double triple[3];
    if (ts_span_is(keyword, "v"))
        return ts_mesh_read_position(&words, obj->line, triple, error) &&
               ts_soup_add_vertex(soup, triple, error);
    if (ts_span_is(keyword, "f") || ts_span_is(keyword, "fo"))
        return read_face(soup, words, obj->line, error);
    if (ts_span_is(keyword, "l"))
        return read_line(soup, words, error);
    if (ts_span_is(keyword, "vn") && soup->n_triangles == 0) {
        for (int axis = 0; axis < 3; axis++)
            if (!ts_mesh_read_number(ts_span_next_word(&words), &triple[axis]))
                triple[axis] = NAN;
        return ts_soup_add_normal(soup, triple, error);
    }
    while (ts_span_is(keyword, "p") && !ts_span_is_empty(ts_span_next_word(&words)))
        soup->n_points++;
    obj->n_free_forms += ts_span_is(keyword, "surf") || ts_span_is(keyword, "curv");
    return ts_task_check(soup->reader->task, error);
}

static TsShape *read_obj(TsReader *reader, GError **error)
{
    g_auto(TsSoup) soup = ts_soup_begin(reader);
    g_autoptr(GString) joined = g_string_new(NULL);
    Obj obj = {{(const char *)reader->data, (const char *)reader->data + reader->size},
               .joined = joined};
    for (TsSpan words; next_statement(&obj, &words);)
        if (!read_statement(&obj, &soup, words, error))
            return NULL;
    if (obj.n_free_forms && reader->options->as != TS_READ_AS_POINTS)
        ts_notices_add(reader->input->notices, TS_NO_REMEDY,
                       _("The file's free-form curves and surfaces (NURBS) were left out. Export "
                         "them as polygons."));
    return ts_soup_to_shape(&soup, error);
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
