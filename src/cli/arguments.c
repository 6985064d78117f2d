#include "cli/arguments.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "cli/help.h"
#include "cli/options.h"

/* GLib drops the value in --flag=false, so such a word is respelled as --FLAG_VALUE=flag=false. */
#define FLAG_VALUE "flag-value"

static bool find_option(const Request *request, const char *name, size_t length, Option *found)
{
    g_autoptr(GArray) options = options_of(request->command->kind);
    for (guint i = 0; i < options->len; i++) {
        *found = g_array_index(options, Option, i);
        if (strlen(found->row->name) == length && memcmp(found->row->name, name, length) == 0)
            return true;
    }
    return false;
}

static gboolean on_option(const char *flag, const char *text, gpointer data, GError **error)
{
    Request *request = data;
    const char *name = flag + 2;
    if (g_str_equal(name, FLAG_VALUE)) {
        name = text;
        text = strchr(name, '=') ? strchr(name, '=') + 1 : NULL;
    }
    Option option;
    if (!find_option(request, name, strcspn(name, "="), &option))
        return ts_fail(error, TS_ERROR_USAGE, _("There is no option “%s”."), name);
    void *values = (char *)request + option.values;
    char *whole = ts_option_gather(option.row, values, text ? text : "true");
    g_ptr_array_add(request->given, (void *)option.row);
    g_ptr_array_add(request->given, whole);
    return ts_option_set(option.row, values, whole, error);
}

static char **respell_flags(const Request *request, char **argv)
{
    char **words = g_strdupv(argv);
    for (char **word = words + 1; *word && !g_str_equal(*word, "--"); word++) {
        size_t length = strcspn(*word, "=");
        Option option;
        bool known =
            g_str_has_prefix(*word, "--") && find_option(request, *word + 2, length - 2, &option);
        bool has_value = (*word)[length];
        if (known && option.row->kind == TS_OPTION_FLAG && has_value) {
            g_autofree char *typed = *word;
            *word = g_strconcat("--" FLAG_VALUE "=", typed + 2, NULL);
        } else if (word[1] &&
                   (known ? option.row->kind != TS_OPTION_FLAG && !has_value
                          : g_str_equal(*word, "-o") || g_str_equal(*word, "--output"))) {
            word++; /* its value */
        }
    }
    return words;
}

static void add_entry(GOptionGroup *group, const char *name, bool takes_value)
{
    /* As a file name, the value reaches the callback as it was typed, in any locale. */
    const GOptionEntry entries[2] = {{name, 0,
                                      takes_value ? G_OPTION_FLAG_FILENAME : G_OPTION_FLAG_NO_ARG,
                                      G_OPTION_ARG_CALLBACK, on_option, NULL, NULL}};
    g_option_group_add_entries(group, entries);
}

static gboolean on_help(G_GNUC_UNUSED const char *flag, G_GNUC_UNUSED const char *text,
                        gpointer data, G_GNUC_UNUSED GError **error)
{
    help_print_command(((const Request *)data)->command);
    exit(0);
}

static bool check(const Request *request, GError **error)
{
    for (guint i = 0; i < request->given->len; i += 2) {
        const TsOption *option = request->given->pdata[i];
        if (option->rival && request_has_option(request, option->rival))
            return ts_fail(error, TS_ERROR_USAGE, _("Give --%s or --%s, not both."), option->name,
                           option->rival);
    }
    if (!request->inputs[0] && request->command->kind != COMMAND_PAPER)
        return ts_fail(error, TS_ERROR_USAGE, _("Give an input file."));
    if (request->command->kind == COMMAND_INFO)
        return true;
    if (!request->output || !*request->output)
        return ts_fail(error, TS_ERROR_USAGE, _("Say where to write, with -o."));
    return !request->command->check || request->command->check(request, error);
}

static void set_detail(Request *request)
{
    TsGridRequest grid = request->settings.grid;
    request->read.expect_labels = request->settings.labels.mode != TS_LABELS_MERGE;
    request->read.allow_full = request->settings.from.count > 0;
    request->read.detail = grid.nodes;
    request->read.cell = grid.spacing;
    for (int axis = 0; grid.spacing == 0 && axis < grid.bounds_dim; axis++)
        request->read.cell =
            fmax(request->read.cell,
                 (grid.high[axis] - grid.low[axis]) / (grid.nodes ? grid.nodes : TS_FLAT_NODES));
}

bool arguments_parse(Request *request, const Command *command, char **argv, GError **error)
{
    *request = (Request){.command = command,
                         .settings = ts_settings_default(),
                         .style = ts_style_default(),
                         .animation = ts_animation_default(),
                         .given = g_ptr_array_new(),
                         .size = 1200,
                         .seed = 1};
    if (command->kind == COMMAND_MEASURE) {
        request->settings.labels.mode = TS_LABELS_SEPARATE;
        request->read.allow_empty = true;
    }

    GOptionGroup *group = g_option_group_new("main", "", "", request, NULL);
    const GOptionEntry fixed[] = {
        {"output", 'o', 0, G_OPTION_ARG_FILENAME, &request->output, NULL, NULL},
        {"help", 'h', G_OPTION_FLAG_NO_ARG, G_OPTION_ARG_CALLBACK, on_help, NULL, NULL},
        {"help-all", '?', G_OPTION_FLAG_NO_ARG, G_OPTION_ARG_CALLBACK, on_help, NULL, NULL},
        {G_OPTION_REMAINING, 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &request->inputs, NULL, NULL},
        G_OPTION_ENTRY_NULL};
    g_option_group_add_entries(group, fixed + (command->kind == COMMAND_INFO));
    g_autoptr(GArray) options = options_of(command->kind);
    for (guint i = 0; i < options->len; i++) {
        const TsOption *row = g_array_index(options, Option, i).row;
        add_entry(group, row->name, row->kind != TS_OPTION_FLAG);
    }
    add_entry(group, FLAG_VALUE, true);

    g_autoptr(GOptionContext) context = g_option_context_new(NULL);
    g_option_context_set_help_enabled(context, FALSE);
    g_option_context_set_main_group(context, group);
    g_auto(GStrv) words = respell_flags(request, argv);
    if (!g_option_context_parse_strv(context, &words, error))
        return false;
    if (!request->inputs)
        request->inputs = g_new0(char *, 1);
    set_detail(request);
    return check(request, error);
}
