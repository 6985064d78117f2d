/* The pointer over the picture, moved by a mouse or by keys. Its drags go to the current tool, or
 * else move the camera. Positions are in the picture's units. No GTK. */
#pragma once

#include "app/model/session.h"

typedef enum {
    TS_DRAG_NONE,
    TS_DRAG_CAMERA,
    TS_DRAG_TOOL,
} TsDrag;

/* Zero-initialise it, and set `session`. */
typedef struct {
    TsSession *session;
    bool present;
    double x, y;
    TsDrag drag;

    /* Private. */
    int panel;      /* in which the drag began */
    bool may_click; /* the drag of the camera has not yet left the place of the press */
    TsPoint start;
    guint clicked_opening; /* the session's, if the last release was a click; else 0 */
    TsStyle before_click;
} TsNavigator;

/* The panel of the picture on screen that the pointer is in, or is dragging in; or NULL. */
const TsPanel *ts_navigator_panel(const TsNavigator *navigator);

/* False unless the pointer is on a map. */
bool ts_navigator_pointer(const TsNavigator *navigator, TsPointer *pointer);

/* Tells the editor what the picture on screen shows. */
void ts_navigator_look(TsNavigator *navigator);

/* The first map on screen if none of the grid is in it; else NULL. */
const TsPanel *ts_navigator_lost_panel(const TsNavigator *navigator);

/* Brings the pointer to the middle of the first panel, unless it is in one. */
void ts_navigator_enter(TsNavigator *navigator);

void ts_navigator_move(TsNavigator *navigator, double x, double y, bool shift);
void ts_navigator_press(TsNavigator *navigator, int clicks, bool shift, bool camera_only);
void ts_navigator_release(TsNavigator *navigator, bool shift);

/* Takes back a drag and ends the pen's curve; with neither, drops the selection, or else the pinned
 * probe and the chosen object. */
void ts_navigator_escape(TsNavigator *navigator);

/* About the pointer, or about the middle of the first panel. */
void ts_navigator_zoom(TsNavigator *navigator, double factor, bool about_pointer);
void ts_navigator_pan(TsNavigator *navigator, double dx, double dy);

/* Puts the pointer on the selected vertex, if there is one. */
void ts_navigator_go_to_selection(TsNavigator *navigator);

/* Selects what is under the pointer, for the context menu. */
void ts_navigator_select(TsNavigator *navigator);
