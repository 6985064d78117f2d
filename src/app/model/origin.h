/* Where a shape comes from, kept so that it can be read again with other options. No GTK. */
#pragma once

#include "io/read.h"

typedef enum {
    TS_ORIGIN_NONE, /* a new drawing */
    TS_ORIGIN_FILE,
    TS_ORIGIN_SAMPLE,
    TS_ORIGIN_BYTES, /* pasted or dropped data */
    TS_ORIGIN_AUTOSAVE,
} TsOriginKind;

typedef struct {
    TsOriginKind kind;
    char *location; /* an absolute path, or a sample's name */
    char *title;    /* UTF-8 */
    GBytes *bytes;
    TsReadOptions options;
} TsOrigin;

TsOrigin *ts_origin_new(TsOriginKind kind, const char *location, const char *title);

/* A path, or "sample:NAME" when no file has that name. */
TsOrigin *ts_origin_for_argument(const char *argument);
TsOrigin *ts_origin_for_file(const char *path);
TsOrigin *ts_origin_for_sample(const char *name);
TsOrigin *ts_origin_for_bytes(GBytes *bytes, const char *title);

TsOrigin *ts_origin_copy(const TsOrigin *origin);
void ts_origin_free(TsOrigin *origin);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TsOrigin, ts_origin_free)

/* Safe on any thread. */
TsInput *ts_origin_read(const TsOrigin *origin, TsTask *task, GError **error);

/* How the command line names it, or NULL if it cannot. */
char *ts_origin_argument(const TsOrigin *origin);

/* A name for files made from it, without an extension. */
char *ts_origin_stem(const TsOrigin *origin);
