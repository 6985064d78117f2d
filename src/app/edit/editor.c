#include "app/edit/editor.h"

#define MOST_UNDO_STEPS 1000

struct TsSnapshot {
    TsDocument *document;
    TsSelection selection;
    GByteArray *others;
    guint state;
};

static void snapshot_free(void *data)
{
    TsSnapshot *snapshot = data;
    ts_document_free(snapshot->document);
    g_byte_array_unref(snapshot->others);
    g_free(snapshot);
}

/* Exchanges the editor's geometry with the snapshot's. */
static TsSnapshot *exchange(TsEditor *editor, TsSnapshot *snapshot)
{
    TsSnapshot current = {editor->document, editor->selection, editor->others, editor->state};
    editor->others = snapshot->others;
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
    editor->sight = (TsSight){{1, 1}, {0, 0}, {512, 512}};
    editor->selection = TS_NO_SELECTION;
    editor->others = g_byte_array_new();
    return editor;
}

void ts_editor_free(TsEditor *editor)
{
    clear(editor);
    g_byte_array_unref(editor->others);
    g_free(editor);
}

void ts_editor_load(TsEditor *editor, const TsDocument *document)
{
    clear(editor);
    editor->document = ts_document_copy(document);
    ts_editor_select(editor, TS_NO_SELECTION);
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
        *editor->before = (TsSnapshot){
            ts_document_copy(editor->document), editor->selection,
            g_byte_array_append(g_byte_array_new(), editor->others->data, editor->others->len),
            editor->state};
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

void ts_editor_retract(TsEditor *editor)
{
    ts_editor_rollback(editor);
    editor->before = g_queue_pop_head(&editor->undo);
    ts_editor_rollback(editor);
}

bool ts_editor_can_undo(const TsEditor *editor)
{
    return editor->undo.length > 0 || editor->before;
}

bool ts_editor_can_redo(const TsEditor *editor)
{
    return editor->redo.length > 0 && !editor->before;
}

void ts_editor_undo(TsEditor *editor)
{
    if (editor->undo.length > 0)
        g_queue_push_head(&editor->redo, exchange(editor, g_queue_pop_head(&editor->undo)));
}

void ts_editor_redo(TsEditor *editor)
{
    if (editor->redo.length > 0)
        g_queue_push_head(&editor->undo, exchange(editor, g_queue_pop_head(&editor->redo)));
}

const TsPath *ts_editor_committed_path(const TsEditor *editor, guint index)
{
    const TsDocument *document = editor->before ? editor->before->document : editor->document;
    return g_ptr_array_index(document->paths, index);
}

void ts_editor_select(TsEditor *editor, TsSelection selection)
{
    editor->selection = selection;
    g_byte_array_set_size(editor->others, 0);
}

static void set_other(GByteArray *others, guint path, bool selected)
{
    while (others->len <= path)
        g_byte_array_append(others, &(guint8){false}, 1);
    others->data[path] = selected;
}

void ts_editor_mark(TsEditor *editor, guint path, bool selected)
{
    GByteArray *others = editor->others;
    int last = (int)path;

    if (editor->selection.path >= 0)
        set_other(others, editor->selection.path, true);
    set_other(others, path, selected);
    if (!selected)
        for (last = (int)others->len - 1; last >= 0 && !others->data[last];)
            last--;
    if (last >= 0)
        others->data[last] = false;
    editor->selection = (TsSelection){last, -1};
}

bool ts_editor_is_selected(const TsEditor *editor, guint path)
{
    return editor->selection.path == (int)path ||
           (path < editor->others->len && editor->others->data[path]);
}

guint ts_editor_count_selected(const TsEditor *editor)
{
    guint count = editor->selection.path >= 0;

    for (guint i = 0; i < editor->others->len; i++)
        count += editor->others->data[i];
    return count;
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
    ts_editor_select(editor, (TsSelection){(int)editor->document->paths->len, -1});
    g_ptr_array_add(editor->document->paths, path);
    return path;
}

void ts_editor_add_paths(TsEditor *editor, GPtrArray *paths)
{
    gsize count;
    g_autofree void **added = g_ptr_array_steal(paths, &count);

    ts_editor_touch(editor);
    ts_editor_select(editor, TS_NO_SELECTION);
    for (gsize i = 0; i < count; i++) {
        ts_editor_mark(editor, ts_editor_count_paths(editor), true);
        g_ptr_array_add(editor->document->paths, added[i]);
    }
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
    ts_editor_select(editor, (TsSelection){path_index, index + 1});
}
