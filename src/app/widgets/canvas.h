/* The widget that shows a session's picture, with the crosshair and the editable curves over it.
 * It emits "pointed" when what is under the pointer may have changed. */
#pragma once

#include <gtk/gtk.h>

#include "app/model/navigator.h"

#define TS_TYPE_CANVAS (ts_canvas_get_type())
G_DECLARE_FINAL_TYPE(TsCanvas, ts_canvas, TS, CANVAS, GtkWidget)

void ts_canvas_set_session(TsCanvas *canvas, TsSession *session, GMenuModel *edit_menu);

TsNavigator *ts_canvas_navigator(TsCanvas *canvas);

/* The fields under the pointer, or NULL if it is not on a map. */
char *ts_canvas_probe(TsCanvas *canvas);

/* For canvas-input.c. */
void ts_canvas_add_controllers(TsCanvas *canvas);
void ts_canvas_pointer_moved(TsCanvas *canvas, bool by_keyboard);
void ts_canvas_show_menu(TsCanvas *canvas);
