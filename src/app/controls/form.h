/* Labelled controls made from a table, each bound to one value of a model. */
#pragma once

#include <gtk/gtk.h>
#include <stdbool.h>

typedef enum {
    TS_CONTROL_SWITCH,
    TS_CONTROL_CHOICE,
    TS_CONTROL_NUMBER,
    TS_CONTROL_SLIDER,
    TS_CONTROL_WIDE_SLIDER, /* as wide as the form, with no label beside it */
    TS_CONTROL_LOG_SLIDER,  /* wide too */
    TS_CONTROL_READOUT,
    TS_CONTROL_NOTE,
} TsControlKind;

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
    bool (*shown)(const void *model);
    bool (*enabled)(const void *model);
} TsControl;

#define TS_TYPE_FORM (ts_form_get_type())
G_DECLARE_FINAL_TYPE(TsForm, ts_form, TS, FORM, GtkBox)

/* `changed` is called with the model after a control has set a value. `title` may be NULL. */
TsForm *ts_form_new(const char *title, const TsControl *controls, void *model,
                    void (*changed)(void *model));

/* Shows the model's values. A form with no control to show hides itself. */
void ts_form_refresh(TsForm *form);

/* Takes in a number that is still being typed. */
void ts_form_commit(TsForm *form);

/* The widget of the control with this name, or NULL. */
GtkWidget *ts_form_widget(TsForm *form, const char *name);
