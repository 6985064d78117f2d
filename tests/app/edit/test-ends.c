/* The start and the goal of a geodesic, and the walls between them. */
#include "app/edit/clip.h"
#include "fixture.h"

static TsPointer pointer_at(double x, double y, int clicks, bool shift)
{
    return (TsPointer){{x, y}, PIXEL, clicks, shift, {x, y, 0}, {0, 1}};
}

static void carry(Fixture *f, TsPointer from, double x, double y)
{
    TsPointer to = pointer_at(x, y, 0, false);

    ts_tools_press(&f->tools, &from);
    ts_tools_release(&f->tools, &to);
}

static void click_times(Fixture *f, double x, double y, int times, bool shift)
{
    for (int clicks = 1; clicks <= times; clicks++)
        carry(f, pointer_at(x, y, clicks, shift), x, y);
}

static void assert_ends(const Fixture *f, const char *from, const char *to)
{
    g_autofree char *starts =
        ts_option_get(ts_options_find(&ts_settings_table, "from"), &f->settings);
    g_autofree char *goal = ts_option_get(ts_options_find(&ts_settings_table, "to"), &f->settings);

    g_assert_cmpstr(starts, ==, from);
    g_assert_cmpstr(goal, ==, to);
}

static void test_placing(Fixture *f, const void *unused G_GNUC_UNUSED)
{
    use(f, TS_TOOL_ENDS);
    click_times(f, 1, 2, 1, false);
    assert_ends(f, "1,2", NULL);
    click_times(f, 30.123456, 20, 1, false);
    assert_ends(f, "1,2", "30.12,20");
    click_times(f, 5, 5, 1, true);
    assert_ends(f, "5,5", "30.12,20");
    click_times(f, 5.5, 5, 1, false);
    assert_ends(f, "5,5", "30.12,20");

    carry(f, pointer_at(5.5, 5, 1, false), 30, 21);
    carry(f, pointer_at(30, 20.2, 1, false), 40, 40);
    assert_ends(f, "30,21", "40,40");

    TsPointer held = pointer_at(30, 21, 1, false), away = pointer_at(0, 0, 0, false);
    ts_tools_press(&f->tools, &held);
    ts_tools_move(&f->tools, &away);
    assert_ends(f, "0,0", "40,40");
    ts_tools_finish(&f->tools);
    assert_ends(f, "30,21", "40,40");
    g_assert_false(ts_editor_can(f->editor, TS_EDIT_UNDO));
}

static void test_several_starts(Fixture *f, const void *unused G_GNUC_UNUSED)
{
    use(f, TS_TOOL_ENDS);
    click_times(f, 0, 0, 1, false);
    click_times(f, 40, 40, 1, false);
    click_times(f, 10, 0, 2, false);
    click_times(f, 20, 0, 2, false);
    assert_ends(f, "0,0;10,0;20,0", "40,40");
    click_times(f, 12, 5, 1, true);
    assert_ends(f, "0,0;12,5;20,0", "40,40");
    click_times(f, 0, 0, 2, false);
    click_times(f, 20, 0, 2, false);
    click_times(f, 12, 5, 2, false);
    assert_ends(f, "12,5", "40,40");
}

static void test_walls(Fixture *f, const void *unused G_GNUC_UNUSED)
{
    f->style.view = TS_VIEW_GEODESIC;
    use(f, TS_TOOL_RECTANGLE);
    drag(f, 0, 0, 50, 40, 1);
    drag(f, 10, 10, 20, 20, 1);
    use(f, TS_TOOL_FREEHAND);
    drag(f, 30, 0, 30, 30, 1);
    g_assert_false(path_at(f, 0)->wall);
    g_assert_true(path_at(f, 1)->wall && path_at(f, 2)->wall);

    g_autoptr(GBytes) clip = ts_clip_copy(f->editor);
    g_assert_true(ts_clip_paste(f->editor, clip, NULL, NULL));
    g_assert_true(path_at(f, 3)->wall);
    ts_tools_edit(&f->tools, TS_EDIT_WALL);
    g_assert_false(path_at(f, 3)->wall);
    ts_tools_edit(&f->tools, TS_EDIT_UNDO);
    g_assert_true(path_at(f, 3)->wall);

    f->style.view = TS_VIEW_CONTOURS;
    drag(f, 40, 0, 40, 30, 1);
    g_assert_false(path_at(f, 4)->wall);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add("/ends/placing", Fixture, NULL, set_up, test_placing, tear_down);
    g_test_add("/ends/several-starts", Fixture, NULL, set_up, test_several_starts, tear_down);
    g_test_add("/ends/walls", Fixture, NULL, set_up, test_walls, tear_down);
    return g_test_run();
}
