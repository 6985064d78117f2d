#include "io/volume/header.h"

#include <math.h>

#include "io/base/link.h"

#define MOST_KEYS 65536
#define MOST_FILES 65535
#define LONGEST_LINE 4096
#define LARGEST_PEEK ((size_t)1 << 20)

TsHeader ts_header_begin(const char *format, const void *data, size_t size)
{
    TsSpan text = {data, (const char *)data + size};
    if (size >= 3 && memcmp(data, "\xef\xbb\xbf", 3) == 0)
        text.start += 3;
    return (TsHeader){format, g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free),
                      .rest = text};
}

void ts_header_clear(TsHeader *header)
{
    g_hash_table_unref(header->values);
    g_strfreev(header->files);
}

bool ts_header_decode(TsReader *reader, GError **error)
{
    bool plain = !memchr(reader->data, '\0', MIN(reader->size, 4)) &&
                 memchr(reader->data, '\n', reader->size);
    return plain || ts_reader_decode_text(reader, false, error);
}

char *ts_header_fold(TsSpan text)
{
    GString *folded = g_string_new(NULL);
    for (const char *at = text.start; at < text.end && folded->len < LONGEST_LINE; at++)
        if (!g_ascii_isspace(*at))
            g_string_append_c(folded, g_ascii_tolower(*at));
    return g_string_free(folded, FALSE);
}

static char *copy_line(TsSpan line)
{
    line = ts_span_trim(line);
    return g_strndup(line.start, MIN(ts_span_length(line), LONGEST_LINE));
}

const char *ts_header_add(TsHeader *header, TsSpan line, const char *mark)
{
    if (g_hash_table_size(header->values) == MOST_KEYS)
        return NULL;
    char *key = ts_header_fold((TsSpan){line.start, mark});
    g_hash_table_replace(header->values, key, copy_line((TsSpan){mark + 1, line.end}));
    return key;
}

/* Leaves `key` at the one that was found, or else at the first. */
static const char *look_up(const TsHeader *header, const char *keys, TsSpan *key)
{
    *key = (TsSpan){keys, strchrnul(keys, '|')};
    for (TsSpan each = *key;; each = (TsSpan){each.end + 1, strchrnul(each.end + 1, '|')}) {
        g_autofree char *folded = ts_header_fold(each);
        const char *value = g_hash_table_lookup(header->values, folded);
        if (value)
            *key = each;
        if (value || !*each.end)
            return value;
    }
}

const char *ts_header_get(const TsHeader *header, const char *keys)
{
    TsSpan key;
    return look_up(header, keys, &key);
}

bool ts_header_blame(const TsHeader *header, const char *keys, GError **error)
{
    TsSpan key;
    const char *value = look_up(header, keys, &key);
    g_autofree char *name = ts_span_excerpt(key);
    if (!value)
        return ts_fail(error, TS_ERROR_INVALID, _("The %s header lacks “%s”."), header->format,
                       name);
    g_autofree char *shown = ts_span_excerpt((TsSpan){value, value + strlen(value)});
    return ts_fail(error, TS_ERROR_INVALID, _("The %s header's “%s” cannot be read as “%s”."),
                   header->format, name, shown);
}

bool ts_header_numbers(const TsHeader *header, const char *keys, double *values, int count,
                       GError **error)
{
    g_autofree char *text = g_strdup(ts_header_get(header, keys));
    if (!text)
        return true;
    TsSpan rest = {g_strdelimit(text, "(),", ' '), text + strlen(text)};
    for (int i = 0; i < count; i++) {
        TsSpan word = ts_span_next_word(&rest);
        if (ts_span_is(word, "nan") || ts_span_is(word, "-nan") || ts_span_is(word, "none"))
            values[i] = NAN;
        else if (!ts_span_to_number(word, &values[i]))
            return ts_header_fail(header, keys, error);
    }
    /* Numbers left over may be halves of ones with a decimal comma. */
    return ts_span_is_empty(ts_span_trim(rest)) || !strchr(ts_header_get(header, keys), ',') ||
           ts_header_fail(header, keys, error);
}

/* The file's pattern never reaches printf(): only its width is taken. */
static bool expand_pattern(const char *value, GPtrArray *names)
{
    g_autoptr(GRegex) regex =
        g_regex_new("^([^%]*)%(0?)\\.?(\\d{0,2})[diu]([^%]*?)\\s+(-?\\d{1,9})\\s+(-?\\d{1,9})"
                    "(?:\\s+(-?\\d{1,9})(?:\\s+\\d+)?)?$",
                    G_REGEX_RAW, 0, NULL);
    g_autoptr(GMatchInfo) match = NULL;
    if (!g_regex_match(regex, value, 0, &match))
        return false;
    g_auto(GStrv) parts = g_match_info_fetch_all(match);
    int width = (int)g_ascii_strtoll(parts[3], NULL, 10);
    gint64 first = g_ascii_strtoll(parts[5], NULL, 10), last = g_ascii_strtoll(parts[6], NULL, 10);
    gint64 step = parts[7] ? g_ascii_strtoll(parts[7], NULL, 10) : 1;
    bool zeros = *parts[2] || value[strlen(parts[1]) + 1] == '.';
    for (gint64 i = first; step != 0 && (last - i) * step >= 0 && names->len <= MOST_FILES;
         i += step)
        g_ptr_array_add(names, g_strdup_printf(zeros ? "%s%0*d%s" : "%s%*d%s", parts[1], width,
                                               (int)i, parts[4]));
    return true;
}

bool ts_header_list_files(TsHeader *header, const char *keys, GError **error)
{
    const char *value = ts_header_get(header, keys);
    GPtrArray *names = g_ptr_array_new();
    if (g_str_has_prefix(value, "LIST") && (!value[4] || g_ascii_isspace(value[4]))) {
        for (TsSpan line; names->len <= MOST_FILES && ts_span_next_line(&header->rest, &line);)
            if (!ts_span_is_empty(ts_span_trim(line)))
                g_ptr_array_add(names, copy_line(line));
    } else if (*value && (!strchr(value, '%') || !expand_pattern(value, names))) {
        g_ptr_array_add(names, g_strdup(value));
    }
    guint count = names->len;
    g_ptr_array_add(names, NULL);
    header->files = (char **)g_ptr_array_free(names, FALSE);
    if (count > MOST_FILES)
        return ts_fail(error, TS_ERROR_LIMIT,
                       _("The header names more than %d data files, which is the limit."),
                       MOST_FILES);
    return count > 0 || ts_header_fail(header, keys, error);
}

void ts_header_add_files(const char *path, const char *extensions,
                         bool (*parse)(TsHeader *header, GError **error), GStrvBuilder *paths)
{
    g_autoptr(GBytes) bytes = ts_link_peek(path, extensions, LARGEST_PEEK);
    if (!bytes || g_bytes_get_size(bytes) == 0)
        return;
    g_auto(TsHeader) header =
        ts_header_begin("", g_bytes_get_data(bytes, NULL), g_bytes_get_size(bytes));
    if (parse(&header, NULL))
        for (char **name = header.files; name && *name; name++)
            ts_link_add(path, *name, paths);
}
