/* Geomview's OFF. Colours, normals and texture coordinates are passed over. */
#include <math.h>

#include "io/mesh/assemble.h"

typedef struct {
    TsSpan rest, words;
    int line;
    bool homogeneous; /* a fourth coordinate divides the three */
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

/* The same, on this line or the next. */
static gint64 next_header_count(Lines *lines)
{
    lines->words = ts_span_trim(lines->words);
    bool ended = ts_span_is_empty(lines->words) || *lines->words.start == '#';
    return ended && !advance(lines) ? -1 : next_count(lines);
}

static bool read_header(Lines *lines, gint64 *vertices, gint64 *faces, GError **error)
{
    /* The keyword is optional, and ModelNet's files have the counts stuck to it. */
    const char *keyword =
        advance(lines) ? memmem(lines->words.start, ts_span_length(lines->words), "OFF", 3) : NULL;
    if (keyword) {
        size_t prefix = keyword - lines->words.start;
        bool has_dim = prefix > 0 && keyword[-1] == 'n';
        lines->homogeneous = prefix > has_dim && keyword[-1 - has_dim] == '4';
        lines->words.start = keyword + 3;
        if (has_dim && next_header_count(lines) != 3)
            return ts_fail(error, TS_ERROR_INVALID, _("The OFF file's vertices are not 3D."));
    }
    *vertices = next_header_count(lines);
    *faces = next_header_count(lines);
    if (*vertices < 0 || *faces < 0)
        return ts_fail(error, TS_ERROR_INVALID,
                       _("The OFF file does not begin with its numbers of vertices and faces."));
    return ts_check_elements((double)MAX(*vertices, *faces), error);
}

static bool read_vertex(TsSoup *soup, Lines *lines, GError **error)
{
    double position[3], weight = 1;
    if (!ts_mesh_read_position(&lines->words, lines->line, position, error))
        return false;
    if (lines->homogeneous && !ts_mesh_read_number(ts_span_next_word(&lines->words), &weight))
        weight = NAN;
    for (int axis = 0; axis < 3; axis++)
        position[axis] /= weight;
    return ts_soup_add_vertex(soup, position, error);
}

static bool read_face(TsSoup *soup, Lines *lines, GError **error)
{
    gint64 corners = next_count(lines);
    if (corners < 1)
        return ts_fail(error, TS_ERROR_INVALID, _("Line %d is not a face."), lines->line);
    for (gint64 corner = 0; corner < corners; corner++) {
        if (ts_span_is_empty(lines->words) && !advance(lines))
            return ts_mesh_fail_cut_short(error);
        if (!ts_soup_add_corner(soup, (double)next_count(lines), error))
            return false;
    }
    return ts_soup_end_face(soup, error);
}

static TsShape *read_off(TsReader *reader, GError **error)
{
    g_auto(TsSoup) soup = ts_soup_begin(reader);
    const char *text = (const char *)reader->data;
    Lines lines = {.rest = {text, text + reader->size}, .words = {text, text}};
    gint64 vertices = 0, faces = 0;
    if (!read_header(&lines, &vertices, &faces, error))
        return NULL;
    for (gint64 i = 0; i < vertices + faces; i++) {
        bool read = !advance(&lines) ? ts_mesh_fail_cut_short(error)
                    : i < vertices   ? read_vertex(&soup, &lines, error)
                                     : read_face(&soup, &lines, error);
        if (!read)
            return NULL;
    }
    if (advance(&lines))
        ts_mesh_warn_of_excess(reader);
    return ts_soup_to_shape(&soup, error);
}

static TsMatch probe_off(const TsProbe *probe)
{
    TsSpan word = ts_probe_first_word(probe);
    while (word.start < word.end && strchr("STCN4n", *word.start))
        word.start++;
    bool is_keyword = ts_span_length(word) >= 3 && memcmp(word.start, "OFF", 3) == 0 &&
                      (ts_span_length(word) == 3 || g_ascii_isdigit(word.start[3]));
    return is_keyword ? TS_MATCH_START : TS_MATCH_NONE;
}

const TsFormat ts_off_format = {"off", "off", probe_off, TS_CONTENT_NUMBERS, .read = read_off};
