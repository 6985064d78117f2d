/* A document's geometry under edit: the selection, and undo. No GTK. */
#pragma once

#include "io/base/document.h"

/* `path` is −1 for nothing, and `vertex` is −1 for a whole path. */
typedef struct {
    int path, vertex;
} TsSelection;

#define TS_NO_SELECTION ((TsSelection){-1, -1})

/* What is on screen, in the shape's coordinates. */
typedef struct {
    TsPoint step; /* of one pixel to the right, and of one down */
    TsPoint low, high;
} TsSight;

typedef struct TsSnapshot TsSnapshot;

typedef struct {
    TsDocument *document; /* only its base, paths and frame are used */
    TsSight sight;        /* kept up to date by whoever shows the document */

    /* Read only. */
    TsSelection selection; /* of several paths, the one that was selected last */
    guint state;           /* names the geometry, and returns to its old value on undo */
    guint revision;        /* grows with every change */

    /* Private. */
    GByteArray *others; /* a flag for each further path that is selected; it may be short */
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

/* Takes back the last step, so that the next one stands in for it. */
void ts_editor_retract(TsEditor *editor);

/* Call them with nothing uncommitted. Each does nothing if it cannot be done. */
void ts_editor_undo(TsEditor *editor);
void ts_editor_redo(TsEditor *editor);
bool ts_editor_can_undo(const TsEditor *editor);
bool ts_editor_can_redo(const TsEditor *editor);

/* A path as it was at the last commit. It must have been there. */
const TsPath *ts_editor_committed_path(const TsEditor *editor, guint index);

/* Selects this and nothing else. */
void ts_editor_select(TsEditor *editor, TsSelection selection);

/* Adds a whole path to the selection, or takes it out. */
void ts_editor_mark(TsEditor *editor, guint path, bool selected);
bool ts_editor_is_selected(const TsEditor *editor, guint path);
guint ts_editor_count_selected(const TsEditor *editor);

/* NULL if there is none. */
TsPath *ts_editor_selected_path(const TsEditor *editor);
TsVertex *ts_editor_selected_vertex(const TsEditor *editor);

/* Touches the document, and selects the new path. */
TsPath *ts_editor_add_path(TsEditor *editor, TsPathKind kind);

/* Touches the document, takes the paths out of the array, and selects them. */
void ts_editor_add_paths(TsEditor *editor, GPtrArray *paths);

/* Adds a vertex at `t` along the segment that leaves vertex `index`, and selects it. */
void ts_editor_split(TsEditor *editor, int path, int index, double t);

static inline guint ts_editor_count_paths(const TsEditor *editor)
{
    return editor->document->paths->len;
}

static inline TsPath *ts_editor_path(const TsEditor *editor, guint index)
{
    return g_ptr_array_index(editor->document->paths, index);
}

static inline GPtrArray *ts_paths_new(void)
{
    return g_ptr_array_new_with_free_func((GDestroyNotify)ts_path_free);
}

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
