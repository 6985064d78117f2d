/* What several parts of a document have: frames, lattices, options and large arrays. */
#pragma once

#include "core/geometry/shape.h"
#include "io/base/json.h"

#define TS_DOCUMENT_VERSION 2

/* Says that this member is missing or wrong. Returns false. */
bool ts_fail_member(const char *name, GError **error);

JsonObject *ts_document_add_object(JsonObject *parent, const char *name);
JsonArray *ts_document_numbers(const double *values, int count);

/* The member "frame". */
void ts_document_set_frame(JsonObject *parent, const TsFrame *frame);
bool ts_document_get_frame(JsonNode *parent, TsFrame *frame, GError **error);

/* The member "lattice", within the limit on pixels. */
void ts_document_set_lattice(JsonObject *parent, const TsGrid *lattice);
bool ts_document_get_lattice(JsonNode *parent, int dim, TsGrid *lattice, GError **error);

/* The options that differ from the table's defaults, by name. An unknown name is an error. */
void ts_document_set_options(JsonObject *parent, const char *name, const TsOptionTable *table,
                             const void *values);
bool ts_document_get_options(JsonNode *parent, const char *name, const TsOptionTable *table,
                             void *values, GError **error);

/* Little-endian items, deflated, in base64. */
bool ts_document_set_array(JsonObject *parent, const char *name, const void *items, size_t count,
                           size_t item_size, GError **error);

/* Rows of `width` items. An array that is absent has no rows, and NULL for `data`. */
typedef struct {
    GBytes *bytes;
    const void *data;
    size_t rows;
} TsStoredArray;

void ts_stored_array_clear(TsStoredArray *array);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(TsStoredArray, ts_stored_array_clear)

bool ts_document_get_array(JsonNode *parent, const char *name, size_t item_size, size_t width,
                           size_t most_rows, TsTask *task, TsStoredArray *array, GError **error);

/* An array of exactly `count` items, to be freed with g_free(). */
void *ts_document_get_pixels(JsonNode *parent, const char *name, size_t item_size, size_t count,
                             TsTask *task, GError **error);
