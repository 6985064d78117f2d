/* Where and how a volume's numbers are stored, and reading them in order. They are expanded a piece
 * at a time, and never beyond what the header declares. */
#pragma once

#include "io/base/binary.h"
#include "io/base/reader.h"

typedef enum {
    TS_ENCODING_RAW,
    TS_ENCODING_DEFLATE,
    TS_ENCODING_BZIP2,
    TS_ENCODING_TEXT,
    TS_ENCODING_HEX,
} TsEncoding;

#define TS_SKIP_TO_END (-1.0) /* the numbers are the last bytes of their file */

typedef struct {
    TsNumberType type;
    TsEncoding encoding;
    char **files;    /* their names, each with an equal share of the numbers; borrowed */
    TsSpan attached; /* the data, if there are no files */
    /* Passed over in each file, in this order. The last is counted after expansion. */
    double skipped_lines, skipped_prefix, skipped_bytes;
} TsStorage;

typedef struct TsNumbers TsNumbers;

/* Checks `count` against the limits and against the size of the data, before anything is expanded.
 */
TsNumbers *ts_numbers_open(const TsStorage *storage, double count, TsReader *reader,
                           GError **error);
void ts_numbers_free(TsNumbers *numbers);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TsNumbers, ts_numbers_free)

/* The next `count`, which are skipped if `out` is NULL. Reading the last one also checks the sum of
 * compressed data. */
bool ts_numbers_read(TsNumbers *numbers, double *out, size_t count, GError **error);
