/* The text headers of NRRD and MetaImage: lines of a key and its value. */
#pragma once

#include "io/base/reader.h"

typedef struct {
    const char *format; /* for messages */
    GHashTable *values; /* by keys in lower case and without spaces */
    char **files;       /* that hold the data; NULL if it follows the header */
    TsSpan rest;        /* what has not been read */
} TsHeader;

/* Passes over a byte order mark. */
TsHeader ts_header_begin(const char *format, const void *data, size_t size);
void ts_header_clear(TsHeader *header);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(TsHeader, ts_header_clear)

/* Decodes a header that an editor saved as UTF-16, or with CR alone between its lines. */
bool ts_header_decode(TsReader *reader, GError **error);

/* Records a line, which is split at `mark`. Returns the key, or NULL if there are too many. */
const char *ts_header_add(TsHeader *header, TsSpan line, const char *mark);

/* The value of the first of these `keys`, between "|", that the header has; or NULL. */
const char *ts_header_get(const TsHeader *header, const char *keys);

/* Reads a value of `count` numbers, between spaces, commas or brackets; "none" and "nan" give NaN.
 * Leaves `values` as they are if the key is absent. */
bool ts_header_numbers(const TsHeader *header, const char *keys, double *values, int count,
                       GError **error);

/* Takes the names of the data files from a value: one name; "LIST", with names on the lines that
 * follow; or a pattern, such as "slice%03d.raw 1 40 1". */
bool ts_header_list_files(TsHeader *header, const char *keys, GError **error);

/* Fails, saying that the first of these keys is missing or wrong. */
bool ts_header_blame(const TsHeader *header, const char *keys, GError **error);

/* The same, in a form that static analysis can see to be false. */
static inline bool ts_header_fail(const TsHeader *header, const char *keys, GError **error)
{
    ts_header_blame(header, keys, error);
    return false;
}

/* Lower case, without spaces. */
char *ts_header_fold(TsSpan text);

/* A format's `linked_files`, given the function that reads its header. */
void ts_header_add_files(const char *path, const char *extensions,
                         bool (*parse)(TsHeader *header, GError **error), GStrvBuilder *paths);
