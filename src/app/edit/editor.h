/* A document's geometry under edit: the selection, the commands on it, and undo. No GTK. */
#pragma once

#include "io/base/document.h"

/* `path` is −1 for nothing, and `vertex` is −1 for a whole path. */
typedef struct {
    int path, vertex;
} TsSelection;

#define TS_NO_SELECTION ((TsSelection){-1, -1})

typedef struct TsSnapshot TsSnapshot;

typedef struct {
    TsDocument *document; /* only its base, paths and frame are used */
    TsSelection selection;
    guint state;    /* names the geometry, and returns to its old value on undo */
    guint revision; /* grows with every change */

    /* Private. */
    TsSnapshot *before;
    GQueue undo, redo;
} TsEditor;

TsEditor *ts_editor_new(void);
void ts_editor_free(TsEditor *editor);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TsEditor, ts_editor_free)

/* Starts again from a copy of `document`, with no history. */
void ts_editor_load(TsEditor *editor, const TsDocument *document);

/* Puts a newly read shape wherever the document or its history has a base. Not an edit. A new
 * size of pixel ends the history. */
void ts_editor_replace_base(TsEditor *editor, TsShape *base);

/* Call ts_editor_touch() before each change to the document. All changes up to the next commit are
 * one step of undo, and a rollback takes them back. */
void ts_editor_touch(TsEditor *editor);
void ts_editor_commit(TsEditor *editor);
void ts_editor_rollback(TsEditor *editor);

/* NULL if there is none. */
TsPath *ts_editor_selected_path(const TsEditor *editor);
TsVertex *ts_editor_selected_vertex(const TsEditor *editor);

/* Touches the document, and selects the new path. */
TsPath *ts_editor_add_path(TsEditor *editor, TsPathKind kind);

/* Adds a vertex at `t` along the segment that leaves vertex `index`, and selects it. */
void ts_editor_split(TsEditor *editor, int path, int index, double t);

typedef enum {
    TS_EDIT_UNDO,
    TS_EDIT_REDO,
    TS_EDIT_DELETE, /* whatever is selected */
    TS_EDIT_DELETE_VERTEX,
    TS_EDIT_DELETE_CURVE,
    TS_EDIT_INSERT,
    TS_EDIT_SMOOTH, /* between smooth and corner */
    TS_EDIT_CLOSE,
    TS_EDIT_OPEN,
    TS_EDIT_REVERSE,
    TS_EDIT_NEXT_VERTEX,
    TS_EDIT_PREVIOUS_VERTEX,
    TS_EDIT_NEXT_CURVE,
    TS_N_EDITS
} TsEdit;

bool ts_editor_can(const TsEditor *editor, TsEdit edit);

/* Does nothing if it cannot be done. */
void ts_editor_do(TsEditor *editor, TsEdit edit);

static inline TsVertex *ts_path_vertex(const TsPath *path, guint index)
{
    return &g_array_index(path->vertices, TsVertex, index);
}

static inline guint ts_path_segment_count(const TsPath *path)
{
    guint count = path->vertices->len;
    if (path->kind == TS_PATH_POINTS || count < 2)
        return 0;
    return path->kind == TS_PATH_CLOSED ? count : count - 1;
}
