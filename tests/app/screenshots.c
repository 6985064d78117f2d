/* Writes the manual's pictures of the window into the folder given. See build-aux/screenshots.
 * With shapes after the folder it writes every view of each instead, to be looked over. */
#include <math.h>

#include "app/controls/form.h"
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

/* A label image of random ellipses, some of which touch. */
static const char *write_cells(void)
{
    enum {
        ACROSS = 420,
        DOWN = 260,
        CELLS = 32
    };
    g_autoptr(GRand) dice = g_rand_new_with_seed(3);
    g_autoptr(GString) image = g_string_new(NULL);
    struct {
        double x, y, length, turn;
    } cells[CELLS];

    for (int i = 0; i < CELLS; i++) {
        div_t place = div(i, 8);
        cells[i].x = 38 + 49 * place.rem + g_rand_double_range(dice, -12, 12);
        cells[i].y = 42 + 58 * place.quot + g_rand_double_range(dice, -14, 14);
        cells[i].length = g_rand_double_range(dice, 16, 30);
        cells[i].turn = g_rand_double_range(dice, 0, G_PI);
    }
    g_string_printf(image, "P5 %d %d 255\n", ACROSS, DOWN);
    for (int y = 0; y < DOWN; y++) {
        for (int x = 0; x < ACROSS; x++) {
            double least = 1;
            int label = 0;
            for (int i = 0; i < CELLS; i++) {
                double dx = x - cells[i].x, dy = y - cells[i].y, c = cos(cells[i].turn),
                       s = sin(cells[i].turn);
                double depth = hypot(c * dx + s * dy, 1.6 * (c * dy - s * dx)) / cells[i].length;
                label = depth < least ? i + 1 : label;
                least = fmin(least, depth);
            }
            g_string_append_c(image, (char)label);
        }
    }
    g_file_set_contents(scratch_path("cells.pgm"), image->str, (gssize)image->len, NULL);
    return scratch_path("cells.pgm");
}

static void shoot_manual(const char *folder)
{
    TsWindow *window = driver_next_window("sample:horse", WIDTH, HEIGHT);
    const TsPanel *panel = &ts_session_outcome(window->session)->picture->layout.panels[0];

    ts_session_click(window->session, panel, panel->x + 0.5 * panel->width,
                     panel->y + 0.42 * panel->height);
    shoot(window, folder, "window.png");

    driver_open(window, "sample:hand");
    driver_activate(window, "view::contours");
    gtk_switch_set_active(driver_find(window, "has-second-tau"), TRUE);
    shoot(window, folder, "window-pair.png");

    gtk_switch_set_active(driver_find(window, "has-second-tau"), FALSE);
    ts_form_fold(driver_find(window, "precision-section"), false);
    gtk_switch_set_active(driver_find(window, "automatic"), FALSE);
    point_into_picture(window, 0.5, 0.7);
    shoot(window, folder, "precision.png");

    ts_form_fold(driver_find(window, "precision-section"), true);
    driver_point_at(window->sidebar, 2, 2);
    driver_open(window, write_cells());
    ts_session_show_object(window->session, 12);
    shoot(window, folder, "window-objects.png");

    driver_open(window, "sample:floor-plan");
    shoot(window, folder, "window-path.png");

    driver_open(window, "sample:bird");
    driver_enter_number(window, "tau-cells", "1");
    driver_activate(window, "view::contours");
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
