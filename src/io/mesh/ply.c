/* PLY meshes and clouds, as text or binary in either byte order. */
#include "io/base/binary.h"
#include "io/mesh/assemble.h"

#define MOST_PROPERTIES 1024
#define MOST_PADDING 3

typedef enum {
    ROLE_NONE = -1,
    ROLE_NORMAL = 3, /* 0 to 2 are the position, and 3 to 5 the normal */
    ROLE_ENDS = 6,   /* and 7, of an edge */
    ROLE_INDICES = 8,
} Role;

typedef enum {
    KIND_VERTEX,
    KIND_FACE,
    KIND_STRIPS,
    KIND_EDGE,
    KIND_OTHER
} Kind;

typedef struct {
    TsNumberType type, count_type; /* the count's size is 0 unless this is a list */
    int role;
} Property;

typedef struct {
    Kind kind;
    gint64 count;
    guint first, end; /* its properties */
    unsigned roles;   /* one bit for each */
} Element;

typedef struct {
    TsSoup *soup;
    TsSpan rest;
    bool ascii, big_endian;
    GArray *elements, *properties;
    gint64 n_vertices;
    bool is_indexed;   /* some row names vertices by number, so none may be left out */
    size_t unmeasured; /* points that were left out */
} Ply;

static bool parse_type(TsSpan word, bool big_endian, TsNumberType *type)
{
    static const struct {
        const char *name, *alias;
        char kind;
        int size;
    } types[] = {
        {"char", "int8", 'i', 1},     {"uchar", "uint8", 'u', 1},    {"short", "int16", 'i', 2},
        {"ushort", "uint16", 'u', 2}, {"int", "int32", 'i', 4},      {"uint", "uint32", 'u', 4},
        {"float", "float32", 'f', 4}, {"double", "float64", 'f', 8}, {"long", "int64", 'i', 8},
        {"ulong", "uint64", 'u', 8},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(types); i++) {
        if (ts_span_is(word, types[i].name) || ts_span_is(word, types[i].alias)) {
            *type = (TsNumberType){types[i].kind, types[i].size, big_endian};
            return true;
        }
    }
    return false;
}

static int role_of(TsSpan name, Kind kind, bool list)
{
    static const char *const names[][4] = {
        {"x"},
        {"y"},
        {"z"},
        {"nx", "normal_x", "normalx", "n_x"},
        {"ny", "normal_y", "normaly", "n_y"},
        {"nz", "normal_z", "normalz", "n_z"},
        {"vertex1"},
        {"vertex2"},
        {"vertex_indices", "vertex_index"},
    };
    for (int role = 0; role <= ROLE_INDICES; role++) {
        bool fits = role == ROLE_INDICES
                        ? list && kind != KIND_VERTEX && kind != KIND_OTHER
                        : !list && kind == (role < ROLE_ENDS ? KIND_VERTEX : KIND_EDGE);
        for (int i = 0; fits && i < 4 && names[role][i]; i++)
            if (ts_span_is(name, names[role][i]))
                return role;
    }
    return ROLE_NONE;
}

static bool parse_property(Ply *ply, TsSpan words)
{
    if (ply->elements->len == 0 || ply->properties->len == MOST_PROPERTIES)
        return false;
    Element *element = &g_array_index(ply->elements, Element, ply->elements->len - 1);
    Property property = {.role = ROLE_NONE};
    TsSpan word = ts_span_next_word(&words);
    bool list = ts_span_is(word, "list");
    if (list && !parse_type(ts_span_next_word(&words), ply->big_endian, &property.count_type))
        return false;
    if (!parse_type(list ? ts_span_next_word(&words) : word, ply->big_endian, &property.type))
        return false;

    property.role = role_of(ts_span_next_word(&words), element->kind, list);
    if (property.role != ROLE_NONE)
        element->roles |= 1U << property.role;
    g_array_append_val(ply->properties, property);
    element->end = ply->properties->len;
    return true;
}

static bool parse_element(Ply *ply, TsSpan words)
{
    static const char *const kinds[] = {"vertex", "face", "tristrips", "edge"};
    TsSpan name = ts_span_next_word(&words);
    Element element = {.first = ply->properties->len, .end = ply->properties->len};
    while (element.kind < KIND_OTHER && !ts_span_is(name, kinds[element.kind]))
        element.kind++;
    if (!ts_span_to_integer(ts_span_next_word(&words), &element.count) || element.count < 0 ||
        ply->elements->len == MOST_PROPERTIES)
        return false;
    if (element.kind == KIND_VERTEX)
        ply->n_vertices += element.count;
    g_array_append_val(ply->elements, element);
    return true;
}

static bool parse_header(Ply *ply, GError **error)
{
    TsSpan words;
    for (int line = 1; ts_span_next_line(&ply->rest, &words); line++) {
        TsSpan keyword = ts_span_next_word(&words);
        if (ts_span_is(keyword, "end_header"))
            return ts_check_elements((double)ply->n_vertices, error);
        if (ts_span_is(keyword, "format")) {
            TsSpan format = ts_span_next_word(&words);
            ply->ascii = ts_span_is(format, "ascii");
            ply->big_endian = ts_span_is(format, "binary_big_endian");
        } else if ((ts_span_is(keyword, "element") && !parse_element(ply, words)) ||
                   (ts_span_is(keyword, "property") && !parse_property(ply, words))) {
            return ts_fail(error, TS_ERROR_INVALID, _("Line %d of the PLY header cannot be read."),
                           line);
        }
    }
    return ts_fail(error, TS_ERROR_INVALID, _("The PLY header is damaged or cut short."));
}

/* A word that is not a number gives NaN, which matters only if the value is used. */
static bool next_value(Ply *ply, TsNumberType type, double *value, GError **error)
{
    if (ply->ascii) {
        TsSpan word = ts_span_next_word(&ply->rest);
        if (!ts_mesh_read_number(word, value))
            *value = NAN;
        return !ts_span_is_empty(word) || ts_mesh_fail_cut_short(error);
    }
    *value = NAN;
    if (ts_span_length(ply->rest) < (size_t)type.size)
        return ts_mesh_fail_cut_short(error);
    *value = ts_load_number((const guint8 *)ply->rest.start, type);
    ply->rest.start += type.size;
    return true;
}

/* Each index makes a triangle with the two before it, every other one turned, and −1 begins anew.
 */
static bool read_strips(Ply *ply, TsNumberType type, int count, GError **error)
{
    double last[2] = {0}, index;
    for (int i = 0, length = 0; i < count; i++) {
        if (!next_value(ply, type, &index, error))
            return false;
        if (index == -1 || index == G_MAXUINT32) {
            length = 0;
            continue;
        }
        if (length >= 2 && !ts_soup_add_triangle(ply->soup, last[0], last[1], index, error))
            return false;
        last[length++ % 2] = index;
    }
    return true;
}

static bool read_list(Ply *ply, Kind kind, const Property *property, size_t row, GError **error)
{
    double count, index, previous = 0;
    if (!next_value(ply, property->count_type, &count, error))
        return false;
    if (!(count >= 0 && count <= G_MAXINT) || count != floor(count))
        return ts_fail(error, TS_ERROR_INVALID, _("Face %zu has a bad number of corners."),
                       row + 1);
    if (property->role != ROLE_INDICES)
        kind = KIND_OTHER;
    if (kind == KIND_STRIPS)
        return read_strips(ply, property->type, (int)count, error);
    for (int i = 0; i < (int)count; i++, previous = index)
        if (!next_value(ply, property->type, &index, error) ||
            (kind == KIND_FACE && !ts_soup_add_corner(ply->soup, index, error)) ||
            (kind == KIND_EDGE && i > 0 && !ts_soup_add_segment(ply->soup, previous, index, error)))
            return false;
    return kind != KIND_FACE || ts_soup_end_face(ply->soup, error);
}

static bool use_row(Ply *ply, const Element *element, const double *values, GError **error)
{
    /* A depth camera's cloud has a row for every pixel, with NaNs where it saw nothing. */
    if (element->kind == KIND_VERTEX && !ply->is_indexed && isnan(values[0]) && isnan(values[1]) &&
        isnan(values[2])) {
        ply->unmeasured++;
        return true;
    }
    if (element->kind == KIND_VERTEX)
        return ts_soup_add_vertex(ply->soup, values, error) &&
               ((element->roles >> ROLE_NORMAL & 7) != 7 ||
                ts_soup_add_normal(ply->soup, values + ROLE_NORMAL, error));
    if ((element->roles >> ROLE_ENDS & 3) == 3)
        return ts_soup_add_segment(ply->soup, values[ROLE_ENDS], values[ROLE_ENDS + 1], error);
    return ts_task_check(ply->soup->reader->task, error);
}

static bool read_element(Ply *ply, const Element *element, GError **error)
{
    if (element->kind == KIND_VERTEX && (element->roles & 7) != 7)
        return ts_fail(error, TS_ERROR_INVALID, _("The PLY file's vertices lack x, y or z."));
    if ((element->kind == KIND_FACE || element->kind == KIND_STRIPS) && element->count > 0 &&
        !element->roles)
        return ts_fail(error, TS_ERROR_INVALID, _("The PLY file's faces lack vertex_indices."));
    for (gint64 row = 0; row < element->count && element->end > element->first; row++) {
        double values[ROLE_INDICES] = {0}, unused;
        for (guint i = element->first; i < element->end; i++) {
            const Property *property = &g_array_index(ply->properties, Property, i);
            bool read =
                property->count_type.size
                    ? read_list(ply, element->kind, property, row, error)
                    : next_value(ply, property->type,
                                 property->role >= 0 ? &values[property->role] : &unused, error);
            if (!read)
                return false;
        }
        if (!use_row(ply, element, values, error))
            return false;
    }
    return true;
}

static TsShape *read_ply(TsReader *reader, GError **error)
{
    if (!memmem(reader->data, MIN(reader->size, 65536), "format binary", 13) &&
        !ts_reader_decode_text(reader, true, error))
        return NULL;
    g_auto(TsSoup) soup = ts_soup_begin(reader);
    g_autoptr(GArray) elements = g_array_new(FALSE, FALSE, sizeof(Element));
    g_autoptr(GArray) properties = g_array_new(FALSE, FALSE, sizeof(Property));
    Ply ply = {.soup = &soup,
               .rest = {(const char *)reader->data, (const char *)reader->data + reader->size},
               .elements = elements,
               .properties = properties};
    if (!parse_header(&ply, error))
        return NULL;
    for (guint i = 0; i < elements->len; i++) {
        const Element *element = &g_array_index(elements, Element, i);
        ply.is_indexed |=
            element->count > 0 && element->kind != KIND_VERTEX && element->kind != KIND_OTHER;
    }
    for (guint i = 0; i < elements->len; i++)
        if (!read_element(&ply, &g_array_index(elements, Element, i), error))
            return NULL;
    if (ts_span_length(ts_span_trim(ply.rest)) > MOST_PADDING)
        ts_mesh_warn_of_excess(reader);
    if (ply.unmeasured > 0)
        ts_notices_add(reader->input->notices, TS_NO_REMEDY,
                       _("Points left out because their coordinates are not numbers: %zu."),
                       ply.unmeasured);
    return ts_soup_to_shape(&soup, error);
}

static void write_ply(const TsMesh *mesh, FILE *stream)
{
    fprintf(stream,
            "ply\nformat binary_little_endian 1.0\nelement vertex %zu\n"
            "property double x\nproperty double y\nproperty double z\nelement face %zu\n"
            "property list uchar int vertex_indices\nend_header\n",
            mesh->n_vertices, mesh->n_triangles);
    for (size_t i = 0; i < mesh->n_vertices; i++) {
        guint8 vertex[24];
        for (size_t axis = 0; axis < 3; axis++)
            ts_store_float(vertex + 8 * axis, mesh->vertices[3 * i + axis], 8);
        fwrite(vertex, 1, sizeof vertex, stream);
    }
    for (size_t i = 0; i < mesh->n_triangles; i++) {
        guint8 face[13] = {3};
        for (size_t corner = 0; corner < 3; corner++)
            ts_store_bits(face + 1 + 4 * corner, mesh->triangles[3 * i + corner], 4);
        fwrite(face, 1, sizeof face, stream);
    }
}

static TsMatch probe_ply(const TsProbe *probe)
{
    return ts_span_is(ts_probe_first_word(probe), "ply") ? TS_MATCH_START : TS_MATCH_NONE;
}

const TsFormat ts_ply_format = {
    "ply", "ply", probe_ply, .read = read_ply, .write_mesh = write_ply, .title = N_("PLY mesh")};
