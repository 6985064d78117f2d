/* Writes the manual's pictures of the window into the folder given. See build-aux/screenshots.
 * With shapes after the folder it writes every view of each instead, to be looked over. */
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

static void shoot_view(TsWindow *window, const char *folder, const char *stem)
{
    static const char *const taus[] = {"0.1", "3", "30", "1000"};
    const TsStyle *style = &window->session->style;

    for (size_t i = 0; i < (ts_style_follows_tau(style) ? G_N_ELEMENTS(taus) : 1); i++) {
        driver_enter_number(window, "tau-cells", taus[i]);
        for (int dark = 0; dark < 2; dark++) {
            const char *scheme = dark ? "dark" : "light";
            g_autofree char *name = g_strdup_printf("%s-%s-%s-%zu.png", stem, scheme,
                                                    ts_view_info(style->view)->name, i);
            g_settings_set_string(driver_preferences(), "color-scheme", scheme);
            shoot(window, folder, name);
        }
    }
}

static void shoot_every_view(const char *folder, const char *argument)
{
    TsWindow *window = driver_newcomers_window(argument);
    g_autofree char *stem = ts_origin_stem(window->session->origin);

    for (TsView view = 0; view < TS_N_VIEWS; view++) {
        if (ts_view_applies(view, ts_session_shape(window->session))) {
            ts_session_set_view(window->session, view);
            shoot_view(window, folder, stem);
        }
    }
    driver_close(window);
}

static void shoot_manual(const char *folder)
{
    TsWindow *window = driver_next_window("sample:horse", WIDTH, HEIGHT);
    point_into_picture(window, 0.47, 0.47);
    shoot(window, folder, "window.png");

    driver_open(window, "sample:hand");
    driver_activate(window, "view::contours");
    gtk_switch_set_active(driver_find(window, "automatic"), FALSE);
    point_into_picture(window, 0.5, 0.7);
    shoot(window, folder, "precision.png");

    driver_open(window, "sample:bird");
    driver_activate(window, "convert");
    driver_rest(window);
    ts_session_edit(window->session, TS_EDIT_NEXT_VERTEX);
    shoot(window, folder, "drawing.png");
    driver_close(window);

    g_settings_set_string(driver_preferences(), "color-scheme", "dark");
    window = driver_next_window("sample:knot", WIDTH, HEIGHT);
    shoot(window, folder, "volume.png");
    driver_close(window);
}

int main(int argc, char **argv)
{
    if (argc < 2) {
        g_printerr("Usage: screenshots FOLDER [FILE|sample:NAME]...\n");
        return 2;
    }
    driver_start(1);
    if (argc == 2)
        shoot_manual(argv[1]);
    for (int i = 2; i < argc; i++)
        shoot_every_view(argv[1], argv[i]);
    return driver_stop(EXIT_SUCCESS);
}
