#include <locale.h>

#include "pictures.h"
#include "render/graphics/ticks.h"

static const char every_option[] =
    "view=compare bare=true zoom=2.5 pan=0.1,-7 frame=0,1,2,3 distance-field=corrected "
    "curvature-field=k2 "
    "contours=7 arrow-spacing=30 arrows=everywhere show-outline=false show-sources=true "
    "show-medial=true profile=1,2,3,4,5,6 slice-axis=x slice=0.25 level=-0.5 yaw=-100 pitch=5 "
    "orbit-zoom=3 up=y show-surface=false show-slice-plane=false show-interior=true";

static char *spell(const TsStyle *style)
{
    g_auto(GStrv) options = ts_options_list(&ts_style_table, style);
    GString *text = g_string_new(NULL);
    for (char **option = options; *option; option += 2)
        g_string_append_printf(text, "%s%s=%s", text->len ? " " : "", option[0], option[1]);
    return g_string_free(text, FALSE);
}

static void test_round_trip(void)
{
    TsStyle usual = ts_style_default(), style = style_of(every_option);
    g_autofree char *nothing = spell(&usual);
    g_assert_cmpstr(nothing, ==, "");
    g_assert_cmpint(style.view, ==, TS_VIEW_COMPARE);
    g_assert_cmpint(style.curvature_field, ==, TS_FIELD_K2);
    g_assert_cmpint(style.up_axis, ==, 1);
    g_assert_cmpfloat(style.profile_to[0], ==, 4);
    g_autofree char *text = spell(&style);
    g_assert_cmpstr(text, ==, every_option);

    style.dark = true;
    g_autoptr(JsonObject) object = ts_style_to_json(&style);
    TsStyle read = ts_style_from_json(object);
    g_autofree char *again = spell(&read);
    g_assert_cmpstr(again, ==, every_option);
}

static void test_bad_values(void)
{
    static const char *const bad[][2] = {
        {"view", "nothing"}, {"zoom", "0"},        {"zoom", "nan"},      {"contours", "2.5"},
        {"pan", "1"},        {"slice", "1.01"},    {"profile", "1,2,3"}, {"distance-field", "k1"},
        {"level", ""},       {"frame", "0,0,0,1"}, {"up", "w"},          {"colour", "red"}};
    for (size_t i = 0; i < G_N_ELEMENTS(bad); i++) {
        g_autoptr(GError) error = NULL;
        TsStyle style = ts_style_default();
        g_assert_false(ts_options_set(&ts_style_table, &style, bad[i][0], bad[i][1], &error));
        g_assert_error(error, TS_ERROR, TS_ERROR_USAGE);
        g_assert_nonnull(strstr(error->message, bad[i][0]));
        g_autofree char *changes = spell(&style);
        g_assert_cmpstr(changes, ==, "");
    }
}

static void test_foreign_json(void)
{
    g_autoptr(JsonNode) node = json_from_string(
        "{\"view\": \"hologram\", \"zoom\": 4, \"pan\": [1], \"show-medial\": true, \"x\": null}",
        NULL);
    TsStyle style = ts_style_from_json(json_node_get_object(node));
    g_autofree char *text = spell(&style);
    g_assert_cmpstr(text, ==, "zoom=4 show-medial=true");
}

static void assert_ticks(TsTicks ticks, const char *labels, const char *title)
{
    g_autoptr(GString) text = g_string_new(NULL);
    for (int i = 0; i < ticks.count; i++)
        g_string_append_printf(text, "%s%s", i ? " " : "", ticks.labels[i].text);
    g_assert_cmpstr(text->str, ==, labels);
    g_autofree char *made = ts_axis_title("x", "m", 1, &ticks);
    g_assert_cmpstr(made, ==, title);
}

static void test_ticks(void)
{
    assert_ticks(ts_ticks_linear(-1.1, 1.1, 4), "−1.0 −0.5 0.0 0.5 1.0", "x (m)");
    assert_ticks(ts_ticks_linear(5400000, 5400001, 2), "0.0 0.5 1.0", "x − 5400000 (m)");
    assert_ticks(ts_ticks_linear(0, 4.5e-5, 4), "0 10 20 30 40", "x (×10⁻⁶ m)");
    assert_ticks(ts_ticks_log(0.01, 150, 6), "0.01 0.1 1 10 100", "x (m)");
    assert_ticks(ts_ticks_log(1e-6, 1, 3.5), "10⁻⁶ 10⁻⁴ 10⁻² 10⁰", "x (m)");
    assert_ticks(ts_ticks_linear(-0.13, 0.19, 1), "−0.1 0.0 0.1", "x (m)");
    assert_ticks(ts_ticks_linear(3, 3, 5), "", "x (m)");
    g_autofree TsScale *scale = g_new(TsScale, 1);
    ts_scale_diverging(scale, false, -105, 14, 0);
    assert_ticks(ts_ticks_of_scale(scale, 5), "−100 −80 −60 −40 −20 0 10", "x (m)");
    TsTicks downward = ts_ticks_linear(100, 0, 4);
    g_assert_cmpstr(downward.labels[0].text, ==, "0");
    g_assert_cmpfloat(downward.positions[0], ==, 1);
    g_assert_cmpstr(ts_label_number(999.7, 3, "px").text, ==, "1000 px");
    g_assert_cmpstr(ts_label_number(-2.5e-7, 3, NULL).text, ==, "−2.5×10⁻⁷");
}

int main(int argc, char **argv)
{
    setlocale(LC_ALL, "");
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/style/round-trip", test_round_trip);
    g_test_add_func("/style/bad-values", test_bad_values);
    g_test_add_func("/style/foreign-json", test_foreign_json);
    g_test_add_func("/style/ticks", test_ticks);
    return g_test_run();
}
