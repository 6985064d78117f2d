#include "app/controls/screen-reader.h"

void ts_screen_reader_name(GtkWidget *control, const char *name)
{
    gtk_accessible_update_property(GTK_ACCESSIBLE(control), GTK_ACCESSIBLE_PROPERTY_LABEL, name,
                                   -1);
    if (GTK_IS_DROP_DOWN(control))
        ts_screen_reader_name(gtk_widget_get_first_child(control), name);
}

void ts_screen_reader_mend_buttons(GtkWidget *root)
{
    GtkWidget *child = gtk_widget_get_first_child(root);

    if (GTK_IS_BUTTON(root) && GTK_IS_LABEL(child) &&
        gtk_button_get_use_underline(GTK_BUTTON(root))) {
        gtk_accessible_reset_relation(GTK_ACCESSIBLE(root), GTK_ACCESSIBLE_RELATION_LABELLED_BY);
        ts_screen_reader_name(root, gtk_label_get_text(GTK_LABEL(child)));
    }
    for (; child; child = gtk_widget_get_next_sibling(child))
        ts_screen_reader_mend_buttons(child);
}
