/* Runs the real window on an X server of its own, and works it as a user would, through xdotool. */
#pragma once

#include "app/application.h"
#include "app/widgets/window-private.h"
#include "wait.h"

/* Call them first and last. Stopping returns `status`. */
void driver_start(int scale);
int driver_stop(int status);

GSettings *driver_preferences(void);

/* A 1024 × 700 window, at rest, on a file, on "sample:NAME", or with NULL as at a first start. The
 * first has its whole sidebar unfolded. */
TsWindow *driver_new_window(const char *argument);
TsWindow *driver_newcomers_window(const char *argument);

/* The same with whatever the last window left in the preferences, and the size given. */
TsWindow *driver_next_window(const char *argument, int width, int height);

/* Answers the question that the window is asking. */
void driver_answer(TsWindow *window, const char *response);

/* Discards unsaved work, and checks that the window and its session are finalised. */
void driver_close(TsWindow *window);

/* Waits until the window has nothing more to do, and has drawn itself. */
void driver_rest(TsWindow *window);

void driver_open(TsWindow *window, const char *argument);

/* An action of the window, by a name such as "undo" or "view::winding". */
void driver_activate(TsWindow *window, const char *action);

/* The widget with this name, or this identifier in its template. */
void *driver_find(void *root, const char *name);

/* Waits for a window of this type to be shown, and gives it the keyboard. */
void *driver_wait_for_dialog(GType type);

void driver_focus(void *window);

/* Runs a program to its end while the main loop turns, and checks that it succeeded. */
void driver_run(const char *const *argv);

/* Runs xdotool, then lets the window take in its events. */
void xdotool(const char *format, ...) G_GNUC_PRINTF(1, 2);

/* Moves the mouse to a point of a widget, or to a position in the first map. */
void driver_point_at(void *widget, double x, double y);
void driver_point_at_input(TsWindow *window, double x, double y);

void driver_click(void *widget);

/* Types a path into the file chooser that is opening, and accepts it. */
void driver_choose_file(TsWindow *window, const char *path);

void driver_enter_number(void *root, const char *name, const char *text);

/* Picks the entry of a drop-down that has this title. */
void driver_choose(void *root, const char *name, const char *title);

/* Whether the named widget is in sight, or would be if scrolled to. */
bool driver_shows(void *root, const char *name);

/* The text of the error bar, or NULL if that is hidden. */
const char *driver_error(TsWindow *window);

/* A field of the figure on screen. */
double driver_sample(TsWindow *window, TsField field, double x, double y);
