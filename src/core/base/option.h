/* Tables of options. An option is one row, bound to a member of a plain struct, its table's
 * "values". Parsing, help, completion, the man page, documents, Copy as Command and the sidebar's
 * plain rows all read the rows. Text is in the C locale, and failures are TS_ERROR_USAGE. */
#pragma once

#include "core/base/error.h"

typedef enum {
    TS_OPTION_FLAG,   /* a bool: --name alone is true, and --name=false is false */
    TS_OPTION_CHOICE, /* an int, enum or bool: `low` plus the word's place among the words */
    TS_OPTION_WHOLE,  /* an int from `low` to `high` */
    TS_OPTION_NUMBER, /* a double from `low` to `high` */
    TS_OPTION_CUSTOM, /* whatever `set` and `get` make of it */
} TsOptionKind;

typedef struct TsOption TsOption;

struct TsOption {
    const char *name;
    const char *placeholder; /* for help; a choice's words, between bars; NULL for a flag */
    const char *help;        /* marked for translation, like all the text below */
    TsOptionKind kind;
    unsigned groups; /* bits that each table defines */

    size_t offset, size; /* see TS_OPTION_AT() */
    size_t given;        /* see TS_OPTION_GIVEN() */
    double low, high;

    /* Each replaces what the kind would do. `set` leaves the values alone if it returns false, and
     * the error then says that the option takes `wanted`, or else its placeholder. `get` returns
     * NULL while the option is not in force. */
    bool (*set)(const TsOption *option, void *values, const char *text);
    char *(*get)(const TsOption *option, const void *values);
    const char *wanted;
    char **(*words)(void); /* a choice's, where another table has them */

    const char *rival; /* an option that may not be given with this one */
    bool repeats;      /* its text is a list: see ts_option_gather() */

    /* Whether it matters for a shape. NULL means always. */
    bool (*applies)(const void *values, const TsShape *shape);

    /* With a label, the window makes a plain control for it. `titles` names a choice's words,
     * between bars; a word with an empty title is not offered. */
    const char *label, *titles;
};

/* Binds a row to a member of its values. */
#define TS_OPTION_AT(type, member)                                                                 \
    .offset = offsetof(type, member), .size = sizeof(((type *)NULL)->member)

/* Makes the option optional: this bool says that it has a value, and "auto" takes that away. */
#define TS_OPTION_GIVEN(type, member) .given = (1 + offsetof(type, member))

typedef struct {
    const TsOption *rows; /* ends with a NULL name */
    const void *defaults;
} TsOptionTable;

/* NULL if the table has no such row. */
const TsOption *ts_options_find(const TsOptionTable *table, const char *name);

bool ts_option_set(const TsOption *option, void *values, const char *text, GError **error);
bool ts_options_set(const TsOptionTable *table, void *values, const char *name, const char *text,
                    GError **error);

#define TS_OPTION_BETWEEN ";"

/* For a command line: the text to set, which for an option that repeats includes what it has. */
char *ts_option_gather(const TsOption *option, const void *values, const char *text);

/* Text that ts_option_set() reads back bit for bit, or NULL while the option is not in force. */
char *ts_option_get(const TsOption *option, const void *values);

/* Whether its value is other than the table's default. */
bool ts_option_is_changed(const TsOptionTable *table, const TsOption *option, const void *values);

/* The changed options, as name, value, name, value, … NULL. Setting them on the defaults gives the
 * same values. Free with g_strfreev(). */
char **ts_options_list(const TsOptionTable *table, const void *values);

/* Whether two sets of values agree in the rows of these groups, or with 0 in all rows. */
bool ts_options_equal(const TsOptionTable *table, const void *a, const void *b, unsigned groups);

/* The words that it takes, which leaves out a placeholder's capitals. Free with g_strfreev(). */
char **ts_option_words(const TsOption *option);

/* For `set` and `get`: the row's member, and numbers between commas. */
static inline void *ts_option_member(const TsOption *option, const void *values)
{
    return (char *)values + option->offset;
}
char *ts_option_join(const double *numbers, int count);

/* Says that an option takes `wanted`, a translated phrase such as "a number above 0". Returns
 * false. */
bool ts_option_reject(const char *name, const char *text, const char *wanted, GError **error);
