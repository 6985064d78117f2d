/* STL, as text or binary. The copy is always binary. */
#include "io/base/binary.h"
#include "io/mesh/mesh-copy.h"

#define HEADER_SIZE 84
#define FACET_SIZE 50

/* Stored normals are often wrong, so only the order of the corners counts. */
static bool add_facet(TsMeshCopy *copy, double corners[3][3], GError **error)
{
    guint8 facet[FACET_SIZE] = {0}, *out = facet + 12;
    for (int corner = 0; corner < 3; corner++) {
        if (!ts_mesh_copy_add_vertex(copy, corners[corner], error))
            return false;
        for (int axis = 0; axis < 3; axis++)
            out = ts_store_float(out, corners[corner][axis], 4);
    }
    g_string_append_len(copy->data, (const char *)facet, sizeof facet);
    return ts_mesh_copy_count_face(copy, 3, error);
}

static TsShape *import(TsMeshCopy *copy, GError **error)
{
    guint8 header[HEADER_SIZE] = {0};
    ts_store_bits(header + 80, (guint64)copy->triangles, 4);
    g_string_prepend_len(copy->data, (const char *)header, sizeof header);
    return ts_mesh_copy_import(copy, "stl", error);
}

TsShape *ts_read_binary_stl(TsReader *reader, GError **error)
{
    g_auto(TsMeshCopy) copy = ts_mesh_copy_begin(reader);
    size_t count = reader->size >= HEADER_SIZE ? ts_load_bits(reader->data + 80, 4, false) : 0;
    if (HEADER_SIZE + count * FACET_SIZE > reader->size) {
        ts_mesh_fail_cut_short(error);
        return NULL;
    }
    if (!ts_check_elements((double)count, error))
        return NULL;
    for (size_t i = 0; i < count; i++) {
        const guint8 *in = reader->data + HEADER_SIZE + i * FACET_SIZE + 12;
        double corners[3][3];
        for (int k = 0; k < 9; k++, in += 4)
            corners[k / 3][k % 3] = ts_load_number(in, (TsNumberType){'f', 4, false});
        if (!add_facet(&copy, corners, error))
            return NULL;
    }
    return import(&copy, error);
}

static bool read_facets(TsMeshCopy *copy, TsSpan rest, GError **error)
{
    double corners[3][3];
    int count = 0;
    bool in_solid = false;
    TsSpan words;
    for (int line = 1; ts_span_next_line(&rest, &words); line++) {
        TsSpan keyword = ts_span_next_word(&words);
        bool vertex = ts_span_is(keyword, "vertex"), ends = ts_span_is(keyword, "endloop");
        if (ts_span_is(keyword, "facet"))
            in_solid = true;
        else if (ts_span_is(keyword, "endsolid") || ts_span_is(keyword, "end"))
            in_solid = count > 0;
        if ((vertex && count == 3) || (ends && count != 3))
            return ts_fail(error, TS_ERROR_INVALID,
                           _("Line %d: a facet does not have three vertices."), line);
        if (vertex && !ts_mesh_read_position(&words, line, corners[count++], error))
            return false;
        if (ends && !add_facet(copy, corners, error))
            return false;
        if (ends)
            count = 0;
    }
    return !in_solid || ts_mesh_fail_cut_short(error);
}

TsShape *ts_read_ascii_stl(TsReader *reader, GError **error)
{
    g_auto(TsMeshCopy) copy = ts_mesh_copy_begin(reader);
    TsSpan text = {(const char *)reader->data, (const char *)reader->data + reader->size};
    return read_facets(&copy, text, error) ? import(&copy, error) : NULL;
}
