/* The menus of ui/menus.ui. All windows share one set, because GTK 4.8 never releases the sections
 * of a menu that a popover has shown. */
#pragma once

#include <gtk/gtk.h>

/* Adds the views, and keeps the recent files up to date. Call once, after startup. */
void ts_menus_fill(GtkApplication *application, GSettings *preferences);

GMenuModel *ts_menu(GtkApplication *application, const char *id);

/* Makes every later window and dialog close its menus and drop-down lists as it goes. One that is
 * destroyed while open keeps its grab in GTK 4.8, and the other windows then get no clicks. */
void ts_menus_close_with_windows(void);
