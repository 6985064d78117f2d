/* OFF. The copy is made as OBJ, because assimp's OFF importer drops faces of over nine corners. */
#include "io/mesh/mesh-copy.h"

typedef struct {
    TsSpan rest, words;
    int line;
} Lines;

/* Moves to the next line that is not blank or a comment. */
static bool advance(Lines *lines)
{
    while (ts_span_next_line(&lines->rest, &lines->words)) {
        lines->line++;
        lines->words = ts_span_trim(lines->words);
        if (!ts_span_is_empty(lines->words) && *lines->words.start != '#')
            return true;
    }
    return false;
}

/* −1 if the next word is not a count or an index. */
static gint64 next_count(Lines *lines)
{
    gint64 count;
    return ts_span_to_integer(ts_span_next_word(&lines->words), &count) ? MAX(count, -1) : -1;
}

static bool read_header(Lines *lines, gint64 *vertices, gint64 *faces, GError **error)
{
    /* The keyword is optional, and ModelNet's files have the counts stuck to it. */
    bool found = advance(lines);
    const char *keyword =
        found ? memmem(lines->words.start, ts_span_length(lines->words), "OFF", 3) : NULL;
    if (keyword) {
        lines->words = ts_span_trim((TsSpan){keyword + 3, lines->words.end});
        if (ts_span_is_empty(lines->words) || *lines->words.start == '#')
            found = advance(lines);
    }
    *vertices = found ? next_count(lines) : -1;
    *faces = found ? next_count(lines) : -1;
    if (*vertices < 0 || *faces < 0)
        return ts_fail(error, TS_ERROR_INVALID,
                       _("The OFF file does not begin with its numbers of vertices and faces."));
    return ts_check_elements((double)MAX(*vertices, *faces), error);
}

static bool read_face(TsMeshCopy *copy, Lines *lines, size_t face, GError **error)
{
    gint64 corners = next_count(lines);
    if (corners < 1)
        return ts_fail(error, TS_ERROR_INVALID, _("Line %d is not a face."), lines->line);
    if (!ts_mesh_copy_count_face(copy, (double)corners, error))
        return false;
    if (corners < 3)
        return true;
    g_string_append_c(copy->data, 'f');
    for (gint64 corner = 0; corner < corners; corner++) {
        if (ts_span_is_empty(lines->words) && ts_span_is_empty(lines->rest))
            return ts_mesh_fail_cut_short(error);
        gint64 index = next_count(lines);
        if (!ts_mesh_check_index((double)index, (double)ts_mesh_copy_vertex_count(copy), face,
                                 error))
            return false;
        char text[24];
        g_string_append_len(copy->data, text, snprintf(text, sizeof text, " %d", (int)index + 1));
    }
    g_string_append_c(copy->data, '\n');
    return true;
}

static TsShape *read_off(TsReader *reader, GError **error)
{
    g_auto(TsMeshCopy) copy = ts_mesh_copy_begin(reader);
    Lines lines = {.rest = {(const char *)reader->data, (const char *)reader->data + reader->size}};
    gint64 vertices, faces;
    if (!read_header(&lines, &vertices, &faces, error))
        return NULL;
    for (gint64 i = 0; i < vertices + faces; i++) {
        bool read = !advance(&lines) ? ts_mesh_fail_cut_short(error)
                    : i < vertices
                        ? ts_mesh_copy_add_obj_vertex(&copy, &lines.words, lines.line, error)
                        : read_face(&copy, &lines, i - vertices, error);
        if (!read)
            return NULL;
    }
    return ts_mesh_copy_import(&copy, "obj", error);
}

static TsMatch probe_off(const TsProbe *probe)
{
    TsSpan word = ts_probe_first_word(probe);
    while (word.start < word.end && strchr("STCN", *word.start))
        word.start++;
    bool is_keyword = ts_span_length(word) >= 3 && memcmp(word.start, "OFF", 3) == 0 &&
                      (ts_span_length(word) == 3 || g_ascii_isdigit(word.start[3]));
    return is_keyword ? TS_MATCH_START : TS_MATCH_NONE;
}

const TsFormat ts_off_format = {"off", "off", probe_off, TS_CONTENT_NUMBERS, .read = read_off};
