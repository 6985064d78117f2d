#include "io/mesh/soup.h"

#include <math.h>

#define MOST_CORNERS 4096

TsSoup ts_soup_begin(TsReader *reader)
{
    return (TsSoup){.reader = reader,
                    .vertices = g_array_new(FALSE, FALSE, 3 * sizeof(double)),
                    .normals = g_array_new(FALSE, FALSE, 3 * sizeof(double)),
                    .corners = g_array_new(FALSE, FALSE, sizeof(guint32)),
                    .sizes = g_array_new(FALSE, FALSE, sizeof(guint16)),
                    .segments = g_array_new(FALSE, FALSE, 2 * sizeof(guint32))};
}

void ts_soup_clear(TsSoup *soup)
{
    g_array_unref(soup->vertices);
    g_array_unref(soup->normals);
    g_array_unref(soup->corners);
    g_array_unref(soup->sizes);
    g_array_unref(soup->segments);
}

/* STL lists each triangle's own three vertices. An array that grows may hold twice its contents. */
bool ts_soup_expect(double vertices, double triangles, GError **error)
{
    return ts_check_elements(fmax(floor(vertices / 3), triangles), error) &&
           ts_check_memory(2 * (24 * vertices + 14 * triangles), error);
}

/* Now and then, since the amount of free memory takes a while to find. */
static bool check_room(TsSoup *soup, GError **error)
{
    return ts_task_check(soup->reader->task, error) &&
           (++soup->steps % 65536 != 0 ||
            ts_soup_expect(MAX(soup->vertices->len, soup->normals->len),
                           (double)soup->n_triangles + soup->segments->len, error));
}

bool ts_soup_add_vertex(TsSoup *soup, const double position[3], GError **error)
{
    for (int axis = 0; axis < 3; axis++)
        if (!(fabs(position[axis]) < 1e30))
            return ts_fail(error, TS_ERROR_INVALID,
                           _("Vertex %zu has a coordinate that is NaN, infinite or too large."),
                           (size_t)soup->vertices->len + 1);
    if (!check_room(soup, error))
        return false;
    g_array_append_vals(soup->vertices, position, 1);
    return true;
}

/* What cannot be an index becomes one that no mesh has. */
static guint32 to_index(double index)
{
    return index >= 0 && index < G_MAXUINT32 && index == (guint32)index ? (guint32)index
                                                                        : G_MAXUINT32;
}

bool ts_soup_add_corner(TsSoup *soup, double index, GError **error)
{
    if (soup->corners->len - soup->ended == MOST_CORNERS)
        return ts_fail(error, TS_ERROR_LIMIT,
                       _("A face has more than %d corners, which is the limit. Export the mesh as "
                         "triangles."),
                       MOST_CORNERS);
    g_array_append_vals(soup->corners, &(guint32){to_index(index)}, 1);
    return true;
}

bool ts_soup_end_face(TsSoup *soup, GError **error)
{
    guint16 count = soup->corners->len - soup->ended;
    if (count >= 3) {
        g_array_append_val(soup->sizes, count);
        soup->n_triangles += count - 2;
        soup->ended += count;
        return ts_check_elements((double)soup->n_triangles, error) && check_room(soup, error);
    }
    if (count == 2)
        g_array_append_vals(soup->segments, &g_array_index(soup->corners, guint32, soup->ended), 1);
    soup->n_points += count == 1;
    g_array_set_size(soup->corners, soup->ended);
    return check_room(soup, error);
}

bool ts_soup_add_triangle(TsSoup *soup, double a, double b, double c, GError **error)
{
    g_array_append_vals(soup->corners, ((guint32[]){to_index(a), to_index(b), to_index(c)}), 3);
    return ts_soup_end_face(soup, error);
}

bool ts_soup_add_segment(TsSoup *soup, double from, double to, GError **error)
{
    g_array_append_vals(soup->segments, ((guint32[]){to_index(from), to_index(to)}), 1);
    return check_room(soup, error);
}

bool ts_soup_add_normal(TsSoup *soup, const double normal[3], GError **error)
{
    bool known = isfinite(normal[0] + normal[1] + normal[2]);
    g_array_append_vals(soup->normals, known ? normal : (const double[3]){0}, 1);
    return check_room(soup, error);
}

/* Some exporters print numbers in their user's locale. */
bool ts_mesh_read_number(TsSpan word, double *value)
{
    if (ts_span_to_number(word, value))
        return true;
    g_autofree char *text = g_strdelimit(g_strndup(word.start, ts_span_length(word)), ",", '.');
    return !g_str_has_suffix(text, ".") &&
           ts_span_to_number((TsSpan){text, text + ts_span_length(word)}, value);
}

bool ts_mesh_read_position(TsSpan *words, int line, double position[3], GError **error)
{
    for (int axis = 0; axis < 3; axis++) {
        TsSpan word = ts_span_next_word(words);
        if (ts_span_is_empty(word))
            return ts_fail(error, TS_ERROR_INVALID,
                           _("Line %d: a vertex lacks a coordinate. The file may be cut short."),
                           line);
        if (!ts_mesh_read_number(word, &position[axis])) {
            g_autofree char *text = ts_span_excerpt(word);
            return ts_fail(error, TS_ERROR_INVALID,
                           _("Line %d: the vertex coordinate “%s” is not a finite number."), line,
                           text);
        }
    }
    return true;
}

bool ts_mesh_fail_cut_short(GError **error)
{
    return ts_fail(error, TS_ERROR_INVALID,
                   _("The mesh is cut short: the file ends before its last vertex or face."));
}

void ts_mesh_warn_of_excess(TsReader *reader)
{
    ts_notices_add(reader->input->notices, TS_NO_REMEDY,
                   _("The file goes on after the vertices and faces that its header counts, and "
                     "the rest was left out."));
}
