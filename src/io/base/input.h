/* The options for reading a file, and what reading gives. */
#pragma once

#include "io/base/document.h"

typedef enum {
    TS_FOREGROUND_AUTO,
    TS_FOREGROUND_LIGHT,
    TS_FOREGROUND_DARK,
    TS_FOREGROUND_ALPHA,
} TsForeground;

typedef enum {
    TS_READ_AS_AUTO,
    TS_READ_AS_CURVE, /* for a mesh, its faces */
    TS_READ_AS_POINTS,
} TsReadAs;

typedef enum {
    TS_DECIMAL_AUTO,
    TS_DECIMAL_POINT,
    TS_DECIMAL_COMMA,
} TsDecimal;

/* All zeros detects everything. */
typedef struct {
    TsForeground foreground;
    bool has_threshold;
    double threshold; /* in the file's own pixel values, such as 0 to 255 */
    TsReadAs as;
    int list_dim;         /* 2 or 3 coordinates in a list's rows */
    double pixel_size[3]; /* 0 where not given */
    int detail;        /* nodes that will span the input; an SVG is traced finely enough for it */
    double cell;       /* or else the distance between them, or 0 */
    TsDecimal decimal; /* the decimal mark in a list */
} TsReadOptions;

/* Sets an option by its command-line name: foreground, threshold, as, dim, pixel-size and decimal,
 * as ts_read_option_names() lists them. Fails with TS_ERROR_USAGE. */
bool ts_read_options_set(TsReadOptions *options, const char *name, const char *value,
                         GError **error);
const char *const *ts_read_option_names(void);

/* The options that were given, as name, value, name, value, … NULL. Free with g_strfreev(). */
char **ts_read_options_to_options(const TsReadOptions *options);

/* Whether the option at this index of the names was given, but does not apply to the input that has
 * these `used` options. */
bool ts_read_option_is_idle(int index, const TsReadOptions *given, const TsReadOptions *used);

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
    TsShape *shape;     /* what the document describes; NULL only for an empty document */
    GPtrArray *guesses; /* TsGuess */
    /* The options in force, detected ones filled in; those that do not apply stay zero. */
    TsReadOptions used;
    double value_low, value_high; /* an image's range of pixel values, for a threshold control */
    char **paths;                 /* the files that were read, which no output may overwrite */
} TsInput;

TsInput *ts_input_new(void);
void ts_input_free(TsInput *input);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TsInput, ts_input_free)

const char *ts_foreground_name(TsForeground foreground);
char *ts_pixel_size_text(const double size[3]);
