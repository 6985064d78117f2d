#include "app/edit/editor.h"

#define MOST_UNDO_STEPS 1000

struct TsSnapshot {
    TsDocument *document;
    TsSelection selection;
    guint state;
};

static void snapshot_free(void *data)
{
    TsSnapshot *snapshot = data;
    ts_document_free(snapshot->document);
    g_free(snapshot);
}

/* Exchanges the editor's geometry with the snapshot's. */
static TsSnapshot *exchange(TsEditor *editor, TsSnapshot *snapshot)
{
    TsSnapshot current = {editor->document, editor->selection, editor->state};
    editor->document = snapshot->document;
    editor->selection = snapshot->selection;
    editor->state = snapshot->state;
    editor->revision++;
    *snapshot = current;
    return snapshot;
}

static void clear(TsEditor *editor)
{
    g_clear_pointer(&editor->before, snapshot_free);
    g_queue_clear_full(&editor->undo, snapshot_free);
    g_queue_clear_full(&editor->redo, snapshot_free);
    g_clear_pointer(&editor->document, ts_document_free);
}

TsEditor *ts_editor_new(void)
{
    TsEditor *editor = g_new0(TsEditor, 1);
    editor->document = ts_document_new();
    editor->selection = TS_NO_SELECTION;
    return editor;
}

void ts_editor_free(TsEditor *editor)
{
    clear(editor);
    g_free(editor);
}

void ts_editor_load(TsEditor *editor, const TsDocument *document)
{
    clear(editor);
    editor->document = ts_document_copy(document);
    editor->selection = TS_NO_SELECTION;
    editor->state = ++editor->revision;
}

static void replace_base(TsDocument *document, TsShape *base)
{
    if (!document->base)
        return;
    ts_shape_unref(document->base);
    document->base = ts_shape_ref(base);
}

static void replace_snapshot_base(void *snapshot, void *base)
{
    replace_base(((TsSnapshot *)snapshot)->document, base);
}

void ts_editor_replace_base(TsEditor *editor, TsShape *base)
{
    const TsShape *old = editor->document->base;

    ts_editor_commit(editor);
    /* What was drawn on pixels of another size would come back out of place. */
    for (int axis = 0; old && old->has_lattice && base->has_lattice && axis < 2; axis++) {
        if (old->lattice.spacing[axis] != base->lattice.spacing[axis]) {
            g_queue_clear_full(&editor->undo, snapshot_free);
            g_queue_clear_full(&editor->redo, snapshot_free);
        }
    }
    replace_base(editor->document, base);
    g_queue_foreach(&editor->undo, replace_snapshot_base, base);
    g_queue_foreach(&editor->redo, replace_snapshot_base, base);
    editor->revision++;
}

void ts_editor_touch(TsEditor *editor)
{
    if (!editor->before) {
        editor->before = g_new(TsSnapshot, 1);
        *editor->before =
            (TsSnapshot){ts_document_copy(editor->document), editor->selection, editor->state};
    }
    editor->state = ++editor->revision;
}

void ts_editor_commit(TsEditor *editor)
{
    if (!editor->before)
        return;
    g_queue_clear_full(&editor->redo, snapshot_free);
    g_queue_push_head(&editor->undo, g_steal_pointer(&editor->before));
    if (editor->undo.length > MOST_UNDO_STEPS)
        snapshot_free(g_queue_pop_tail(&editor->undo));
}

void ts_editor_rollback(TsEditor *editor)
{
    if (editor->before)
        snapshot_free(exchange(editor, g_steal_pointer(&editor->before)));
}

TsPath *ts_editor_selected_path(const TsEditor *editor)
{
    int index = editor->selection.path;
    return index < 0 ? NULL : g_ptr_array_index(editor->document->paths, index);
}

TsVertex *ts_editor_selected_vertex(const TsEditor *editor)
{
    TsPath *path = ts_editor_selected_path(editor);
    int index = editor->selection.vertex;
    return path && index >= 0 ? ts_path_vertex(path, index) : NULL;
}

TsPath *ts_editor_add_path(TsEditor *editor, TsPathKind kind)
{
    TsPath *path = ts_path_new(kind);

    ts_editor_touch(editor);
    editor->selection = (TsSelection){(int)editor->document->paths->len, -1};
    g_ptr_array_add(editor->document->paths, path);
    return path;
}

void ts_editor_split(TsEditor *editor, int path_index, int index, double t)
{
    TsPath *path = g_ptr_array_index(editor->document->paths, path_index);
    TsPoint at = ts_path_evaluate(path, index, t);
    TsVertex vertex = {at.x, at.y,
                       ts_path_vertex(path, index)->smooth ||
                           ts_path_vertex(path, (index + 1) % path->vertices->len)->smooth};

    ts_editor_touch(editor);
    g_array_insert_val(path->vertices, index + 1, vertex);
    editor->selection = (TsSelection){path_index, index + 1};
}

static void insert_vertex(TsEditor *editor, const TsPath *path)
{
    int last = (int)ts_path_segment_count(path) - 1;
    ts_editor_split(editor, editor->selection.path, CLAMP(editor->selection.vertex, 0, last), 0.5);
}

static void delete_curve(TsEditor *editor)
{
    g_ptr_array_remove_index(editor->document->paths, editor->selection.path);
    editor->selection = TS_NO_SELECTION;
}

static void delete_selection(TsEditor *editor, TsPath *path)
{
    guint fewest = path->kind == TS_PATH_POINTS ? 1 : 2;

    if (editor->selection.vertex < 0 || path->vertices->len <= fewest) {
        delete_curve(editor);
        return;
    }
    g_array_remove_index(path->vertices, editor->selection.vertex);
    editor->selection.vertex = MAX(editor->selection.vertex - 1, 0);
    if (path->kind == TS_PATH_CLOSED && path->vertices->len < 3)
        path->kind = TS_PATH_OPEN;
}

static void toggle_smooth(TsEditor *editor, TsPath *path)
{
    TsVertex *vertex = ts_editor_selected_vertex(editor);
    bool all_smooth = true;

    if (vertex) {
        vertex->smooth = !vertex->smooth;
        return;
    }
    for (guint i = 0; i < path->vertices->len; i++)
        all_smooth = all_smooth && ts_path_vertex(path, i)->smooth;
    for (guint i = 0; i < path->vertices->len; i++)
        ts_path_vertex(path, i)->smooth = !all_smooth;
}

static void reverse_vertices(TsPath *path, int first, int last)
{
    for (; first < last; first++, last--) {
        TsVertex swapped = *ts_path_vertex(path, first);
        *ts_path_vertex(path, first) = *ts_path_vertex(path, last);
        *ts_path_vertex(path, last) = swapped;
    }
}

static void reverse_curve(TsEditor *editor, TsPath *path)
{
    int last = (int)path->vertices->len - 1;

    reverse_vertices(path, 0, last);
    if (editor->selection.vertex >= 0)
        editor->selection.vertex = last - editor->selection.vertex;
}

/* The gap follows the selected vertex, which three reversals rotate to the end. */
static void open_curve(TsEditor *editor, TsPath *path)
{
    int vertex = editor->selection.vertex, last = (int)path->vertices->len - 1;

    path->kind = TS_PATH_OPEN;
    if (vertex < 0)
        return;
    reverse_vertices(path, 0, vertex);
    reverse_vertices(path, vertex + 1, last);
    reverse_vertices(path, 0, last);
    editor->selection.vertex = last;
}

static void step_vertex(TsEditor *editor, int step)
{
    TsSelection *selection = &editor->selection;

    selection->path = MAX(selection->path, 0);
    int count = (int)ts_editor_selected_path(editor)->vertices->len;
    if (count > 0)
        selection->vertex = selection->vertex < 0 ? 0 : (selection->vertex + step + count) % count;
}

bool ts_editor_can(const TsEditor *editor, TsEdit edit)
{
    const TsPath *path = ts_editor_selected_path(editor);

    switch (edit) {
    case TS_EDIT_UNDO:
        return editor->undo.length > 0 || editor->before;
    case TS_EDIT_REDO:
        return editor->redo.length > 0 && !editor->before;
    case TS_EDIT_DELETE:
    case TS_EDIT_DELETE_CURVE:
        return path != NULL;
    case TS_EDIT_DELETE_VERTEX:
        return ts_editor_selected_vertex(editor) != NULL;
    case TS_EDIT_INSERT:
    case TS_EDIT_SMOOTH:
    case TS_EDIT_REVERSE:
        return path && ts_path_segment_count(path) > 0;
    case TS_EDIT_CLOSE:
        return path && path->kind == TS_PATH_OPEN && path->vertices->len >= 3;
    case TS_EDIT_OPEN:
        return path && path->kind == TS_PATH_CLOSED;
    default:
        return editor->document->paths->len > 0;
    }
}

static void change_path(TsEditor *editor, TsEdit edit, TsPath *path)
{
    ts_editor_touch(editor);
    if (edit == TS_EDIT_DELETE || edit == TS_EDIT_DELETE_VERTEX)
        delete_selection(editor, path);
    else if (edit == TS_EDIT_DELETE_CURVE)
        delete_curve(editor);
    else if (edit == TS_EDIT_INSERT)
        insert_vertex(editor, path);
    else if (edit == TS_EDIT_SMOOTH)
        toggle_smooth(editor, path);
    else if (edit == TS_EDIT_CLOSE)
        path->kind = TS_PATH_CLOSED;
    else if (edit == TS_EDIT_OPEN)
        open_curve(editor, path);
    else
        reverse_curve(editor, path);
    ts_editor_commit(editor);
}

void ts_editor_do(TsEditor *editor, TsEdit edit)
{
    ts_editor_commit(editor);
    if (!ts_editor_can(editor, edit))
        return;

    switch (edit) {
    case TS_EDIT_UNDO:
        g_queue_push_head(&editor->redo, exchange(editor, g_queue_pop_head(&editor->undo)));
        break;
    case TS_EDIT_REDO:
        g_queue_push_head(&editor->undo, exchange(editor, g_queue_pop_head(&editor->redo)));
        break;
    case TS_EDIT_NEXT_VERTEX:
    case TS_EDIT_PREVIOUS_VERTEX:
        step_vertex(editor, edit == TS_EDIT_NEXT_VERTEX ? 1 : -1);
        break;
    case TS_EDIT_NEXT_CURVE:
        editor->selection =
            (TsSelection){(editor->selection.path + 1) % (int)editor->document->paths->len, -1};
        break;
    default:
        change_path(editor, edit, ts_editor_selected_path(editor));
    }
}
