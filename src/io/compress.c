#include "io/compress.h"

#define ZLIB_CONST
#include <zlib.h>

#include "core/limit.h"

#define ANY_HEADER (MAX_WBITS + 32)

/* Expands into `out`, or only measures the result when that is NULL. */
static bool expand(const void *data, size_t size, guint8 *out, size_t *length, TsTask *task,
                   GError **error)
{
    z_stream stream = {.next_in = data, .avail_in = size};
    guint8 scratch[1 << 16];
    size_t most = *length;
    int status = inflateInit2(&stream, ANY_HEADER);
    while (status == Z_OK && stream.total_out <= most && !ts_task_cancelled(task)) {
        stream.next_out = out ? out + stream.total_out : scratch;
        stream.avail_out = MIN(sizeof scratch, most + 1 - stream.total_out);
        status = inflate(&stream, Z_NO_FLUSH);
    }
    *length = stream.total_out;
    inflateEnd(&stream);
    if (*length > most)
        return ts_fail(error, TS_ERROR_LIMIT,
                       _("The compressed data expands past the limit of %zu bytes."), most);
    return ts_task_check(task, error) &&
           (status == Z_STREAM_END ||
            ts_fail(error, TS_ERROR_INVALID, _("The compressed data is damaged or cut short.")));
}

GBytes *ts_inflate(const void *data, size_t size, size_t most, TsTask *task, GError **error)
{
    size_t length = most;
    if (!expand(data, size, NULL, &length, task, error))
        return NULL;
    g_autofree guint8 *out = ts_alloc(length + 1, 1, error);
    if (!out || !expand(data, size, out, &length, task, error))
        return NULL;
    return g_bytes_new_take(g_steal_pointer(&out), length);
}

GBytes *ts_deflate(const void *data, size_t size, GError **error)
{
    uLongf length = compressBound(size);
    g_autofree guint8 *out = ts_alloc(length, 1, error);
    if (!out)
        return NULL;
    if (compress2(out, &length, data, size, 3) != Z_OK) {
        ts_fail(error, TS_ERROR_LIMIT, _("There is not enough memory to compress the shape."));
        return NULL;
    }
    return g_bytes_new_take(g_steal_pointer(&out), length);
}
