#include "app/edit/tools.h"

#include <string.h>

static bool press_profile(TsTools *tools G_GNUC_UNUSED, const TsPointer *pointer G_GNUC_UNUSED)
{
    return true;
}

static void move_profile(TsTools *tools, const TsPointer *pointer)
{
    TsStyle *style = tools->style;

    style->has_profile = true;
    memcpy(style->profile_from, tools->start.position, sizeof style->profile_from);
    memcpy(style->profile_to, pointer->position, sizeof style->profile_to);
}

static const TsToolInfo pan_tool = {"pan", N_("Pan"), .key = "h"};

static const TsToolInfo profile_tool = {
    "profile",
    N_("Line Profile"),
    N_("Drag a line across the picture to plot S against the exact distance along it."),
    .key = "l",
    .shows = TS_SHOWS_PROFILE,
    .press = press_profile,
    .move = move_profile};

static const TsToolInfo *const table[TS_N_TOOLS] = {
    [TS_TOOL_PAN] = &pan_tool,
    [TS_TOOL_SELECT] = &ts_select_tool,
    [TS_TOOL_PEN] = &ts_pen_tool,
    [TS_TOOL_FREEHAND] = &ts_freehand_tool,
    [TS_TOOL_ELLIPSE] = &ts_ellipse_tool,
    [TS_TOOL_RECTANGLE] = &ts_rectangle_tool,
    [TS_TOOL_TEXT] = &ts_text_tool,
    [TS_TOOL_POINT] = &ts_point_tool,
    [TS_TOOL_PROFILE] = &profile_tool,
    [TS_TOOL_ENDS] = &ts_ends_tool,
};

const TsToolInfo *ts_tool_info(TsTool tool)
{
    return table[tool];
}

TsTool ts_tool_of_view(TsView view)
{
    for (TsTool tool = 0; tool < TS_N_TOOLS; tool++)
        if (ts_view_shows(view, table[tool]->shows))
            return tool;
    return TS_TOOL_PAN;
}

TsView ts_view_for_tool(TsTool tool, TsView current)
{
    unsigned shows = table[tool]->shows;

    for (TsView view = 0; view < TS_N_VIEWS && !ts_view_shows(current, shows); view++)
        if (ts_view_shows(view, shows))
            return view;
    return table[tool]->edits && !ts_view_shows(current, TS_SHOWS_MAP) ? TS_VIEW_CONTOURS : current;
}

bool ts_tools_press(TsTools *tools, const TsPointer *pointer)
{
    const TsToolInfo *tool = table[tools->tool];

    if (!tool->press || tools->pressed || !tool->press(tools, pointer))
        return false;
    tools->pressed = true;
    tools->moved = false;
    tools->start = *pointer;
    tools->last = pointer->at;
    return true;
}

void ts_tools_move(TsTools *tools, const TsPointer *pointer)
{
    double threshold = tools->moved ? 0 : TS_DRAG_THRESHOLD * pointer->pixel;

    if (!tools->pressed || ts_point_distance(pointer->at, tools->last) <= threshold)
        return;
    if (table[tools->tool]->move)
        table[tools->tool]->move(tools, pointer);
    tools->moved = true;
    tools->last = pointer->at;
}

void ts_tools_release(TsTools *tools, const TsPointer *pointer)
{
    if (!tools->pressed)
        return;
    ts_tools_move(tools, pointer);
    if (table[tools->tool]->release)
        table[tools->tool]->release(tools, pointer);
    tools->pressed = false;

    /* One vertex is not yet a curve: it shares its step of undo with the second. */
    if (!tools->extending || ts_editor_selected_path(tools->editor)->vertices->len > 1)
        ts_editor_commit(tools->editor);
}

const char *ts_tools_cursor(const TsTools *tools, const TsPointer *pointer)
{
    return table[tools->tool]->cursor ? table[tools->tool]->cursor(tools, pointer) : "crosshair";
}

void ts_tools_finish(TsTools *tools)
{
    if (tools->pressed && table[tools->tool]->take_back)
        table[tools->tool]->take_back(tools);
    tools->ends.known = false;
    ts_editor_rollback(tools->editor);
    if (tools->extending)
        tools->editor->selection.vertex = -1;
    tools->pressed = tools->extending = tools->has_caret = false;
    tools->text_state = 0;
}

void ts_tools_edit(TsTools *tools, TsEdit edit)
{
    TsEditor *editor = tools->editor;
    bool was_extending = tools->extending, unfinished = editor->before != NULL;
    int pen_path = editor->selection.path;

    ts_editor_rollback(editor);
    /* Taking back what was unfinished is all that an undo or a deletion then means. */
    if (!unfinished || !ts_edit_info(edit)->takes_back)
        ts_editor_do(editor, edit);

    const TsPath *path = ts_editor_selected_path(editor);
    tools->pressed = false;
    tools->extending = was_extending && editor->selection.path == pen_path && path &&
                       path->kind == TS_PATH_OPEN && ts_editor_count_selected(editor) == 1;
}

void ts_tools_select(TsTools *tools, const TsPointer *pointer)
{
    TsEditor *editor = tools->editor;
    int path = ts_hit_path(editor, pointer);

    if (tools->tool != TS_TOOL_SELECT &&
        (path < 0 || (tools->extending && path == editor->selection.path)))
        return;
    /* Ending the pen's curve may remove it, and so renumber the others. */
    ts_tools_finish(tools);
    ts_select_tool.press(tools, pointer);
    if (tools->grip.kind == TS_GRIP_NOTHING)
        ts_editor_select(editor, (TsSelection){ts_hit_inside(editor, pointer->at), -1});
}
