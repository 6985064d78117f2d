#include "io/base/text.h"

#include <math.h>

#include "core/base/limit.h"

/* The wide encoding that a byte-order mark declares, or that the place of the zero bytes shows. */
static const char *wide_encoding(const guint8 *data, size_t size)
{
    if (size >= 4 && memcmp(data, "\xff\xfe\0\0", 4) == 0)
        return "UTF-32LE";
    if (size >= 4 && memcmp(data, "\0\0\xfe\xff", 4) == 0)
        return "UTF-32BE";
    if (size >= 2 && memcmp(data, "\xff\xfe", 2) == 0)
        return "UTF-16LE";
    if (size >= 2 && memcmp(data, "\xfe\xff", 2) == 0)
        return "UTF-16BE";
    size_t zeros[2] = {0, 0}, sample = MIN(size, 4096);
    for (size_t i = 0; i < sample; i++)
        zeros[i % 2] += data[i] == 0;
    if (zeros[1] > sample / 4 && zeros[0] <= sample / 64)
        return "UTF-16LE";
    if (zeros[0] > sample / 4 && zeros[1] <= sample / 64)
        return "UTF-16BE";
    return NULL;
}

/* The ASCII character that stands for `character`, or 0. */
static char plain_form(gunichar character)
{
    if (character == 0x2212 || (character >= 0x2010 && character <= 0x2013))
        return '-';
    if (character == 0x201c || character == 0x201d || character == 0x201e)
        return '"';
    if (character == 0x2018 || character == 0x2019)
        return '\'';
    if (character >= 0xff01 && character <= 0xff5e)
        return (char)(character - 0xff01 + '!');
    if (g_unichar_isdigit(character))
        return (char)('0' + g_unichar_digit_value(character));
    return g_unichar_type(character) == G_UNICODE_SPACE_SEPARATOR ? ' ' : 0;
}

/* Copies valid UTF-8, and returns the new length. */
static size_t normalise(const char *in, const char *end, bool plain, char *out)
{
    const char *start = out;
    while (in < end) {
        if (*in == '\r') {
            /* A CR LF written through a text-mode stream becomes CR CR LF. */
            size_t length = end - in > 2 && in[1] == '\r' && in[2] == '\n' ? 3
                            : end - in > 1 && in[1] == '\n'                ? 2
                                                                           : 1;
            in += length;
            *out++ = '\n';
        } else if ((guint8)*in < 0x80) {
            *out++ = *in++;
        } else {
            gunichar character = g_utf8_get_char(in);
            in = g_utf8_next_char(in);
            if (character == 0xfeff || (plain && g_unichar_type(character) == G_UNICODE_FORMAT))
                continue;
            if (plain && plain_form(character))
                *out++ = plain_form(character);
            else
                out += g_unichar_to_utf8(character, out);
        }
    }
    *out = '\0';
    return out - start;
}

GBytes *ts_text_decode(const guint8 *data, size_t size, bool plain, const char **encoding,
                       GError **error)
{
    const char *text = (const char *)data, *wide = wide_encoding(data, size);
    g_autofree char *converted = NULL;
    *encoding = NULL;
    if (!ts_check_memory(2.0 * size, error))
        return NULL;
    if (wide) {
        gsize used;
        converted = g_convert(text, size, "UTF-8", wide, &used, &size, NULL);
        text = converted;
    }
    /* Padding, and the end-of-file mark of DOS. */
    while (text && size > 0 && (text[size - 1] == '\0' || text[size - 1] == '\x1a'))
        size--;
    if (text && memchr(text, '\0', size))
        text = NULL;
    if (text && !wide && !g_utf8_validate_len(text, size, NULL)) {
        if (size >= 3 && memcmp(text, "\xef\xbb\xbf", 3) == 0) {
            text += 3;
            size -= 3;
        }
        gsize length = 0;
        *encoding = "Windows-1252";
        converted = g_convert(text, size, "UTF-8", "WINDOWS-1252", NULL, &length, NULL);
        if (!converted)
            converted = g_convert(text, size, "UTF-8", "ISO-8859-1", NULL, &length, NULL);
        text = converted;
        size = length;
    }
    if (!text || (wide && !g_utf8_validate_len(text, size, NULL))) {
        ts_fail(error, TS_ERROR_INVALID,
                _("The file is damaged, or not an image, drawing, list, map or mesh of a kind that "
                  "Tauscope reads."));
        return NULL;
    }
    char *out = ts_alloc(size + 1, 1, error);
    return out ? g_bytes_new_take(out, normalise(text, text + size, plain, out)) : NULL;
}

bool ts_span_is(TsSpan span, const char *word)
{
    size_t length = strlen(word);
    return ts_span_length(span) == length && g_ascii_strncasecmp(span.start, word, length) == 0;
}

TsSpan ts_span_trim(TsSpan span)
{
    while (span.start < span.end && g_ascii_isspace(*span.start))
        span.start++;
    while (span.start < span.end && g_ascii_isspace(span.end[-1]))
        span.end--;
    return span;
}

bool ts_span_next_line(TsSpan *rest, TsSpan *line)
{
    if (ts_span_is_empty(*rest))
        return false;
    const char *newline = memchr(rest->start, '\n', ts_span_length(*rest));
    *line = (TsSpan){rest->start, newline ? newline : rest->end};
    rest->start = newline ? newline + 1 : rest->end;
    return true;
}

TsSpan ts_span_next_word(TsSpan *rest)
{
    const char *at = rest->start;
    while (at < rest->end && g_ascii_isspace(*at))
        at++;
    TsSpan word = {at, at};
    while (word.end < rest->end && !g_ascii_isspace(*word.end))
        word.end++;
    rest->start = word.end;
    return word;
}

/* Up to 15 digits and a power of ten below 10²³ are both exact in a double, so one division rounds
 * correctly. That covers nearly every number in a file, several times faster than strtod(). */
static bool parse_short_decimal(TsSpan span, double *value)
{
    static const double powers[] = {1e0, 1e1, 1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                    1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15};
    bool negative = *span.start == '-';
    const char *point = NULL;
    gint64 mantissa = 0;
    int digits = 0;
    for (const char *at = span.start + negative; at < span.end; at++) {
        if (*at == '.' && !point)
            point = at;
        else if (g_ascii_isdigit(*at) && ++digits <= 15)
            mantissa = 10 * mantissa + (*at - '0');
        else
            return false;
    }
    *value = (negative ? -1.0 : 1.0) * (double)mantissa / powers[point ? span.end - point - 1 : 0];
    return digits > 0;
}

bool ts_span_to_number(TsSpan span, double *value)
{
    char text[400];
    size_t length = ts_span_length(span);
    if (length == 0 || length >= sizeof text)
        return false;
    if (parse_short_decimal(span, value))
        return true;
    for (size_t i = 0; i < length; i++) {
        char c = span.start[i];
        if (c == 'D' || c == 'd' || c == 'E') /* Fortran writes exponents with a D */
            c = 'e';
        if (!g_ascii_isdigit(c) && c != '.' && c != '-' && c != '+' && c != 'e')
            return false;
        text[i] = c;
    }
    text[length] = '\0';
    char *end;
    *value = g_ascii_strtod(text, &end);
    return end == text + length && isfinite(*value);
}

bool ts_span_to_integer(TsSpan span, gint64 *value)
{
    double number;
    if (!ts_span_to_number(span, &number) || fabs(number) > 1e15)
        return false;
    *value = (gint64)number;
    return (double)*value == number;
}

char *ts_span_excerpt(TsSpan span)
{
    span = ts_span_trim(span);
    size_t length = MIN(ts_span_length(span), 40);
    while (length > 0 && length < ts_span_length(span) && (span.start[length] & 0xc0) == 0x80)
        length--;
    g_autofree char *valid = g_utf8_make_valid(length ? span.start : "", length);
    for (char *at = valid; *at; at++)
        if (g_ascii_iscntrl(*at))
            *at = ' ';
    return g_strconcat(valid, length < ts_span_length(span) ? "…" : "", NULL);
}
