#include "io/document/document-array.h"

#include "core/base/limit.h"
#include "io/base/compress.h"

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

bool ts_document_set_array(JsonObject *object, const char *name, const void *items, size_t count,
                           size_t item_size, GError **error)
{
    g_autoptr(GBytes) plain = reorder(g_bytes_new_static(items, count * item_size), item_size);
    g_autoptr(GBytes) packed = ts_deflate(g_bytes_get_data(plain, NULL), count * item_size, error);
    if (!packed || !ts_check_memory(5.0 * g_bytes_get_size(packed), error))
        return false;
    g_autofree char *text =
        g_base64_encode(g_bytes_get_data(packed, NULL), g_bytes_get_size(packed));
    json_object_set_string_member(object, name, text);
    return true;
}

GBytes *ts_document_decode_array(const char *text, size_t item_size, size_t most, TsTask *task,
                                 GError **error)
{
    gsize size;
    g_autofree guint8 *packed = g_base64_decode(text, &size);
    GBytes *plain = ts_inflate(packed, size, most * item_size, task, error);
    return plain ? reorder(plain, item_size) : NULL;
}
