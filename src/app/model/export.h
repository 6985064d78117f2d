/* Writing a session's picture or data in the background. No GTK. */
#pragma once

#include "app/model/session.h"
#include "io/write.h"
#include "render/animation.h"

typedef enum {
    TS_EXPORT_PICTURE,
    TS_EXPORT_SWEEP, /* the picture over a range of τ */
    TS_EXPORT_FIELD,
    TS_EXPORT_LEVEL_SET, /* contours and offset curves, or an isosurface */
    TS_EXPORT_MEDIAL,
    TS_EXPORT_CENTRELINES,
    TS_EXPORT_MEASURES,
    TS_EXPORT_ROUTE,
    TS_N_EXPORT_KINDS
} TsExportKind;

typedef struct {
    TsExportKind kind;
    int pixels;
    bool light; /* a light picture, whatever the window is */
    TsField field;
    double level;
    TsWriteOptions write;
    TsAnimation animation;
} TsExportChoice;

/* The extensions that a kind can be written as, the usual one first. None if the session has no
 * such thing. Free with g_strfreev(). */
char **ts_export_extensions(const TsSession *session, TsExportKind kind);

/* The translated name of the format with this extension. */
const char *ts_export_format_title(const TsSession *session, TsExportKind kind,
                                   const char *extension);

/* Whether the name ends as one of this kind's formats may. */
bool ts_export_takes_name(const TsSession *session, TsExportKind kind, const char *path);

typedef struct TsExport TsExport;

/* Holds all that it needs of the session as that is now. */
TsExport *ts_export_new(const TsSession *session, const TsExportChoice *choice, const char *path);
const char *ts_export_path(const TsExport *export);
const TsExportChoice *ts_export_choice(const TsExport *export);

/* Once it has run: whether the level set that it wrote has loose ends. */
bool ts_export_is_cut(const TsExport *export);

/* And what the writer had to say, as TsNotice. */
GPtrArray *ts_export_notices(const TsExport *export);

/* These two have the form of a job's `run` and `free`. */
void ts_export_run(void *export, TsTask *task, GError **error);
void ts_export_free(void *export);
