#include "app/edit/tools.h"

#include <math.h>

#include "app/edit/vectorise.h"

/* In screen pixels. */
#define REACH 8.0
#define DRAG_THRESHOLD 3.0
#define FREEHAND_TOLERANCE 1.2
#define FREEHAND_CLOSING_GAP 20.0

#define ELLIPSE_VERTICES 8
#define SEGMENT_SAMPLES 16

static const TsToolInfo tool_table[TS_N_TOOLS] = {
    {"pan", N_("Pan"), NULL, false},
    {"select", N_("Select"),
     N_("Drag a vertex or a whole curve. Double-click a curve to add a vertex."), true},
    {"pen", N_("Pen"),
     N_("Click to add vertices. Click the first one to close the curve, or press Enter to leave "
        "it open."),
     true},
    {"freehand", N_("Freehand"), N_("Drag to draw. End near the start to close the curve."), true},
    {"ellipse", N_("Ellipse"), N_("Drag from corner to corner. Hold Shift for a circle."), true},
    {"rectangle", N_("Rectangle"), N_("Drag from corner to corner. Hold Shift for a square."),
     true},
    {"point", N_("Points"), N_("Click to add loose points."), true},
    {"profile", N_("Line Profile"),
     N_("Drag a line across the picture to plot S against the exact distance along it."), false},
};

const TsToolInfo *ts_tool_info(TsTool tool)
{
    return &tool_table[tool];
}

static double distance(TsPoint a, TsPoint b)
{
    return hypot(a.x - b.x, a.y - b.y);
}

static TsPoint position(const TsPath *path, guint index)
{
    return (TsPoint){ts_path_vertex(path, index)->x, ts_path_vertex(path, index)->y};
}

static bool within_reach(const TsPath *path, guint index, const TsPointer *pointer)
{
    return distance(position(path, index), pointer->at) <= REACH * pointer->pixel;
}

static void append(TsEditor *editor, TsPath *path, TsPoint at, bool smooth)
{
    TsVertex vertex = {at.x, at.y, smooth};

    ts_editor_touch(editor);
    g_array_append_val(path->vertices, vertex);
    editor->selection.vertex = (int)path->vertices->len - 1;
}

static TsSelection find_vertex(const TsEditor *editor, const TsPointer *pointer)
{
    TsSelection found = TS_NO_SELECTION;
    double nearest = REACH * pointer->pixel;

    for (guint p = 0; p < editor->document->paths->len; p++) {
        const TsPath *path = g_ptr_array_index(editor->document->paths, p);
        for (guint v = 0; v < path->vertices->len; v++) {
            double gap = distance(position(path, v), pointer->at);
            if (gap <= nearest) {
                nearest = gap;
                found = (TsSelection){(int)p, (int)v};
            }
        }
    }
    return found;
}

/* The distance from a point to a segment of a path, and the parameter `t` of the nearest place. */
static double distance_to_segment(const TsPath *path, guint index, TsPoint at, double *t)
{
    double nearest = INFINITY;
    TsPoint a = position(path, index);

    for (int i = 0; i < SEGMENT_SAMPLES; i++) {
        TsPoint b = ts_path_evaluate(path, index, (i + 1.0) / SEGMENT_SAMPLES);
        double dx = b.x - a.x, dy = b.y - a.y;
        double along = ((at.x - a.x) * dx + (at.y - a.y) * dy) / (dx * dx + dy * dy);
        along = fmin(fmax(along, 0), 1);
        double gap = distance((TsPoint){a.x + along * dx, a.y + along * dy}, at);
        if (gap < nearest) {
            nearest = gap;
            *t = (i + along) / SEGMENT_SAMPLES;
        }
        a = b;
    }
    return nearest;
}

/* The `vertex` of the answer is the one that the segment leaves. */
static TsSelection find_segment(const TsEditor *editor, const TsPointer *pointer, double *t)
{
    TsSelection found = TS_NO_SELECTION;
    double nearest = REACH * pointer->pixel;

    for (guint p = 0; p < editor->document->paths->len; p++) {
        const TsPath *path = g_ptr_array_index(editor->document->paths, p);
        for (guint s = 0; s < ts_path_segment_count(path); s++) {
            double along = 0, gap = distance_to_segment(path, s, pointer->at, &along);
            if (gap <= nearest) {
                nearest = gap;
                *t = along;
                found = (TsSelection){(int)p, (int)s};
            }
        }
    }
    return found;
}

static bool press_select(TsEditor *editor, const TsPointer *pointer)
{
    double t = 0;

    editor->selection = find_vertex(editor, pointer);
    if (editor->selection.path >= 0) {
        if (pointer->clicks == 2)
            ts_editor_do(editor, TS_EDIT_SMOOTH);
        else if (pointer->shift)
            editor->selection.vertex = -1;
        return true;
    }

    TsSelection segment = find_segment(editor, pointer, &t);
    editor->selection.path = segment.path;
    if (segment.path >= 0 && pointer->clicks == 2)
        ts_editor_split(editor, segment.path, segment.vertex, t);
    return segment.path >= 0;
}

/* Picks up the end of an open curve, or starts a new one. */
static void start_pen(TsTools *tools, const TsPointer *pointer)
{
    TsEditor *editor = tools->editor;
    TsSelection found = find_vertex(editor, pointer);
    const TsPath *path =
        found.path < 0 ? NULL : g_ptr_array_index(editor->document->paths, found.path);

    if (path && path->kind == TS_PATH_OPEN && found.vertex == (int)path->vertices->len - 1)
        editor->selection = found;
    else
        append(editor, ts_editor_add_path(editor, TS_PATH_OPEN), pointer->at,
               tools->smooth_pen != pointer->shift);
    tools->extending = true;
}

static void press_pen(TsTools *tools, const TsPointer *pointer)
{
    TsEditor *editor = tools->editor;
    TsPath *path = ts_editor_selected_path(editor);

    if (!tools->extending) {
        /* The second half of a double click that closed a curve starts nothing. */
        if (pointer->clicks < 2)
            start_pen(tools, pointer);
    } else if (path->vertices->len >= 3 && within_reach(path, 0, pointer)) {
        ts_editor_do(editor, TS_EDIT_CLOSE);
        editor->selection.vertex = -1;
        tools->extending = false;
    } else if (!within_reach(path, path->vertices->len - 1, pointer)) {
        append(editor, path, pointer->at, tools->smooth_pen != pointer->shift);
    } else if (path->vertices->len >= 2) {
        ts_tools_finish(tools);
    }
}

static void press_point(TsEditor *editor, const TsPointer *pointer)
{
    TsPath *path = ts_editor_selected_path(editor);

    if (!path || path->kind != TS_PATH_POINTS)
        path = ts_editor_add_path(editor, TS_PATH_POINTS);
    append(editor, path, pointer->at, false);
}

bool ts_tools_press(TsTools *tools, const TsPointer *pointer)
{
    if (!ts_tool_info(tools->tool)->edits || tools->pressed)
        return false;
    if (tools->tool == TS_TOOL_SELECT && !press_select(tools->editor, pointer))
        return false;
    if (tools->tool == TS_TOOL_PEN)
        press_pen(tools, pointer);
    if (tools->tool == TS_TOOL_POINT)
        press_point(tools->editor, pointer);

    tools->pressed = true;
    tools->moved = false;
    tools->start = tools->last = pointer->at;
    return true;
}

static void move_selection(TsEditor *editor, double dx, double dy)
{
    const TsPath *path = ts_editor_selected_path(editor);
    int only = editor->selection.vertex;

    ts_editor_touch(editor);
    for (guint i = 0; i < path->vertices->len; i++) {
        if (only < 0 || only == (int)i) {
            ts_path_vertex(path, i)->x += dx;
            ts_path_vertex(path, i)->y += dy;
        }
    }
}

/* An ellipse or rectangle in the dragged box, running the way that winds +1. */
static void fill_box(TsTools *tools, const TsPointer *pointer)
{
    TsEditor *editor = tools->editor;
    TsPath *path =
        tools->moved ? ts_editor_selected_path(editor) : ts_editor_add_path(editor, TS_PATH_CLOSED);
    double half_x = (pointer->at.x - tools->start.x) / 2;
    double half_y = (pointer->at.y - tools->start.y) / 2;
    double least = pointer->shift ? MAX(fabs(half_x), fabs(half_y)) : pointer->pixel;
    double radius_x = MAX(fabs(half_x), least), radius_y = MAX(fabs(half_y), least);
    TsPoint centre = {tools->start.x + copysign(radius_x, half_x),
                      tools->start.y + copysign(radius_y, half_y)};
    bool round = tools->tool == TS_TOOL_ELLIPSE;
    int count = round ? ELLIPSE_VERTICES : 4;

    g_array_set_size(path->vertices, 0);
    for (int i = 0; i < count; i++) {
        double angle = 2 * G_PI * (round ? i : i + 0.5) / count;
        double x = round ? cos(angle) : copysign(1, cos(angle));
        double y = round ? sin(angle) : copysign(1, sin(angle));
        append(editor, path, (TsPoint){centre.x + radius_x * x, centre.y + radius_y * y}, round);
    }
    editor->selection.vertex = -1;
}

static void extend_stroke(TsTools *tools, const TsPointer *pointer)
{
    TsEditor *editor = tools->editor;

    if (!tools->moved)
        append(editor, ts_editor_add_path(editor, TS_PATH_OPEN), tools->start, false);
    append(editor, ts_editor_selected_path(editor), pointer->at, false);
    editor->selection.vertex = -1;
}

static void end_stroke(TsTools *tools, double pixel)
{
    TsPath *path = ts_editor_selected_path(tools->editor);
    guint count = path->vertices->len;
    g_autofree TsPoint *points = g_new(TsPoint, count);
    double gap = FREEHAND_CLOSING_GAP * pixel, farthest = 0;

    for (guint i = 0; i < count; i++) {
        points[i] = position(path, i);
        farthest = MAX(farthest, distance(points[i], tools->start));
    }
    bool closed = count > 3 && farthest > gap && distance(tools->last, tools->start) <= gap;
    if (closed && distance(tools->last, tools->start) <= DRAG_THRESHOLD * pixel)
        count--;

    ts_editor_touch(tools->editor);
    tools->editor->document->paths->pdata[tools->editor->selection.path] =
        ts_vectorise_line(points, count, closed, FREEHAND_TOLERANCE * pixel);
    ts_path_free(path);
}

void ts_tools_move(TsTools *tools, const TsPointer *pointer)
{
    double threshold = tools->moved ? 0 : DRAG_THRESHOLD * pointer->pixel;

    if (!tools->pressed || distance(pointer->at, tools->last) <= threshold)
        return;
    if (tools->tool == TS_TOOL_PEN && !tools->extending)
        return;

    if (tools->tool == TS_TOOL_FREEHAND)
        extend_stroke(tools, pointer);
    else if (tools->tool == TS_TOOL_ELLIPSE || tools->tool == TS_TOOL_RECTANGLE)
        fill_box(tools, pointer);
    else
        move_selection(tools->editor, pointer->at.x - tools->last.x, pointer->at.y - tools->last.y);
    tools->moved = true;
    tools->last = pointer->at;
}

void ts_tools_release(TsTools *tools, const TsPointer *pointer)
{
    if (!tools->pressed)
        return;
    ts_tools_move(tools, pointer);
    if (tools->tool == TS_TOOL_FREEHAND && tools->moved)
        end_stroke(tools, pointer->pixel);
    tools->pressed = false;

    /* One vertex is not yet a curve: it shares its step of undo with the second. */
    if (!tools->extending || ts_editor_selected_path(tools->editor)->vertices->len > 1)
        ts_editor_commit(tools->editor);
}

void ts_tools_finish(TsTools *tools)
{
    ts_editor_rollback(tools->editor);
    if (tools->extending)
        tools->editor->selection.vertex = -1;
    tools->pressed = tools->extending = false;
}

void ts_tools_edit(TsTools *tools, TsEdit edit)
{
    TsEditor *editor = tools->editor;
    bool was_extending = tools->extending, unfinished = editor->before != NULL;
    int pen_path = editor->selection.path;

    ts_editor_rollback(editor);
    /* Taking back what was unfinished is all that an undo or a deletion then means. */
    if (!unfinished || edit > TS_EDIT_DELETE_CURVE)
        ts_editor_do(editor, edit);

    const TsPath *path = ts_editor_selected_path(editor);
    tools->pressed = false;
    tools->extending =
        was_extending && editor->selection.path == pen_path && path && path->kind == TS_PATH_OPEN;
}

void ts_tools_select(TsTools *tools, const TsPointer *pointer)
{
    TsEditor *editor = tools->editor;
    TsSelection before = editor->selection;
    double t = 0;

    int path = find_vertex(editor, pointer).path;
    path = path >= 0 ? path : find_segment(editor, pointer, &t).path;
    if (tools->tool != TS_TOOL_SELECT && (path < 0 || (tools->extending && path == before.path)))
        return;
    /* Ending the pen's curve may remove it, and so renumber the others. */
    ts_tools_finish(tools);
    press_select(editor, pointer);
}
