/* What librsvg does not draw is drawn all the same, or else named. */
#include <math.h>

#include "svg-support.h"

#define BOX "x='20' y='20' width='20' height='20'"
#define SMALL "x='25' y='25' width='10' height='10'"
#define CLIPPED(shapes)                                                                            \
    "<clipPath id='c'>" shapes "</clipPath><rect width='90' height='90' clip-path='url(#c)'/>"

static void assert_box(const TsInput *input, double left, double top, double right, double bottom)
{
    g_assert_cmpfloat_with_epsilon(outline_area(input->shape), (right - left) * (bottom - top), 1);
    g_assert_cmpfloat_with_epsilon(outline_distance(input->shape, left, top), 0, 0.1 * CELL);
    g_assert_cmpfloat_with_epsilon(outline_distance(input->shape, right, bottom), 0, 0.1 * CELL);
    assert_notice(input, NULL);
}

static void test_cases(void)
{
    g_autoptr(TsInput) stroke = read_path(case_path("drawings/non-scaling-stroke.svg"), NULL);
    assert_box(stroke, 20, 49, 80, 51);
    g_autoptr(TsInput) square = read_path(case_path("drawings/transform-origin.svg"), NULL);
    assert_box(square, 35, 35, 65, 65);
    g_autoptr(TsInput) text = read_path(case_path("drawings/text-on-path.svg"), NULL);
    assert_notice(text, "textPath");
}

static void test_drawn(void)
{
    static const char *const drawings[] = {
        "<rect " SMALL " transform='scale(2)' transform-origin='30% 30%'/>",
        "<rect " SMALL
        " style='transform:scale(2);transform-box:fill-box;transform-origin:center'/>",
        "<rect x='20' y='20' width='10' height='10' "
        "style='transform:scale(2);transform-box:fill-box'/>",
        "<style>g > .a{transform-origin:center}#b{transform-origin:top left}</style>"
        "<g><rect class='a' x='60' y='60' width='20' height='20' transform='rotate(180)'/></g>",
        "<g transform='scale(4)'><path transform='scale(.5)' d='M10 15H20' stroke='red' "
        "stroke-width='20' style='vector-effect:non-scaling-stroke'/></g>",
        "<style>:root{--ink:red}rect{fill:var(--ink)}</style><g fill='none'><rect " BOX "/></g>",
        "<g style='--w:20'><path d='M20 30H40' stroke='var(--c, red)' "
        "stroke-width='var(--w)'/></g>",
        "<style>@media (prefers-color-scheme: dark){rect{fill:white}}</style><rect " BOX "/>",
        "<style>.a{clip-path:url(#a)}</style><clipPath id='a'><rect width='40' "
        "height='40'/></clipPath>"
        "<clipPath id='b' class='a'><rect x='20' width='70' height='90'/></clipPath>"
        "<clipPath id='c' clip-path='url(#b)'><rect y='20' width='90' height='70'/></clipPath>"
        "<rect width='90' height='90' style='clip-path:url(\"#c\")'/>",
        "<rect " BOX " vector-effect='none' filter='none'/><flowRoot><flowPara/></flowRoot>",
        CLIPPED("<path d='M20 20h15v20h-15z'/><path d='M25 20h15v20h-15z'/>"),
        CLIPPED("<path d='M20 20h10v20h-10z'/><path d='M30 20v20h10v-20z'/>"),
        "<clipPath id='unused'><rect " BOX "/><path d='M20 20v9h9z'/></clipPath><rect " BOX "/>",
    };
    for (size_t i = 0; i < G_N_ELEMENTS(drawings); i++) {
        g_test_message("%s", drawings[i]);
        g_autoptr(TsInput) input = read_drawing(drawings[i]);
        assert_box(input, 20, 20, 40, 40);
    }
}

static void test_named(void)
{
    static const char *const drawings[][2] = {
        {"<flowRoot><flowPara>a</flowPara></flowRoot>", "flowRoot"},
        {"<foreignObject width='9' height='9'/>", "foreignObject"},
        {"<path d='M9 9H50' stroke='red' stroke-width='4' stroke-dasharray='1' pathLength='4'/>",
         "pathLength"},
        {"<path d='M9 9H20' stroke='red' transform='scale(1 4)' "
         "vector-effect='non-scaling-stroke'/>",
         "vector-effect"},
        {"<path d='M9 9h9v9z' "
         "style='transform:scale(2);transform-box:fill-box;transform-origin:center'/>",
         "transform-origin"},
        {"<path d='M9 9H50' stroke='var(--from-the-page)'/>", "var()"},
        {"<text x='9 30' y='50'>ab</text>", "one by one"},
        {"<text y='50' dominant-baseline='middle'>ab</text>", "dominant-baseline"},
        {"<text y='50'><tref href='#t'/></text>", "tref"},
        {"<style>@font-face{font-family:a}</style><text y='50'>a</text>", "font-face"},
        {"<path d='M9 9H50' stroke='oklch(.5 .1 20)'/>", "oklch"},
        {"<path d='M9 9H50' stroke='#123 icc-color(a,0,0)'/>", "icc-color"},
        {"<rect width='2rem' height='9'/>", "rem"},
        {"<rect width='9' height='9' style='transform:translate(20%,0)'/>", "transform"},
        {"<path style='d:path(\"M0 0h9v9z\")'/>", "CSS"},
        {"<style>@media screen{rect{fill:none}}</style>", "@media"},
        {"<style>g{rect{fill:none}}</style>", "nesting"},
        {"<image width='9' height='9' href='data:image/webp;base64,AAAA'/>", "WebP"},
        {"<image width='9' height='9' href='a.png'/>", "Links"},
        {"<symbol id='s' width='9' height='9'/><use href='#s'/>", "symbol"},
        {"<animate attributeName='x'/>", "Animation"},
        {"<rect width='9' height='9' filter='blur(2px)'/>", "Filters"},
        {"<text y='50' style='inline-size:9px'>a b</text>", "inline-size"},
        {"<text y='50' word-spacing='9'>a b</text>", "word-spacing"},
        {"<path d='M9 9H50V19' stroke='red' stroke-linejoin='miter-clip'/>", "miter-clip"},
        {"<rect width='9' height='9' style='mask-image:url(#m)'/>", "mask-image"},
        {"<clipPath id='a'/><clipPath id='b'><rect clip-path='url(#a)'/></clipPath>", "clipPath"},
        {"<clipPath id='a' clip-path='url(#a)'/><g clip-path='url(#a)'/>", "clipPath"},
        {CLIPPED("<path d='M50 50h20v20h-20z'/><path d='M60 60v20h20v-20z'/>"), "cancel"},
        {"<rect width='100' height='100' fill='white'/>" CLIPPED(
             "<circle cx='60' cy='60' r='9'/><rect width='9' height='9'/>"
             "<circle cx='-65' cy='60' r='9' transform='scale(-1 1)'/>"),
         "cancel"},
        {"<text y='50' style='white-space:pre'>a\nb</text>", "white-space"},
        {"<style>g{white-space:pre-line}</style><g><text y='50'>a\n<tspan>b</tspan></text></g>",
         "white-space"},
        {"<text y='50'>a\nb</text>", NULL},
        {"<text style='white-space:pre'>\n<tspan y='50'>a\n</tspan><tspan "
         "y='70'>b\n</tspan></text>",
         NULL},
        {"<meshgradient id='m'/>", "meshgradient"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(drawings); i++) {
        g_test_message("%s", drawings[i][0]);
        g_autofree char *content = g_strconcat(drawings[i][0], "<rect " BOX "/>", NULL);
        g_autoptr(TsInput) input = read_drawing(content);
        assert_notice(input, drawings[i][1]);
    }
    assert_text_refused(
        "a.svg", OPENING "viewBox='0 0 9 9'><text><textPath>a</textPath></text></svg>", "textPath");
}

int main(int argc, char **argv)
{
    io_test_init(&argc, &argv);
    g_test_add_func("/svg-features/cases", test_cases);
    g_test_add_func("/svg-features/drawn", test_drawn);
    g_test_add_func("/svg-features/named", test_named);
    return io_test_run();
}
