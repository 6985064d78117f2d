/* A seeded run of random actions, most of them taken while jobs are running. Any GLib warning is
 * fatal, and the heap must end no larger than it was early on. */
#include <malloc.h>

#include "driver.h"

#define ACTIONS 2000
#define VISIT_EVERY 125
#define WARM_UP 1000        /* by when the caches of fonts and glyphs are full */
#define MOST_GROWTH 1500000 /* bytes: twice what those caches vary by */

static int action_count;
static GRand *dice;
static TsWindow *window;
static GHashTable *worked; /* the names of controls */

static int roll(size_t sides)
{
    return g_rand_int_range(dice, 0, (int)sides);
}

#define PICK(array) (array)[roll(G_N_ELEMENTS(array))]

static void answer_question(void)
{
    GtkWindow *question = window->question;

    if (!question)
        return;
    bool discard =
        roll(4) && adw_message_dialog_has_response(ADW_MESSAGE_DIALOG(question), "discard");
    driver_answer(window, discard ? "discard" : "cancel");
}

static void open_something(void)
{
    static const char *const names[] = {"disc-dark.png",
                                        "bar-at-border.png",
                                        "pentagram.csv",
                                        "overlap.svg",
                                        "blank.png",
                                        "cube-open.obj",
                                        "missing.png",
                                        "ball-anisotropic.tif",
                                        "even-bar.png",
                                        "objects/three-labels.png",
                                        "images/layers.seg.nrrd",
                                        "drawings/off-page.svg",
                                        "drawings/ring-same-turn.csv"};
    int source = roll(6);
    g_autoptr(TsOrigin) origin = ts_origin_for_argument(source == 0 ? scratch_path("saved.tauscope")
                                                        : source == 1 ? "sample:random"
                                                                      : case_path(PICK(names)));
    ts_window_open(window, origin);
}

static void run_command(void)
{
    static const char *const actions[] = {
        "undo",     "convert", "zoom-in", "zoom-out", "cancel",       "resume", "escape", "reload",
        "zoom-fit", "new",     "gallery", "paste",    "copy-command", "play",   "cut",    "copy"};
    driver_activate(window, PICK(actions));
}

static void run_edit(void)
{
    driver_activate(window, ts_edit_info(roll(TS_N_EDITS))->name);
}

static void type_text(void)
{
    static const char *const texts[] = {"", "o", "Ti", " ", "\U000EFFFD"};

    if (roll(2))
        ts_session_set_tool(window->session, TS_TOOL_TEXT);
    gtk_editable_set_text(driver_find(window, "text_entry"), PICK(texts));
}

static void choose_view(void)
{
    ts_session_set_view(window->session, roll(TS_N_VIEWS));
}

static void choose_tool(void)
{
    ts_session_set_tool(window->session, roll(TS_N_TOOLS));
}

/* Now and then the button stays down through the next actions. */
static void drag_on_canvas(void)
{
    TsNavigator *navigator = ts_canvas_navigator(window->canvas);

    for (int step = 0, steps = 1 + roll(4); step < steps; step++) {
        ts_navigator_move(navigator, roll(740), roll(560), roll(8) == 0);
        if (step == 0)
            ts_navigator_press(navigator, 1 + (roll(6) == 0), roll(6) == 0, roll(8) == 0);
        ts_canvas_pointer_moved(window->canvas, false);
        g_main_context_iteration(NULL, FALSE);
    }
    if (roll(8))
        ts_navigator_release(navigator, false);
}

/* Every control that can be reached, so that a new one needs no line here. */
static void find_controls(GtkWidget *widget, GPtrArray *found)
{
    if (!gtk_widget_get_visible(widget) || !gtk_widget_is_sensitive(widget) ||
        GTK_IS_SCROLLBAR(widget))
        return;
    if (GTK_IS_SWITCH(widget) || GTK_IS_DROP_DOWN(widget) || GTK_IS_RANGE(widget) ||
        GTK_IS_BUTTON(widget) || GTK_IS_EDITABLE(widget)) {
        /* At random these would ask for grids that take minutes. change_grid() has them, and
         * the speed, whose button waits for a file. */
        if (!g_strv_contains((const char *const[]){"nodes", "pixel-width", "pixel-height",
                                                   "pixel-depth", "choose-speed", NULL},
                             gtk_widget_get_name(widget)))
            g_ptr_array_add(found, widget);
        return;
    }
    for (GtkWidget *child = gtk_widget_get_first_child(widget); child;
         child = gtk_widget_get_next_sibling(child))
        find_controls(child, found);
}

static void work(GtkWidget *widget)
{
    static const char *const numbers[] = {"0", "0.3", "2", "40", "-1", "many", "30,30"};
    double place = g_rand_double(dice);

    g_hash_table_add(worked, g_strdup(gtk_widget_get_name(widget)));
    if (GTK_IS_SWITCH(widget)) {
        gtk_switch_set_active(GTK_SWITCH(widget), !gtk_switch_get_active(GTK_SWITCH(widget)));
    } else if (GTK_IS_DROP_DOWN(widget)) {
        guint count = g_list_model_get_n_items(gtk_drop_down_get_model(GTK_DROP_DOWN(widget)));
        gtk_drop_down_set_selected(GTK_DROP_DOWN(widget), (guint)(place * count));
    } else if (GTK_IS_BUTTON(widget)) {
        g_signal_emit_by_name(widget, "clicked");
    } else if (GTK_IS_ENTRY(widget)) {
        gtk_editable_set_text(GTK_EDITABLE(widget), PICK(numbers));
        g_signal_emit_by_name(widget, "activate");
    } else {
        GtkAdjustment *range = GTK_IS_RANGE(widget)
                                   ? gtk_range_get_adjustment(GTK_RANGE(widget))
                                   : gtk_spin_button_get_adjustment(GTK_SPIN_BUTTON(widget));
        gtk_adjustment_set_value(range, (1 - place) * gtk_adjustment_get_lower(range) +
                                            place * gtk_adjustment_get_upper(range));
    }
}

/* One that has not had its turn goes first, since some are in sight only now and then. */
static void work_control(void)
{
    g_autoptr(GPtrArray) found = g_ptr_array_new();

    for (GtkWidget *form = driver_find(window, "smoothing-section"); form;
         form = gtk_widget_get_next_sibling(form))
        find_controls(form, found);
    find_controls(GTK_WIDGET(window->notice_bar), found);
    GtkWidget *chosen = g_ptr_array_index(found, roll(found->len));
    for (guint i = 0; i < found->len; i++)
        if (!g_hash_table_contains(worked, gtk_widget_get_name(found->pdata[i])))
            chosen = found->pdata[i];
    work(chosen);
}

static void work_table(void)
{
    GtkColumnView *view = driver_find(window, "measures_view");
    GListModel *columns = gtk_column_view_get_columns(view);
    g_autoptr(GtkColumnViewColumn) column =
        g_list_model_get_item(columns, roll(g_list_model_get_n_items(columns)));

    if (!driver_shows(window, "measures_view"))
        ts_session_set_view(window->session, TS_VIEW_OBJECTS);
    else if (roll(2))
        gtk_column_view_sort_by_column(view, column, roll(2));
    else
        gtk_selection_model_select_item(gtk_column_view_get_model(view), roll(3), TRUE);
}

static void change_grid(void)
{
    static const char *const sizes[] = {"8", "24", "33", "48"};
    if (roll(8) == 0)
        ts_session_set_speed(window->session, roll(2) ? case_path("disc-dark.png") : NULL);
    else
        driver_enter_number(window, "nodes", PICK(sizes));
}

static void write_something(void)
{
    TsExportChoice choice = {roll(TS_N_EXPORT_KINDS), 300, .field = roll(TS_N_FIELDS),
                             .write.float64 = roll(2), .animation = {true, {1, 4}, 2}};
    g_auto(GStrv) extensions = ts_export_extensions(window->session, choice.kind);
    guint count = g_strv_length(extensions);
    g_autofree char *path =
        g_strconcat(scratch_path("out."), count ? extensions[roll(count)] : "none", NULL);

    if (roll(3) == 0)
        ts_session_save(window->session, scratch_path("saved.tauscope"));
    /* An export at thousands of bits, which closing waits for, would take minutes. */
    else if (window->session->settings.precision < 100)
        ts_window_export(window, &choice, path);
}

static void reopen_window(void)
{
    driver_close(window);
    window = driver_new_window(case_path("disc-dark.png"));
}

/* Chance seldom leads to these controls, so the run is put in front of each in turn. */
static void visit(size_t turn)
{
    static const struct {
        const char *control, *file;
        TsView view;
    } places[] = {
        {"page", "drawings/off-page.svg", TS_VIEW_CONTOURS},
        {"outline", "drawings/ring-same-turn.csv", TS_VIEW_WINDING},
        {"channel", "images/layers.seg.nrrd", TS_VIEW_CENTRELINES},
        {"labels", "objects/three-labels.png", TS_VIEW_THICKNESS},
        {"border", "bar-at-border.png", TS_VIEW_OBJECTS},
        {"threshold", "disc-dark.png", TS_VIEW_IMAGE},
        {"geodesic-field", "disc-dark.png", TS_VIEW_GEODESIC},
        {"from", "ball-anisotropic.tif", TS_VIEW_GEODESIC},
    };

    turn %= G_N_ELEMENTS(places);
    driver_close(window);
    window = driver_new_window(case_path(places[turn].file));
    ts_session_set_view(window->session, places[turn].view);
    g_assert_true(driver_shows(window, places[turn].control));
    work(driver_find(window, places[turn].control));
}

static void close_in_mid_job(void)
{
    if (roll(5) > 0)
        return;
    gtk_range_set_value(driver_find(window, "tau"), 0.5);
    gtk_range_set_value(driver_find(window, "precision"), 3.5);
    reopen_window();
}

/* Long enough for some result to arrive. */
static void pause_briefly(void)
{
    gint64 end = g_get_monotonic_time() + 150000;
    WAIT_UNTIL(ts_window_idle(window) || g_get_monotonic_time() > end);
}

/* Always in the same state: a fresh window at rest. */
static size_t heap_in_use(void)
{
    reopen_window();
    struct mallinfo2 heap = mallinfo2();
    return heap.uordblks + heap.hblkhd;
}

static void test_random_actions(void)
{
    static void (*const actions[])(void) = {
        open_something, run_command,    run_command,    run_edit,        run_edit,
        type_text,      choose_view,    choose_tool,    choose_tool,     drag_on_canvas,
        drag_on_canvas, drag_on_canvas, drag_on_canvas, work_control,    work_control,
        work_control,   work_control,   change_grid,    write_something, close_in_mid_job,
        work_table};
    size_t early = 0;

    window = driver_new_window(NULL);
    for (int i = 0; i < action_count; i++) {
        if (i == WARM_UP)
            early = heap_in_use();
        if (i % VISIT_EVERY == VISIT_EVERY / 2)
            visit(i / VISIT_EVERY);
        PICK(actions)();
        if (roll(10) == 0)
            pause_briefly();
        for (int turn = 0; turn < 20 && g_main_context_iteration(NULL, FALSE); turn++)
            continue;
        answer_question();
    }

    size_t late = heap_in_use();
    g_test_message("heap: %zu bytes after %d actions, %zu after %d", early, WARM_UP, late,
                   action_count);
    g_assert_cmpuint(late, <=, early + MOST_GROWTH);
    g_assert_true(ts_pipeline_finished(window->session->pipeline));
    driver_close(window);
}

int main(int argc, char **argv)
{
    const char *seed = g_getenv("TAUSCOPE_TEST_SEED");

    const char *count = g_getenv("TAUSCOPE_TEST_ACTIONS");

    action_count = count ? (int)g_ascii_strtoll(count, NULL, 10) : ACTIONS;
    driver_start(1);
    g_test_init(&argc, &argv, NULL);
    dice = g_rand_new_with_seed(seed ? g_ascii_strtoull(seed, NULL, 10) : 1);
    worked = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    g_test_add_func("/random/actions", test_random_actions);

    int status = g_test_run();
    g_rand_free(dice);
    g_hash_table_unref(worked);
    return driver_stop(status);
}
