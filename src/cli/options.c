#include "cli/options.h"

#include <math.h>
#include <string.h>

#include "core/base/limit.h"
#include "core/base/number.h"
#include "core/query/points.h"

#define MAX_PICTURE_SIDE 16384

static bool set_fields(G_GNUC_UNUSED const TsOption *option, void *values, const char *text)
{
    TsFieldSet fields = 0;
    if (!ts_field_parse_list(text, &fields, NULL))
        return false;
    ((Request *)values)->fields |= fields;
    return true;
}

static char **field_names(void)
{
    char **names = g_new0(char *, TS_N_FIELDS + 1);
    for (int field = 0; field < TS_N_FIELDS; field++)
        names[field] = g_strdup(ts_field_info(field)->name);
    return names;
}

/* `query` keeps their order, so it reads them from the options given. */
static bool accept_names(G_GNUC_UNUSED const TsOption *option, G_GNUC_UNUSED void *values,
                         const char *text)
{
    return *text;
}

static char **point_field_names(void)
{
    g_autoptr(GStrvBuilder) names = g_strv_builder_new();
    for (int field = 0; field < TS_N_FIELDS; field++)
        if (ts_field_is_at_points(field))
            g_strv_builder_add(names, ts_field_info(field)->name);
    g_strv_builder_add(names, TS_GRADIENT_NAME);
    return g_strv_builder_end(names);
}

static bool set_path(const TsOption *option, void *values, const char *text)
{
    char **path = ts_option_member(option, values);
    g_free(*path);
    *path = g_strdup(text);
    return *text;
}

static bool set_layout(const TsOption *option, void *values, const char *text)
{
    g_autofree char *numbers = g_strdelimit(g_strdup(text), "x", ',');
    double *sides = ts_option_member(option, values);
    return ts_parse_numbers(numbers, sides, 2) == 2 && fmin(sides[0], sides[1]) >= 16 &&
           fmax(sides[0], sides[1]) <= MAX_PICTURE_SIDE;
}

static bool set_max_memory(G_GNUC_UNUSED const TsOption *option, G_GNUC_UNUSED void *values,
                           const char *text)
{
    static const char *const prefixes = "KMGT";
    char *unit = NULL;
    double bytes = g_ascii_strtod(text, &unit);
    unit += strspn(unit, " ");
    const char *prefix = *unit ? strchr(prefixes, g_ascii_toupper(*unit)) : NULL;
    if (prefix) {
        bytes *= pow(1024, prefix - prefixes + 1);
        unit += unit[1] == 'i' ? 2 : 1;
    }
    if (!(bytes >= 1 && isfinite(bytes)) || (*unit && g_ascii_strcasecmp(unit, "B") != 0))
        return false;
    ts_set_max_memory(bytes);
    return true;
}

#define AT(member) TS_OPTION_AT(Request, member)

/* A row's groups are the commands that take it. */
/* clang-format off */
static const TsOption rows[] = {
    {"field", "NAME[,NAME…]", N_("The fields to write"),
     TS_OPTION_CHOICE, COMMANDS_WITH_FIELDS, .set = set_fields, .words = field_names},
    {"field", "NAME[,NAME…]", N_("The columns to write"),
     TS_OPTION_CHOICE, COMMAND_QUERY, .set = accept_names, .words = point_field_names},
    {"at", "POINTS", N_("A list of points, or an n × d .npy"),
     TS_OPTION_CUSTOM, COMMAND_QUERY, AT(at), .set = set_path},
    {"field", "geodesic|exact-geodesic", N_("The field to descend: clear of walls, or shortest"),
     TS_OPTION_CHOICE, COMMAND_PATH, AT(is_exact_path)},
    {"speed", "FILE", N_("An image or array of the speed at each node; 0 is a wall (1)"),
     TS_OPTION_CUSTOM, COMMANDS_WITH_FIELDS | COMMAND_RENDER | COMMAND_PATH, AT(speed),
     .set = set_path},
    {"level", "L", N_("The level to trace, in the field's units (0)"),
     TS_OPTION_NUMBER, COMMAND_EXTRACT, AT(level), TS_OPTION_GIVEN(Request, has_level),
     .low = -INFINITY, .high = INFINITY},
    {"size", "PX", N_("Width of a picture (1200)"),
     TS_OPTION_WHOLE, COMMAND_RENDER | COMMAND_PAPER, AT(size), .low = 16,
     .high = MAX_PICTURE_SIDE},
    {"layout", "WxH", N_("Lay the picture out in this many points, then scale it"),
     TS_OPTION_CUSTOM, COMMAND_RENDER, AT(layout), .set = set_layout,
     .wanted = N_("a width and a height such as 900x600")},
    {"example", "N", N_("Run only this example, from 1 to 5"),
     TS_OPTION_WHOLE, COMMAND_PAPER, AT(example), .low = 1, .high = 5},
    {"trials", "N", N_("Random trials (1000 in Example 1, 100 in Example 2)"),
     TS_OPTION_WHOLE, COMMAND_PAPER, AT(trials), .low = 1, .high = 1000000},
    {"seed", "N", N_("Seed of the random sources (1)"),
     TS_OPTION_WHOLE, COMMAND_PAPER, AT(seed), .high = G_MAXINT},
    {"fresh", NULL, N_("Ignore the settings and view saved in a document"),
     TS_OPTION_FLAG, COMMANDS_WITH_SHAPES, AT(fresh)},
    {"threads", "N", N_("Threads to use (all cores)"),
     TS_OPTION_WHOLE, COMMANDS_WITH_SHAPES | COMMAND_PAPER, AT(threads), .low = 1,
     .high = G_MAXINT},
    {"max-memory", "SIZE", N_("Refuse jobs that need more, such as 4G (what is free)"),
     TS_OPTION_CUSTOM, COMMANDS_WITH_SHAPES, .set = set_max_memory,
     .wanted = N_("a size such as 800M or 4G")},
    {"stats", NULL, N_("Print one line of JSON for each input"),
     TS_OPTION_FLAG, COMMAND_COMPUTE | COMMAND_RENDER | COMMAND_EXTRACT, AT(stats)},
    {"quiet", NULL, N_("Show no progress and no warnings"),
     TS_OPTION_FLAG, COMMANDS_WITH_SHAPES | COMMAND_PAPER, AT(quiet)},
    {NULL},
};
/* clang-format on */

static const TsOptionTable own_table = {.rows = rows};

GArray *options_of(unsigned commands)
{
    static const struct {
        const TsOptionTable *table;
        size_t values;
        unsigned commands; /* 0 where each row says */
    } tables[] = {
        {&own_table, 0, 0},
        {&ts_settings_table, offsetof(Request, settings), COMMANDS_WITH_SHAPES},
        {&ts_read_table, offsetof(Request, read), COMMANDS_WITH_SHAPES},
        {&ts_write_table, offsetof(Request, write), COMMAND_COMPUTE},
        {&ts_style_table, offsetof(Request, style), COMMAND_RENDER},
        {&ts_animation_table, offsetof(Request, animation), COMMAND_RENDER},
    };
    GArray *options = g_array_new(FALSE, FALSE, sizeof(Option));
    for (size_t i = 0; i < G_N_ELEMENTS(tables); i++)
        for (const TsOption *row = tables[i].table->rows; row->name; row++)
            if (commands & (tables[i].commands ? tables[i].commands : row->groups))
                g_array_append_vals(options, &(Option){row, tables[i].table, tables[i].values}, 1);
    return options;
}
