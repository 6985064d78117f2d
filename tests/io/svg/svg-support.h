/* What the tests of SVG share. */
#pragma once

#include <string.h>

#include "support.h"

#define OPENING                                                                                    \
    "<svg xmlns='http://www.w3.org/2000/svg' xmlns:xlink='http://www.w3.org/1999/xlink' "
#define CELL (100.0 / 511) /* of a default grid with no margin on a page 100 wide */

/* fontconfig keeps offsets in place of pointers, so its caches look leaked. cairo 1.16 loses a
 * snapshot when it destroys a group that was painted onto an SVG surface. */
const char *__lsan_default_suppressions(void);
const char *__lsan_default_suppressions(void)
{
    return "leak:libfontconfig\nleak:cairo_pattern_destroy\n";
}

static inline TsInput *read_drawing_with(const char *content, const TsReadOptions *options)
{
    g_autofree char *text = g_strconcat(OPENING "viewBox='0 0 100 100'>", content, "</svg>", NULL);
    return read_text("drawing", text, options);
}

static inline TsInput *read_drawing(const char *content)
{
    return read_drawing_with(content, NULL);
}

/* The one notice holds these words. NULL means that there is none. */
static inline void assert_notice(const TsInput *input, const char *words)
{
    g_autofree char *message =
        input->notices->len ? ts_notice_message(input->notices->pdata[0]) : NULL;
    if (!words || !message || !strstr(message, words))
        g_assert_cmpstr(message, ==, words);
    g_assert_cmpuint(input->notices->len, <=, 1);
}
