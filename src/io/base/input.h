/* The options for reading a file, and what reading gives. */
#pragma once

#include "core/base/notice.h"
#include "io/base/document.h"

typedef enum {
    TS_FOREGROUND_AUTO,
    TS_FOREGROUND_LIGHT,
    TS_FOREGROUND_DARK,
    TS_FOREGROUND_ALPHA,
    TS_FOREGROUND_LABELS, /* every value or colour but the background's, as a label */
} TsForeground;

typedef enum {
    TS_LIGHTING_AUTO,
    TS_LIGHTING_EVEN,
    TS_LIGHTING_UNEVEN, /* the background is levelled before the threshold applies */
} TsLighting;

typedef enum {
    TS_READ_AS_AUTO,
    TS_READ_AS_CURVE, /* for a mesh, its faces */
    TS_READ_AS_POINTS,
    TS_READ_AS_PAINT, /* what an SVG paints */
} TsReadAs;

typedef enum {
    TS_DECIMAL_AUTO,
    TS_DECIMAL_POINT,
    TS_DECIMAL_COMMA,
} TsDecimal;

typedef enum {
    TS_PAGE_AUTO, /* clips */
    TS_PAGE_CLIP,
    TS_PAGE_IGNORE,
} TsPage;

/* All zeros detects everything. */
typedef struct {
    TsForeground foreground;
    bool has_threshold;
    double threshold; /* in the file's own pixel values, such as 0 to 255 */
    TsLighting lighting;
    TsReadAs as;
    int list_dim; /* 2 or 3: coordinates in a list's rows, or axes of an image that may be a stack
                   */
    double pixel_size[3]; /* 0 where not given */
    int detail;        /* nodes that will span the input; an SVG is traced finely enough for it */
    double cell;       /* or else the distance between them, or 0 */
    TsDecimal decimal; /* the decimal mark in a list */
    TsPage page;
    bool has_channel, has_time, has_series;
    int channel, time; /* of a hyperstack, from 0; a layer of segments is a channel */
    int series;        /* among the separate images of one file, from 0 */

    /* What the caller is doing; these have no rows. */
    bool expect_labels; /* the user asked for labels, so an image that may have them does */
    bool allow_empty;   /* an image with no object gives no shape, and no error */
    bool allow_full;    /* an image of one value above 0 is all inside, as a field to cross */
} TsReadOptions;

/* A row's `applies` takes the options that a reader used. */
extern const TsOptionTable ts_read_table;

/* Whether the option means anything for the input that has these `used` options. */
bool ts_read_option_applies(const TsOption *option, const TsReadOptions *used);

/* Something that a reader worked out or mended. */
typedef struct {
    char *key; /* the option that overrides it, such as "foreground", or a word such as "repairs" */
    char *value; /* as that option spells it */
    char *text;  /* a short translated sentence */
} TsGuess;

typedef struct {
    const char *format; /* "png", "svg", "list", "document", … */
    /* A document's own contents; for any other file, its shape as the base and default settings. */
    TsDocument *document;
    TsShape *shape;     /* what the document describes; NULL for an empty document or image */
    TsImage *image;     /* the pixels behind the base, which the document keeps too; or NULL */
    GPtrArray *guesses; /* TsGuess */
    GPtrArray *notices; /* TsNotice */
    /* The options in force, detected ones filled in; those that do not apply stay zero. */
    TsReadOptions used;
    double value_low, value_high; /* an image's range of pixel values, for a threshold control */
    int n_channels, n_times, n_series; /* that the file has, or 0 */
    char **paths;                      /* the files that were read, which no output may overwrite */
} TsInput;

TsInput *ts_input_new(void);
void ts_input_free(TsInput *input);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TsInput, ts_input_free)

/* Makes a reader's shape the base of a new document. False for NULL, unless an image was empty. */
bool ts_input_take_shape(TsInput *input, TsShape *shape);

const char *ts_foreground_name(TsForeground foreground);
char *ts_pixel_size_text(const double size[3]);
