/* Text in any usual encoding, and pieces of it. */
#pragma once

#include <string.h>

#include "core/base/error.h"

/* UTF-8 with "\n" between lines and a NUL after the end, which the size leaves out. Typographic
 * minus signs, spaces, quotes and full-width forms become ASCII when `plain`. `encoding` receives
 * the name of a legacy encoding that had to be assumed, or NULL. Fails if the data is not text. */
GBytes *ts_text_decode(const guint8 *data, size_t size, bool plain, const char **encoding,
                       GError **error);

typedef struct {
    const char *start, *end;
} TsSpan;

static inline size_t ts_span_length(TsSpan span)
{
    return span.end - span.start;
}

static inline bool ts_span_equal(TsSpan a, TsSpan b)
{
    size_t length = a.end - a.start;
    return length == (size_t)(b.end - b.start) &&
           (length == 0 || memcmp(a.start, b.start, length) == 0);
}

static inline bool ts_span_is_empty(TsSpan span)
{
    return span.start == span.end;
}

/* Ignores ASCII case. */
bool ts_span_is(TsSpan span, const char *word);
TsSpan ts_span_trim(TsSpan span);

/* Each takes its result off the front of `rest`. There are no more words when one is empty. */
bool ts_span_next_line(TsSpan *rest, TsSpan *line);
TsSpan ts_span_next_word(TsSpan *rest);

/* The whole span as a finite decimal number, or as an integer. */
bool ts_span_to_number(TsSpan span, double *value);
bool ts_span_to_integer(TsSpan span, gint64 *value);

/* The start of the span as valid UTF-8, short enough for a message. */
char *ts_span_excerpt(TsSpan span);
