/* The drawing tools, the commands on a selection, undo and tracing, with no window. */
#include <math.h>

#include "app/edit/vectorise.h"
#include "fixture.h"

static void test_pen(Fixture *f, const void *unused G_GNUC_UNUSED)
{
    use(f, TS_TOOL_PEN);
    click(f, 0, 0);
    click(f, 10, 0);
    f->tools.smooth_pen = true;
    click(f, 10, 10);
    ts_tools_finish(&f->tools);
    assert_drawing(f, "[o 0,0 10,0 10,10~]");

    /* It picks up the loose end, carries on after an undo, and closes at the first vertex. */
    click(f, 10, 10);
    click(f, 5, 20);
    ts_tools_edit(&f->tools, TS_EDIT_UNDO);
    click(f, 0, 10);
    click(f, 0.2, 0.2);
    assert_drawing(f, "[c 0,0 10,0 10,10~ 0,10~]");

    click(f, 50, 50);
    ts_tools_finish(&f->tools);
    assert_drawing(f, "[c 0,0 10,0 10,10~ 0,10~]");
}

static void test_boxes(Fixture *f, const void *unused G_GNUC_UNUSED)
{
    use(f, TS_TOOL_RECTANGLE);
    click(f, 3, 3);
    assert_drawing(f, "");
    drag(f, 10, 0, 0, 4, 1);
    g_assert_cmpfloat_with_epsilon(area(path_at(f, 0)), 40, 1e-9);
    use(f, TS_TOOL_ELLIPSE);
    drag(f, 20, 30, 40, 20, 1);
    g_assert_cmpfloat_with_epsilon(area(path_at(f, 1)), G_PI * 10 * 5, 0.5);
    ts_tools_edit(&f->tools, TS_EDIT_REVERSE);
    g_assert_cmpfloat_with_epsilon(area(path_at(f, 1)), -G_PI * 10 * 5, 0.5);
}

static void test_freehand(Fixture *f, const void *unused G_GNUC_UNUSED)
{
    TsPointer pointer = {{10, 0}, PIXEL, 1, .shift = false};

    use(f, TS_TOOL_FREEHAND);
    ts_tools_press(&f->tools, &pointer);
    for (int degree = 1; degree < 358; degree++) {
        pointer.at = (TsPoint){10 * cos(degree * G_PI / 180), 10 * sin(degree * G_PI / 180)};
        ts_tools_move(&f->tools, &pointer);
    }
    ts_tools_release(&f->tools, &pointer);
    g_assert_cmpint(path_at(f, 0)->kind, ==, TS_PATH_CLOSED);
    g_assert_cmpuint(path_at(f, 0)->vertices->len, <, 50);
    g_assert_cmpfloat_with_epsilon(area(path_at(f, 0)), 100 * G_PI, 1);
    ts_tools_edit(&f->tools, TS_EDIT_UNDO);
    assert_drawing(f, "");
}

static void test_select(Fixture *f, const void *unused G_GNUC_UNUSED)
{
    use(f, TS_TOOL_RECTANGLE);
    drag(f, 0, 0, 10, 10, 1);
    use(f, TS_TOOL_SELECT);
    drag(f, 10, 10, 12, 14, 1);
    assert_drawing(f, "[c 12,14 0,10 0,0 10,0]");
    drag(f, 5, 0, 6, 1, 1);
    assert_drawing(f, "[c 13,15 1,11 1,1 11,1]");
    drag(f, 4, 1, 4, 1, 2);
    assert_drawing(f, "[c 13,15 1,11 1,1 4,1 11,1]");
    ts_tools_edit(&f->tools, TS_EDIT_OPEN);
    assert_drawing(f, "[o 11,1 13,15 1,11 1,1 4,1]");
    ts_tools_edit(&f->tools, TS_EDIT_DELETE);
    ts_tools_edit(&f->tools, TS_EDIT_SMOOTH);
    ts_tools_edit(&f->tools, TS_EDIT_CLOSE);
    assert_drawing(f, "[c 11,1 13,15 1,11 1,1~]");

    /* A drag that is abandoned leaves no trace. */
    ts_tools_press(&f->tools, &(TsPointer){{11, 1}, PIXEL, 1, .shift = false});
    ts_tools_move(&f->tools, &(TsPointer){{40, 40}, PIXEL, 0, .shift = false});
    ts_tools_finish(&f->tools);
    assert_drawing(f, "[c 11,1 13,15 1,11 1,1~]");
    ts_tools_edit(&f->tools, TS_EDIT_DELETE_CURVE);
    assert_drawing(f, "");
}

static void random_edit(Fixture *f, GRand *random)
{
    double x = g_rand_int_range(random, 0, 5) * 4, y = g_rand_int_range(random, 0, 5) * 4;
    int choice = g_rand_int_range(random, 0, 10);

    f->shift = g_rand_int_range(random, 0, 6) == 0;
    if (choice == 0)
        use(f, g_rand_int_range(random, TS_TOOL_SELECT, TS_TOOL_PROFILE));
    else if (choice < 4)
        ts_tools_edit(&f->tools, g_rand_int_range(random, 0, TS_N_EDITS));
    else if (choice < 7)
        drag(f, x, y, x, y, g_rand_int_range(random, 1, 3));
    else
        drag(f, x, y, g_rand_int_range(random, 0, 5) * 4, g_rand_int_range(random, 0, 5) * 4, 1);
}

/* Whatever was done, a state's number always stands for the same drawing. */
static void test_undo_everything(Fixture *f, const void *unused G_GNUC_UNUSED)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(4);
    g_autoptr(GHashTable) drawings = g_hash_table_new_full(NULL, NULL, NULL, g_free);
    int steps = 0;

    for (int i = 0; i < 900; i++) {
        random_edit(f, random);
        const char *known = g_hash_table_lookup(drawings, GUINT_TO_POINTER(f->editor->state));
        if (known)
            assert_drawing(f, known);
        g_hash_table_insert(drawings, GUINT_TO_POINTER(f->editor->state), describe(f->editor));
    }
    use(f, TS_TOOL_SELECT);
    g_autofree char *last = describe(f->editor);
    for (; ts_editor_can(f->editor, TS_EDIT_UNDO); steps++) {
        assert_drawing(f, g_hash_table_lookup(drawings, GUINT_TO_POINTER(f->editor->state)));
        ts_editor_do(f->editor, TS_EDIT_UNDO);
    }
    g_assert_cmpint(steps, >, 200);
    assert_drawing(f, "");
    while (steps-- > 0)
        ts_editor_do(f->editor, TS_EDIT_REDO);
    assert_drawing(f, last);
}

static void test_vectorise_ring(void)
{
    TsGrid lattice = ts_grid_unit(2, 201, 201, 1);
    float *levels = g_new(float, ts_grid_count(&lattice));

    for (int j = 0; j < 201; j++)
        for (int i = 0; i < 201; i++)
            levels[j * 201 + i] = fabs(hypot(i - 100, j - 100) - 60) < 20 ? 1 : -1;
    g_autoptr(TsShape) shape = ts_shape_from_levels(&lattice, levels, NULL, NULL, NULL);
    g_autoptr(GPtrArray) paths = ts_vectorise_shape(shape, NULL);

    g_assert_cmpuint(paths->len, ==, 2);
    double a = area(paths->pdata[0]), b = area(paths->pdata[1]);
    /* Half a pixel in the radius. */
    g_assert_cmpfloat_with_epsilon(MAX(a, b), G_PI * 80 * 80, G_PI * 80);
    g_assert_cmpfloat_with_epsilon(MIN(a, b), -G_PI * 40 * 40, G_PI * 40);
    g_assert_cmpuint(((TsPath *)paths->pdata[0])->vertices->len, <, 100);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add("/editor/pen", Fixture, NULL, set_up, test_pen, tear_down);
    g_test_add("/editor/boxes", Fixture, NULL, set_up, test_boxes, tear_down);
    g_test_add("/editor/freehand", Fixture, NULL, set_up, test_freehand, tear_down);
    g_test_add("/editor/select", Fixture, NULL, set_up, test_select, tear_down);
    g_test_add("/editor/undo-everything", Fixture, NULL, set_up, test_undo_everything, tear_down);
    g_test_add_func("/editor/trace-ring", test_vectorise_ring);
    return g_test_run();
}
