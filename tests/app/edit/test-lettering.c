/* Text as outlines, against Pango's own painting of it. */
#include <pango/pangocairo.h>

#include "app/edit/lettering.h"
#include "app/edit/tool-text.h"
#include "fixture.h"

#define EM 400
#define WIDTH (7 * EM)
#define HEIGHT (2 * EM)
#define LEFT (EM / 2.0)
#define BASELINE (1.25 * EM)

/* fontconfig keeps offsets in place of pointers, so its caches look leaked. */
const char *__lsan_default_suppressions(void);
const char *__lsan_default_suppressions(void)
{
    return "leak:libfontconfig\n";
}

static void fill_text(cairo_t *cr, const char *text, const char *font)
{
    g_autoptr(PangoLayout) layout = pango_cairo_create_layout(cr);
    g_autoptr(PangoFontDescription) description = pango_font_description_from_string(font);
    cairo_font_options_t *options = cairo_font_options_create();

    cairo_font_options_set_hint_style(options, CAIRO_HINT_STYLE_NONE);
    cairo_font_options_set_hint_metrics(options, CAIRO_HINT_METRICS_OFF);
    pango_cairo_context_set_font_options(pango_layout_get_context(layout), options);
    pango_context_set_round_glyph_positions(pango_layout_get_context(layout), FALSE);
    cairo_font_options_destroy(options);
    pango_font_description_set_absolute_size(description, EM * PANGO_SCALE);
    pango_layout_set_font_description(layout, description);
    pango_layout_set_text(layout, text, -1);
    cairo_move_to(cr, LEFT, BASELINE);
    pango_cairo_layout_line_path(cr, pango_layout_get_line_readonly(layout, 0));
    cairo_fill(cr);
}

/* By the even-odd rule, which letters that still overlapped would fail. */
static void fill_paths(cairo_t *cr, const GPtrArray *paths)
{
    for (guint p = 0; p < paths->len; p++) {
        g_autoptr(TsLines) lines = ts_lines_new();
        ts_path_flatten(paths->pdata[p], lines);
        for (guint i = 0; i < lines->points->len; i++) {
            TsPoint at = g_array_index(lines->points, TsPoint, i);
            cairo_line_to(cr, LEFT + EM * at.x, BASELINE + EM * at.y);
        }
        cairo_close_path(cr);
        cairo_new_sub_path(cr);
    }
    cairo_set_fill_rule(cr, CAIRO_FILL_RULE_EVEN_ODD);
    cairo_fill(cr);
}

static void assert_like_pango(const char *text, const char *font)
{
    g_autoptr(GPtrArray) paths = ts_paths_new();
    g_autofree guint8 *theirs = g_malloc0(WIDTH * HEIGHT), *ours = g_malloc0(WIDTH * HEIGHT);
    double ink = 0, enclosed = 0;
    guint vertices = 0;

    g_test_message("%s in %s", text, font);
    g_assert_true(ts_lettering_outline(text, font, paths, NULL));
    for (int own = 0; own < 2; own++) {
        cairo_surface_t *surface = cairo_image_surface_create_for_data(
            own ? ours : theirs, CAIRO_FORMAT_A8, WIDTH, HEIGHT, WIDTH);
        cairo_t *cr = cairo_create(surface);
        if (own)
            fill_paths(cr, paths);
        else
            fill_text(cr, text, font);
        cairo_destroy(cr);
        cairo_surface_destroy(surface);
    }
    /* No pixel changes sides, so the outlines are within a pixel: 1/400 of an em. */
    for (int i = 0; i < WIDTH * HEIGHT; i++) {
        g_assert_cmpint(abs(ours[i] - theirs[i]), <, 255);
        ink += theirs[i] / 255.0;
    }
    for (guint p = 0; p < paths->len; p++) {
        enclosed += area(paths->pdata[p]) * EM * EM;
        vertices += ((TsPath *)paths->pdata[p])->vertices->len;
    }
    g_assert_cmpfloat_with_epsilon(enclosed, ink, 0.01 * ink);
    g_assert_cmpuint(vertices, <, 70 * g_utf8_strlen(text, -1));
}

static void test_outlines(void)
{
    static const char *const fonts[] = {"Sans", "Serif Bold Italic", "Monospace Bold"};

    for (size_t i = 0; i < G_N_ELEMENTS(fonts); i++) {
        assert_like_pango("Tag 8&τ", fonts[i]);
        assert_like_pango("Ço\u0338q\u0301", fonts[i]);
    }
}

static void test_missing_letters(void)
{
    g_autoptr(GPtrArray) paths = ts_paths_new();
    g_autoptr(GError) error = NULL;

    g_assert_true(ts_lettering_outline("", "Sans", paths, NULL));
    g_assert_true(ts_lettering_outline(" \t\n", "No Such Font", paths, NULL));
    g_assert_cmpuint(paths->len, ==, 0);
    g_assert_false(ts_lettering_outline("\U000EFFFDo", "Sans", paths, &error));
    g_assert_nonnull(strstr(error->message, "no outline"));
    g_assert_cmpuint(paths->len, ==, 2);
}

static void test_typing(Fixture *f, const void *unused G_GNUC_UNUSED)
{
    TsBounds bounds;

    use(f, TS_TOOL_TEXT);
    click(f, 5, 20);
    g_assert_true(ts_tools_type(&f->tools, "L", "Sans", NULL));
    g_assert_true(ts_tools_type(&f->tools, "LL", "Sans", NULL));
    g_assert_cmpuint(ts_editor_count_selected(f->editor), ==, 2);
    g_assert_cmpuint(path_at(f, 0)->vertices->len, ==, 6);
    g_assert_cmpfloat(area(path_at(f, 0)), >, 0);
    ts_selection_bounds(f->editor, &bounds);
    g_assert_cmpfloat_with_epsilon(bounds.low.y, 20, 1e-6);
    g_assert_cmpfloat(bounds.high.y, >, 30);

    /* Another click begins another text, and a long one stays in sight. */
    click(f, 5, 0);
    g_assert_true(ts_tools_type(&f->tools, "LLLLLLLLLLLLLLLLLLLL", "Sans", NULL));
    g_assert_cmpuint(ts_editor_count_selected(f->editor), ==, 20);
    ts_selection_bounds(f->editor, &bounds);
    g_assert_cmpfloat(bounds.high.x, <, f->editor->sight.high.x);
    ts_tools_edit(&f->tools, TS_EDIT_UNDO);
    g_assert_cmpuint(ts_editor_count_paths(f->editor), ==, 2);

    g_assert_true(ts_tools_type(&f->tools, "L", "Sans", NULL));
    g_assert_true(ts_tools_type(&f->tools, "", "Sans", NULL));
    ts_tools_edit(&f->tools, TS_EDIT_UNDO);
    assert_drawing(f, "");
    g_assert_false(ts_editor_can(f->editor, TS_EDIT_UNDO));
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/lettering/outlines", test_outlines);
    g_test_add_func("/lettering/missing-letters", test_missing_letters);
    g_test_add("/lettering/typing", Fixture, NULL, set_up, test_typing, tear_down);
    return g_test_run();
}
