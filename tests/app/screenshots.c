/* Writes the manual's pictures of the window into the folder given. See build-aux/screenshots. */
#include "driver.h"

#define WIDTH 1180
#define HEIGHT 820

static void shoot(TsWindow *window, const char *folder, const char *name)
{
    g_autofree char *path = g_build_filename(folder, name, NULL);
    GtkWidget *content = adw_application_window_get_content(ADW_APPLICATION_WINDOW(window));
    g_autoptr(GdkPaintable) paintable = gtk_widget_paintable_new(GTK_WIDGET(window));
    GtkSnapshot *snapshot = gtk_snapshot_new();
    graphene_rect_t bounds;

    gtk_window_set_focus_visible(GTK_WINDOW(window), FALSE);
    gtk_widget_queue_draw(GTK_WIDGET(window));
    driver_rest(window);
    gdk_paintable_snapshot(paintable, snapshot, gdk_paintable_get_intrinsic_width(paintable),
                           gdk_paintable_get_intrinsic_height(paintable));
    g_autoptr(GskRenderNode) node = gtk_snapshot_free_to_node(snapshot);

    /* Without the border that a window has where there is no compositor. */
    g_assert_true(gtk_widget_compute_bounds(content, GTK_WIDGET(window), &bounds));
    graphene_rect_offset(&bounds,
                         (gdk_paintable_get_intrinsic_width(paintable) - bounds.size.width) / 2,
                         (gdk_paintable_get_intrinsic_height(paintable) - bounds.size.height) / 2);
    g_autoptr(GdkTexture) texture =
        gsk_renderer_render_texture(gtk_native_get_renderer(GTK_NATIVE(window)), node, &bounds);
    g_assert_true(gdk_texture_save_to_png(texture, path));
}

static void point_into_picture(TsWindow *window, double across, double down)
{
    driver_rest(window);
    const TsPanel *panel = &ts_session_outcome(window->session)->picture->layout.panels[0];
    driver_point_at(window->canvas, panel->x + across * panel->width,
                    panel->y + down * panel->height);
}

int main(int argc, char **argv)
{
    if (argc != 2) {
        g_printerr("Usage: screenshots FOLDER\n");
        return 2;
    }
    driver_start(1);
    TsWindow *window = driver_next_window("sample:horse", WIDTH, HEIGHT);
    point_into_picture(window, 0.47, 0.47);
    shoot(window, argv[1], "window.png");

    driver_open(window, "sample:hand");
    driver_activate(window, "view::contours");
    gtk_switch_set_active(driver_find(window, "automatic"), FALSE);
    point_into_picture(window, 0.5, 0.7);
    shoot(window, argv[1], "precision.png");

    driver_open(window, "sample:bird");
    driver_activate(window, "convert");
    driver_rest(window);
    ts_session_edit(window->session, TS_EDIT_NEXT_VERTEX);
    shoot(window, argv[1], "drawing.png");
    driver_close(window);

    g_settings_set_string(driver_preferences(), "color-scheme", "dark");
    window = driver_next_window("sample:knot", WIDTH, HEIGHT);
    shoot(window, argv[1], "volume.png");
    driver_close(window);
    return driver_stop(EXIT_SUCCESS);
}
