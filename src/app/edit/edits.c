#include "app/edit/edits.h"

#include <math.h>

#include "app/edit/arrange.h"

#define GROWTH 1.1
#define DUPLICATE_OFFSET 16 /* in pixels */

/* Every function below has the form of a row's `run`, whether or not it takes an amount. */
#define NO_AMOUNT TsPoint by G_GNUC_UNUSED

typedef bool (*PathTest)(const TsPath *path);

static bool is_curve(const TsPath *path)
{
    return ts_path_segment_count(path) > 0;
}

static bool can_close(const TsPath *path)
{
    return path->kind == TS_PATH_OPEN && path->vertices->len >= 3;
}

static bool is_closed(const TsPath *path)
{
    return path->kind == TS_PATH_CLOSED;
}

/* The next selected path from `*index` on that passes the test, or NULL. */
static TsPath *next_selected(const TsEditor *editor, PathTest test, guint *index)
{
    while (*index < ts_editor_count_paths(editor)) {
        guint at = (*index)++;
        if (ts_editor_is_selected(editor, at) && test(ts_editor_path(editor, at)))
            return ts_editor_path(editor, at);
    }
    return NULL;
}

static bool has_any(const TsEditor *editor)
{
    return ts_editor_count_paths(editor) > 0;
}

static bool has_path(const TsEditor *editor)
{
    return editor->selection.path >= 0;
}

static bool has_vertex(const TsEditor *editor)
{
    return ts_editor_selected_vertex(editor);
}

static bool has_curve(const TsEditor *editor)
{
    return next_selected(editor, is_curve, &(guint){0});
}

static bool has_one_curve(const TsEditor *editor)
{
    return has_curve(editor) && ts_editor_count_selected(editor) == 1;
}

static bool has_open_curve(const TsEditor *editor)
{
    return next_selected(editor, can_close, &(guint){0});
}

static bool has_closed_curve(const TsEditor *editor)
{
    return next_selected(editor, is_closed, &(guint){0});
}

static void undo(TsEditor *editor, NO_AMOUNT)
{
    ts_editor_undo(editor);
}

static void redo(TsEditor *editor, NO_AMOUNT)
{
    ts_editor_redo(editor);
}

static void insert_vertex(TsEditor *editor, NO_AMOUNT)
{
    int last = (int)ts_path_segment_count(ts_editor_selected_path(editor)) - 1;
    ts_editor_split(editor, editor->selection.path, CLAMP(editor->selection.vertex, 0, last), 0.5);
}

static void delete_curves(TsEditor *editor, NO_AMOUNT)
{
    ts_editor_touch(editor);
    for (guint i = ts_editor_count_paths(editor); i-- > 0;)
        if (ts_editor_is_selected(editor, i))
            g_ptr_array_remove_index(editor->document->paths, i);
    ts_editor_select(editor, TS_NO_SELECTION);
}

static void delete_selection(TsEditor *editor, TsPoint by)
{
    TsPath *path = ts_editor_selected_path(editor);
    guint fewest = path->kind == TS_PATH_POINTS ? 1 : 2;

    if (editor->selection.vertex < 0 || path->vertices->len <= fewest) {
        delete_curves(editor, by);
        return;
    }
    ts_editor_touch(editor);
    g_array_remove_index(path->vertices, editor->selection.vertex);
    editor->selection.vertex = MAX(editor->selection.vertex - 1, 0);
    if (path->kind == TS_PATH_CLOSED && path->vertices->len < 3)
        path->kind = TS_PATH_OPEN;
}

static void toggle_smooth(TsEditor *editor, NO_AMOUNT)
{
    TsVertex *vertex = ts_editor_selected_vertex(editor);
    bool all_smooth = true;
    TsPath *path;

    ts_editor_touch(editor);
    if (vertex) {
        vertex->smooth = !vertex->smooth;
        return;
    }
    for (guint next = 0; (path = next_selected(editor, is_curve, &next));)
        for (guint i = 0; i < path->vertices->len; i++)
            all_smooth = all_smooth && ts_path_vertex(path, i)->smooth;
    for (guint next = 0; (path = next_selected(editor, is_curve, &next));)
        for (guint i = 0; i < path->vertices->len; i++)
            ts_path_vertex(path, i)->smooth = !all_smooth;
}

static void reverse_curves(TsEditor *editor, NO_AMOUNT)
{
    TsPath *path;

    ts_editor_touch(editor);
    for (guint next = 0; (path = next_selected(editor, is_curve, &next));) {
        int last = (int)path->vertices->len - 1;
        ts_path_reverse(path, 0, last);
        if (editor->selection.vertex >= 0)
            editor->selection.vertex = last - editor->selection.vertex;
    }
}

static void toggle_wall(TsEditor *editor, NO_AMOUNT)
{
    bool wall = !next_selected(editor, is_curve, &(guint){0})->wall;
    TsPath *path;

    ts_editor_touch(editor);
    for (guint next = 0; (path = next_selected(editor, is_curve, &next));)
        path->wall = wall;
}

static void close_curves(TsEditor *editor, NO_AMOUNT)
{
    TsPath *path;

    ts_editor_touch(editor);
    for (guint next = 0; (path = next_selected(editor, can_close, &next));)
        path->kind = TS_PATH_CLOSED;
}

/* The gap follows the selected vertex, which three reversals rotate to the end. */
static void open_curves(TsEditor *editor, NO_AMOUNT)
{
    TsPath *path;

    ts_editor_touch(editor);
    for (guint next = 0; (path = next_selected(editor, is_closed, &next));) {
        int vertex = editor->selection.vertex, last = (int)path->vertices->len - 1;
        path->kind = TS_PATH_OPEN;
        if (vertex < 0)
            continue;
        ts_path_reverse(path, 0, vertex);
        ts_path_reverse(path, vertex + 1, last);
        ts_path_reverse(path, 0, last);
        editor->selection.vertex = last;
    }
}

static void step_vertex(TsEditor *editor, TsPoint by)
{
    int path = MAX(editor->selection.path, 0), vertex = editor->selection.vertex;
    int count = (int)ts_editor_path(editor, path)->vertices->len;

    if (count > 0)
        vertex = vertex < 0 ? 0 : (vertex + (int)by.x + count) % count;
    ts_editor_select(editor, (TsSelection){path, vertex});
}

static guint next_curve(const TsEditor *editor)
{
    return (editor->selection.path + 1) % ts_editor_count_paths(editor);
}

static void step_curve(TsEditor *editor, NO_AMOUNT)
{
    ts_editor_select(editor, (TsSelection){(int)next_curve(editor), -1});
}

static void add_next_curve(TsEditor *editor, NO_AMOUNT)
{
    ts_editor_mark(editor, next_curve(editor), true);
}

static void select_all(TsEditor *editor, NO_AMOUNT)
{
    for (guint i = 0; i < ts_editor_count_paths(editor); i++)
        ts_editor_mark(editor, i, true);
}

static cairo_matrix_t shift_by_pixels(const TsEditor *editor, TsPoint by)
{
    return (cairo_matrix_t){1, 0, 0, 1, by.x * editor->sight.step.x, by.y * editor->sight.step.y};
}

static void duplicate(TsEditor *editor, NO_AMOUNT)
{
    g_autoptr(GPtrArray) copies = ts_selection_copy(editor);
    cairo_matrix_t shift = shift_by_pixels(editor, (TsPoint){DUPLICATE_OFFSET, DUPLICATE_OFFSET});

    for (guint i = 0; i < copies->len; i++)
        ts_path_transform(copies->pdata[i], &shift);
    ts_editor_add_paths(editor, copies);
}

static void move(TsEditor *editor, TsPoint by)
{
    cairo_matrix_t shift = shift_by_pixels(editor, by);
    ts_selection_transform(editor, &shift);
}

static void scale(TsEditor *editor, TsPoint by)
{
    TsBounds bounds;

    if (!ts_selection_bounds(editor, &bounds))
        return;
    cairo_matrix_t matrix = ts_matrix_about(ts_bounds_middle(bounds), by.x, by.y, 0);
    editor->selection.vertex = -1;
    ts_selection_transform(editor, &matrix);
}

/* About the mean of the vertices. The middle of the bounds would wander from one turn to the next.
 */
static void rotate(TsEditor *editor, TsPoint by)
{
    TsPoint sum = {0, 0};
    double count = 0;

    for (guint p = 0; p < ts_editor_count_paths(editor); p++) {
        const TsPath *path = ts_editor_path(editor, p);
        for (guint i = 0; ts_editor_is_selected(editor, p) && i < path->vertices->len; i++, count++)
            sum = (TsPoint){sum.x + ts_path_vertex(path, i)->x, sum.y + ts_path_vertex(path, i)->y};
    }
    double clockwise = copysign(G_PI / 180, editor->sight.step.x * editor->sight.step.y);
    cairo_matrix_t matrix =
        ts_matrix_about((TsPoint){sum.x / count, sum.y / count}, 1, 1, by.x * clockwise);
    editor->selection.vertex = -1;
    ts_selection_transform(editor, &matrix);
}

static const TsEditInfo table[TS_N_EDITS] = {
    [TS_EDIT_UNDO] = {"undo", "<Control>z", ts_editor_can_undo, undo, .takes_back = true,
                      .always = true},
    [TS_EDIT_REDO] = {"redo", "<Control><Shift>z|<Control>y", ts_editor_can_redo, redo,
                      .takes_back = true, .always = true},
    [TS_EDIT_DELETE] = {"delete", "Delete|BackSpace", has_path, delete_selection,
                        .takes_back = true},
    [TS_EDIT_DELETE_VERTEX] = {"delete-vertex", NULL, has_vertex, delete_selection,
                               .takes_back = true},
    [TS_EDIT_DELETE_CURVE] = {"delete-curve", "<Shift>Delete", has_path, delete_curves,
                              .takes_back = true},
    [TS_EDIT_INSERT] = {"insert", "i|Insert", has_one_curve, insert_vertex},
    [TS_EDIT_SMOOTH] = {"smooth", "m", has_curve, toggle_smooth},
    [TS_EDIT_CLOSE] = {"close-curve", "c", has_open_curve, close_curves},
    [TS_EDIT_OPEN] = {"open-curve", "o", has_closed_curve, open_curves},
    [TS_EDIT_REVERSE] = {"reverse", "x", has_curve, reverse_curves},
    [TS_EDIT_WALL] = {"wall", "w", has_curve, toggle_wall},
    [TS_EDIT_NEXT_VERTEX] = {"next-vertex", NULL, has_any, step_vertex, .by = {1}},
    [TS_EDIT_PREVIOUS_VERTEX] = {"previous-vertex", NULL, has_any, step_vertex, .by = {-1}},
    [TS_EDIT_NEXT_CURVE] = {"next-curve", NULL, has_any, step_curve},
    [TS_EDIT_ADD_NEXT_CURVE] = {"add-next-curve", NULL, has_any, add_next_curve},
    [TS_EDIT_SELECT_ALL] = {"select-all", "<Control>a", has_any, select_all, .always = true,
                            .selects = true},
    [TS_EDIT_DUPLICATE] = {"duplicate", "<Control>d", has_path, duplicate, .selects = true},
    [TS_EDIT_ROTATE_LEFT] = {"rotate-left", "bracketleft", has_path, rotate, .by = {-15}},
    [TS_EDIT_ROTATE_RIGHT] = {"rotate-right", "bracketright", has_path, rotate, .by = {15}},
    [TS_EDIT_GROW] = {"grow", "period", has_path, scale, .by = {GROWTH, GROWTH}},
    [TS_EDIT_SHRINK] = {"shrink", "comma", has_path, scale, .by = {1 / GROWTH, 1 / GROWTH}},
    [TS_EDIT_FLIP_ACROSS] = {"flip-across", "<Shift>h", has_path, scale, .by = {-1, 1}},
    [TS_EDIT_FLIP_OVER] = {"flip-over", "<Shift>v", has_path, scale, .by = {1, -1}},
    [TS_EDIT_MOVE_LEFT] = {"move-left", "<Alt>Left", has_path, move, .by = {-10, 0}},
    [TS_EDIT_MOVE_RIGHT] = {"move-right", "<Alt>Right", has_path, move, .by = {10, 0}},
    [TS_EDIT_MOVE_UP] = {"move-up", "<Alt>Up", has_path, move, .by = {0, -10}},
    [TS_EDIT_MOVE_DOWN] = {"move-down", "<Alt>Down", has_path, move, .by = {0, 10}},
    [TS_EDIT_NUDGE_LEFT] = {"nudge-left", "<Alt><Shift>Left", has_path, move, .by = {-1, 0}},
    [TS_EDIT_NUDGE_RIGHT] = {"nudge-right", "<Alt><Shift>Right", has_path, move, .by = {1, 0}},
    [TS_EDIT_NUDGE_UP] = {"nudge-up", "<Alt><Shift>Up", has_path, move, .by = {0, -1}},
    [TS_EDIT_NUDGE_DOWN] = {"nudge-down", "<Alt><Shift>Down", has_path, move, .by = {0, 1}},
};

const TsEditInfo *ts_edit_info(TsEdit edit)
{
    return &table[edit];
}

bool ts_editor_can(const TsEditor *editor, TsEdit edit)
{
    return table[edit].can(editor);
}

void ts_editor_do(TsEditor *editor, TsEdit edit)
{
    ts_editor_commit(editor);
    if (ts_editor_can(editor, edit))
        table[edit].run(editor, table[edit].by);
    ts_editor_commit(editor);
}
