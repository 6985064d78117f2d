#include "core/base/option.h"

#include <math.h>
#include <string.h>

#include "core/base/number.h"

const TsOption *ts_options_find(const TsOptionTable *table, const char *name)
{
    for (const TsOption *option = table->rows; option->name; option++)
        if (g_str_equal(option->name, name))
            return option;
    return NULL;
}

char **ts_option_words(const TsOption *option)
{
    if (option->words)
        return option->words();
    g_auto(GStrv) parts =
        g_strsplit(option->placeholder ? option->placeholder : "false|true", "|", -1);
    g_autoptr(GStrvBuilder) words = g_strv_builder_new();
    for (char **part = parts; *part; part++)
        if (!g_ascii_isupper(**part))
            g_strv_builder_add(words, *part);
    return g_strv_builder_end(words);
}

char *ts_option_join(const double *numbers, int count)
{
    GString *text = g_string_new(NULL);
    for (int i = 0; i < count; i++)
        g_string_append_printf(text, "%s%s", i ? "," : "", ts_number_text(numbers[i]).text);
    return g_string_free(text, FALSE);
}

static void store(const TsOption *option, void *values, double number)
{
    void *member = ts_option_member(option, values);
    if (option->kind == TS_OPTION_NUMBER)
        *(double *)member = number;
    else if (option->size == sizeof(bool))
        *(bool *)member = number != 0;
    else
        *(int *)member = (int)number;
}

static double load(const TsOption *option, const void *values)
{
    const void *member = ts_option_member(option, values);
    if (option->kind == TS_OPTION_NUMBER)
        return *(const double *)member;
    return option->size == sizeof(bool) ? *(const bool *)member : *(const int *)member;
}

static bool *given_flag(const TsOption *option, const void *values)
{
    return option->given ? (bool *)values + option->given - 1 : NULL;
}

static bool parse_flag(const char *text, double *number)
{
    static const char *const words[] = {"false", "true", "no", "yes", "off", "on", "0", "1"};
    for (size_t i = 0; i < G_N_ELEMENTS(words); i++) {
        if (g_ascii_strcasecmp(text, words[i]) == 0) {
            *number = i % 2;
            return true;
        }
    }
    return false;
}

static bool parse(const TsOption *option, const char *text, double *number)
{
    if (option->kind == TS_OPTION_FLAG)
        return parse_flag(text, number);
    if (option->kind != TS_OPTION_CHOICE)
        return ts_parse_number(text, number) && *number >= option->low && *number <= option->high &&
               (option->kind == TS_OPTION_NUMBER || *number == floor(*number));
    g_auto(GStrv) words = ts_option_words(option);
    for (int i = 0; words[i]; i++) {
        if (g_str_equal(text, words[i])) {
            *number = option->low + i;
            return true;
        }
    }
    return false;
}

static char *describe_wanted(const TsOption *option)
{
    if (option->wanted)
        return g_strdup(_(option->wanted));
    if (option->kind == TS_OPTION_CUSTOM)
        return g_strdup(option->placeholder);
    if (option->kind == TS_OPTION_FLAG || option->kind == TS_OPTION_CHOICE) {
        g_auto(GStrv) words = ts_option_words(option);
        g_autofree char *list = g_strjoinv(", ", words);
        return g_strdup_printf(_("one of %s"), list);
    }
    bool whole = option->kind == TS_OPTION_WHOLE;
    if (option->low == -INFINITY)
        return g_strdup(_("a number"));
    if (option->high >= G_MAXINT)
        return g_strdup_printf(whole ? _("a whole number from %s up") : _("a number from %s up"),
                               ts_number_text(option->low).text);
    return g_strdup_printf(whole ? _("a whole number from %s to %s") : _("a number from %s to %s"),
                           ts_number_text(option->low).text, ts_number_text(option->high).text);
}

bool ts_option_reject(const char *name, const char *text, const char *wanted, GError **error)
{
    return ts_fail(error, TS_ERROR_USAGE, _("--%s takes %s, not “%s”."), name, wanted, text);
}

bool ts_option_set(const TsOption *option, void *values, const char *text, GError **error)
{
    bool *given = given_flag(option, values);
    if (given && g_str_equal(text, "auto")) {
        memset(ts_option_member(option, values), 0, option->size);
        *given = false;
        return true;
    }
    double number = 0;
    if (!(option->set ? option->set(option, values, text) : parse(option, text, &number))) {
        g_autofree char *wanted = describe_wanted(option);
        return ts_option_reject(option->name, text, wanted, error);
    }
    if (!option->set)
        store(option, values, number);
    if (given)
        *given = true;
    return true;
}

bool ts_options_set(const TsOptionTable *table, void *values, const char *name, const char *text,
                    GError **error)
{
    const TsOption *option = ts_options_find(table, name);
    return option ? ts_option_set(option, values, text, error)
                  : ts_fail(error, TS_ERROR_USAGE, _("There is no option “%s”."), name);
}

char *ts_option_get(const TsOption *option, const void *values)
{
    const bool *given = given_flag(option, values);
    if (given && !*given)
        return NULL;
    if (option->get || option->kind == TS_OPTION_CUSTOM)
        return option->get ? option->get(option, values) : NULL;
    double number = load(option, values);
    if (option->kind == TS_OPTION_WHOLE || option->kind == TS_OPTION_NUMBER)
        return ts_option_join(&number, 1);
    g_auto(GStrv) words = ts_option_words(option);
    return g_strdup(words[(int)(number - option->low)]);
}

char *ts_option_gather(const TsOption *option, const void *values, const char *text)
{
    g_autofree char *earlier = option && option->repeats ? ts_option_get(option, values) : NULL;
    return earlier ? g_strconcat(earlier, TS_OPTION_BETWEEN, text, NULL) : g_strdup(text);
}

static bool agree(const TsOption *option, const void *a, const void *b)
{
    g_autofree char *first = ts_option_get(option, a), *second = ts_option_get(option, b);
    return g_strcmp0(first, second) == 0;
}

bool ts_option_is_changed(const TsOptionTable *table, const TsOption *option, const void *values)
{
    return !agree(option, values, table->defaults);
}

char **ts_options_list(const TsOptionTable *table, const void *values)
{
    g_autoptr(GStrvBuilder) pairs = g_strv_builder_new();
    for (const TsOption *option = table->rows; option->name; option++) {
        g_autofree char *text = ts_option_get(option, values);
        if (text && ts_option_is_changed(table, option, values))
            g_strv_builder_add_many(pairs, option->name, text, NULL);
    }
    return g_strv_builder_end(pairs);
}

bool ts_options_equal(const TsOptionTable *table, const void *a, const void *b, unsigned groups)
{
    for (const TsOption *option = table->rows; option->name; option++)
        if ((!groups || option->groups & groups) && !agree(option, a, b))
            return false;
    return true;
}
