/* The mouse, the touchpad and the keyboard on the canvas. */
#include <math.h>

#include "app/widgets/canvas.h"

#define WHEEL_ZOOM 1.25
#define TOUCHPAD_UNITS_PER_NOTCH 25.0
#define DOUBLE_CLICK_DISTANCE 5

/* In the picture's units, for each press of an arrow key. */
#define POINTER_STEP 10
#define PAN_STEP 30

typedef struct {
    TsCanvas *canvas;
    TsNavigator *navigator;
    double press_x, press_y;
    guint32 press_time;
    int clicks;
    double pinch_scale;
    bool mouse_known;
    double mouse_x, mouse_y;
} Input;

static bool shift_held(void *controller)
{
    return gtk_event_controller_get_current_event_state(controller) & GDK_SHIFT_MASK;
}

static void mouse_moved(GtkEventController *controller, double x, double y, Input *input)
{
    /* GTK repeats the last position after every layout, which must not undo the arrow keys. */
    if (input->mouse_known && x == input->mouse_x && y == input->mouse_y)
        return;
    input->mouse_known = true;
    input->mouse_x = x;
    input->mouse_y = y;
    ts_navigator_move(input->navigator, x, y, shift_held(controller));
    ts_canvas_pointer_moved(input->canvas, false);
}

static void mouse_left(Input *input)
{
    input->mouse_known = false;
    if (input->navigator->drag == TS_DRAG_NONE)
        input->navigator->present = false;
    ts_canvas_pointer_moved(input->canvas, false);
}

static int count_clicks(Input *input, guint32 time, double x, double y)
{
    int interval;

    g_object_get(gtk_widget_get_settings(GTK_WIDGET(input->canvas)), "gtk-double-click-time",
                 &interval, NULL);
    bool repeated = time - input->press_time <= (guint32)interval &&
                    hypot(x - input->press_x, y - input->press_y) <= DOUBLE_CLICK_DISTANCE;
    input->clicks = repeated ? input->clicks + 1 : 1;
    input->press_time = time;
    input->press_x = x;
    input->press_y = y;
    return input->clicks;
}

/* The menu is about the curve that it opens on. */
static void open_menu(Input *input)
{
    TsSession *session = input->navigator->session;

    if (!ts_tool_info(session->tools.tool)->edits)
        return;
    ts_navigator_select(input->navigator);
    ts_canvas_show_menu(input->canvas);
}

static void drag_began(GtkEventController *gesture, double x, double y, Input *input)
{
    guint button = gtk_gesture_single_get_current_button(GTK_GESTURE_SINGLE(gesture));
    int clicks = count_clicks(input, gtk_event_controller_get_current_event_time(gesture), x, y);

    if (gtk_widget_pick(GTK_WIDGET(input->canvas), x, y, GTK_PICK_DEFAULT) !=
        GTK_WIDGET(input->canvas))
        return;
    gtk_widget_grab_focus(GTK_WIDGET(input->canvas));
    ts_navigator_move(input->navigator, x, y, shift_held(gesture));
    if (button != GDK_BUTTON_SECONDARY)
        ts_navigator_press(input->navigator, clicks, shift_held(gesture),
                           button != GDK_BUTTON_PRIMARY);
    ts_canvas_pointer_moved(input->canvas, false);
}

static void drag_moved(GtkEventController *gesture, double dx, double dy, Input *input)
{
    mouse_moved(gesture, input->press_x + dx, input->press_y + dy, input);
}

/* The menu waits for the release, because GTK warns of one that lands on the menu itself. */
static void drag_ended(GtkEventController *gesture, double dx G_GNUC_UNUSED,
                       double dy G_GNUC_UNUSED, Input *input)
{
    GdkEvent *event = gtk_event_controller_get_current_event(gesture);

    ts_navigator_release(input->navigator, shift_held(gesture));
    if (event && gdk_event_get_event_type(event) == GDK_BUTTON_RELEASE &&
        gdk_button_event_get_button(event) == GDK_BUTTON_SECONDARY)
        open_menu(input);
    ts_canvas_pointer_moved(input->canvas, false);
}

static gboolean scrolled(GtkEventControllerScroll *controller, double dx G_GNUC_UNUSED, double dy,
                         Input *input)
{
    if (gtk_event_controller_scroll_get_unit(controller) == GDK_SCROLL_UNIT_SURFACE)
        dy /= TOUCHPAD_UNITS_PER_NOTCH;
    ts_navigator_zoom(input->navigator, pow(WHEEL_ZOOM, -dy), true);
    return TRUE;
}

static void pinch_began(Input *input)
{
    input->pinch_scale = 1;
}

static void pinched(Input *input, double scale)
{
    if (scale <= 0)
        return;
    ts_navigator_zoom(input->navigator, scale / input->pinch_scale, true);
    input->pinch_scale = scale;
}

/* With the pan tool the arrows move the picture; with the others, or with Shift, the pointer. */
static void arrow_pressed(Input *input, int dx, int dy, GdkModifierType state)
{
    TsNavigator *navigator = input->navigator;
    bool shift = state & GDK_SHIFT_MASK;

    ts_navigator_enter(navigator);
    if ((state & GDK_CONTROL_MASK) || (navigator->session->tools.tool == TS_TOOL_PAN && !shift)) {
        ts_navigator_pan(navigator, -dx * PAN_STEP, -dy * PAN_STEP);
        return;
    }

    const TsPanel *panel = ts_navigator_panel(navigator);
    double step = shift ? 1 : POINTER_STEP;
    if (panel)
        ts_navigator_move(
            navigator, CLAMP(navigator->x + dx * step, panel->x + 1, panel->x + panel->width - 1),
            CLAMP(navigator->y + dy * step, panel->y + 1, panel->y + panel->height - 1), false);
}

/* Space is a click for the tools that click. For those that drag it presses, and then releases. */
static void space_pressed(Input *input, bool shift)
{
    TsNavigator *navigator = input->navigator;
    TsTool tool = navigator->session->tools.tool;
    bool was_dragging = navigator->drag != TS_DRAG_NONE;

    ts_navigator_enter(navigator);
    if (!was_dragging)
        ts_navigator_press(navigator, 1, shift, false);
    if (was_dragging || ts_tool_info(tool)->clicks || navigator->drag == TS_DRAG_CAMERA)
        ts_navigator_release(navigator, shift);
}

static void step_selection(Input *input, TsEdit edit)
{
    TsSession *session = input->navigator->session;

    if (!ts_editor_can(session->editor, edit))
        return;
    ts_session_set_tool(session, TS_TOOL_SELECT);
    ts_session_edit(session, edit);
    ts_navigator_go_to_selection(input->navigator);
}

static bool handle_key(Input *input, guint key, GdkModifierType state)
{
    TsNavigator *navigator = input->navigator;

    switch (key) {
    case GDK_KEY_Left:
    case GDK_KEY_Right:
        arrow_pressed(input, key == GDK_KEY_Left ? -1 : 1, 0, state);
        return true;
    case GDK_KEY_Up:
    case GDK_KEY_Down:
        arrow_pressed(input, 0, key == GDK_KEY_Up ? -1 : 1, state);
        return true;
    case GDK_KEY_space:
        if (state & GDK_CONTROL_MASK)
            return false;
        space_pressed(input, state & GDK_SHIFT_MASK);
        return true;
    case GDK_KEY_Return:
    case GDK_KEY_KP_Enter:
        ts_navigator_release(navigator, false);
        if (navigator->session->tools.extending)
            ts_navigator_escape(navigator);
        return true;
    case GDK_KEY_Page_Down:
    case GDK_KEY_Page_Up:
        if (state & GDK_CONTROL_MASK)
            step_selection(input, TS_EDIT_ADD_NEXT_CURVE);
        else if (state & GDK_SHIFT_MASK)
            step_selection(input, TS_EDIT_NEXT_CURVE);
        else
            step_selection(input,
                           key == GDK_KEY_Page_Up ? TS_EDIT_PREVIOUS_VERTEX : TS_EDIT_NEXT_VERTEX);
        return true;
    case GDK_KEY_Menu:
        ts_navigator_enter(navigator);
        ts_canvas_show_menu(input->canvas);
        return true;
    default:
        return false;
    }
}

static gboolean key_pressed(Input *input, guint key, guint code G_GNUC_UNUSED,
                            GdkModifierType state)
{
    /* The keys of the canvas's own menu pass through here too. */
    if (!gtk_widget_is_focus(GTK_WIDGET(input->canvas)) || (state & GDK_ALT_MASK) ||
        !handle_key(input, key, state))
        return FALSE;
    ts_canvas_pointer_moved(input->canvas, true);
    return TRUE;
}

void ts_canvas_add_controllers(TsCanvas *canvas)
{
    GtkWidget *widget = GTK_WIDGET(canvas);
    Input *input = g_new0(Input, 1);
    GtkEventController *motion = gtk_event_controller_motion_new();
    GtkEventController *keys = gtk_event_controller_key_new();
    GtkEventController *scroll =
        gtk_event_controller_scroll_new(GTK_EVENT_CONTROLLER_SCROLL_VERTICAL);
    GtkGesture *drag = gtk_gesture_drag_new(), *pinch = gtk_gesture_zoom_new();

    input->canvas = canvas;
    input->navigator = ts_canvas_navigator(canvas);
    g_object_set_data_full(G_OBJECT(canvas), "input", input, g_free);
    gtk_gesture_single_set_button(GTK_GESTURE_SINGLE(drag), 0);

    g_signal_connect(motion, "enter", G_CALLBACK(mouse_moved), input);
    g_signal_connect(motion, "motion", G_CALLBACK(mouse_moved), input);
    g_signal_connect_swapped(motion, "leave", G_CALLBACK(mouse_left), input);
    g_signal_connect_swapped(keys, "key-pressed", G_CALLBACK(key_pressed), input);
    g_signal_connect(scroll, "scroll", G_CALLBACK(scrolled), input);
    g_signal_connect(drag, "drag-begin", G_CALLBACK(drag_began), input);
    g_signal_connect(drag, "drag-update", G_CALLBACK(drag_moved), input);
    g_signal_connect(drag, "drag-end", G_CALLBACK(drag_ended), input);
    g_signal_connect_swapped(pinch, "begin", G_CALLBACK(pinch_began), input);
    g_signal_connect_swapped(pinch, "scale-changed", G_CALLBACK(pinched), input);

    gtk_widget_add_controller(widget, motion);
    gtk_widget_add_controller(widget, keys);
    gtk_widget_add_controller(widget, scroll);
    gtk_widget_add_controller(widget, GTK_EVENT_CONTROLLER(drag));
    gtk_widget_add_controller(widget, GTK_EVENT_CONTROLLER(pinch));
}
