/* The select tool: vertices, whole curves, the rubber band, and the handles round a selection. */
#include "app/edit/edits.h"
#include "app/edit/tool.h"

#define HANDLE_REACH 7.0 /* in screen pixels */
#define ANGLE_STEP (G_PI / 12)

static TsGrip find_grip(const TsEditor *editor, const TsPointer *pointer)
{
    TsHandle handles[TS_MOST_HANDLES];
    TsBounds frame;
    int count = ts_selection_handles(editor, handles, &frame);

    for (int i = 0; i < count; i++)
        if (ts_point_distance(handles[i].at, pointer->at) <= HANDLE_REACH * pointer->pixel)
            return (TsGrip){TS_GRIP_HANDLE, -1, .handle = handles[i]};

    TsGrip grip = {TS_GRIP_CURVES, .path = ts_hit_path(editor, pointer)};
    if (grip.path < 0) {
        if (count == 0 || pointer->shift || !ts_bounds_hold(frame, pointer->at))
            grip.kind = TS_GRIP_NOTHING;
        return grip;
    }
    grip.was_selected = ts_editor_is_selected(editor, grip.path) && editor->selection.vertex < 0;
    bool in_group = grip.was_selected && ts_editor_count_selected(editor) > 1;
    if (!in_group && !pointer->shift && ts_hit_vertex(editor, pointer).path >= 0)
        grip.kind = TS_GRIP_VERTEX;
    return grip;
}

static bool press(TsTools *tools, const TsPointer *pointer)
{
    TsEditor *editor = tools->editor;
    TsGrip *grip = &tools->grip;
    bool twice = pointer->clicks == 2 && !pointer->shift;
    double t = 0;

    *grip = find_grip(editor, pointer);
    if (grip->kind == TS_GRIP_VERTEX) {
        /* The first click may only have picked the curve out of a group. */
        twice = twice && editor->selection.vertex >= 0;
        ts_editor_select(editor, ts_hit_vertex(editor, pointer));
        if (twice)
            ts_editor_do(editor, TS_EDIT_SMOOTH);
    } else if (grip->path >= 0 && twice && ts_hit_vertex(editor, pointer).path < 0) {
        TsSelection segment = ts_hit_segment(editor, pointer, &t);
        ts_editor_split(editor, segment.path, segment.vertex, t);
        ts_editor_commit(editor);
        grip->kind = TS_GRIP_VERTEX;
    } else if (grip->path >= 0 && !grip->was_selected) {
        if (!pointer->shift)
            ts_editor_select(editor, TS_NO_SELECTION);
        ts_editor_mark(editor, grip->path, true);
    }
    ts_selection_bounds(editor, &grip->bounds);
    return true;
}

static cairo_matrix_t moving(TsPoint by, bool straight)
{
    if (straight)
        by = fabs(by.x) > fabs(by.y) ? (TsPoint){by.x, 0} : (TsPoint){0, by.y};
    return (cairo_matrix_t){1, 0, 0, 1, by.x, by.y};
}

static cairo_matrix_t turning(const TsTools *tools, const TsPointer *pointer)
{
    TsPoint centre = ts_bounds_middle(tools->grip.bounds), from = tools->start.at, to = pointer->at;
    double angle =
        atan2(to.y - centre.y, to.x - centre.x) - atan2(from.y - centre.y, from.x - centre.x);

    return ts_matrix_about(centre, 1, 1,
                           pointer->shift ? ANGLE_STEP * round(angle / ANGLE_STEP) : angle);
}

/* The opposite side stays, and the curves keep a pixel's width. A corner keeps their proportions,
 * unless Shift is held. */
static cairo_matrix_t scaling(const TsGrip *grip, TsPoint by, const TsPointer *pointer)
{
    TsBounds bounds = grip->bounds;
    const int *side = grip->handle.side;
    TsPoint middle = ts_bounds_middle(bounds);
    double reach[2] = {side[0] * (bounds.high.x - bounds.low.x),
                       side[1] * (bounds.high.y - bounds.low.y)};
    double factors[2] = {side[0] ? 1 + by.x / reach[0] : 1, side[1] ? 1 + by.y / reach[1] : 1};
    bool alike = side[0] && side[1] && !pointer->shift;
    double diagonal = hypot(reach[0], reach[1]);

    for (int axis = 0; axis < 2; axis++) {
        if (alike)
            factors[axis] = 1 + (by.x * reach[0] + by.y * reach[1]) / (diagonal * diagonal);
        double least = side[axis] ? pointer->pixel / (alike ? diagonal : fabs(reach[axis])) : 0;
        factors[axis] = copysign(MAX(fabs(factors[axis]), least), factors[axis]);
    }
    return ts_matrix_about((TsPoint){middle.x - reach[0] / 2, middle.y - reach[1] / 2}, factors[0],
                           factors[1], 0);
}

static void move(TsTools *tools, const TsPointer *pointer)
{
    const TsGrip *grip = &tools->grip;
    TsPoint by = {pointer->at.x - tools->start.at.x, pointer->at.y - tools->start.at.y};

    if (grip->kind == TS_GRIP_NOTHING)
        return;
    cairo_matrix_t matrix = grip->kind != TS_GRIP_HANDLE ? moving(by, pointer->shift)
                            : grip->handle.turns         ? turning(tools, pointer)
                                                         : scaling(grip, by, pointer);
    ts_selection_transform(tools->editor, &matrix);
}

static void select_band(TsEditor *editor, TsPoint a, TsPoint b)
{
    TsBounds band = {{MIN(a.x, b.x), MIN(a.y, b.y)}, {MAX(a.x, b.x), MAX(a.y, b.y)}};

    for (guint i = 0; i < ts_editor_count_paths(editor); i++)
        if (ts_path_meets(ts_editor_path(editor, i), band))
            ts_editor_mark(editor, i, true);
}

/* What a press could not decide, since a drag might have followed. */
static void release(TsTools *tools, const TsPointer *pointer)
{
    TsEditor *editor = tools->editor;
    const TsGrip *grip = &tools->grip;
    bool adding = tools->start.shift;

    if (grip->kind == TS_GRIP_VERTEX || grip->kind == TS_GRIP_HANDLE ||
        (grip->kind == TS_GRIP_CURVES && tools->moved) || (grip->path >= 0 && !grip->was_selected))
        return;
    if (!adding)
        ts_editor_select(editor, TS_NO_SELECTION);
    int path = grip->path >= 0 || tools->moved ? grip->path : ts_hit_inside(editor, pointer->at);
    if (tools->moved)
        select_band(editor, tools->start.at, pointer->at);
    else if (path >= 0)
        ts_editor_mark(editor, path, !ts_editor_is_selected(editor, path));
}

static const char *cursor(const TsTools *tools, const TsPointer *pointer)
{
    TsGrip grip = tools->pressed ? tools->grip : find_grip(tools->editor, pointer);
    TsPoint step = tools->editor->sight.step;
    const int *side = grip.handle.side;

    if (grip.kind != TS_GRIP_HANDLE)
        return grip.kind == TS_GRIP_CURVES ? "move" : "default";
    if (grip.handle.turns)
        return tools->pressed ? "grabbing" : "grab";
    if (!side[0] || !side[1])
        return side[0] ? "ew-resize" : "ns-resize";
    return side[0] * side[1] * step.x * step.y > 0 ? "nwse-resize" : "nesw-resize";
}

const TsToolInfo ts_select_tool = {
    "select",
    N_("Select"),
    N_("Drag a vertex or a curve, or a box over several. Handles scale and rotate. Double-click a "
       "curve to add a vertex."),
    .key = "s",
    .edits = true,
    .press = press,
    .move = move,
    .release = release,
    .cursor = cursor};
