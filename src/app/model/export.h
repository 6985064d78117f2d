/* Writing a session's picture or data in the background. No GTK. */
#pragma once

#include "app/model/session.h"
#include "io/write.h"

typedef enum {
    TS_EXPORT_PICTURE,
    TS_EXPORT_FIELD,
    TS_EXPORT_LEVEL_SET, /* contours and offset curves, or an isosurface */
    TS_EXPORT_MEDIAL,
    TS_N_EXPORT_KINDS
} TsExportKind;

typedef struct {
    TsExportKind kind;
    int pixels;
    bool light; /* a light picture, whatever the window is */
    TsField field;
    double level;
    TsWriteOptions write;
} TsExportChoice;

/* The extensions that a kind can be written as, NULL-terminated, the usual one first. */
const char *const *ts_export_extensions(TsExportKind kind, int dim);

typedef struct TsExport TsExport;

/* Holds all that it needs of the session as that is now. */
TsExport *ts_export_new(const TsSession *session, const TsExportChoice *choice, const char *path);
const char *ts_export_path(const TsExport *export);

/* Once it has run: whether the level set that it wrote has loose ends. */
bool ts_export_is_cut(const TsExport *export);

/* These two have the form of a job's `run` and `free`. */
void ts_export_run(void *export, TsTask *task, GError **error);
void ts_export_free(void *export);
