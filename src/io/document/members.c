#include "io/document/members.h"

#include <math.h>

#include "io/base/compress.h"
#include "io/base/reader.h"

bool ts_fail_member(const char *name, GError **error)
{
    return ts_fail(error, TS_ERROR_INVALID, _("The document is damaged: “%s” is missing or wrong."),
                   name);
}

JsonArray *ts_document_numbers(const double *values, int count)
{
    JsonArray *array = json_array_new();
    for (int i = 0; i < count; i++)
        json_array_add_double_element(array, values[i]);
    return array;
}

JsonObject *ts_document_add_object(JsonObject *parent, const char *name)
{
    JsonObject *object = json_object_new();
    json_object_set_object_member(parent, name, object);
    return object;
}

static const char *const outlines[] = {[TS_OUTLINE_AUTO] = "auto",
                                       [TS_OUTLINE_ALL] = "all",
                                       [TS_OUTLINE_UNION] = "union",
                                       [TS_OUTLINE_EVEN_ODD] = "even-odd"};

void ts_document_set_frame(JsonObject *parent, const TsFrame *frame)
{
    JsonObject *object = ts_document_add_object(parent, "frame");
    json_object_set_boolean_member(object, "y-down", frame->y_down);
    json_object_set_string_member(object, "units", frame->units);
    json_object_set_boolean_member(object, "has-extent", frame->has_extent);
    json_object_set_array_member(object, "low", ts_document_numbers(frame->low, 3));
    json_object_set_array_member(object, "high", ts_document_numbers(frame->high, 3));
    if (frame->unit_mm > 0)
        json_object_set_double_member(object, "unit-mm", frame->unit_mm);
    if (frame->outline != TS_OUTLINE_AUTO)
        json_object_set_string_member(object, "outline", outlines[frame->outline]);
    if (frame->layers)
        json_object_set_int_member(object, "layers", frame->layers);
    if (!frame->has_world)
        return;
    JsonArray *world = json_array_new();
    for (int row = 0; row < 3; row++)
        json_array_add_array_element(world, ts_document_numbers(frame->world[row], 4));
    json_object_set_array_member(object, "world", world);
}

/* What the file said beyond its extent and units. */
static bool get_meaning(JsonNode *object, TsFrame *frame)
{
    JsonNode *unit = ts_json_member(object, "unit-mm"), *world = ts_json_member(object, "world");
    frame->unit_mm = unit ? ts_json_number(unit) : 0;
    frame->has_world = world != NULL;
    bool valid = frame->unit_mm >= 0 && isfinite(frame->unit_mm);
    for (int row = 0; world && row < 3; row++)
        valid = valid && ts_json_numbers(ts_json_element(world, row), frame->world[row], 4);
    double layers = ts_json_number(ts_json_member(object, "layers"));
    frame->layers = layers >= 0 && layers <= G_MAXINT ? (int)layers : 0;

    JsonNode *outline = ts_json_member(object, "outline");
    for (size_t i = 0; outline && i < G_N_ELEMENTS(outlines); i++) {
        if (g_strcmp0(ts_json_string(outline), outlines[i]) == 0) {
            frame->outline = i;
            return valid;
        }
    }
    return valid && !outline;
}

bool ts_document_get_frame(JsonNode *parent, TsFrame *frame, GError **error)
{
    JsonNode *object = ts_json_member(parent, "frame");
    const char *units = ts_json_string(ts_json_member(object, "units"));
    ts_frame_set_units(frame, units ? units : "");
    frame->y_down = ts_json_is(ts_json_member(object, "y-down"), true);
    frame->has_extent = ts_json_is(ts_json_member(object, "has-extent"), true);
    bool valid = get_meaning(object, frame);
    if (frame->has_extent || ts_json_member(object, "low"))
        valid = valid && ts_json_numbers(ts_json_member(object, "low"), frame->low, 3) &&
                ts_json_numbers(ts_json_member(object, "high"), frame->high, 3);
    for (int axis = 0; axis < 3; axis++)
        valid = valid && frame->low[axis] <= frame->high[axis];
    return valid || ts_fail_member("frame", error);
}

void ts_document_set_lattice(JsonObject *parent, const TsGrid *lattice)
{
    JsonObject *object = ts_document_add_object(parent, "lattice");
    JsonArray *size = json_array_new();
    for (int axis = 0; axis < lattice->dim; axis++)
        json_array_add_int_element(size, lattice->n[axis]);
    json_object_set_array_member(object, "size", size);
    json_object_set_array_member(object, "origin",
                                 ts_document_numbers(lattice->origin, lattice->dim));
    json_object_set_array_member(object, "spacing",
                                 ts_document_numbers(lattice->spacing, lattice->dim));
}

bool ts_document_get_lattice(JsonNode *parent, int dim, TsGrid *lattice, GError **error)
{
    JsonNode *object = ts_json_member(parent, "lattice");
    double size[3] = {1, 1, 1};
    *lattice = ts_grid_unit(dim, 1, 1, 1);
    bool valid = ts_json_numbers(ts_json_member(object, "size"), size, dim) &&
                 ts_json_numbers(ts_json_member(object, "origin"), lattice->origin, dim) &&
                 ts_json_numbers(ts_json_member(object, "spacing"), lattice->spacing, dim);
    for (int axis = 0; axis < 3; axis++)
        valid = valid && size[axis] >= 1 && lattice->spacing[axis] > 0;
    if (!valid)
        return ts_fail_member("lattice", error);
    if (!ts_check_pixels(size[0] * size[1] * size[2], error))
        return false;
    for (int axis = 0; axis < 3; axis++)
        lattice->n[axis] = (int)size[axis];
    return true;
}

void ts_document_set_options(JsonObject *parent, const char *name, const TsOptionTable *table,
                             const void *values)
{
    JsonObject *object = ts_document_add_object(parent, name);
    g_auto(GStrv) options = ts_options_list(table, values);
    for (char **option = options; *option; option += 2)
        json_object_set_string_member(object, option[0], option[1]);
}

bool ts_document_get_options(JsonNode *parent, const char *name, const TsOptionTable *table,
                             void *values, GError **error)
{
    JsonNode *object = ts_json_member(parent, name);
    if (!object || !JSON_NODE_HOLDS_OBJECT(object))
        return true;
    g_autoptr(GList) keys = json_object_get_members(json_node_get_object(object));
    for (const GList *key = keys; key; key = key->next) {
        JsonNode *node = ts_json_member(object, key->data);
        g_autofree char *text =
            ts_json_string(node) ? g_strdup(ts_json_string(node)) : json_to_string(node, FALSE);
        g_autoptr(GError) reason = NULL;
        if (!ts_options_set(table, values, key->data, text, &reason)) {
            g_autofree char *valid = g_utf8_make_valid(reason->message, -1);
            return ts_fail(error, TS_ERROR_INVALID, _("A setting in the document is wrong. %s"),
                           valid);
        }
    }
    return true;
}

/* Between the machine's byte order and little-endian, either way. */
static GBytes *reorder(GBytes *bytes, size_t item_size)
{
    if (G_BYTE_ORDER == G_LITTLE_ENDIAN)
        return bytes;
    gsize size;
    guint8 *data = g_bytes_unref_to_data(bytes, &size);
    for (size_t item = 0; item + item_size <= size; item += item_size) {
        for (size_t low = item, high = item + item_size - 1; low < high; low++, high--) {
            guint8 byte = data[low];
            data[low] = data[high];
            data[high] = byte;
        }
    }
    return g_bytes_new_take(data, size);
}

bool ts_document_set_array(JsonObject *parent, const char *name, const void *items, size_t count,
                           size_t item_size, GError **error)
{
    g_autoptr(GBytes) plain = reorder(g_bytes_new_static(items, count * item_size), item_size);
    g_autoptr(GBytes) packed = ts_deflate(g_bytes_get_data(plain, NULL), count * item_size, error);
    if (!packed || !ts_check_memory(5.0 * g_bytes_get_size(packed), error))
        return false;
    g_autofree char *text =
        g_base64_encode(g_bytes_get_data(packed, NULL), g_bytes_get_size(packed));
    json_object_set_string_member(parent, name, text);
    return true;
}

void ts_stored_array_clear(TsStoredArray *array)
{
    g_clear_pointer(&array->bytes, g_bytes_unref);
}

bool ts_document_get_array(JsonNode *parent, const char *name, size_t item_size, size_t width,
                           size_t most_rows, TsTask *task, TsStoredArray *array, GError **error)
{
    if (!ts_json_member(parent, name))
        return true;
    const char *text = ts_json_string(ts_json_member(parent, name));
    if (!text)
        return ts_fail_member(name, error);
    gsize size;
    g_autofree guint8 *packed = g_base64_decode(text, &size);
    GBytes *plain = ts_inflate(packed, size, most_rows * width * item_size, task, error);
    if (!plain)
        return false;
    array->bytes = reorder(plain, item_size);
    array->data = g_bytes_get_data(array->bytes, &size);
    array->rows = size / (item_size * width);
    return size % (item_size * width) == 0 || ts_fail_member(name, error);
}

void *ts_document_get_pixels(JsonNode *parent, const char *name, size_t item_size, size_t count,
                             TsTask *task, GError **error)
{
    g_auto(TsStoredArray) array = {0};
    if (!ts_document_get_array(parent, name, item_size, 1, count, task, &array, error))
        return NULL;
    if (!array.bytes || array.rows != count) {
        ts_fail_member(name, error);
        return NULL;
    }
    gsize size;
    return g_bytes_unref_to_data(g_steal_pointer(&array.bytes), &size);
}
