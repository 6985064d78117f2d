/* A control is one row of a table: its kind, its text, and the value of a model that it shows. */
#pragma once

#include <gtk/gtk.h>

#include "core/base/option.h"

typedef enum {
    TS_CONTROL_SWITCH,
    TS_CONTROL_CHOICE,
    TS_CONTROL_SEGMENTS, /* a choice with all its values in sight */
    TS_CONTROL_NUMBER,
    TS_CONTROL_ENTRY,   /* shows `text`, and gives what is typed to `enter` */
    TS_CONTROL_COUNTER, /* a whole number, with buttons to step it; or TS_ALL */
    TS_CONTROL_SLIDER,
    TS_CONTROL_WIDE_SLIDER, /* as wide as the form, with no label beside it */
    TS_CONTROL_LOG_SLIDER,  /* wide too */
    TS_CONTROL_READOUT,
    TS_CONTROL_NOTE,
    TS_CONTROL_BUTTON,  /* sets 1, or runs `action` */
    TS_CONTROL_PLAY,    /* a switch in the shape of a play and pause button */
    TS_CONTROL_CHART,   /* only draws */
    TS_CONTROL_OPTION,  /* stands for the control of the option with its name */
    TS_CONTROL_OPTIONS, /* stands for a control for each labelled row of a table of options */
} TsControlKind;

/* A counter's value for an option that is not given, where that means all. */
#define TS_ALL (-1)

typedef enum {
    TS_MEMBER_NONE,
    TS_MEMBER_BOOL,
    TS_MEMBER_INT, /* enums too */
    TS_MEMBER_DOUBLE,
} TsMemberType;

/* Binds a control to a member of the model, a struct of this type. */
#define TS_MEMBER(type, member)                                                                    \
    .offset = offsetof(type, member), .member_type = _Generic(((type *)NULL)->member, bool         \
                                                              : TS_MEMBER_BOOL, double             \
                                                              : TS_MEMBER_DOUBLE, default          \
                                                              : TS_MEMBER_INT)

/* How a model keeps the options of a table. Values are text, as on the command line. */
typedef struct {
    const TsOptionTable *table;
    bool (*includes)(const TsOption *option); /* NULL for every labelled row */
    char *(*get)(const void *model, const TsOption *option);
    void (*set)(void *model, const TsOption *option, const char *text);
    bool (*applies)(const void *model, const TsOption *option);

    /* Optional: whether a choice offers a word, and a number's ends. */
    bool (*allows)(const void *model, const TsOption *option, const char *word);
    void (*limits)(const void *model, const TsOption *option, double *low, double *high);
} TsOptionBinding;

/* Every callback takes the model. A table ends with a NULL name. */
typedef struct {
    const char *name; /* the widget's */
    TsControlKind kind;
    const char *label, *tooltip; /* marked for translation */

    /* The value is a member, unless `get` or `set` says otherwise. */
    size_t offset;
    TsMemberType member_type;
    int n_choices;
    double (*get)(const void *model);
    void (*set)(void *model, double value);

    double low, high, step; /* a logarithmic slider's step is in decades */
    void (*range)(const void *model, double *low, double *high, double *step);

    /* The translated title of each value below `n_choices`, or NULL for one not on offer. */
    const char *(*choice)(const void *model, int value);

    char *(*text)(const void *model); /* a readout's or a note's, or a changing label */
    void (*enter)(void *model, const char *text);
    const char *placeholder; /* marked for translation */
    const char *action;
    bool (*shown)(const void *model);
    bool (*enabled)(const void *model);
    bool beside; /* on the line of the control before it, without a label */
    void (*draw)(const void *model, cairo_t *cr, const GdkRGBA *ink, int width, int height);

    const TsOptionBinding *binding;
    const TsOption *option; /* set by ts_control_for_option() */
} TsControl;

/* A switch, a choice, a slider or a number, whichever suits the option. */
TsControl ts_control_for_option(const TsOptionBinding *binding, const TsOption *option);

typedef struct {
    double low, high, step;
} TsControlRange;

double ts_control_get(const TsControl *control, const void *model);
void ts_control_set(const TsControl *control, void *model, double value);
TsControlRange ts_control_range(const TsControl *control, const void *model);
bool ts_control_is_shown(const TsControl *control, const void *model);

/* The translated title of a choice's value, or NULL if that is not on offer. */
char *ts_control_title(const TsControl *control, const void *model, int value);
