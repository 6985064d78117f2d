/* The .tauscope document: a base shape, editable paths over it, the settings and the view. */
#pragma once

#include <json-glib/json-glib.h>

#include "core/fields/scene.h"

typedef struct {
    double x, y;
    bool smooth; /* the curve passes through smoothly; else it is a corner */
} TsVertex;

typedef enum {
    TS_PATH_OPEN,
    TS_PATH_CLOSED,
    TS_PATH_POINTS, /* loose points */
} TsPathKind;

typedef struct {
    TsPathKind kind;
    GArray *vertices; /* TsVertex */
    bool wall;        /* it goes into the shape as a slit */
} TsPath;

TsPath *ts_path_new(TsPathKind kind);
TsPath *ts_path_copy(const TsPath *path);
void ts_path_free(TsPath *path);

/* The position at `t` in [0, 1] on the segment that leaves vertex `index`. A segment between two
 * corners is straight; otherwise it is a cubic whose tangents follow the neighbours, such that
 * smooth vertices evenly spaced on an ellipse trace that ellipse closely. */
TsPoint ts_path_evaluate(const TsPath *path, guint index, double t);

/* Appends an open or closed path to `lines` as one polyline. */
void ts_path_flatten(const TsPath *path, TsLines *lines);

typedef struct TsImage TsImage; /* a GObject: see io/image/image.h */

typedef struct {
    TsShape *base;    /* may be NULL */
    TsImage *image;   /* that the base was cut from, or NULL; clear it with the base */
    GPtrArray *paths; /* TsPath, owned */
    TsFrame frame;    /* used when there is no base */
    TsSettings settings;
    JsonObject *view; /* see ts_style_to_json(); may be NULL; replaced whole, never changed */
} TsDocument;

TsDocument *ts_document_new(void);
TsDocument *ts_document_copy(const TsDocument *document); /* shares base, image and view */
void ts_document_free(TsDocument *document);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TsDocument, ts_document_free)

/* Whether it has no base and no vertex. */
bool ts_document_is_empty(const TsDocument *document);

/* The base with the paths added: the base itself when there are none. Fails if both are empty. */
TsShape *ts_document_to_shape(const TsDocument *document, GError **error);

/* Atomic. ts_read_file() opens the file again, to a shape that gives identical fields. */
bool ts_document_save(const TsDocument *document, const char *path, GError **error);
