#include "io/base/compress.h"

#include <bzlib.h>
#include <string.h>
#define ZLIB_CONST
#include <zlib.h>

#include "core/base/limit.h"

#define ANY_HEADER (MAX_WBITS + 32)
#define GZIP_HEADER (MAX_WBITS + 16)
#define STEP ((size_t)1 << 16)

/* A small file may expand this many times, and no more: real text does far less. */
#define MOST_EXPANSION 200
#define FREE_EXPANSION ((size_t)64 << 20)

bool ts_is_gzip(const void *data, size_t size)
{
    return size > 3 && memcmp(data, "\x1f\x8b\x08", 3) == 0;
}

size_t ts_most_expansion(size_t size)
{
    return CLAMP(MOST_EXPANSION * size, FREE_EXPANSION, (size_t)TS_MAX_FILE_BYTES);
}

typedef enum {
    FLOWING,
    ENDED,
    BROKEN
} State;

struct TsUnpacker {
    TsPacking packing;
    TsTask *task;
    State state;
    z_stream deflate;
    bz_stream bzip2;
    guint8 skipped[STEP];
};

TsUnpacker *ts_unpacker_new(TsPacking packing, const void *data, size_t size, TsTask *task)
{
    TsUnpacker *unpacker = g_new0(TsUnpacker, 1);
    unpacker->packing = packing;
    unpacker->task = task;
    unpacker->deflate = (z_stream){.next_in = data, .avail_in = size};
    unpacker->bzip2 = (bz_stream){.next_in = (char *)data, .avail_in = size};
    bool ready = packing == TS_PACKING_BZIP2 ? BZ2_bzDecompressInit(&unpacker->bzip2, 0, 0) == BZ_OK
                                             : inflateInit2(&unpacker->deflate, ANY_HEADER) == Z_OK;
    unpacker->state = ready ? FLOWING : BROKEN;
    return unpacker;
}

void ts_unpacker_free(TsUnpacker *unpacker)
{
    if (unpacker->packing == TS_PACKING_BZIP2)
        BZ2_bzDecompressEnd(&unpacker->bzip2);
    else
        inflateEnd(&unpacker->deflate);
    g_free(unpacker);
}

/* Each of these takes from `room` what it fills. Files of either kind may be joined end to end. */
static State step_deflate(z_stream *stream, guint8 *out, size_t *room)
{
    stream->next_out = out;
    stream->avail_out = *room;
    int status = inflate(stream, Z_NO_FLUSH);
    *room = stream->avail_out;
    if (status == Z_STREAM_END && ts_is_gzip(stream->next_in, stream->avail_in))
        status = inflateReset(stream);
    return status == Z_OK ? FLOWING : status == Z_STREAM_END ? ENDED : BROKEN;
}

static State step_bzip2(bz_stream *stream, guint8 *out, size_t *room)
{
    stream->next_out = (char *)out;
    stream->avail_out = *room;
    int status = BZ2_bzDecompress(stream);
    *room = stream->avail_out;
    if (status == BZ_STREAM_END && stream->avail_in > 3 && memcmp(stream->next_in, "BZh", 3) == 0) {
        BZ2_bzDecompressEnd(stream);
        status = BZ2_bzDecompressInit(stream, 0, 0);
    }
    bool starved = *room > 0 && stream->avail_in == 0;
    return status == BZ_STREAM_END ? ENDED : status == BZ_OK && !starved ? FLOWING : BROKEN;
}

bool ts_unpack(TsUnpacker *unpacker, guint8 *out, size_t *size, GError **error)
{
    size_t done = 0;
    while (done < *size && unpacker->state == FLOWING && !ts_task_cancelled(unpacker->task)) {
        size_t wanted = MIN(STEP, *size - done), room = wanted;
        guint8 *to = out ? out + done : unpacker->skipped;
        unpacker->state = unpacker->packing == TS_PACKING_BZIP2
                              ? step_bzip2(&unpacker->bzip2, to, &room)
                              : step_deflate(&unpacker->deflate, to, &room);
        done += wanted - room;
    }
    *size = done;
    return ts_task_check(unpacker->task, error) &&
           (unpacker->state != BROKEN ||
            ts_fail(error, TS_ERROR_INVALID, _("The compressed data is damaged or cut short.")));
}

static bool inflate_up_to(const void *data, size_t size, guint8 *out, size_t *length, TsTask *task,
                          GError **error)
{
    g_autoptr(TsUnpacker) unpacker = ts_unpacker_new(TS_PACKING_DEFLATE, data, size, task);
    return ts_unpack(unpacker, out, length, error);
}

size_t ts_inflate_start(const void *data, size_t size, guint8 *out, size_t most)
{
    inflate_up_to(data, size, out, &most, NULL, NULL);
    return most;
}

GBytes *ts_inflate(const void *data, size_t size, size_t most, TsTask *task, GError **error)
{
    size_t length = most + 1;
    if (!inflate_up_to(data, size, NULL, &length, task, error))
        return NULL;
    if (length > most) {
        ts_fail(error, TS_ERROR_LIMIT,
                _("The compressed data expands past the limit of %zu bytes."), most);
        return NULL;
    }
    g_autofree guint8 *out = ts_alloc(length + 1, 1, error);
    if (!out || !inflate_up_to(data, size, out, &length, task, error))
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

typedef struct {
    z_stream deflate;
    FILE *stream;
} Gzip;

static void pack(Gzip *gzip, const char *data, size_t size, int flush)
{
    guint8 out[STEP];
    gzip->deflate.next_in = (const guint8 *)data;
    gzip->deflate.avail_in = size;
    do {
        gzip->deflate.next_out = out;
        gzip->deflate.avail_out = sizeof out;
        deflate(&gzip->deflate, flush);
        fwrite(out, 1, sizeof out - gzip->deflate.avail_out, gzip->stream);
    } while (gzip->deflate.avail_out == 0);
}

static ssize_t write_gzip(void *gzip, const char *data, size_t size)
{
    pack(gzip, data, size, Z_NO_FLUSH);
    return (ssize_t)size;
}

static int close_gzip(void *data)
{
    Gzip *gzip = data;
    pack(gzip, NULL, 0, Z_FINISH);
    deflateEnd(&gzip->deflate);
    g_free(gzip);
    return 0;
}

FILE *ts_gzip_stream(FILE *stream, GError **error)
{
    Gzip *gzip = g_new0(Gzip, 1);
    gzip->stream = stream;
    FILE *packing = NULL;
    /* Harder work gains little on the low bits of floats. */
    if (deflateInit2(&gzip->deflate, Z_BEST_SPEED, Z_DEFLATED, GZIP_HEADER, 8,
                     Z_DEFAULT_STRATEGY) == Z_OK)
        packing = fopencookie(gzip, "w",
                              (cookie_io_functions_t){.write = write_gzip, .close = close_gzip});
    if (!packing) {
        deflateEnd(&gzip->deflate);
        g_free(gzip);
        ts_fail(error, TS_ERROR_LIMIT, _("There is not enough memory to compress the file."));
    }
    return packing;
}
