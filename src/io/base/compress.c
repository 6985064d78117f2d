#include "io/base/compress.h"

#include <string.h>
#define ZLIB_CONST
#include <zlib.h>

#include "core/base/limit.h"

#define ANY_HEADER (MAX_WBITS + 32)

bool ts_is_gzip(const void *data, size_t size)
{
    return size > 3 && memcmp(data, "\x1f\x8b\x08", 3) == 0;
}

/* Expands into `out`, or only measures the result when that is NULL. */
static bool expand(const void *data, size_t size, guint8 *out, size_t *length, TsTask *task,
                   GError **error)
{
    z_stream stream = {.next_in = data, .avail_in = size};
    guint8 scratch[1 << 16];
    size_t most = *length, done = 0;
    int status = inflateInit2(&stream, ANY_HEADER);
    while (status == Z_OK && done <= most && !ts_task_cancelled(task)) {
        size_t room = MIN(sizeof scratch, most + 1 - done);
        stream.next_out = out ? out + done : scratch;
        stream.avail_out = room;
        status = inflate(&stream, Z_NO_FLUSH);
        done += room - stream.avail_out;
        /* Gzip files may be joined end to end. */
        if (status == Z_STREAM_END && ts_is_gzip(stream.next_in, stream.avail_in))
            status = inflateReset(&stream);
    }
    *length = done;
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
