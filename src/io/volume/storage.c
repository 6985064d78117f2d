#include "io/volume/storage.h"

#include "io/base/compress.h"
#include "io/base/link.h"

#define BATCH 4096
#define DEFLATE_RATIO 1032.0 /* the most that deflate can pack */
#define MOST_PADDING ((size_t)1 << 20)

struct TsNumbers {
    TsStorage storage;
    TsReader *reader;
    size_t share, left; /* how many each file holds, and how many remain in this one */
    guint next_file;
    double loaded; /* bytes, from all the files so far */
    GBytes *file;
    TsSpan rest;
    TsUnpacker *unpacker;
};

static bool fail_cut_short(GError **error)
{
    return ts_fail(error, TS_ERROR_INVALID,
                   _("The volume is cut short: it has fewer voxels than its header declares."));
}

static bool check_bytes(double bytes, GError **error)
{
    return bytes <= TS_MAX_FILE_BYTES + MOST_PADDING ||
           ts_fail(error, TS_ERROR_LIMIT,
                   _("The volume's data is over the limit of 2 GiB. Crop it or split it."));
}

static void close_file(TsNumbers *numbers)
{
    g_clear_pointer(&numbers->unpacker, ts_unpacker_free);
    g_clear_pointer(&numbers->file, g_bytes_unref);
}

static bool skip_stored(TsSpan *rest, double bytes, GError **error)
{
    if (!(bytes >= 0 && bytes <= (double)ts_span_length(*rest)))
        return fail_cut_short(error);
    rest->start += (size_t)bytes;
    return true;
}

static bool unpack_exactly(TsUnpacker *unpacker, guint8 *out, size_t wanted, GError **error)
{
    size_t size = wanted;
    return ts_unpack(unpacker, out, &size, error) && (size == wanted || fail_cut_short(error));
}

static TsUnpacker *new_unpacker(const TsNumbers *numbers)
{
    bool bzip2 = numbers->storage.encoding == TS_ENCODING_BZIP2;
    return ts_unpacker_new(bzip2 ? TS_PACKING_BZIP2 : TS_PACKING_DEFLATE, numbers->rest.start,
                           ts_span_length(numbers->rest), numbers->reader->task);
}

static bool begin_unpacking(TsNumbers *numbers, size_t wanted, GError **error)
{
    double skipped = numbers->storage.skipped_bytes;
    if (numbers->storage.encoding == TS_ENCODING_DEFLATE &&
        (double)wanted + skipped > DEFLATE_RATIO * (double)ts_span_length(numbers->rest))
        return fail_cut_short(error);
    if (skipped == TS_SKIP_TO_END) {
        g_autoptr(TsUnpacker) measure = new_unpacker(numbers);
        size_t size = wanted + MOST_PADDING;
        if (!ts_unpack(measure, NULL, &size, error))
            return false;
        if (size == wanted + MOST_PADDING)
            return ts_fail(error, TS_ERROR_LIMIT,
                           _("The compressed data expands far past the size in its header."));
        skipped = fmax((double)size - (double)wanted, 0);
    }
    numbers->loaded += skipped;
    numbers->unpacker = new_unpacker(numbers);
    return check_bytes(numbers->loaded, error) &&
           unpack_exactly(numbers->unpacker, NULL, (size_t)skipped, error);
}

static bool open_file(TsNumbers *numbers, GError **error)
{
    const TsStorage *storage = &numbers->storage;
    TsSpan *rest = &numbers->rest, line;
    close_file(numbers);
    *rest = storage->attached;
    if (storage->files) {
        numbers->file = ts_link_load(numbers->reader, storage->files[numbers->next_file++], error);
        if (!numbers->file)
            return false;
        size_t size;
        rest->start = g_bytes_get_data(numbers->file, &size);
        if (size == 0)
            return fail_cut_short(error);
        rest->end = rest->start + size;
        numbers->loaded += (double)size;
    }
    numbers->left = numbers->share;
    for (size_t i = 0; (double)i < storage->skipped_lines; i++)
        if (!ts_span_next_line(rest, &line))
            return fail_cut_short(error);
    if (!check_bytes(numbers->loaded, error) || !skip_stored(rest, storage->skipped_prefix, error))
        return false;

    size_t wanted = numbers->share * storage->type.size;
    if (storage->encoding == TS_ENCODING_DEFLATE || storage->encoding == TS_ENCODING_BZIP2)
        return begin_unpacking(numbers, wanted, error);
    double skipped = storage->skipped_bytes;
    bool raw = storage->encoding == TS_ENCODING_RAW;
    if (skipped == TS_SKIP_TO_END)
        skipped = raw ? (double)ts_span_length(*rest) - (double)wanted : 0;
    return skip_stored(rest, skipped, error) &&
           (ts_span_length(*rest) >= (raw ? wanted : numbers->share) || fail_cut_short(error));
}

TsNumbers *ts_numbers_open(const TsStorage *storage, double count, TsReader *reader, GError **error)
{
    if (!check_bytes(count * storage->type.size, error))
        return NULL;
    size_t files = storage->files ? g_strv_length(storage->files) : 1;
    if (files == 0 || (size_t)count % files != 0) {
        ts_fail(error, TS_ERROR_INVALID,
                _("The header names %zu data files, which does not fit the volume's size."), files);
        return NULL;
    }
    g_autoptr(TsNumbers) numbers = g_new(TsNumbers, 1);
    *numbers = (TsNumbers){*storage, reader, .share = (size_t)count / files};
    return open_file(numbers, error) ? g_steal_pointer(&numbers) : NULL;
}

void ts_numbers_free(TsNumbers *numbers)
{
    close_file(numbers);
    g_free(numbers);
}

static bool is_separator(char c)
{
    return g_ascii_isspace(c) || c == ',';
}

static bool read_text(TsSpan *rest, double *value, GError **error)
{
    while (rest->start < rest->end && is_separator(*rest->start))
        rest->start++;
    TsSpan word = {rest->start, rest->start};
    while (word.end < rest->end && !is_separator(*word.end))
        word.end++;
    rest->start = word.end;
    if (ts_span_is_empty(word))
        return fail_cut_short(error);
    if (ts_span_to_number(word, value))
        return true;
    g_autofree char *text = ts_span_excerpt(word);
    char *end;
    *value = g_ascii_strtod(text, &end); /* NaN and the infinities */
    return (end != text && !*end) ||
           ts_fail(error, TS_ERROR_INVALID, _("The voxel value “%s” is not a number."), text);
}

static bool read_hex(TsSpan *rest, guint8 *out, size_t size, GError **error)
{
    for (size_t digits = 0; digits < 2 * size; rest->start++) {
        if (ts_span_is_empty(*rest))
            return fail_cut_short(error);
        if (g_ascii_isspace(*rest->start))
            continue;
        int digit = g_ascii_xdigit_value(*rest->start);
        if (digit < 0)
            return ts_fail(error, TS_ERROR_INVALID, _("The volume's data is not hexadecimal."));
        out[digits / 2] = digits % 2 ? out[digits / 2] << 4 | digit : digit;
        digits++;
    }
    return true;
}

/* Inlined for each size, so that the loop over a number's bytes unrolls. */
static inline void convert_sized(const guint8 *bytes, TsNumberType type, int size, double *out,
                                 size_t count)
{
    type.size = size;
    for (size_t i = 0; i < count; i++)
        out[i] = ts_load_number(bytes + i * size, type);
}

static void convert(const guint8 *bytes, TsNumberType type, double *out, size_t count)
{
    if (type.size == 1)
        convert_sized(bytes, type, 1, out, count);
    else if (type.size == 2)
        convert_sized(bytes, type, 2, out, count);
    else if (type.size == 4)
        convert_sized(bytes, type, 4, out, count);
    else
        convert_sized(bytes, type, 8, out, count);
}

static bool read_batch(TsNumbers *numbers, double *out, size_t count, GError **error)
{
    const TsStorage *storage = &numbers->storage;
    if (storage->encoding == TS_ENCODING_TEXT) {
        double unused;
        for (size_t i = 0; i < count; i++)
            if (!read_text(&numbers->rest, out ? out + i : &unused, error))
                return false;
        return true;
    }
    guint8 buffer[BATCH * sizeof(double)];
    const guint8 *bytes = buffer;
    size_t size = count * storage->type.size;
    if (storage->encoding == TS_ENCODING_RAW) {
        bytes = (const guint8 *)numbers->rest.start;
        numbers->rest.start += size;
    } else if (numbers->unpacker ? !unpack_exactly(numbers->unpacker, buffer, size, error)
                                 : !read_hex(&numbers->rest, buffer, size, error)) {
        return false;
    }
    if (out)
        convert(bytes, storage->type, out, count);
    return true;
}

/* Padding is allowed, but much more data means that a header written by hand is wrong. */
static bool finish_file(TsNumbers *numbers, GError **error)
{
    size_t padding = numbers->share * numbers->storage.type.size / 8 + 16;
    size_t extra = numbers->unpacker ? padding + 1 : ts_span_length(ts_span_trim(numbers->rest));
    if (numbers->unpacker && !ts_unpack(numbers->unpacker, NULL, &extra, error))
        return false;
    if (extra > padding)
        ts_notices_add(numbers->reader->input->notices, TS_NO_REMEDY,
                       _("There is more data than the header declares, and the rest was left out. "
                         "Check the header's sizes and type."));
    return true;
}

bool ts_numbers_read(TsNumbers *numbers, double *out, size_t count, GError **error)
{
    for (size_t done = 0, batch; done < count; done += batch) {
        if (numbers->left == 0 && !open_file(numbers, error))
            return false;
        batch = MIN(MIN(count - done, numbers->left), BATCH);
        numbers->left -= batch;
        if (!ts_task_check(numbers->reader->task, error) ||
            !read_batch(numbers, out ? out + done : NULL, batch, error) ||
            (numbers->left == 0 && !finish_file(numbers, error)))
            return false;
    }
    return true;
}
