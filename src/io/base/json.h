/* JSON from a stranger: parsed within limits, and read without trusting its types. */
#pragma once

#include <json-glib/json-glib.h>

#include "core/base/error.h"

/* The root, which the caller releases. */
JsonNode *ts_json_parse(const char *text, size_t size, GError **error);

/* Each of these takes NULL, and gives NULL, NaN, 0 or false for what is absent or of another type.
 */
JsonNode *ts_json_member(JsonNode *object, const char *name);
JsonNode *ts_json_element(JsonNode *array, double index);
guint ts_json_length(JsonNode *array);
const char *ts_json_string(JsonNode *node);
double ts_json_number(JsonNode *node);
bool ts_json_is(JsonNode *node, bool value);

/* The first `count` elements of an array, which must be finite numbers. */
bool ts_json_numbers(JsonNode *array, double *values, guint count);
