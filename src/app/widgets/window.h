/* The main window. */
#pragma once

#include <adwaita.h>

#include "app/model/export.h"

#define TS_TYPE_WINDOW (ts_window_get_type())
G_DECLARE_FINAL_TYPE(TsWindow, ts_window, TS, WINDOW, AdwApplicationWindow)

TsWindow *ts_window_new(GtkApplication *application, GSettings *preferences);

/* Opens `origin`, or if that is NULL shows a sample and the gallery. Then offers any autosave that
 * a crash left. */
void ts_window_start(TsWindow *window, const TsOrigin *origin);

/* Asks about unsaved work first. */
void ts_window_open(TsWindow *window, const TsOrigin *origin);

void ts_window_export(TsWindow *window, const TsExportChoice *choice, const char *path);

TsSession *ts_window_session(TsWindow *window);

/* Nothing runs in the background, and the picture has the canvas's size. */
bool ts_window_idle(TsWindow *window);
