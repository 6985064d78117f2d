/* Several curves at once: selecting, the handles, the keys' commands and the clipboard. */
#include "app/edit/clip.h"
#include "fixture.h"
#include "io/read.h"

#define UNUSED const void *unused G_GNUC_UNUSED
#define MARGIN (TS_HANDLE_MARGIN * PIXEL)

/* Three squares of side 10 in a row, at x = 0, 20 and 40. */
static void set_up_squares(Fixture *f, const void *data)
{
    set_up(f, data);
    use(f, TS_TOOL_RECTANGLE);
    for (int x = 0; x <= 40; x += 20)
        drag(f, x, 0, x + 10, 10, 1);
    use(f, TS_TOOL_SELECT);
    ts_editor_select(f->editor, TS_NO_SELECTION);
}

static void assert_selected(const Fixture *f, const char *expected)
{
    g_autoptr(GString) actual = g_string_new(NULL);

    for (guint i = 0; i < ts_editor_count_paths(f->editor); i++)
        g_string_append_c(actual, ts_editor_is_selected(f->editor, i) ? 'x' : '.');
    g_assert_cmpstr(actual->str, ==, expected);
}

static void assert_bounds(const Fixture *f, double left, double bottom, double right, double top)
{
    TsBounds bounds;

    g_assert_true(ts_selection_bounds(f->editor, &bounds));
    g_assert_cmpfloat_with_epsilon(bounds.low.x, left, 1e-9);
    g_assert_cmpfloat_with_epsilon(bounds.low.y, bottom, 1e-9);
    g_assert_cmpfloat_with_epsilon(bounds.high.x, right, 1e-9);
    g_assert_cmpfloat_with_epsilon(bounds.high.y, top, 1e-9);
}

static void edit(Fixture *f, TsEdit command)
{
    ts_tools_edit(&f->tools, command);
}

static void test_selecting(Fixture *f, UNUSED)
{
    guint state = f->editor->state;

    click(f, 5, 5);
    assert_selected(f, "x..");
    f->shift = true;
    click(f, 45, 0);
    click(f, 20, 10);
    assert_selected(f, "xxx");
    click(f, 45, 0);
    assert_selected(f, "xx.");
    f->shift = false;
    click(f, 25, 0);
    assert_selected(f, ".x.");
    click(f, 25, 30);
    assert_selected(f, "...");

    /* The band takes what it touches, even between two vertices. */
    drag(f, 25, 3, 45, 7, 1);
    assert_selected(f, ".xx");
    f->shift = true;
    drag(f, -5, -5, 5, 5, 1);
    assert_selected(f, "xxx");
    f->shift = false;
    drag(f, 0, 20, 50, 30, 1);
    assert_selected(f, "...");
    edit(f, TS_EDIT_SELECT_ALL);
    assert_selected(f, "xxx");
    edit(f, TS_EDIT_NEXT_CURVE);
    edit(f, TS_EDIT_ADD_NEXT_CURVE);
    assert_selected(f, "xx.");
    g_assert_cmpuint(f->editor->state, ==, state);
}

static void test_handles(Fixture *f, UNUSED)
{
    g_autofree char *before = describe(f->editor);

    drag(f, -5, -5, 35, 15, 1);
    drag(f, 15, 5, 17, 8, 1);
    assert_bounds(f, 2, 3, 32, 13);
    f->shift = true;
    drag(f, 2, 3, 0, 2, 1);
    f->shift = false;
    assert_bounds(f, 0, 3, 30, 13);

    drag(f, 30 + MARGIN, 13 + MARGIN, 60 + MARGIN, 23 + MARGIN, 1);
    assert_bounds(f, 0, 3, 60, 23);
    drag(f, 30, 3 - MARGIN, 35, 13 - MARGIN, 1);
    assert_bounds(f, 0, 13, 60, 23);

    /* Pulled through the far side, they are mirrored but wind as before. */
    drag(f, 60 + MARGIN, 18, -30 + MARGIN, 18, 1);
    assert_bounds(f, -30, 13, 0, 23);
    g_assert_cmpfloat_with_epsilon(area(path_at(f, 0)), 100, 1e-9);

    f->shift = true;
    drag(f, -15, 23 + MARGIN + TS_HANDLE_STEM * PIXEL, 20, 19, 1);
    assert_bounds(f, -20, 3, -10, 33);
    g_assert_cmpfloat_with_epsilon(area(path_at(f, 2)), 100, 1e-9);

    for (int step = 0; step < 6; step++)
        edit(f, TS_EDIT_UNDO);
    assert_drawing(f, before);
    assert_selected(f, "xx.");
}

static void test_keys(Fixture *f, UNUSED)
{
    drag(f, -5, -5, 35, 15, 1);
    edit(f, TS_EDIT_MOVE_UP);
    edit(f, TS_EDIT_NUDGE_RIGHT);
    assert_bounds(f, 0.1, 1, 30.1, 11);
    edit(f, TS_EDIT_GROW);
    assert_bounds(f, -1.4, 0.5, 31.6, 11.5);
    edit(f, TS_EDIT_SHRINK);

    /* Clockwise, so that the first square goes from the left to the top. */
    for (int step = 0; step < 6; step++)
        edit(f, TS_EDIT_ROTATE_RIGHT);
    assert_bounds(f, 10.1, -9, 20.1, 21);
    g_assert_cmpfloat(ts_path_vertex(path_at(f, 0), 0)->y, >, 10);
    edit(f, TS_EDIT_FLIP_OVER);
    g_assert_cmpfloat(ts_path_vertex(path_at(f, 0), 0)->y, <, 2);

    edit(f, TS_EDIT_DUPLICATE);
    assert_selected(f, "...xx");
    assert_bounds(f, 11.7, -10.6, 21.7, 19.4);
    edit(f, TS_EDIT_REVERSE);
    g_assert_cmpfloat_with_epsilon(area(path_at(f, 3)) + area(path_at(f, 4)), -200, 1e-9);
    edit(f, TS_EDIT_DELETE);
    assert_selected(f, "...");
}

static void test_clipboard(Fixture *f, UNUSED)
{
    drag(f, -5, -5, 35, 15, 1);
    g_autoptr(GBytes) clip = ts_clip_copy(f->editor), svg = ts_clip_copy_svg(f->editor);
    g_assert_true(ts_clip_paste(f->editor, clip, NULL, NULL));
    assert_selected(f, "...xx");
    assert_bounds(f, 0, 0, 30, 10);
    g_assert_true(ts_clip_paste(f->editor, clip, &(TsPoint){20, 30}, NULL));
    assert_bounds(f, 5, 25, 35, 35);
    edit(f, TS_EDIT_UNDO);
    assert_selected(f, "...xx");

    /* On a far smaller sheet with y down, they look the same. */
    f->editor->sight = (TsSight){{0.001, 0.001}, {0, 0}, {1, 1}};
    g_assert_true(ts_clip_paste(f->editor, clip, NULL, NULL));
    assert_bounds(f, 0.35, 0.45, 0.65, 0.55);
    g_assert_cmpfloat_with_epsilon(area(path_at(f, 5)), 0.01, 1e-12);

    g_autoptr(TsInput) input =
        ts_read_bytes(svg, "a.svg", &(TsReadOptions){.as = TS_READ_AS_CURVE}, NULL, NULL);
    g_assert_cmpuint(input->shape->lines->lines->len, ==, 2);
    g_assert_cmpuint(input->shape->lines->points->len, ==, 8);
}

/* Any program may offer anything under the clipboard's type. */
static void test_damaged_clip(Fixture *f, UNUSED)
{
    edit(f, TS_EDIT_SELECT_ALL);
    g_autoptr(GBytes) clip = ts_clip_copy(f->editor);
    g_autoptr(GRand) random = g_rand_new_with_seed(6);
    gint32 size = (gint32)g_bytes_get_size(clip), refused = 0;

    for (int round = 0; round < 2000; round++) {
        guint8 *data = g_memdup2(g_bytes_get_data(clip, NULL), size);
        for (int i = 0; i < 3; i++)
            data[g_rand_int_range(random, 0, size)] =
                g_rand_boolean(random) ? 0xff : g_rand_int(random);
        g_autoptr(GBytes) damaged =
            g_bytes_new_take(data, round % 5 ? size : g_rand_int_range(random, 0, size));
        TsBounds bounds;
        if (ts_clip_paste(f->editor, damaged, NULL, NULL)) {
            g_assert_true(ts_selection_bounds(f->editor, &bounds));
            g_assert_true(isfinite(ts_point_distance(bounds.low, bounds.high)));
            edit(f, TS_EDIT_UNDO);
        } else {
            refused++;
        }
        assert_selected(f, "xxx");
    }
    g_assert_cmpint(refused, >, 400);
}

static void test_profile(Fixture *f, UNUSED)
{
    use(f, TS_TOOL_PROFILE);
    ts_tools_press(&f->tools, &(TsPointer){{1, 2}, PIXEL, .position = {1, 7, 2}});
    ts_tools_release(&f->tools, &(TsPointer){{5, 6}, PIXEL, .position = {5, 7, 6}});
    g_assert_true(f->style.has_profile);
    g_assert_cmpfloat(f->style.profile_from[2], ==, 2);
    g_assert_cmpfloat(f->style.profile_to[2], ==, 6);
    g_assert_cmpint(ts_tool_of_view(ts_view_for_tool(TS_TOOL_PROFILE, TS_VIEW_QUIVER)), ==,
                    TS_TOOL_PROFILE);
    g_assert_cmpint(ts_view_for_tool(TS_TOOL_PEN, TS_VIEW_QUIVER), ==, TS_VIEW_QUIVER);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add("/arrange/selecting", Fixture, NULL, set_up_squares, test_selecting, tear_down);
    g_test_add("/arrange/handles", Fixture, NULL, set_up_squares, test_handles, tear_down);
    g_test_add("/arrange/keys", Fixture, NULL, set_up_squares, test_keys, tear_down);
    g_test_add("/arrange/clipboard", Fixture, NULL, set_up_squares, test_clipboard, tear_down);
    g_test_add("/arrange/damaged-clip", Fixture, NULL, set_up_squares, test_damaged_clip,
               tear_down);
    g_test_add("/arrange/profile", Fixture, NULL, set_up_squares, test_profile, tear_down);
    return g_test_run();
}
