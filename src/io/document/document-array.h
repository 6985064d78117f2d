/* Large arrays inside a document: little-endian items, deflated, in base64. */
#pragma once

#include <json-glib/json-glib.h>

#include "core/base/task.h"

#define TS_DOCUMENT_VERSION 1

/* Items are 4 or 8 bytes long. */
bool ts_document_set_array(JsonObject *object, const char *name, const void *items, size_t count,
                           size_t item_size, GError **error);

/* Fails if `text` holds more than `most` items. */
GBytes *ts_document_decode_array(const char *text, size_t item_size, size_t most, TsTask *task,
                                 GError **error);
