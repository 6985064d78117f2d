/* Labelled controls made from a table, each bound to one value of a model. */
#pragma once

#include "app/controls/control.h"

#define TS_TYPE_FORM (ts_form_get_type())
G_DECLARE_FINAL_TYPE(TsForm, ts_form, TS, FORM, GtkBox)

/* `changed` is called with the model after a control has set a value. `title` may be NULL. */
TsForm *ts_form_new(const char *title, const TsControl *controls, void *model,
                    void (*changed)(void *model));

/* Lets the title fold the controls away, and bring them back. */
void ts_form_make_foldable(TsForm *form);
void ts_form_fold(TsForm *form, bool folded);
bool ts_form_is_folded(TsForm *form);

/* Shows the model's values. A form with no control to show hides itself. */
void ts_form_refresh(TsForm *form);

/* Takes in a number that is still being typed. */
void ts_form_commit(TsForm *form);

/* The widget of the control with this name, or NULL. */
GtkWidget *ts_form_widget(TsForm *form, const char *name);
