#include "cli/request.h"

#include <math.h>
#include <string.h>

#include "core/base/limit.h"
#include "core/base/number.h"
#include "core/base/option.h"
#include "render/graphics/page.h"

#define SHAPES (COMMAND_COMPUTE | COMMAND_RENDER | COMMAND_EXTRACT | COMMAND_INFO)
#define WORK (COMMAND_COMPUTE | COMMAND_RENDER | COMMAND_EXTRACT)
#define MAX_PICTURE_SIDE 16384
#define LONGEST_PLACEHOLDER 24

typedef bool (*Setter)(Request *request, const char *name, const char *value, GError **error);

typedef struct {
    const char *name, *placeholder; /* a flag has no placeholder, and its value is "true" */
    int commands;
    Setter set;
    const char *help;
} Option;

static void remember(GPtrArray *pairs, const char *name, const char *value)
{
    g_ptr_array_add(pairs, g_strdup(name));
    g_ptr_array_add(pairs, g_strdup(value));
}

static bool set_setting(Request *request, const char *name, const char *value, GError **error)
{
    TsSettings trial = ts_settings_default();
    remember(request->settings, name, value);
    return ts_settings_set(&trial, name, value, error);
}

static bool set_style(Request *request, const char *name, const char *value, GError **error)
{
    TsStyle trial = ts_style_default();
    remember(request->style, name, value);
    return ts_style_set(&trial, name, value, error);
}

static bool set_reading(Request *request, const char *name, const char *value, GError **error)
{
    return ts_read_options_set(&request->read, name, value, error);
}

static bool set_fields(Request *request, G_GNUC_UNUSED const char *name, const char *value,
                       GError **error)
{
    TsFieldSet fields = 0;
    bool valid = ts_field_parse_list(value, &fields, error);
    request->fields |= fields;
    return valid;
}

static bool set_flag(Request *request, const char *name, G_GNUC_UNUSED const char *value,
                     G_GNUC_UNUSED GError **error)
{
    request->stats |= g_str_equal(name, "stats");
    request->quiet |= g_str_equal(name, "quiet");
    request->fresh |= g_str_equal(name, "fresh");
    request->write.float64 |= g_str_equal(name, "float64");
    return true;
}

static bool parse_whole(const char *name, const char *value, int least, int most, int *out,
                        GError **error)
{
    gint64 number = 0;
    if (!g_ascii_string_to_signed(value, 10, least, most, &number, NULL)) {
        g_autofree char *wanted = g_strdup_printf(_("a whole number from %d to %d"), least, most);
        return ts_option_reject(name, value, wanted, error);
    }
    *out = (int)number;
    return true;
}

static bool set_whole(Request *request, const char *name, const char *value, GError **error)
{
    if (g_str_equal(name, "size"))
        return parse_whole(name, value, 16, MAX_PICTURE_SIDE, &request->size, error);
    if (g_str_equal(name, "example"))
        return parse_whole(name, value, 1, 5, &request->example, error);
    if (g_str_equal(name, "trials"))
        return parse_whole(name, value, 1, 1000000, &request->trials, error);
    return parse_whole(name, value, 0, G_MAXINT, &request->seed, error);
}

static bool set_threads(Request *request, G_GNUC_UNUSED const char *name, const char *value,
                        GError **error)
{
    TsTask task = {0};
    bool valid = ts_task_set_threads(&task, value, error);
    request->threads = task.threads;
    return valid;
}

static bool set_level(Request *request, const char *name, const char *value, GError **error)
{
    request->has_level = true;
    return ts_parse_number(value, &request->level) ||
           ts_option_reject(name, value, _("a number"), error);
}

static bool set_depth(Request *request, const char *name, const char *value, GError **error)
{
    request->write.depth = g_str_equal(value, "16") ? 16 : 8;
    return g_str_equal(value, "8") || g_str_equal(value, "16") ||
           ts_option_reject(name, value, _("8 or 16"), error);
}

static bool set_range(Request *request, const char *name, const char *value, GError **error)
{
    double *range = request->write.range;
    int count = ts_parse_numbers(value, range, 2);
    if (count == 1) {
        range[1] = range[0];
        range[0] = -range[1];
    }
    request->write.has_range = true;
    return (count > 0 && range[0] != range[1]) ||
           ts_option_reject(name, value,
                            _("two different numbers LOW,HIGH, or one number R for −R,R"), error);
}

static bool set_layout(Request *request, const char *name, const char *value, GError **error)
{
    g_autofree char *numbers = g_strdelimit(g_strdup(value), "x", ',');
    double *sides = request->layout;
    return (ts_parse_numbers(numbers, sides, 2) == 2 && fmin(sides[0], sides[1]) >= 16 &&
            fmax(sides[0], sides[1]) <= MAX_PICTURE_SIDE) ||
           ts_option_reject(name, value, _("a width and a height such as 900x600"), error);
}

static bool set_max_memory(G_GNUC_UNUSED Request *request, const char *name, const char *value,
                           GError **error)
{
    static const char *const prefixes = "KMGT";
    char *unit = NULL;
    double bytes = g_ascii_strtod(value, &unit);
    unit += strspn(unit, " ");
    const char *prefix = *unit ? strchr(prefixes, g_ascii_toupper(*unit)) : NULL;
    if (prefix) {
        bytes *= pow(1024, prefix - prefixes + 1);
        unit += unit[1] == 'i' ? 2 : 1;
    }
    if (!(bytes >= 1 && isfinite(bytes)) || (*unit && g_ascii_strcasecmp(unit, "B") != 0))
        return ts_option_reject(name, value, _("a size such as 800M or 4G"), error);
    ts_set_max_memory(bytes);
    return true;
}

static const Option options[] = {
    {"field", "NAME[,NAME…]", COMMAND_COMPUTE | COMMAND_EXTRACT, set_fields,
     N_("The fields to write")},
    {"level", "L", COMMAND_EXTRACT, set_level, N_("The level to trace, in the field's units (0)")},
    {"tau", "T", SHAPES, set_setting, N_("τ in the input's units")},
    {"tau-cells", "C", SHAPES, set_setting, N_("τ in cells, from 0.001 to 10000 (1)")},
    {"precision", "auto|BITS", SHAPES, set_setting,
     N_("Resolve every node, or use 16 to 16384 bits (auto)")},
    {"grid", "N", SHAPES, set_setting,
     N_("Nodes along the longest side (one per pixel; 512; 128 in 3D)")},
    {"spacing", "H", SHAPES, set_setting, N_("Distance between nodes, instead of --grid")},
    {"bounds", "LOW…,HIGH…", SHAPES, set_setting, N_("First and last node: x0,y0[,z0],x1,y1[,z1]")},
    {"margin", "F", SHAPES, set_setting,
     N_("Room around the input, by its longest side (0.1; images 0)")},
    {"sources", "MODE", SHAPES, set_setting, N_("grid, subcell or pixels (grid)")},
    {"negative-inside", NULL, SHAPES, set_setting, N_("Make signed distances negative inside")},
    {"pruning", "CELLS", SHAPES, set_setting,
     N_("Drop medial branches of details smaller than this (1.4)")},
    {"pixel-size", "X,Y[,Z]", SHAPES, set_reading,
     N_("Size of an image's pixels (its calibration, or 1)")},
    {"foreground", "WHICH", SHAPES, set_reading,
     N_("The shape's pixels: auto, light, dark or alpha")},
    {"threshold", "V", SHAPES, set_reading, N_("The pixel value at the outline (detected)")},
    {"as", "curve|points", SHAPES, set_reading,
     N_("Read a list or mesh as an outline or as loose points")},
    {"dim", "2|3", SHAPES, set_reading, N_("Coordinates in each row of a list (detected)")},
    {"decimal", "point|comma", SHAPES, set_reading, N_("The decimal mark of a list (detected)")},
    {"fresh", NULL, SHAPES, set_flag, N_("Ignore the settings and view saved in a document")},
    {"float64", NULL, COMMAND_COMPUTE, set_flag, N_("Write doubles instead of floats")},
    {"range", "LOW,HIGH", COMMAND_COMPUTE, set_range,
     N_("The values for black and white in a PNG")},
    {"depth", "8|16", COMMAND_COMPUTE, set_depth, N_("Bits for each pixel of a PNG (8)")},
    {"size", "PX", COMMAND_RENDER | COMMAND_PAPER, set_whole, N_("Width of a picture (1200)")},
    {"layout", "WxH", COMMAND_RENDER, set_layout,
     N_("Lay the picture out in this many points, then scale it")},
    {"example", "N", COMMAND_PAPER, set_whole, N_("Run only this example, from 1 to 5")},
    {"trials", "N", COMMAND_PAPER, set_whole,
     N_("Random trials (1000 in Example 1, 100 in Example 2)")},
    {"seed", "N", COMMAND_PAPER, set_whole, N_("Seed of the random sources (1)")},
    {"threads", "N", SHAPES | COMMAND_PAPER, set_threads, N_("Threads to use (all cores)")},
    {"engine", "NAME", SHAPES, set_setting, N_("auto, shells or tiles, for tests and benchmarks")},
    {"cpu", "TIER", SHAPES, set_setting, N_("scalar, avx2 or avx512, for tests and benchmarks")},
    {"max-memory", "SIZE", SHAPES, set_max_memory,
     N_("Refuse jobs that need more, such as 4G (what is free)")},
    {"stats", NULL, WORK, set_flag, N_("Print one line of JSON for each input")},
    {"quiet", NULL, SHAPES | COMMAND_PAPER, set_flag, N_("Show no progress and no warnings")},
};

static gboolean on_option(const char *flag, const char *value, gpointer data, GError **error)
{
    Request *request = data;
    const char *name = flag + 2;
    for (size_t i = 0; i < G_N_ELEMENTS(options); i++)
        if (options[i].commands & request->command->kind && g_str_equal(options[i].name, name))
            return options[i].set(request, name, value ? value : "true", error);
    return set_style(request, name, value, error);
}

static void add_entry(GOptionGroup *group, const char *name, const char *placeholder,
                      const char *help)
{
    /* As a file name, the value reaches the callback as it was typed, in any locale. */
    const GOptionEntry entries[2] = {{name, 0,
                                      placeholder ? G_OPTION_FLAG_FILENAME : G_OPTION_FLAG_NO_ARG,
                                      G_OPTION_ARG_CALLBACK, on_option, help, placeholder}};
    g_option_group_add_entries(group, entries);
}

/* A long list of choices would push the help of every option off the screen. */
static bool is_listed_apart(const TsStyleOption *option)
{
    return strlen(option->placeholder) > LONGEST_PLACEHOLDER;
}

static char *list_choices(const Command *command)
{
    GString *text = g_string_new(NULL);
    bool views = command->kind == COMMAND_RENDER;
    if (command->kind & WORK) {
        g_string_append(text, views ? _("Views:") : _("Fields:"));
        for (int i = 0; i < (views ? TS_N_VIEWS : TS_N_FIELDS); i++)
            g_string_append_printf(text, "\n  %-20s%s",
                                   views ? ts_view_info(i)->name : ts_field_info(i)->name,
                                   _(views ? ts_view_info(i)->title : ts_field_info(i)->title));
        g_string_append(text, "\n\n");
    }
    for (const TsStyleOption *style = ts_style_options(); views && style->name; style++) {
        if (!is_listed_apart(style))
            continue;
        g_autofree char *words = g_strdelimit(g_strdup(style->placeholder), "|", ' ');
        g_string_append_printf(text, "--%s:\n  %s\n\n", style->name, words);
    }
    g_string_append(
        text, _("An INPUT is a file, or sample:NAME for a bundled shape such as sample:horse."));
    return g_string_free(text, FALSE);
}

static bool was_given(const GPtrArray *pairs, const char *name)
{
    for (guint i = 0; i < pairs->len; i += 2)
        if (g_str_equal(pairs->pdata[i], name))
            return true;
    return false;
}

static bool check_output(const Request *request, GError **error)
{
    const char *output = request->output;
    CommandKind kind = request->command->kind;
    if (!output || !*output)
        return ts_fail(error, TS_ERROR_USAGE, _("Say where to write, with -o."));
    if (kind == COMMAND_PAPER)
        return true;
    if (request->inputs[1] && !strstr(output, "{name}"))
        return ts_fail(error, TS_ERROR_USAGE,
                       _("With several inputs, the output needs {name}, as in out/{name}.npy."));
    if (kind == COMMAND_RENDER && strstr(output, "{field}"))
        return ts_fail(error, TS_ERROR_USAGE, _("A picture's name cannot have {field} in it."));
    if (kind == COMMAND_RENDER)
        return ts_page_check_path(output, error);
    if (!request->fields)
        return ts_fail(error, TS_ERROR_USAGE, _("Say which field to write, with --field."));
    if (request->fields & (request->fields - 1) && !strstr(output, "{field}"))
        return ts_fail(error, TS_ERROR_USAGE,
                       _("With several fields, the output needs {field}, as in out-{field}.npy."));
    if (kind == COMMAND_COMPUTE)
        return ts_write_check_path(TS_WRITE_FIELD, output, error);
    return ts_write_check_path(TS_WRITE_LINES, output, NULL) ||
           ts_write_check_path(TS_WRITE_SURFACE, output, NULL) ||
           ts_fail(
               error, TS_ERROR_USAGE,
               _("%s: Contours are written as .svg or .csv, and surfaces as .obj, .stl or .ply."),
               output);
}

static bool check(const Request *request, GError **error)
{
    static const char *const rivals[][2] = {{"tau", "tau-cells"}, {"grid", "spacing"}};
    for (size_t i = 0; i < G_N_ELEMENTS(rivals); i++)
        if (was_given(request->settings, rivals[i][0]) &&
            was_given(request->settings, rivals[i][1]))
            return ts_fail(error, TS_ERROR_USAGE, _("Give --%s or --%s, not both."), rivals[i][0],
                           rivals[i][1]);
    if (!request->inputs[0] && request->command->kind != COMMAND_PAPER)
        return ts_fail(error, TS_ERROR_USAGE, _("Give an input file."));
    return request->command->kind == COMMAND_INFO || check_output(request, error);
}

static void set_detail(Request *request)
{
    TsGridRequest grid = request_settings(request, NULL).grid;
    request->read.detail = grid.nodes;
    request->read.cell = grid.spacing;
    for (int axis = 0; grid.spacing == 0 && axis < grid.bounds_dim; axis++)
        request->read.cell =
            fmax(request->read.cell,
                 (grid.high[axis] - grid.low[axis]) / (grid.nodes ? grid.nodes : TS_FLAT_NODES));
}

bool request_parse(Request *request, const Command *command, int argc, char **argv, GError **error)
{
    *request = (Request){.command = command, .size = 1200, .seed = 1};
    request->settings = g_ptr_array_new_with_free_func(g_free);
    request->style = g_ptr_array_new_with_free_func(g_free);

    GOptionGroup *group = g_option_group_new("main", "", "", request, NULL);
    g_option_group_set_translation_domain(group, GETTEXT_PACKAGE);
    const GOptionEntry files[] = {
        {"output", 'o', 0, G_OPTION_ARG_FILENAME, &request->output, N_("Where to write"), "OUT"},
        {G_OPTION_REMAINING, 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &request->inputs, NULL, NULL},
        G_OPTION_ENTRY_NULL};
    g_option_group_add_entries(group, files + (command->kind == COMMAND_INFO));
    for (const TsStyleOption *style = ts_style_options();
         command->kind == COMMAND_RENDER && style->name; style++)
        add_entry(group, style->name, is_listed_apart(style) ? "NAME" : style->placeholder,
                  style->help);
    for (size_t i = 0; i < G_N_ELEMENTS(options); i++)
        if (options[i].commands & command->kind)
            add_entry(group, options[i].name, options[i].placeholder, options[i].help);

    g_autoptr(GOptionContext) context = g_option_context_new(_(command->arguments));
    g_autofree char *choices = list_choices(command);
    g_option_context_set_main_group(context, group);
    g_option_context_set_summary(context, _(command->summary));
    g_option_context_set_description(context, choices);
    if (!g_option_context_parse(context, &argc, &argv, error))
        return false;
    if (!request->inputs)
        request->inputs = g_new0(char *, 1);
    set_detail(request);
    return check(request, error);
}

void request_clear(Request *request)
{
    g_strfreev(request->inputs);
    g_free(request->output);
    g_ptr_array_unref(request->settings);
    g_ptr_array_unref(request->style);
}

TsSettings request_settings(const Request *request, const TsDocument *document)
{
    TsSettings settings = document && !request->fresh ? document->settings : ts_settings_default();
    for (guint i = 0; i < request->settings->len; i += 2)
        ts_settings_set(&settings, request->settings->pdata[i], request->settings->pdata[i + 1],
                        NULL);
    return settings;
}

TsStyle request_style(const Request *request, const TsDocument *document)
{
    TsStyle style = ts_style_from_json(request->fresh ? NULL : document->view);
    for (guint i = 0; i < request->style->len; i += 2)
        ts_style_set(&style, request->style->pdata[i], request->style->pdata[i + 1], NULL);
    return style;
}
