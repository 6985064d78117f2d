/* STL, as text or binary. */
#include "core/base/vector.h"
#include "io/base/binary.h"
#include "io/mesh/assemble.h"

#define HEADER_SIZE 84
#define FACET_SIZE 50

/* Stored normals are often wrong, so only the order of the corners counts. */
static bool add_facet(TsSoup *soup, double corners[3][3], GError **error)
{
    double first = soup->vertices->len;
    for (int corner = 0; corner < 3; corner++)
        if (!ts_soup_add_vertex(soup, corners[corner], error))
            return false;
    return ts_soup_add_triangle(soup, first, first + 1, first + 2, error);
}

static bool read_binary(TsSoup *soup, GError **error)
{
    TsReader *reader = soup->reader;
    size_t count = ts_load_bits(reader->data + 80, 4, false);
    size_t room = (reader->size - HEADER_SIZE) / FACET_SIZE;
    /* A program that writes to a pipe cannot go back to fill in the count. */
    if (count == 0 && HEADER_SIZE + room * FACET_SIZE == reader->size)
        count = room;
    if (count > room)
        return ts_mesh_fail_cut_short(error);
    if (!ts_soup_expect(3.0 * (double)count, (double)count, error))
        return false;
    for (size_t i = 0; i < count; i++) {
        const guint8 *in = reader->data + HEADER_SIZE + i * FACET_SIZE + 12;
        double corners[3][3];
        for (int k = 0; k < 9; k++, in += 4)
            corners[k / 3][k % 3] = ts_load_number(in, (TsNumberType){'f', 4, false});
        if (!add_facet(soup, corners, error))
            return false;
    }
    for (size_t i = HEADER_SIZE + count * FACET_SIZE; i < HEADER_SIZE + room * FACET_SIZE; i++) {
        if (reader->data[i] != 0) {
            ts_mesh_warn_of_excess(reader);
            break;
        }
    }
    return true;
}

static bool read_text(TsSoup *soup, GError **error)
{
    const char *text = (const char *)soup->reader->data;
    TsSpan rest = {text, text + soup->reader->size};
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
        if (ends && !add_facet(soup, corners, error))
            return false;
        if (ends)
            count = 0;
    }
    return !in_solid || ts_mesh_fail_cut_short(error);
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
    g_auto(TsSoup) soup = ts_soup_begin(reader);
    bool read = is_binary(reader->data, reader->size, reader->extension)
                    ? read_binary(&soup, error)
                    : ts_reader_decode_text(reader, true, error) && read_text(&soup, error);
    return read ? ts_soup_to_shape(&soup, error) : NULL;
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
