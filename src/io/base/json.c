#include "io/base/json.h"

#include <math.h>

#include "core/base/limit.h"

#define DEEPEST 32
#define BYTES_PER_VALUE 160.0

static bool fail_line(int line, GError **error)
{
    return ts_fail(error, TS_ERROR_INVALID, _("The file is damaged: line %d is not valid JSON."),
                   line);
}

/* json-glib recurses without a limit. It also takes comments and single quotes, which would hide
 * brackets from this count, so those are refused as the standard refuses them. */
static bool check_nesting(const char *text, size_t size, GError **error)
{
    int depth = 0, line = 1;
    double values = 0;
    bool quoted = false, begun = false;
    for (size_t i = 0; i < size; i++) {
        char c = text[i];
        line += c == '\n';
        /* The parser would read several values in a row, and keep only one. */
        if (depth == 0 && !g_ascii_isspace(c) && (begun || (c != '{' && c != '[')))
            return fail_line(line, error);
        begun = begun || depth > 0;
        if (quoted && c == '\\')
            i++;
        else if (c == '"')
            quoted = !quoted;
        else if (quoted)
            continue;
        else if (c == ']' || c == '}')
            depth = MAX(depth - 1, 0);
        else if (c == ',')
            values++;
        else if (c == '\'' || c == '/' || c == '#')
            return fail_line(line, error);
        else if ((c == '[' || c == '{') && ++depth > DEEPEST)
            return ts_fail(error, TS_ERROR_LIMIT,
                           _("The JSON is nested more than %d levels deep, which is the limit."),
                           DEEPEST);
    }
    if (quoted || depth > 0)
        return ts_fail(error, TS_ERROR_INVALID, _("The file is cut short."));
    return ts_check_memory(values * BYTES_PER_VALUE + 3.0 * size, error);
}

JsonNode *ts_json_parse(const char *text, size_t size, GError **error)
{
    if (!check_nesting(text, size, error))
        return NULL;
    g_autoptr(JsonParser) parser = json_parser_new();
    g_autoptr(GError) reason = NULL;
    if (size > 0 && !json_parser_load_from_data(parser, text, (gssize)size, &reason)) {
        g_autofree char *valid = g_utf8_make_valid(reason->message, -1);
        ts_fail(error, TS_ERROR_INVALID, _("The file is damaged (%s)."), valid);
        return NULL;
    }
    JsonNode *root = json_parser_steal_root(parser);
    if (!root)
        fail_line(1, error);
    return root;
}

JsonNode *ts_json_member(JsonNode *object, const char *name)
{
    return object && JSON_NODE_HOLDS_OBJECT(object)
               ? json_object_get_member(json_node_get_object(object), name)
               : NULL;
}

guint ts_json_length(JsonNode *array)
{
    return array && JSON_NODE_HOLDS_ARRAY(array) ? json_array_get_length(json_node_get_array(array))
                                                 : 0;
}

JsonNode *ts_json_element(JsonNode *array, double index)
{
    return index >= 0 && index < ts_json_length(array) && index == floor(index)
               ? json_array_get_element(json_node_get_array(array), (guint)index)
               : NULL;
}

static bool holds(JsonNode *node, GType type)
{
    return node && JSON_NODE_HOLDS_VALUE(node) && json_node_get_value_type(node) == type;
}

const char *ts_json_string(JsonNode *node)
{
    return holds(node, G_TYPE_STRING) ? json_node_get_string(node) : NULL;
}

double ts_json_number(JsonNode *node)
{
    return holds(node, G_TYPE_DOUBLE) || holds(node, G_TYPE_INT64) ? json_node_get_double(node)
                                                                   : NAN;
}

bool ts_json_is(JsonNode *node, bool value)
{
    return holds(node, G_TYPE_BOOLEAN) && !json_node_get_boolean(node) == !value;
}

bool ts_json_numbers(JsonNode *array, double *values, guint count)
{
    for (guint i = 0; i < count; i++) {
        values[i] = ts_json_number(ts_json_element(array, i));
        if (!isfinite(values[i]))
            return false;
    }
    return true;
}
