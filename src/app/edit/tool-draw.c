/* The tools that draw: pen, freehand, ellipse, rectangle and points. */
#include "app/edit/edits.h"
#include "app/edit/tool.h"
#include "app/edit/vectorise.h"

/* In screen pixels. */
#define FREEHAND_TOLERANCE 1.2
#define FREEHAND_CLOSING_GAP 20.0

#define ELLIPSE_VERTICES 8

static void append(TsEditor *editor, TsPath *path, TsPoint at, bool smooth)
{
    TsVertex vertex = {at.x, at.y, smooth};

    ts_editor_touch(editor);
    g_array_append_val(path->vertices, vertex);
    editor->selection.vertex = (int)path->vertices->len - 1;
}

/* The first closed curve of a new drawing is the room that the walls stand in. */
bool ts_tools_draw_walls(const TsTools *tools)
{
    const TsEditor *editor = tools->editor;
    bool has_room = editor->document->base && ts_shape_has_inside(editor->document->base);

    for (guint i = 0; i < ts_editor_count_paths(editor); i++)
        has_room |=
            ts_editor_path(editor, i)->kind == TS_PATH_CLOSED && !ts_editor_path(editor, i)->wall;
    return has_room && ts_view_shows(tools->style->view, TS_SHOWS_GEODESIC);
}

static TsPath *begin_curve(TsTools *tools, TsPathKind kind)
{
    bool wall = ts_tools_draw_walls(tools);
    TsPath *path = ts_editor_add_path(tools->editor, kind);

    path->wall = wall;
    return path;
}

/* Picks up the end of an open curve, or starts a new one. */
static void start_pen(TsTools *tools, const TsPointer *pointer)
{
    TsEditor *editor = tools->editor;
    TsSelection found = ts_hit_vertex(editor, pointer);
    const TsPath *path =
        found.path < 0 ? NULL : g_ptr_array_index(editor->document->paths, found.path);

    if (path && path->kind == TS_PATH_OPEN && found.vertex == (int)path->vertices->len - 1)
        ts_editor_select(editor, found);
    else
        append(editor, begin_curve(tools, TS_PATH_OPEN), pointer->at,
               tools->smooth_pen != pointer->shift);
    tools->extending = true;
}

static bool press_pen(TsTools *tools, const TsPointer *pointer)
{
    TsEditor *editor = tools->editor;
    TsPath *path = ts_editor_selected_path(editor);

    if (!tools->extending) {
        /* The second half of a double click that closed a curve starts nothing. */
        if (pointer->clicks < 2)
            start_pen(tools, pointer);
    } else if (path->vertices->len >= 3 && ts_pointer_reaches(pointer, ts_path_position(path, 0))) {
        ts_editor_do(editor, TS_EDIT_CLOSE);
        editor->selection.vertex = -1;
        tools->extending = false;
    } else if (!ts_pointer_reaches(pointer, ts_path_position(path, path->vertices->len - 1))) {
        append(editor, path, pointer->at, tools->smooth_pen != pointer->shift);
    } else if (path->vertices->len >= 2) {
        editor->selection.vertex = -1;
        tools->extending = false;
    }
    return true;
}

static bool press_point(TsTools *tools, const TsPointer *pointer)
{
    TsEditor *editor = tools->editor;
    TsPath *path = ts_editor_selected_path(editor);

    if (!path || path->kind != TS_PATH_POINTS || ts_editor_count_selected(editor) > 1)
        path = ts_editor_add_path(editor, TS_PATH_POINTS);
    append(editor, path, pointer->at, false);
    return true;
}

/* The vertex that a press has put down follows the drag. */
static void drag_vertex(TsTools *tools, const TsPointer *pointer)
{
    TsVertex *vertex = ts_editor_selected_vertex(tools->editor);

    if (!vertex || (tools->tool == TS_TOOL_PEN && !tools->extending))
        return;
    ts_editor_touch(tools->editor);
    vertex->x += pointer->at.x - tools->last.x;
    vertex->y += pointer->at.y - tools->last.y;
}

/* Nothing is drawn until the pointer moves. */
static bool await_drag(TsTools *tools G_GNUC_UNUSED, const TsPointer *pointer G_GNUC_UNUSED)
{
    return true;
}

/* An ellipse or rectangle in the dragged box, running the way that winds +1. */
static void fill_box(TsTools *tools, const TsPointer *pointer)
{
    TsEditor *editor = tools->editor;
    TsPath *path =
        tools->moved ? ts_editor_selected_path(editor) : begin_curve(tools, TS_PATH_CLOSED);
    double half_x = (pointer->at.x - tools->start.at.x) / 2;
    double half_y = (pointer->at.y - tools->start.at.y) / 2;
    double least = pointer->shift ? MAX(fabs(half_x), fabs(half_y)) : pointer->pixel;
    double radius_x = MAX(fabs(half_x), least), radius_y = MAX(fabs(half_y), least);
    TsPoint centre = {tools->start.at.x + copysign(radius_x, half_x),
                      tools->start.at.y + copysign(radius_y, half_y)};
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
        append(editor, begin_curve(tools, TS_PATH_OPEN), tools->start.at, false);
    append(editor, ts_editor_selected_path(editor), pointer->at, false);
    editor->selection.vertex = -1;
}

static void end_stroke(TsTools *tools, const TsPointer *pointer)
{
    if (!tools->moved)
        return;
    double pixel = pointer->pixel;
    TsPath *path = ts_editor_selected_path(tools->editor);
    guint count = path->vertices->len;
    g_autofree TsPoint *points = g_new(TsPoint, count);
    double gap = FREEHAND_CLOSING_GAP * pixel, farthest = 0;

    for (guint i = 0; i < count; i++) {
        points[i] = ts_path_position(path, i);
        farthest = MAX(farthest, ts_point_distance(points[i], tools->start.at));
    }
    bool closed =
        count > 3 && farthest > gap && ts_point_distance(tools->last, tools->start.at) <= gap;
    if (closed && ts_point_distance(tools->last, tools->start.at) <= TS_DRAG_THRESHOLD * pixel)
        count--;

    TsPath *smoothed = ts_vectorise_line(points, count, closed, FREEHAND_TOLERANCE * pixel);
    smoothed->wall = path->wall;
    ts_editor_touch(tools->editor);
    tools->editor->document->paths->pdata[tools->editor->selection.path] = smoothed;
    ts_path_free(path);
}

const TsToolInfo ts_pen_tool = {
    "pen",
    N_("Pen"),
    N_("Click to add vertices. Click the first one to close the curve, or press Enter to leave "
       "it open."),
    .key = "p",
    .edits = true,
    .draws_curves = true,
    .clicks = true,
    .press = press_pen,
    .move = drag_vertex};

const TsToolInfo ts_freehand_tool = {"freehand",
                                     N_("Freehand"),
                                     N_("Drag to draw. End near the start to close the curve."),
                                     .key = "f",
                                     .edits = true,
                                     .draws_curves = true,
                                     .press = await_drag,
                                     .move = extend_stroke,
                                     .release = end_stroke};

const TsToolInfo ts_ellipse_tool = {"ellipse",
                                    N_("Ellipse"),
                                    N_("Drag from corner to corner. Hold Shift for a circle."),
                                    .key = "e",
                                    .edits = true,
                                    .draws_curves = true,
                                    .press = await_drag,
                                    .move = fill_box};

const TsToolInfo ts_rectangle_tool = {"rectangle",
                                      N_("Rectangle"),
                                      N_("Drag from corner to corner. Hold Shift for a square."),
                                      .key = "r",
                                      .edits = true,
                                      .draws_curves = true,
                                      .press = await_drag,
                                      .move = fill_box};

const TsToolInfo ts_point_tool = {"point",
                                  N_("Points"),
                                  N_("Click to add loose points."),
                                  .key = "d",
                                  .edits = true,
                                  .clicks = true,
                                  .press = press_point,
                                  .move = drag_vertex};
