/* The widget of one control, kept in step with its model. */
#pragma once

#include "app/controls/control.h"

/* What the rows of a form share. */
typedef struct {
    void *model;
    void (*changed)(void *model);
    bool refreshing; /* widgets are following the model, so they must set nothing */
} TsRowOwner;

typedef struct {
    TsRowOwner *owner;
    TsControl control;
    GtkWidget *widget;
    GtkWidget *label; /* NULL for a kind that has none beside it */

    /* Private. */
    guint64 offered; /* a choice's values, as bits */
    bool typing;
} TsRow;

/* The widgets are floating, and the row must outlive them. Free it with g_free(). */
TsRow *ts_row_new(TsRowOwner *owner, const TsControl *control);

/* Returns whether the control is shown. */
bool ts_row_refresh(TsRow *row);

/* Takes in a number that is still being typed. */
void ts_row_commit(TsRow *row);
