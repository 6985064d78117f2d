/* Drawings for a cutter: hairlines as curves, the page, and sizes on paper. */
#include <math.h>

#include "core/base/number.h"
#include "io/svg/svg-write.h"
#include "svg-support.h"

/* Full stacks, without which the suppression of cairo's own leak cannot match. */
const char *__asan_default_options(void);
const char *__asan_default_options(void)
{
    return "fast_unwind_on_malloc=0:malloc_context_size=16";
}

#define BOX "x='20' y='20' width='20' height='20' "
#define HAIR "fill='none' stroke='red' stroke-width='.05'"

/* `exact-signed` at the middle of a small grid. */
static double signed_at(const TsInput *input, double x, double y)
{
    g_autoptr(GError) error = NULL;
    g_autofree char *bounds =
        g_strjoin(",", ts_number_text(x - 2).text, ts_number_text(y - 2).text,
                  ts_number_text(x + 2).text, ts_number_text(y + 2).text, NULL);
    TsSettings settings = ts_settings_default();
    g_assert_true(ts_options_set(&ts_settings_table, &settings, "bounds", bounds, NULL));
    g_assert_true(ts_options_set(&ts_settings_table, &settings, "spacing", "1", NULL));
    g_autoptr(TsScene) scene = ts_scene_new(input->shape, &settings, NULL, &error);
    g_assert_no_error(error);
    g_autoptr(TsResult) result =
        ts_scene_compute(scene, &settings, TS_FIELD_BIT(TS_FIELD_EXACT_SIGNED), NULL, &error);
    g_assert_no_error(error);
    return ts_grid_sample(&result->grid, result->fields[TS_FIELD_EXACT_SIGNED],
                          (double[]){x, y, 0});
}

static void test_plate(void)
{
    g_autoptr(TsInput) input = read_path(case_path("drawings/laser-outline.svg"), NULL);
    assert_notice(input, NULL);
    g_assert_cmpuint(input->shape->lines->lines->len, ==, 2);
    g_assert_cmpint(input->shape->frame.outline, ==, TS_OUTLINE_EVEN_ODD);
    g_assert_cmpstr(input->shape->frame.units, ==, "mm");
    g_assert_cmpfloat_with_epsilon(signed_at(input, 60, 40), -10, 0.005);
    g_assert_cmpfloat_with_epsilon(signed_at(input, 25, 40), 15, 1e-6);
}

static void test_ways_to_draw_a_square(void)
{
    static const char *const drawings[] = {
        "<g opacity='.5'><rect " BOX HAIR "/></g>",
        "<rect width='100' height='100' fill='#fff'/><rect " BOX HAIR "/>",
        "<g stroke='red' stroke-width='.1'><path d='M20 20H40'/><line x1='40' y1='40' x2='40' "
        "y2='20'/>"
        "<path d='M40 40H20'/><polyline points='20,20 20,40'/></g>",
        "<rect " BOX "fill='none' stroke='red' stroke-width='0'/>",
        "<rect " BOX "fill-opacity='0' stroke='red' stroke-width='.1'/>",
        "<rect " BOX HAIR " stroke-dasharray='2 2'/>",
        "<clipPath id='c'><rect width='100' height='100'/></clipPath><g "
        "clip-path='url(#c)'><rect " BOX HAIR "/></g>",
        "<rect " BOX
        "style='fill:none;stroke:red;vector-effect:non-scaling-stroke;-inkscape-stroke:hairline'/>",
        "<rect transform='matrix(1 0 0 -2 0 60)' x='20' y='10' width='20' height='10' " HAIR "/>",
        "<rect " BOX HAIR "/><path d='M40 40V20H20V40z' " HAIR "/>",
        "<defs><rect id='r' width='20' height='20'/></defs><use href='#r' x='20' y='20' " HAIR "/>",
    };
    for (size_t i = 0; i < G_N_ELEMENTS(drawings); i++) {
        g_test_message("%s", drawings[i]);
        g_autoptr(TsInput) input = read_drawing(drawings[i]);
        assert_notice(input, NULL);
        g_assert_cmpuint(input->shape->lines->points->len, ==, 4);
        g_assert_cmpfloat_with_epsilon(fabs(outline_area(input->shape)), 400, 1e-6);
        g_assert_cmpfloat_with_epsilon(outline_distance(input->shape, 30, 30), 10, 1e-6);
    }
    g_autoptr(TsInput) asked = read_drawing_with("<rect " BOX "stroke='red' stroke-width='9'/>",
                                                 &(TsReadOptions){.as = TS_READ_AS_CURVE});
    g_assert_cmpfloat_with_epsilon(outline_distance(asked->shape, 30, 30), 10, 1e-6);
}

/* As DXF converters write them: each side a path of its own, in any order and either way round. */
static void test_scattered_sides(void)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(12);
    for (int round = 0; round < 20; round++) {
        int count = g_rand_int_range(random, 3, 40), order[40];
        TsPoint corners[40];
        double area = 0;
        for (int i = 0; i < count; i++) {
            double radius = g_rand_double_range(random, 10, 45), angle = 2 * G_PI * i / count;
            int place = g_rand_int_range(random, 0, i + 1);
            corners[i] = (TsPoint){50 + radius * cos(angle), 50 + radius * sin(angle)};
            order[i] = i;
            order[i] = order[place];
            order[place] = i;
        }
        g_autoptr(GString) text = g_string_new(NULL);
        for (int i = 0; i < count; i++) {
            TsPoint ends[] = {corners[order[i]], corners[(order[i] + 1) % count]};
            int first = g_rand_boolean(random);
            area += (ends[0].x * ends[1].y - ends[0].y * ends[1].x) / 2;
            g_string_append_printf(text, "<path d='M%f %fL%.3f %.3f' " HAIR "/>", ends[first].x,
                                   ends[first].y, ends[!first].x, ends[!first].y);
        }
        g_autoptr(TsInput) input = read_drawing(text->str);
        g_assert_cmpuint(input->shape->lines->lines->len, ==, 1);
        g_assert_true(input->shape->closed);
        g_assert_cmpfloat_with_epsilon(fabs(outline_area(input->shape)), area, 0.2);
    }
}

static void test_doubts(void)
{
    static const char *const drawings[][2] = {
        {"<rect " BOX HAIR "/><circle cx='30' cy='30' r='2'/>", "--as curve"},
        {"<rect " BOX "fill='none' stroke='red' stroke-width='.4'/>", "--as curve"},
        {"<g fill='#fff' stroke='red' stroke-width='.1'><rect " BOX
         "/><circle cx='30' cy='30' r='2'/></g>",
         "white"},
        {"<rect " BOX HAIR "/><text x='25' y='30' font-size='3'>A</text>", "text and images"},
        {"<path d='M21 20H40V40H20V20' " HAIR "/>", "does not quite close"},
        {"<clipPath id='c'><rect " BOX
         "/></clipPath><circle clip-path='url(#c)' cx='40' cy='30' r='9' " HAIR "/>",
         "clip"},
        {"<rect " BOX "fill='none' stroke='red' stroke-width='8'/>", NULL},
        {"<clipPath id='c'><circle cx='50' cy='50' r='40'/></clipPath>"
         "<rect width='100' height='100' clip-path='url(#c)' /><rect " BOX HAIR "/>",
         NULL},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(drawings); i++) {
        g_test_message("%s", drawings[i][0]);
        g_autoptr(TsInput) input = read_drawing(drawings[i][0]);
        assert_notice(input, drawings[i][1]);
    }
}

static void test_page(void)
{
    const TsReadOptions ignore = {.page = TS_PAGE_IGNORE};
    g_autoptr(TsInput) cut = read_path(case_path("drawings/off-page.svg"), NULL);
    assert_notice(cut, "--page ignore");
    g_assert_cmpfloat_with_epsilon(outline_area(cut->shape), 900, 1);
    g_autoptr(TsInput) whole = read_path(case_path("drawings/off-page.svg"), &ignore);
    assert_notice(whole, NULL);
    g_assert_cmpfloat_with_epsilon(signed_at(whole, 60, -125), 50, 0.02);
    g_assert_cmpfloat(whole->shape->frame.low[1], <=, -200);

    const char *straddling = "<rect x='80' y='20' width='40' height='10' " HAIR "/>";
    g_autoptr(TsInput) half = read_drawing(straddling),
                       both = read_drawing_with(straddling, &ignore);
    assert_notice(half, "--page ignore");
    g_assert_cmpfloat_with_epsilon(fabs(outline_area(half->shape)), 200, 1e-6);
    g_assert_cmpfloat_with_epsilon(fabs(outline_area(both->shape)), 400, 1e-6);

    g_autoptr(TsInput) above = read_drawing("<rect y='-30' width='40' height='30' " HAIR "/>");
    assert_notice(above, "whole drawing");
    g_assert_cmpfloat_with_epsilon(fabs(outline_area(above->shape)), 1200, 1e-6);
}

/* What is written opens again with the same lines, and the same size on paper. */
static void test_size_on_paper(void)
{
    static const struct {
        const char *page, *unit;
        double millimetres;
    } pages[] = {{"width='120mm' height='80mm' viewBox='0 0 120 80'", "mm\"", 1},
                 {"width='12in' height='8in' viewBox='0 0 120 80'", "mm\"", 2.54},
                 {"width='120pt' height='80pt' viewBox='0 0 120 80'", "mm\"", 25.4 / 72},
                 {"width='120cm' height='80cm' viewBox='0 0 120 80'", "cm\"", 10},
                 {"width='120' height='80'", "width=\"120\"", 25.4 / 96}};
    for (size_t i = 0; i < G_N_ELEMENTS(pages); i++) {
        g_autofree char *text =
            g_strconcat(OPENING, pages[i].page, "><rect " BOX HAIR "/></svg>", NULL);
        g_autoptr(TsInput) input = read_text("a.svg", text, NULL);
        TsGrid grid = ts_grid_unit(2, 120, 80, 1);
        g_autofree char *written = NULL;
        size_t size;
        FILE *stream = open_memstream(&written, &size);
        ts_write_lines_svg(
            &(TsLineData){&grid, &input->shape->frame, input->shape->lines, .title = "a"}, stream);
        fclose(stream);
        g_assert_nonnull(strstr(written, pages[i].unit));
        g_autoptr(TsInput) again = read_text("b.svg", written, NULL);
        assert_notice(again, NULL);
        g_assert_cmpfloat_with_epsilon(again->shape->frame.unit_mm, pages[i].millimetres, 1e-7);
        g_assert_cmpfloat_with_epsilon(fabs(outline_area(again->shape)), 400, 1e-6);
    }
}

int main(int argc, char **argv)
{
    io_test_init(&argc, &argv);
    g_test_add_func("/svg-cutting/plate", test_plate);
    g_test_add_func("/svg-cutting/ways-to-draw-a-square", test_ways_to_draw_a_square);
    g_test_add_func("/svg-cutting/scattered-sides", test_scattered_sides);
    g_test_add_func("/svg-cutting/doubts", test_doubts);
    g_test_add_func("/svg-cutting/page", test_page);
    g_test_add_func("/svg-cutting/size-on-paper", test_size_on_paper);
    return io_test_run();
}
