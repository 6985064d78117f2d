/* A format is one file that ends in one descriptor, named ts_NAME_format, and that NAME in its
 * folder's meson.build. Opening, writing, help, file filters and the Export dialog read the table.
 */
#pragma once

#include "io/base/reader.h"
#include "io/base/writer.h"

/* What a probe looks at. */
typedef struct {
    const guint8 *data;
    size_t size;
    const char *text;      /* the ASCII of the first 64 KiB in any encoding, less leading space */
    const char *extension; /* in lower case */
} TsProbe;

/* The best match wins. Among equals the extension decides, and then the order of the table. */
typedef enum {
    TS_MATCH_NONE,
    TS_MATCH_WORDS,     /* it has words that the format has */
    TS_MATCH_START,     /* it begins as the format does */
    TS_MATCH_SIGNATURE, /* it could hardly be anything else */
} TsMatch;

typedef enum {
    TS_CONTENT_BYTES,   /* the reader takes the file as it is */
    TS_CONTENT_TEXT,    /* decoded by ts_reader_decode_text() */
    TS_CONTENT_NUMBERS, /* and with typographic signs made plain */
    TS_CONTENT_PACKED,  /* as it is even if gzipped: its header says how far it may expand */
} TsContent;

typedef struct TsRaster TsRaster;

typedef struct {
    const char *name;       /* as `info` prints it */
    const char *extensions; /* between spaces, the usual one first; "nii.gz" is one too */
    TsMatch (*probe)(const TsProbe *probe);
    TsContent content;

    /* At most one of these. `decode` fills a zeroed raster, which the caller clears also on
     * failure. A format with `instead` is known but refused: a sentence, marked for translation,
     * names it and says what to convert it to. */
    bool (*decode)(TsReader *reader, TsRaster *raster, GError **error);
    TsShape *(*read)(TsReader *reader, GError **error);
    TsDocument *(*read_document)(TsReader *reader, GError **error);
    const char *instead;

    /* Adds the paths of the other files that reading `path` would open. Quick. */
    void (*linked_files)(const char *path, GStrvBuilder *paths);

    /* Any of these. They are written under `written_as`, or else under all the extensions. */
    TsFieldWriter write_field;
    TsLineWriter write_lines;
    TsMeshWriter write_mesh;
    TsCurveWriter write_curves;
    TsMeasureWriter write_measures;
    TsRouteWriter write_route;
    const char *written_as;
    const char *title; /* for the Export dialog, marked for translation */
    bool (*holds)(const TsGrid *grid, GError **error); /* NULL if it holds any grid */
} TsFormat;

static inline bool ts_format_is_read(const TsFormat *format)
{
    return format->decode || format->read || format->read_document;
}

/* Both end with NULL. The second has the formats that are refused by name. */
extern const TsFormat *const ts_formats[];
extern const TsFormat ts_refused_formats[];

/* By content, then by the reader's extension. Text that is nothing else is a list. Fails for a
 * format that is refused. */
const TsFormat *ts_format_of_data(const TsReader *reader, GError **error);

/* Whether a file name ends in one of these `extensions`, in any case. */
bool ts_has_extension(const char *name, const char *extensions);

/* For probes: whether the data begins with a string literal. */
#define TS_PROBE_BEGINS(probe, literal)                                                            \
    ((probe)->size >= sizeof(literal) - 1 &&                                                       \
     memcmp((probe)->data, literal, sizeof(literal) - 1) == 0)

/* For probes: the first word of the first line that is not a comment, and how many lines begin with
 * a word. */
TsSpan ts_probe_first_word(const TsProbe *probe);
int ts_probe_count_lines(const TsProbe *probe, const char *word);
