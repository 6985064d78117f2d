/* A glTF 2.0 file's JSON, and the typed arrays in its buffers. */
#pragma once

#include "io/base/binary.h"
#include "io/base/json.h"
#include "io/base/reader.h"

typedef struct {
    TsReader *reader;
    JsonNode *root;
    TsSpan chunk;        /* the binary part of a GLB */
    GHashTable *buffers; /* GBytes, by their entries; loaded when first needed */
    double loaded;       /* bytes in them */
} TsGltf;

/* The caller clears a zeroed `gltf`, also on failure. */
bool ts_gltf_open(TsGltf *gltf, TsReader *reader, GError **error);
void ts_gltf_clear(TsGltf *gltf);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(TsGltf, ts_gltf_clear)

/* Fails, saying that this member is missing or wrong. */
bool ts_gltf_fail(const char *member, GError **error);

/* The entry that `index` points to in one of the root's lists, such as "meshes". */
JsonNode *ts_gltf_entry(const TsGltf *gltf, const char *list, JsonNode *index, GError **error);

/* The format's `linked_files`. */
void ts_gltf_add_buffer_files(const char *path, GStrvBuilder *paths);

/* A checked view of the buffers, which takes no memory of its own. */
typedef struct {
    size_t count;
    int components;
    TsNumberType type;
    double full_scale;  /* that stands for 1; or 0 */
    const guint8 *data; /* NULL for zeros */
    size_t stride;
    size_t n_sparse; /* elements that are replaced */
    TsNumberType sparse_type;
    const guint8 *sparse_indices, *sparse_values;
} TsAccessor;

/* `type` is the one that it must have: "SCALAR", "VEC3", "VEC4" or "MAT4". */
bool ts_accessor_open(TsAccessor *accessor, TsGltf *gltf, JsonNode *index, const char *type,
                      GError **error);

/* `index` must be below the count. */
void ts_accessor_get(const TsAccessor *accessor, size_t index, double *values);
