/* Asks what to export, and in which format. Emits "chosen" when the user goes on to name a file. */
#pragma once

#include <adwaita.h>

#include "app/model/export.h"

#define TS_TYPE_EXPORT_DIALOG (ts_export_dialog_get_type())
G_DECLARE_FINAL_TYPE(TsExportDialog, ts_export_dialog, TS, EXPORT_DIALOG, AdwWindow)

/* What the dialog edits. It outlives the dialog, so that the next one starts where this ended. */
typedef struct {
    TsExportChoice choice;
    const char *extensions[TS_N_EXPORT_KINDS]; /* interned; NULL for the usual one */
    int sweep_pixels; /* in place of the choice's, which would make a huge animation */
    guint opening;    /* of the shape that the field and level were chosen for */
} TsExportOptions;

TsExportDialog *ts_export_dialog_new(GtkWindow *parent, TsSession *session,
                                     TsExportOptions *options);

TsExportOptions ts_export_options_default(void);

/* What was chosen, and the extension of its format. */
TsExportChoice ts_export_options_choice(const TsExportOptions *options);
const char *ts_export_options_extension(const TsExportOptions *options, const TsSession *session);
