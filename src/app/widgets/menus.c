#include "app/widgets/menus.h"

#include "app/model/preferences.h"

static void fill_recent(GMenu *menu, const char *key G_GNUC_UNUSED, GSettings *preferences)
{
    g_auto(GStrv) paths = ts_preferences_recent(preferences);

    g_menu_remove_all(menu);
    for (char **path = paths; *path; path++) {
        g_autofree char *name = g_filename_display_basename(*path);
        g_autoptr(GString) label = g_string_new(name);
        /* One underscore would mark a mnemonic. */
        g_string_replace(label, "_", "__", 0);
        g_autoptr(GMenuItem) item = g_menu_item_new(label->str, NULL);
        g_menu_item_set_action_and_target_value(item, "win.recent",
                                                g_variant_new_bytestring(*path));
        g_menu_append_item(menu, item);
    }
}

void ts_menus_fill(GtkApplication *application, GSettings *preferences)
{
    GMenu *recent = gtk_application_get_menu_by_id(application, "recent_menu");

    g_signal_connect_object(preferences, "changed::recent-files", G_CALLBACK(fill_recent), recent,
                            G_CONNECT_SWAPPED);
    fill_recent(recent, NULL, preferences);
}

GMenuModel *ts_menu(GtkApplication *application, const char *id)
{
    return G_MENU_MODEL(gtk_application_get_menu_by_id(application, id));
}

static void dismiss(GtkWidget *root)
{
    for (GtkWidget *child = gtk_widget_get_first_child(root); child;
         child = gtk_widget_get_next_sibling(child))
        dismiss(child);
    if (GTK_IS_POPOVER(root))
        gtk_popover_popdown(GTK_POPOVER(root));
}

static void windows_changed(GListModel *windows, guint position, guint removed G_GNUC_UNUSED,
                            guint added)
{
    for (guint i = 0; i < added; i++) {
        g_autoptr(GtkWindow) window = g_list_model_get_item(windows, position + i);
        g_signal_connect(window, "unrealize", G_CALLBACK(dismiss), NULL);
    }
}

void ts_menus_close_with_windows(void)
{
    g_signal_connect(gtk_window_get_toplevels(), "items-changed", G_CALLBACK(windows_changed),
                     NULL);
}
