/* STL, as text or binary. The copy is always binary. */
#include "core/base/vector.h"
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

static TsShape *read_binary(TsReader *reader, GError **error)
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

static TsShape *read_ascii(TsReader *reader, GError **error)
{
    g_auto(TsMeshCopy) copy = ts_mesh_copy_begin(reader);
    TsSpan text = {(const char *)reader->data, (const char *)reader->data + reader->size};
    return read_facets(&copy, text, error) ? import(&copy, error) : NULL;
}

/* Binary STL has no signature, and its title may even begin with "solid". */
static bool is_binary(const guint8 *data, size_t size, const char *extension)
{
    if (size < HEADER_SIZE)
        return false;
    if (HEADER_SIZE + FACET_SIZE * ts_load_bits(data + 80, 4, false) == size)
        return true;
    /* The top bytes of the count are zero, and so are two bytes in a row somewhere: not UTF-16. */
    return g_str_equal(extension, "stl") && memmem(data, MIN(size, 65536), "\0\0", 2);
}

static TsShape *read_stl(TsReader *reader, GError **error)
{
    if (is_binary(reader->data, reader->size, reader->extension))
        return read_binary(reader, error);
    return ts_reader_decode_text(reader, true, error) ? read_ascii(reader, error) : NULL;
}

static void write_stl(const TsMesh *mesh, FILE *stream)
{
    guint8 header[84] = "Isosurface from Tauscope";
    ts_store_bits(header + 80, mesh->n_triangles, 4);
    fwrite(header, 1, sizeof header, stream);
    for (size_t i = 0; i < mesh->n_triangles; i++) {
        const double *corners[3];
        for (int corner = 0; corner < 3; corner++)
            corners[corner] = mesh->vertices + 3 * (size_t)mesh->triangles[3 * i + corner];
        double normal[3];
        ts_area_normal(corners[0], corners[1], corners[2], normal);
        double length = ts_length(normal);

        guint8 facet[50] = {0}, *out = facet;
        for (int axis = 0; axis < 3; axis++)
            out = ts_store_float(out, length > 0 ? normal[axis] / length : 0, 4);
        for (int k = 0; k < 9; k++)
            out = ts_store_float(out, corners[k / 3][k % 3], 4);
        fwrite(facet, 1, sizeof facet, stream);
    }
}

static bool stl_holds(const TsGrid *grid, GError **error)
{
    double reach = 0;
    for (int axis = 0; axis < grid->dim; axis++)
        reach = fmax(reach, fmax(fabs(grid->origin[axis]),
                                 fabs(ts_grid_coordinate(grid, axis, grid->n[axis]))));
    return reach * FLT_EPSILON <= ts_grid_cell(grid) / 16 ||
           ts_fail(
               error, TS_ERROR_USAGE,
               _("STL's single precision is too coarse this far from the origin. Write it as .obj "
                 "or .ply."));
}

static TsMatch probe_stl(const TsProbe *probe)
{
    bool matches =
        is_binary(probe->data, probe->size, probe->extension) ||
        (ts_span_is(ts_probe_first_word(probe), "solid") && ts_probe_count_lines(probe, "facet"));
    return matches ? TS_MATCH_START : TS_MATCH_NONE;
}

const TsFormat ts_stl_format = {"stl",
                                "stl",
                                probe_stl,
                                .read = read_stl,
                                .write_mesh = write_stl,
                                .holds = stl_holds,
                                .title = N_("STL mesh")};
