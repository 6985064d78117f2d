#include <math.h>
#include <string.h>
#include <sys/inotify.h>
#include <unistd.h>
#include <zlib.h>

#include "svg-support.h"

static double box_distance(double x, double y)
{
    double dx = fabs(x - 45.2) - 30.07, dy = fabs(y - 50.3) - 20.11;
    return -(hypot(fmax(dx, 0), fmax(dy, 0)) + fmin(fmax(dx, dy), 0));
}

static void test_closed_forms(void)
{
    g_autoptr(TsInput) circle = read_drawing("<circle cx='48.3' cy='51.1' r='37.7' opacity='.3'/>");
    g_autoptr(TsInput) box =
        read_drawing("<rect x='15.13' y='30.19' width='60.14' height='40.22'/>");
    g_autoptr(TsInput) turned = read_drawing(
        "<rect transform='rotate(20 50 50)' x='15.13' y='30.19' width='60.14' height='40.22'/>");
    g_assert_cmpuint(box->shape->lines->points->len, ==, 4);
    double c = cos(G_PI / 9), s = sin(G_PI / 9);
    for (int i = 0; i < 3000; i++) {
        double x = g_test_rand_double_range(-10, 110), y = g_test_rand_double_range(-10, 110);
        g_assert_cmpfloat_with_epsilon(outline_distance(circle->shape, x, y),
                                       37.7 - hypot(x - 48.3, y - 51.1), 0.1 * CELL);
        g_assert_cmpfloat_with_epsilon(outline_distance(box->shape, x, y), box_distance(x, y),
                                       0.1 * CELL);
        g_assert_cmpfloat_with_epsilon(outline_distance(turned->shape,
                                                        50 + c * (x - 50) - s * (y - 50),
                                                        50 + s * (x - 50) + c * (y - 50)),
                                       box_distance(x, y), 0.1 * CELL);
    }
    g_assert_cmpfloat(outline_area(circle->shape), >, 0);
    g_assert_true(circle->shape->frame.y_down);
    g_assert_cmpfloat(circle->shape->frame.high[0], ==, 100);
}

static void test_one_side_given(void)
{
    const char *sides[] = {"width='200'", "height='5cm'", "width='100%' height='200'"};
    for (size_t i = 0; i < G_N_ELEMENTS(sides); i++) {
        g_autofree char *text =
            g_strconcat(OPENING, sides[i], "><path d='M10 10h80v60H10z'/></svg>", NULL);
        g_autoptr(TsInput) input = read_text("a.svg", text, NULL);
        g_assert_cmpfloat_with_epsilon(outline_distance(input->shape, 50, 30), 20, 0.05);
        g_assert_cmpfloat_with_epsilon(outline_area(input->shape), 4800, 5);
    }
}

static void test_no_light_parts(void)
{
    g_autoptr(GError) error = NULL;
    g_assert_null(ts_read_file(case_path("overlap.svg"),
                               &(TsReadOptions){.foreground = TS_FOREGROUND_LIGHT}, NULL, &error));
    g_assert_nonnull(strstr(error->message, "no light parts"));
}

static void test_long_attribute(void)
{
    g_autofree char *filler = g_strnfill(11000000, 'A');
    g_autofree char *text = g_strconcat(OPENING "><image href='data:,", filler, "'/></svg>", NULL);
    assert_text_refused("a.svg", text, "10 MB");
}

static void test_cases(void)
{
    static const struct {
        const char *name;
        double x, distance;
    } cases[] = {{"nested-evenodd.svg", 50, -15},
                 {"nested-nonzero.svg", 50, 40},
                 {"overlap.svg", 50, 20},
                 {"stroke-on-white.svg", 50, -25},
                 {"stroke-on-white.svg", 80, 5}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(TsInput) input = read_path(case_path(cases[i].name), NULL);
        g_assert_cmpfloat_with_epsilon(outline_distance(input->shape, cases[i].x, 50),
                                       cases[i].distance, 0.1 * CELL);
    }
}

static void test_paints(void)
{
    static const struct {
        const char *content;
        guint lines;
        double area;
    } drawings[] = {
        {"<rect width='100' height='100' fill='red'/>", 1, 10000},
        {"<rect x='2' y='2' width='96' height='96' fill='red' stroke='#000' stroke-width='2'/>", 1,
         98 * 98},
        {"<rect x='-50' width='70' height='200'/>", 1, 2000},
        {"<rect width='100' height='100' fill='#123'/><path d='M9 9h10v10H9z' fill='#ff0'/>", 1,
         100},
        {"<rect width='100' height='100' fill='#fff'/><path d='M9 9h10v10H9z' fill='#ff0'/>"
         "<path d='M19 9h10v10H19z'/>",
         1, 200},
        {"<path d='M10 10H50L10 50z'/><path d='M50 50H10L50 10z' opacity='.2'/>", 1, 1600},
        {"<filter id='f'><feGaussianBlur stdDeviation='3'/></filter>"
         "<path style='filter:url(#f)' d='M9 9h10v10H9z'/>",
         1, 100},
        {"<path style='filter:drop-shadow(9px 9px 0px black)' d='M9 9h10v10H9z'/>", 1, 100},
        {"<clipPath id='c'><path d='M0 0h50v50H0z'/></clipPath>"
         "<path clip-path='url(#c)' d='M40 40h50v50H40z'/>",
         1, 100},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(drawings); i++) {
        g_autoptr(TsInput) input = read_drawing(drawings[i].content);
        g_assert_cmpuint(input->shape->lines->lines->len, ==, drawings[i].lines);
        /* As if each side of a square of that area had moved by 0.02 cell. */
        g_assert_cmpfloat_with_epsilon(outline_area(input->shape), drawings[i].area,
                                       4 * sqrt(drawings[i].area) * 0.02 * CELL);
    }
    g_autoptr(TsInput) hairline =
        read_text("a.svg",
                  OPENING "viewBox='0 0 100 100'><circle cx='50' cy='50' r='40' fill='none' "
                          "stroke='#000' stroke-width='.01'/></svg>",
                  &(TsReadOptions){.as = TS_READ_AS_PAINT});
    g_assert_cmpuint(hairline->shape->lines->lines->len, ==, 2);
    g_assert_cmpfloat_with_epsilon(outline_distance(hairline->shape, 50, 50), -40, 0.25 * CELL);
    g_autoptr(TsInput) text = read_drawing("<text x='20' y='80' font-size='80'>O</text><g "
                                           "opacity='.5'><circle cx='90' cy='90' r='9'/></g>");
    g_assert_cmpuint(text->shape->lines->lines->len, ==, 3);
    for (int angle = 0; angle < 20; angle++)
        g_assert_cmpfloat_with_epsilon(
            outline_distance(text->shape, 90 + 9 * cos(angle), 90 + 9 * sin(angle)), 0, 0.1 * CELL);
}

static void test_pages(void)
{
    static const char *const pages[] = {
        "width='8cm' height='2cm' viewBox='-20 5 70 90'", "width='60' height='47.5'", "",
        "width='100%' height='100%'", "viewBox='0 0 90 40' preserveAspectRatio='none'"};
    for (size_t i = 0; i < G_N_ELEMENTS(pages); i++) {
        g_autofree char *text =
            g_strconcat(OPENING, pages[i], "><circle cx='25' cy='20' r='10'/></svg>", NULL);
        g_autoptr(TsInput) input = read_text("a.svg", text, NULL);
        g_assert_cmpfloat_with_epsilon(outline_distance(input->shape, 25, 20), 10, 0.1 * CELL);
    }
    const char *tiny = OPENING "viewBox='0 0 .01 .01'><circle cx='.005' cy='.005' r='.004'/></svg>";
    gzFile packed = gzopen(scratch("tiny.svgz"), "wb");
    gzputs(packed, tiny);
    gzclose(packed);
    g_autoptr(TsInput) input = read_path(scratch("tiny.svgz"), NULL);
    g_assert_cmpfloat_with_epsilon(outline_distance(input->shape, 0.005, 0.005), 0.004, 2e-6);
}

static void test_opens_nothing(void)
{
    const char *other =
        write_scratch("other.svg", OPENING "><rect id='r' width='9' height='9'/></svg>");
    int watcher = inotify_init1(IN_NONBLOCK);
    g_assert_cmpint(inotify_add_watch(watcher, other, IN_OPEN), >=, 0);
    g_autofree char *text =
        g_strdup_printf("<?xml-stylesheet type='text/css' href='other.svg'?>"
                        "<!DOCTYPE svg SYSTEM '%s' [<!ENTITY e SYSTEM '%s'>]>" OPENING
                        "xmlns:xi='http://www.w3.org/2001/XInclude' viewBox='0 0 100 10'>"
                        "<style>@import url(other.svg);</style><use xlink:href='other.svg#r'/>"
                        "<image width='9' height='9' xlink:href='file://%s'/>"
                        "<xi:include href='file://%s'><xi:fallback/></xi:include>"
                        "<rect x='50' width='10' height='10'/></svg>",
                        other, other, other, other);
    g_autoptr(TsInput) input = read_path(write_scratch("links.svg", text), NULL);
    g_assert_cmpfloat_with_epsilon(outline_area(input->shape), 100, 0.5);
    g_assert_nonnull(strstr(((TsNotice *)input->notices->pdata[0])->text, "Links"));

    g_autofree char *entity = g_strdup_printf(
        "<!DOCTYPE svg [<!ENTITY e SYSTEM '%s'>]>" OPENING "viewBox='0 0 100 10'>&e;</svg>", other);
    assert_text_refused("entity.svg", entity, "SVG");
    char events[256];
    g_assert_cmpint(read(watcher, events, sizeof events), ==, -1);
    close(watcher);
}

static void test_refusals(void)
{
    assert_text_refused("a.svg", OPENING "viewBox='0 0 9 1'/>", "paints nothing");
    assert_text_refused("a.svg", OPENING "viewBox='0 0 9 9'>\n<rect", "line 2");
    assert_text_refused("a.svg", "<html><svg/></html>", "not an SVG");

    g_autoptr(GString) deep = g_string_new(OPENING ">"), chain = g_string_new(OPENING ">");
    g_autoptr(GString) bomb = g_string_new(OPENING ">");
    for (int i = 0; i < 20000; i++) {
        g_string_append(deep, "<g>");
        g_string_append_printf(chain, "<use id='u%d' href='#u%d'/>", i + 1, i);
    }
    for (int i = 0; i < 30; i++)
        g_string_append_printf(bomb, "<g id='g%d'><use href='#g%d'/><use href='#g%d'/></g>", i + 1,
                               i, i);
    g_autoptr(GString) styled = g_string_new(OPENING ">");
    for (int i = 0; i < 2000; i++)
        g_string_append_printf(
            styled, "<style>.c%d{mask:url(#m%d)}</style><mask id='m%d'><g class='c%d'/></mask>", i,
            i + 1, i, i);
    assert_text_refused("a.svg", g_string_append(styled, "</svg>")->str, "style sheets");
    assert_text_refused("a.svg", deep->str, "nested");
    assert_text_refused("a.svg", g_string_append(chain, "</svg>")->str, "nested");
    assert_text_refused("a.svg", g_string_append(bomb, "</svg>")->str, "million");
}

static bool cancel_at_once(G_GNUC_UNUSED double fraction, void *calls)
{
    ++*(int *)calls;
    return false;
}

/* The caller leaves while librsvg still works, and takes its data and options with it. */
static void test_cancel(void)
{
    g_autoptr(GString) text = g_string_new(OPENING "viewBox='0 0 100 100'>");
    for (int i = 0; i < 20000; i++)
        g_string_append_printf(text, "<circle cx='%d' cy='%d' r='.4'/>", i % 100, i / 200);
    g_string_append(text, "</svg>");
    for (int round = 0; round < 4; round++) {
        int calls = 0;
        TsTask task = {.report = cancel_at_once, .report_data = &calls};
        g_autoptr(GBytes) bytes = g_bytes_new(text->str, text->len);
        g_autoptr(GError) error = NULL;
        g_assert_null(ts_read_bytes(bytes, "a.svg", &(TsReadOptions){0}, &task, &error));
        g_assert_error(error, TS_ERROR, TS_ERROR_CANCELLED);
        g_assert_cmpint(calls, ==, 1);
    }
    const char *path = case_path("drawings/off-page.svg");
    g_autoptr(TsInput) aside = ts_read_file(path, NULL, &(TsTask){0}, NULL);
    g_autoptr(TsInput) direct = read_path(path, NULL);
    assert_same_shape(aside->shape, direct->shape);
    g_assert_cmpuint(aside->notices->len, ==, 1);
    g_assert_cmpint(aside->used.page, ==, TS_PAGE_CLIP);
}

static void test_corpus(void)
{
    g_auto(GStrv) files = corpus_files("svg");
    if (!*files)
        return;
    g_autofree char *folder = g_path_get_dirname(files[0]);
    run_oracle("svg_paintings", folder);
    for (char **file = files; *file; file++) {
        g_test_message("%s", *file);
        g_autoptr(TsInput) input = read_path(*file, &(TsReadOptions){.as = TS_READ_AS_PAINT});
        g_autofree char *name = g_strconcat(strrchr(*file, '/') + 1, ".paint", NULL);
        g_autofree gint32 *paint = NULL;
        g_assert_true(g_file_get_contents(scratch(name), (char **)&paint, NULL, NULL));
        const TsFrame *frame = &input->shape->frame;
        double pixel = fmax(frame->high[0] - frame->low[0], frame->high[1] - frame->low[1]) / 1024;
        int columns = paint[0] / 16, rows = paint[1] / 16;
        for (int i = 0; i < columns * rows; i += 3) {
            int row = i / columns;
            double distance =
                outline_distance(input->shape, frame->low[0] + (i % columns * 16 + 8) * pixel,
                                 frame->low[1] + (row * 16 + 8) * pixel);
            /* A hairline is too faint to count in the painting. */
            if (paint[2 + i] != 1 && !(distance > 0 && distance < 0.5 * pixel))
                g_assert_cmpint(distance > 0, ==, paint[2 + i] == 2);
        }
    }
}

int main(int argc, char **argv)
{
    io_test_init(&argc, &argv);
    g_test_add_func("/svg/closed-forms", test_closed_forms);
    g_test_add_func("/svg/cases", test_cases);
    g_test_add_func("/svg/paints", test_paints);
    g_test_add_func("/svg/pages", test_pages);
    g_test_add_func("/svg/opens-nothing", test_opens_nothing);
    g_test_add_func("/svg/refusals", test_refusals);
    g_test_add_func("/svg/cancel", test_cancel);
    g_test_add_func("/svg/corpus", test_corpus);
    g_test_add_func("/svg/one-side-given", test_one_side_given);
    g_test_add_func("/svg/long-attribute", test_long_attribute);
    g_test_add_func("/svg/no-light-parts", test_no_light_parts);
    return io_test_run();
}
