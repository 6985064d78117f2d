#include "cli/help.h"

#include "cli/options.h"
#include "io/base/format.h"
#include "io/samples.h"

#define SAMPLES_IN_A_LINE 8
#define HELP_COLUMN 30
#define LINE_WIDTH 100

void help_print_usage(const Command *const *commands, FILE *stream)
{
    fprintf(stream, "%s\n\n", _("Usage: tauscope-cli COMMAND INPUT… [OPTION…]"));
    fprintf(stream, "%s\n\n",
            _("Smooth distance fields of images, curves, point sets and meshes."));
    for (const Command *command; (command = *commands); commands++)
        fprintf(stream, "  %-9s%s\n", command->name, _(command->summary));
    fprintf(stream, "\n%s", _("An INPUT is a file, or sample:NAME with one of these names:"));
    for (const TsSample *sample = ts_samples(); sample->name; sample++)
        fprintf(stream, "%s%s", (sample - ts_samples()) % SAMPLES_IN_A_LINE ? " " : "\n  ",
                sample->name);
    fprintf(stream, "\n\n%s\n", _("“tauscope-cli COMMAND --help” lists a command's options."));
}

/* A term, and its meaning wrapped in a column beside it. */
static void print_term(const char *term, const char *meaning)
{
    printf("  %s", term);
    glong column = 2 + g_utf8_strlen(term, -1);
    g_auto(GStrv) words = g_strsplit(meaning, " ", -1);
    for (char **word = words; *word; word++) {
        glong length = g_utf8_strlen(*word, -1);
        if (word == words ? column + 2 > HELP_COLUMN : column + 1 + length > LINE_WIDTH) {
            putchar('\n');
            column = 0;
        }
        int gap = (int)MAX(HELP_COLUMN - column, 1);
        printf("%*s%s", gap, "", *word);
        column += gap + length;
    }
    putchar('\n');
}

static void print_option(const TsOption *option)
{
    const char *placeholder = option->placeholder ? option->placeholder : "";
    bool is_long = strlen(placeholder) > LINE_WIDTH / 2;
    g_autofree char *term = g_strconcat("--", option->name, *placeholder ? "=" : "",
                                        is_long ? "NAME" : placeholder, NULL);
    g_autofree char *words = g_strdelimit(g_strdup(placeholder), "|", ' ');
    g_autofree char *meaning = g_strconcat(_(option->help), is_long ? ": " : NULL, words, NULL);
    print_term(term, meaning);
}

static void print_formats(const char *title, TsWriteKind kind)
{
    g_autofree char *choices = ts_write_choices(kind);
    printf("%s %s\n", title, choices);
}

void help_print_command(const Command *command)
{
    printf("%s\n  tauscope-cli %s %s %s\n\n%s\n\n%s\n", _("Usage:"), command->name, _("[OPTION…]"),
           _(command->arguments), _(command->summary), _("Options:"));
    print_term("-h, --help", _("Show this help"));
    if (command->kind != COMMAND_INFO)
        print_term("-o, --output=OUT", _("Where to write"));
    g_autoptr(GArray) options = options_of(command->kind);
    for (guint i = 0; i < options->len; i++)
        print_option(g_array_index(options, Option, i).row);

    if (command->kind == COMMAND_RENDER) {
        printf("\n%s\n", _("Views:"));
        for (int i = 0; i < TS_N_VIEWS; i++)
            print_term(ts_view_info(i)->name, _(ts_view_info(i)->title));
    } else if (command->kind & COMMANDS_WITH_FIELDS) {
        printf("\n%s\n", _("Fields:"));
        for (int i = 0; i < TS_N_FIELDS; i++)
            print_term(ts_field_info(i)->name, _(ts_field_info(i)->title));
    } else if (command->kind == COMMAND_MEASURE) {
        printf("\n%s\n", _("Columns:"));
        for (const TsMeasureColumn *column = ts_measure_columns; column->name; column++)
            print_term(column->name, _(column->help));
    }
    putchar('\n');
    if (command->kind == COMMAND_COMPUTE)
        print_formats(_("OUT ends in one of"), TS_WRITE_FIELD);
    if (command->kind == COMMAND_EXTRACT) {
        print_formats(_("For lines, OUT ends in one of"), TS_WRITE_LINES);
        print_formats(_("For surfaces, in one of"), TS_WRITE_SURFACE);
        print_formats(_("For the field centreline, in one of"), TS_WRITE_CENTRELINES);
    }
    if (command->kind == COMMAND_MEASURE)
        print_formats(_("OUT ends in one of"), TS_WRITE_MEASURES);
    puts(_("An INPUT is a file, or sample:NAME for a bundled shape such as sample:horse."));
}

static void print_roff(const char *text)
{
    fputs("\\&", stdout);
    for (; *text; text = g_utf8_next_char(text)) {
        gunichar character = g_utf8_get_char(text);
        if (character == '-')
            fputs("\\-", stdout);
        else if (character == '\\' || character > 127)
            printf("\\[u%04X]", character);
        else
            putchar((int)character);
    }
}

static void print_entry(const char *term, const char *arguments, const char *meaning)
{
    fputs(".TP\n\\fB", stdout);
    print_roff(term);
    fputs("\\fR ", stdout);
    print_roff(arguments ? arguments : "");
    putchar('\n');
    print_roff(meaning);
    putchar('\n');
}

static char *commands_that_take(const Command *const *commands, const TsOption *row)
{
    GString *names = g_string_new(NULL);
    for (const Command *command; (command = *commands); commands++) {
        g_autoptr(GArray) options = options_of(command->kind);
        for (guint i = 0; i < options->len; i++)
            if (g_array_index(options, Option, i).row == row)
                g_string_append_printf(names, "%s%s", names->len ? ", " : "", command->name);
    }
    return g_string_free(names, FALSE);
}

void help_print_man(const Command *const *commands)
{
    puts(".SH COMMANDS");
    for (size_t i = 0; commands[i]; i++)
        print_entry(commands[i]->name, commands[i]->arguments, commands[i]->summary);

    puts(".SH OPTIONS");
    print_entry(
        "-o, --output", "OUT",
        "Where to write. {name} stands for each input's name, and {field} for each field's.");
    g_autoptr(GArray) options = options_of(~0U);
    for (guint i = 0; i < options->len; i++) {
        const TsOption *option = g_array_index(options, Option, i).row;
        g_autofree char *term = g_strconcat("--", option->name, NULL);
        g_autofree char *takers = commands_that_take(commands, option);
        g_autofree char *meaning = g_strdup_printf("%s. For %s.", option->help, takers);
        print_entry(term, option->placeholder, meaning);
    }

    puts(".SH FIELDS");
    for (int i = 0; i < TS_N_FIELDS; i++)
        print_entry(ts_field_info(i)->name, NULL, ts_field_info(i)->title);
    puts(".SH VIEWS");
    for (int i = 0; i < TS_N_VIEWS; i++)
        print_entry(ts_view_info(i)->name, NULL, ts_view_info(i)->title);
    puts(".SH FORMATS");
    for (const TsFormat *const *each = ts_formats; *each; each++) {
        const TsFormat *format = *each;
        g_autoptr(GString) uses = g_string_new(ts_format_is_read(format) ? "Read. " : "");
        const char *kinds[] = {
            format->write_field ? "fields" : NULL, format->write_lines ? "contours" : NULL,
            format->write_mesh ? "surfaces" : NULL, format->write_curves ? "centrelines" : NULL,
            format->write_measures ? "measures" : NULL};
        int count = 0;
        for (size_t i = 0; i < G_N_ELEMENTS(kinds); i++)
            if (kinds[i])
                g_string_append_printf(uses, "%s%s", count++ ? ", " : "Written for ", kinds[i]);
        if (count > 0 && format->written_as)
            g_string_append_printf(uses, ", as %s", format->written_as);
        print_entry(format->extensions, NULL, g_string_append(uses, count ? "." : "")->str);
    }
}

void help_print_completions(const Command *const *commands, const Command *command,
                            const char *option)
{
    if (!command) {
        for (; *commands; commands++)
            puts((*commands)->name);
        puts("--help\n--version");
        return;
    }
    if (!option)
        puts(command->kind == COMMAND_INFO ? "--help" : "--help\n--output");
    g_autoptr(GArray) options = options_of(command->kind);
    for (guint i = 0; i < options->len; i++) {
        const TsOption *row = g_array_index(options, Option, i).row;
        if (!option) {
            printf("--%s\n", row->name);
        } else if (g_str_has_prefix(option, "--") && g_str_equal(option + 2, row->name) &&
                   row->kind != TS_OPTION_FLAG) {
            g_auto(GStrv) words = ts_option_words(row);
            for (char **word = words; *word; word++)
                puts(*word);
        }
    }
}
