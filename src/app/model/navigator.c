#include "app/model/navigator.h"

#include <math.h>
#include <string.h>

/* NULL while the picture on screen is still of the last document. */
static const TsLayout *shown_layout(const TsNavigator *navigator)
{
    const TsOutcome *outcome = ts_session_outcome(navigator->session);
    return outcome->picture && outcome->figure ? &outcome->picture->layout : NULL;
}

static const TsPanel *panel_in(const TsNavigator *navigator, const TsLayout *layout)
{
    if (!layout || !navigator->present)
        return NULL;
    if (navigator->drag == TS_DRAG_NONE)
        return ts_layout_find(layout, navigator->x, navigator->y);
    return navigator->panel < layout->count ? &layout->panels[navigator->panel] : NULL;
}

const TsPanel *ts_navigator_panel(const TsNavigator *navigator)
{
    return panel_in(navigator, shown_layout(navigator));
}

static const TsPanel *first_movable(const TsLayout *layout)
{
    for (int i = 0; layout && i < layout->count; i++)
        if (layout->panels[i].kind != TS_PANEL_PLOT)
            return &layout->panels[i];
    return NULL;
}

void ts_navigator_enter(TsNavigator *navigator)
{
    const TsPanel *panel = first_movable(shown_layout(navigator));

    if (!panel || ts_navigator_panel(navigator))
        return;
    navigator->present = true;
    navigator->x = round(panel->x + panel->width / 2);
    navigator->y = round(panel->y + panel->height / 2);
}

static TsPointer tool_pointer(const TsNavigator *navigator, const TsPanel *panel, int clicks,
                              bool shift)
{
    TsPointer pointer = {.pixel = 1 / fabs(panel->scale[0]), .clicks = clicks, .shift = shift};

    ts_panel_to_input(panel, navigator->x, navigator->y, pointer.position);
    memcpy(pointer.axes, panel->axes, sizeof pointer.axes);
    pointer.at = (TsPoint){pointer.position[panel->axes[0]], pointer.position[panel->axes[1]]};
    return pointer;
}

bool ts_navigator_pointer(const TsNavigator *navigator, TsPointer *pointer)
{
    const TsPanel *panel = ts_navigator_panel(navigator);

    if (!panel || panel->kind != TS_PANEL_MAP)
        return false;
    *pointer = tool_pointer(navigator, panel, 0, false);
    return true;
}

void ts_navigator_look(TsNavigator *navigator)
{
    const TsPanel *panel = first_movable(shown_layout(navigator));

    if (!panel || panel->kind != TS_PANEL_MAP)
        return;
    TsPoint step = {1 / panel->scale[0], 1 / panel->scale[1]};
    TsPoint centre = {panel->centre[panel->axes[0]], panel->centre[panel->axes[1]]};
    TsPoint half = {fabs(step.x) * panel->width / 2, fabs(step.y) * panel->height / 2};
    navigator->session->editor->sight = (TsSight){
        step, {centre.x - half.x, centre.y - half.y}, {centre.x + half.x, centre.y + half.y}};
}

const TsPanel *ts_navigator_lost_panel(const TsNavigator *navigator)
{
    const TsPanel *panel = first_movable(shown_layout(navigator));

    if (!panel || panel->kind != TS_PANEL_MAP)
        return NULL;
    const TsPicture *picture = ts_session_outcome(navigator->session)->picture;
    const TsGrid *grid = &ts_figure_result(picture->figure)->grid;
    for (int i = 0; i < MIN(grid->dim, 2) && !picture->blank; i++) {
        int axis = panel->axes[i];
        double middle = ts_grid_coordinate(grid, axis, (grid->n[axis] - 1) / 2.0);
        double gap = fabs(middle - panel->centre[axis]) - grid->n[axis] * grid->spacing[axis] / 2;
        if (2 * gap * fabs(panel->scale[i]) >= (i ? panel->height : panel->width))
            return panel;
    }
    return NULL;
}

void ts_navigator_move(TsNavigator *navigator, double x, double y, bool shift)
{
    double dx = x - navigator->x, dy = y - navigator->y;

    navigator->present = true;
    navigator->x = x;
    navigator->y = y;
    if (navigator->drag == TS_DRAG_NONE || (dx == 0 && dy == 0))
        return;
    if (navigator->drag == TS_DRAG_CAMERA) {
        /* A hand that clicks is not quite still. */
        TsPoint from = navigator->start;
        if (!navigator->may_click) {
            ts_navigator_pan(navigator, dx, dy);
        } else if (hypot(x - from.x, y - from.y) > TS_DRAG_THRESHOLD) {
            navigator->may_click = false;
            ts_navigator_pan(navigator, x - from.x, y - from.y);
        }
        return;
    }

    const TsPanel *panel = ts_navigator_panel(navigator);
    if (!panel || panel->kind != TS_PANEL_MAP)
        return;
    TsPointer pointer = tool_pointer(navigator, panel, 0, shift);
    ts_tools_move(&navigator->session->tools, &pointer);
    ts_session_changed(navigator->session);
}

/* A double click gives a panel of the overview the whole canvas, and another goes back. */
static void toggle_overview(TsSession *session, const TsPanel *panel)
{
    if (session->style.view == TS_VIEW_OVERVIEW)
        ts_session_set_view(session, panel->view);
    else if (session->style.view <= TS_VIEW_GRADIENT_MAGNITUDE)
        ts_session_set_view(session, TS_VIEW_OVERVIEW);
}

void ts_navigator_press(TsNavigator *navigator, int clicks, bool shift, bool camera_only)
{
    TsSession *session = navigator->session;
    const TsPanel *panel = ts_navigator_panel(navigator);

    if (navigator->drag != TS_DRAG_NONE || !panel || panel->kind == TS_PANEL_PLOT)
        return;
    navigator->panel = (int)(panel - shown_layout(navigator)->panels);
    navigator->drag = TS_DRAG_CAMERA;
    navigator->may_click = false;
    navigator->start = (TsPoint){navigator->x, navigator->y};
    if (camera_only || panel->kind != TS_PANEL_MAP)
        return;

    TsPointer pointer = tool_pointer(navigator, panel, clicks, shift);
    if (ts_tools_press(&session->tools, &pointer)) {
        navigator->drag = TS_DRAG_TOOL;
    } else if (clicks == 2) {
        TsPanel clicked = *panel;
        /* Its first click has pinned or chosen something, which was not meant. */
        if (navigator->clicked_opening == session->opening &&
            navigator->before_click.view == session->style.view) {
            navigator->before_click.dark = session->style.dark;
            session->style = navigator->before_click;
        }
        toggle_overview(session, &clicked);
    } else {
        navigator->may_click = true;
    }
    ts_session_changed(session);
}

void ts_navigator_select(TsNavigator *navigator)
{
    const TsPanel *panel = ts_navigator_panel(navigator);

    if (navigator->drag != TS_DRAG_NONE || !panel || panel->kind != TS_PANEL_MAP)
        return;
    TsPointer pointer = tool_pointer(navigator, panel, 1, false);
    ts_tools_select(&navigator->session->tools, &pointer);
    ts_session_changed(navigator->session);
}

void ts_navigator_release(TsNavigator *navigator, bool shift)
{
    const TsPanel *panel = ts_navigator_panel(navigator);
    bool was_tool = navigator->drag == TS_DRAG_TOOL;
    bool clicked = navigator->drag == TS_DRAG_CAMERA && navigator->may_click;

    navigator->drag = TS_DRAG_NONE;
    navigator->clicked_opening = clicked && panel ? navigator->session->opening : 0;
    navigator->before_click = navigator->session->style;
    if (clicked && panel)
        ts_session_click(navigator->session, panel, navigator->x, navigator->y);
    if (!was_tool)
        return;
    if (panel && panel->kind == TS_PANEL_MAP) {
        TsPointer pointer = tool_pointer(navigator, panel, 0, shift);
        ts_tools_release(&navigator->session->tools, &pointer);
    } else {
        ts_tools_finish(&navigator->session->tools);
    }
    ts_session_changed(navigator->session);
}

void ts_navigator_escape(TsNavigator *navigator)
{
    TsTools *tools = &navigator->session->tools;
    bool busy = tools->pressed || tools->extending || tools->has_caret;

    if (!busy && ts_tool_info(tools->tool)->edits && tools->editor->selection.path >= 0)
        ts_editor_select(tools->editor, TS_NO_SELECTION);
    else if (!busy)
        ts_session_let_go(navigator->session);
    navigator->drag = TS_DRAG_NONE;
    ts_tools_finish(tools);
    ts_session_changed(navigator->session);
}

/* Camera moves come faster than pictures, so they use the layout that the next one will have. */

void ts_navigator_zoom(TsNavigator *navigator, double factor, bool about_pointer)
{
    TsSession *session = navigator->session;
    TsLayout layout = ts_pipeline_layout(session->pipeline);
    const TsPanel *under = about_pointer ? panel_in(navigator, &layout) : NULL;
    const TsPanel *panel = under ? under : first_movable(&layout);

    if (!panel || panel->kind == TS_PANEL_PLOT)
        return;
    ts_style_zoom_about(&session->style, panel, under ? navigator->x : panel->x + panel->width / 2,
                        under ? navigator->y : panel->y + panel->height / 2, factor);
    ts_session_changed(session);
}

void ts_navigator_pan(TsNavigator *navigator, double dx, double dy)
{
    TsLayout layout = ts_pipeline_layout(navigator->session->pipeline);
    const TsPanel *panel = first_movable(&layout);

    if (!panel)
        return;
    ts_style_drag(&navigator->session->style, panel, dx, dy);
    ts_session_changed(navigator->session);
}

void ts_navigator_go_to_selection(TsNavigator *navigator)
{
    const TsVertex *vertex = ts_editor_selected_vertex(navigator->session->editor);

    ts_navigator_enter(navigator);
    const TsPanel *panel = ts_navigator_panel(navigator);
    if (!vertex || !panel || panel->kind != TS_PANEL_MAP)
        return;

    TsPoint at = ts_panel_to_picture(panel, (double[]){vertex->x, vertex->y, 0});
    if (ts_layout_find(shown_layout(navigator), at.x, at.y) == panel) {
        navigator->x = at.x;
        navigator->y = at.y;
    } else {
        ts_navigator_pan(navigator, navigator->x - at.x, navigator->y - at.y);
    }
}
