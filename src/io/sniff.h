/* Telling apart the formats that are not images. */
#pragma once

#include "io/base/reader.h"

typedef enum {
    TS_CONTENT_BYTES,   /* the reader takes the file as it is */
    TS_CONTENT_TEXT,    /* decoded to UTF-8 */
    TS_CONTENT_NUMBERS, /* and with typographic signs made plain */
} TsContent;

typedef struct {
    const char *name;
    TsContent content;
    TsShape *(*read)(TsReader *reader, GError **error); /* NULL for a document */
} TsFormat;

/* By content, then by extension. Text that is nothing else is a list. */
const TsFormat *ts_sniff_format(const TsReader *reader, GError **error);
