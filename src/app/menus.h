/* The menus of ui/menus.ui. All windows share one set, because GTK 4.8 never releases the sections
 * of a menu that a popover has shown. */
#pragma once

#include <gtk/gtk.h>

/* Adds the views, and keeps the recent files up to date. Call once, after startup. */
void ts_menus_fill(GtkApplication *application, GSettings *preferences);

GMenuModel *ts_menu(GtkApplication *application, const char *id);
