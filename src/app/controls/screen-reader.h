/* Names for screen readers, where GTK 4.8 gives a poor one. */
#pragma once

#include <gtk/gtk.h>

/* Names a control, and the button inside it that takes the focus if it is a drop-down. GTK would
 * call that by its type. */
void ts_screen_reader_name(GtkWidget *control, const char *name);

/* Gives each button with a mnemonic, in `root` or below, its plain text as its name. GTK would say
 * it twice, once with the underscore. */
void ts_screen_reader_mend_buttons(GtkWidget *root);
