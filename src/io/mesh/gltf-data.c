#include "io/mesh/gltf-data.h"

#include "io/base/link.h"

#define GLB_HEADER 12
#define CHUNK_HEADER 8
#define LARGEST_PEEK ((size_t)64 << 20)

bool ts_gltf_fail(const char *member, GError **error)
{
    return ts_fail(error, TS_ERROR_INVALID,
                   _("The glTF file is damaged: “%s” is missing or wrong."), member);
}

static bool fail_cut_short(GError **error)
{
    return ts_fail(error, TS_ERROR_INVALID,
                   _("The glTF file is cut short: it has less data than it declares."));
}

static bool fail_version(GError **error)
{
    return ts_fail(error, TS_ERROR_INVALID,
                   _("Only version 2 of glTF is read. Convert the file, with gltf-pipeline."));
}

/* A GLB's first chunk is its JSON, and the second may be its buffer. */
static bool split_container(TsSpan file, TsSpan *text, TsSpan *chunk, GError **error)
{
    *text = file;
    if (ts_span_length(file) < GLB_HEADER || memcmp(file.start, "glTF", 4) != 0)
        return true;
    if (ts_load_bits((const guint8 *)file.start + 4, 4, false) != 2)
        return fail_version(error);
    file.start += GLB_HEADER;
    for (TsSpan *part = text; part; part = part == text ? chunk : NULL) {
        if (ts_span_length(file) < CHUNK_HEADER ||
            memcmp(file.start + 4, part == text ? "JSON" : "BIN", 4) != 0)
            return part == chunk || ts_gltf_fail("JSON", error);
        size_t length = ts_load_bits((const guint8 *)file.start, 4, false);
        file.start += CHUNK_HEADER;
        if (length > ts_span_length(file))
            return fail_cut_short(error);
        *part = (TsSpan){file.start, file.start + length};
        file.start = part->end;
    }
    return true;
}

static JsonNode *parse(const void *data, size_t size, TsSpan *chunk, GError **error)
{
    TsSpan file = {data, (const char *)data + size}, text;
    if (!split_container(file, &text, chunk, error))
        return NULL;
    const char *encoding;
    g_autoptr(GBytes) decoded =
        ts_text_decode((const guint8 *)text.start, ts_span_length(text), false, &encoding, error);
    return decoded
               ? ts_json_parse(g_bytes_get_data(decoded, NULL), g_bytes_get_size(decoded), error)
               : NULL;
}

bool ts_gltf_open(TsGltf *gltf, TsReader *reader, GError **error)
{
    gltf->reader = reader;
    gltf->buffers = g_hash_table_new_full(g_direct_hash, NULL, NULL, (GDestroyNotify)g_bytes_unref);
    gltf->root = parse(reader->data, reader->size, &gltf->chunk, error);
    if (!gltf->root)
        return false;
    JsonNode *version = ts_json_member(ts_json_member(gltf->root, "asset"), "version");
    if (!version)
        return ts_gltf_fail("asset", error);
    const char *least =
        ts_json_string(ts_json_member(ts_json_member(gltf->root, "asset"), "minVersion"));
    if (least && g_ascii_strtod(least, NULL) > 2)
        return ts_fail(error, TS_ERROR_INVALID,
                       _("The file's minVersion asks for more than glTF 2.0, which is what is "
                         "read. Export the model as glTF 2.0."));
    const char *text = ts_json_string(version);
    return (text ? *text == '2' : ts_json_number(version) == 2) || fail_version(error);
}

void ts_gltf_clear(TsGltf *gltf)
{
    g_clear_pointer(&gltf->root, json_node_unref);
    g_clear_pointer(&gltf->buffers, g_hash_table_unref);
}

JsonNode *ts_gltf_entry(const TsGltf *gltf, const char *list, JsonNode *index, GError **error)
{
    JsonNode *entry = ts_json_element(ts_json_member(gltf->root, list), ts_json_number(index));
    if (entry && JSON_NODE_HOLDS_OBJECT(entry))
        return entry;
    ts_gltf_fail(list, error);
    return NULL;
}

static bool is_embedded(const char *uri)
{
    return g_ascii_strncasecmp(uri, "data:", 5) == 0;
}

/* Some exporters leave a % in a name as it is. */
static char *file_name_of(const char *uri)
{
    char *name = g_uri_unescape_string(uri, NULL);
    return name ? name : g_strdup(uri);
}

void ts_gltf_add_buffer_files(const char *path, GStrvBuilder *paths)
{
    g_autoptr(GBytes) bytes = ts_link_peek(path, "gltf", LARGEST_PEEK);
    if (!bytes || g_bytes_get_size(bytes) == 0)
        return;
    TsSpan chunk;
    g_autoptr(JsonNode) root =
        parse(g_bytes_get_data(bytes, NULL), g_bytes_get_size(bytes), &chunk, NULL);
    JsonNode *buffers = ts_json_member(root, "buffers");
    for (guint i = 0; i < ts_json_length(buffers); i++) {
        const char *uri = ts_json_string(ts_json_member(ts_json_element(buffers, i), "uri"));
        g_autofree char *name = uri && !is_embedded(uri) ? file_name_of(uri) : NULL;
        if (name)
            ts_link_add(path, name, paths);
    }
}

static GBytes *load_buffer(TsGltf *gltf, const char *uri, GError **error)
{
    if (!is_embedded(uri)) {
        g_autofree char *name = file_name_of(uri);
        return ts_link_load(gltf->reader, name, error);
    }
    const char *code = strstr(uri, ";base64,");
    if (!code) {
        ts_gltf_fail("uri", error);
        return NULL;
    }
    gsize size;
    guchar *data = g_base64_decode(code + strlen(";base64,"), &size);
    return g_bytes_new_take(data, size);
}

static bool find_buffer(TsGltf *gltf, JsonNode *index, TsSpan *data, GError **error)
{
    JsonNode *buffer = ts_gltf_entry(gltf, "buffers", index, error);
    if (!buffer)
        return false;
    const char *uri = ts_json_string(ts_json_member(buffer, "uri"));
    *data = gltf->chunk;
    if (!uri)
        return (data->start && ts_json_number(index) == 0) || ts_gltf_fail("uri", error);
    GBytes *bytes = g_hash_table_lookup(gltf->buffers, buffer);
    if (!bytes) {
        if (!(bytes = load_buffer(gltf, uri, error)))
            return false;
        g_hash_table_insert(gltf->buffers, buffer, bytes);
        gltf->loaded += (double)g_bytes_get_size(bytes);
    }
    if (gltf->loaded > TS_MAX_FILE_BYTES)
        return ts_fail(error, TS_ERROR_LIMIT,
                       _("The glTF file's buffers are over the limit of 2 GiB."));
    if (g_bytes_get_size(bytes) == 0)
        return fail_cut_short(error);
    data->start = g_bytes_get_data(bytes, NULL);
    data->end = data->start + g_bytes_get_size(bytes);
    return true;
}

/* A whole number that is not negative; 0 if it is absent, and NaN if it is anything else. */
static double size_of(JsonNode *object, const char *name)
{
    JsonNode *member = ts_json_member(object, name);
    double value = member ? ts_json_number(member) : 0;
    return value >= 0 && value <= G_MAXUINT32 && value == floor(value) ? value : NAN;
}

/* Where the `count` elements of `size` bytes that `user` names begin. They are packed unless the
 * caller takes a `stride`. */
static const guint8 *locate(TsGltf *gltf, JsonNode *user, size_t count, int size, size_t *stride,
                            GError **error)
{
    JsonNode *view = ts_gltf_entry(gltf, "bufferViews", ts_json_member(user, "bufferView"), error);
    TsSpan buffer;
    if (!view || !find_buffer(gltf, ts_json_member(view, "buffer"), &buffer, error))
        return NULL;
    double start = size_of(view, "byteOffset"), length = size_of(view, "byteLength");
    double offset = size_of(user, "byteOffset"), step = stride ? size_of(view, "byteStride") : 0;
    step = step == 0 ? size : step;
    if (!(step >= size && offset + ((double)count - 1) * step + size <= length && start >= 0 &&
          offset <= length)) {
        ts_gltf_fail("bufferViews", error);
        return NULL;
    }
    if (start + length > (double)ts_span_length(buffer)) {
        fail_cut_short(error);
        return NULL;
    }
    if (stride)
        *stride = (size_t)step;
    return (const guint8 *)buffer.start + (size_t)(start + offset);
}

static bool read_type(JsonNode *object, TsNumberType *type, GError **error)
{
    static const TsNumberType types[] = {{'i', 1, false}, {'u', 1, false}, {'i', 2, false},
                                         {'u', 2, false}, {'i', 4, false}, {'u', 4, false},
                                         {'f', 4, false}};
    double code = size_of(object, "componentType") - 5120; /* OpenGL's GL_BYTE */
    bool known = code >= 0 && (size_t)code < G_N_ELEMENTS(types);
    *type = types[known ? (size_t)code : 0];
    return known || ts_gltf_fail("componentType", error);
}

static bool open_sparse(TsAccessor *accessor, TsGltf *gltf, JsonNode *sparse, GError **error)
{
    double count = size_of(sparse, "count");
    JsonNode *indices = ts_json_member(sparse, "indices");
    if (!(count <= (double)accessor->count))
        return ts_gltf_fail("sparse", error);
    if (!read_type(indices, &accessor->sparse_type, error))
        return false;
    accessor->n_sparse = (size_t)count;
    accessor->sparse_indices =
        locate(gltf, indices, accessor->n_sparse, accessor->sparse_type.size, NULL, error);
    if (accessor->sparse_indices)
        accessor->sparse_values = locate(gltf, ts_json_member(sparse, "values"), accessor->n_sparse,
                                         accessor->components * accessor->type.size, NULL, error);
    return accessor->sparse_values != NULL;
}

bool ts_accessor_open(TsAccessor *accessor, TsGltf *gltf, JsonNode *index, const char *type,
                      GError **error)
{
    *accessor = (TsAccessor){.components = *type == 'S' ? 1 : *type == 'M' ? 16 : type[3] - '0'};
    JsonNode *entry = ts_gltf_entry(gltf, "accessors", index, error);
    if (!entry || !read_type(entry, &accessor->type, error))
        return false;
    double count = size_of(entry, "count");
    if (isnan(count) || g_strcmp0(ts_json_string(ts_json_member(entry, "type")), type) != 0)
        return ts_gltf_fail("accessors", error);
    accessor->count = (size_t)count;
    TsNumberType number = accessor->type;
    if (ts_json_is(ts_json_member(entry, "normalized"), true) && number.kind != 'f')
        accessor->full_scale = ldexp(1, 8 * number.size - (number.kind == 'i')) - 1;
    if (ts_json_member(entry, "bufferView") &&
        !(accessor->data = locate(gltf, entry, accessor->count, accessor->components * number.size,
                                  &accessor->stride, error)))
        return false;
    JsonNode *sparse = ts_json_member(entry, "sparse");
    return !sparse || open_sparse(accessor, gltf, sparse, error);
}

/* The indices of what is replaced are in order. */
static const guint8 *find_element(const TsAccessor *accessor, size_t index)
{
    for (size_t low = 0, high = accessor->n_sparse; low < high;) {
        size_t middle = (low + high) / 2;
        int size = accessor->sparse_type.size;
        guint64 found = ts_load_bits(accessor->sparse_indices + middle * size, size, false);
        if (found == index)
            return accessor->sparse_values + middle * accessor->components * accessor->type.size;
        if (found < index)
            low = middle + 1;
        else
            high = middle;
    }
    return accessor->data ? accessor->data + index * accessor->stride : NULL;
}

void ts_accessor_get(const TsAccessor *accessor, size_t index, double *values)
{
    const guint8 *element = find_element(accessor, index);
    for (size_t i = 0; i < (size_t)accessor->components; i++) {
        values[i] = element ? ts_load_number(element + i * accessor->type.size, accessor->type) : 0;
        if (accessor->full_scale > 0)
            values[i] = fmax(values[i] / accessor->full_scale, -1);
    }
}
