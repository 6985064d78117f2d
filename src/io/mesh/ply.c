/* PLY meshes and clouds, as text or binary in either byte order. The copy is always binary. */
#include "io/base/binary.h"
#include "io/mesh/mesh-copy.h"

#define MOST_PROPERTIES 1024

typedef enum {
    ROLE_NONE = -1,
    ROLE_NORMAL = 3, /* 0 to 2 are the position, and 3 to 5 the normal */
    ROLE_INDICES = 6,
} Role;

typedef struct {
    TsNumberType type, count_type; /* the count's size is 0 unless this is a list */
    int role;
} Property;

typedef struct {
    bool is_vertex, is_face;
    gint64 count;
    guint first, end; /* its properties */
    unsigned roles;   /* one bit for each */
} Element;

typedef struct {
    TsMeshCopy *copy;
    TsSpan rest;
    bool ascii, big_endian;
    GArray *elements, *properties;
    gint64 n_vertices;
    GString *faces;
    size_t n_faces; /* in the copy */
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

static bool parse_property(Ply *ply, TsSpan words)
{
    static const char *const names[] = {"x", "y", "z", "nx", "ny", "nz"};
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

    TsSpan name = ts_span_next_word(&words);
    for (int role = 0; element->is_vertex && !list && role < ROLE_INDICES; role++)
        if (ts_span_is(name, names[role]))
            property.role = role;
    if (element->is_face && list &&
        (ts_span_is(name, "vertex_indices") || ts_span_is(name, "vertex_index")))
        property.role = ROLE_INDICES;
    if (property.role != ROLE_NONE)
        element->roles |= 1U << property.role;
    g_array_append_val(ply->properties, property);
    element->end = ply->properties->len;
    return true;
}

static bool parse_element(Ply *ply, TsSpan words)
{
    TsSpan name = ts_span_next_word(&words);
    Element element = {.is_vertex = ts_span_is(name, "vertex"),
                       .is_face = ts_span_is(name, "face"),
                       .first = ply->properties->len,
                       .end = ply->properties->len};
    if (!ts_span_to_integer(ts_span_next_word(&words), &element.count) || element.count < 0 ||
        ply->elements->len == MOST_PROPERTIES)
        return false;
    if (element.is_vertex)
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
        if (!ts_span_to_number(word, value))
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

static void append_integer(GString *data, double value)
{
    guint8 bytes[4];
    ts_store_bits(bytes, (guint64)value, sizeof bytes);
    g_string_append_len(data, (const char *)bytes, sizeof bytes);
}

static bool read_list(Ply *ply, const Property *property, size_t row, GError **error)
{
    double count, index;
    if (!next_value(ply, property->count_type, &count, error))
        return false;
    if (!(count >= 0 && count <= G_MAXINT) || count != floor(count))
        return ts_fail(error, TS_ERROR_INVALID, _("Face %zu has a bad number of corners."),
                       row + 1);
    bool face = property->role == ROLE_INDICES && count >= 3;
    if (face) {
        if (!ts_mesh_copy_count_face(ply->copy, count, error))
            return false;
        append_integer(ply->faces, count);
        ply->n_faces++;
    }
    for (int i = 0; i < (int)count; i++) {
        if (!next_value(ply, property->type, &index, error) ||
            (face && !ts_mesh_check_index(index, (double)ply->n_vertices, row, error)))
            return false;
        if (face)
            append_integer(ply->faces, index);
    }
    return true;
}

static bool add_vertex(Ply *ply, const Element *element, double values[6], GError **error)
{
    if (!ts_mesh_copy_add_vertex(ply->copy, values, error))
        return false;
    guint8 bytes[13] = {1};
    for (size_t axis = 0; axis < 3; axis++)
        ts_store_float(bytes + 1 + 4 * axis, values[axis], 4);
    g_string_append_len(ply->copy->data, (const char *)bytes, sizeof bytes);
    if ((element->roles >> ROLE_NORMAL & 7) == 7) {
        /* Estimators mark a normal that they could not find with NaN. */
        if (!isfinite(values[3] + values[4] + values[5]))
            values[3] = values[4] = values[5] = 0;
        g_array_append_vals(ply->copy->normals, values + ROLE_NORMAL, 3);
    }
    return true;
}

static bool read_element(Ply *ply, const Element *element, GError **error)
{
    if (element->is_vertex && (element->roles & 7) != 7)
        return ts_fail(error, TS_ERROR_INVALID, _("The PLY file's vertices lack x, y or z."));
    if (element->is_face && element->count > 0 && !element->roles)
        return ts_fail(error, TS_ERROR_INVALID, _("The PLY file's faces lack vertex_indices."));
    for (gint64 row = 0; row < element->count && element->end > element->first; row++) {
        double values[6] = {0}, unused;
        for (guint i = element->first; i < element->end; i++) {
            const Property *property = &g_array_index(ply->properties, Property, i);
            bool read =
                property->count_type.size
                    ? read_list(ply, property, row, error)
                    : next_value(ply, property->type,
                                 property->role >= 0 ? &values[property->role] : &unused, error);
            if (!read)
                return false;
        }
        if (element->is_vertex && !add_vertex(ply, element, values, error))
            return false;
    }
    return true;
}

static TsShape *read_ply(TsReader *reader, GError **error)
{
    if (!memmem(reader->data, MIN(reader->size, 65536), "format binary", 13) &&
        !ts_reader_decode_text(reader, true, error))
        return NULL;
    g_auto(TsMeshCopy) copy = ts_mesh_copy_begin(reader);
    g_autoptr(GArray) elements = g_array_new(FALSE, FALSE, sizeof(Element));
    g_autoptr(GArray) properties = g_array_new(FALSE, FALSE, sizeof(Property));
    g_autoptr(GString) faces = g_string_new(NULL);
    Ply ply = {.copy = &copy,
               .rest = {(const char *)reader->data, (const char *)reader->data + reader->size},
               .elements = elements,
               .properties = properties,
               .faces = faces};
    if (!parse_header(&ply, error))
        return NULL;
    for (guint i = 0; i < elements->len; i++)
        if (!read_element(&ply, &g_array_index(elements, Element, i), error))
            return NULL;

    /* assimp takes a first data byte that looks like a line end for part of the header, so each
     * vertex begins with a 1. */
    g_autofree char *header = g_strdup_printf(
        "ply\nformat binary_little_endian 1.0\nelement vertex %zu\nproperty uchar one\n"
        "property float x\nproperty float y\nproperty float z\nelement face %zu\n"
        "property list int int vertex_indices\nend_header\n",
        ts_mesh_copy_vertex_count(&copy), ply.n_faces);
    g_string_prepend(copy.data, header);
    g_string_append_len(copy.data, faces->str, faces->len);
    return ts_mesh_copy_import(&copy, "ply", error);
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
