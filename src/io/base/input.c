#include "io/base/input.h"

#include <string.h>

#include "core/base/number.h"
#include "core/base/option.h"

static const char *const foreground_names[] = {"auto", "light", "dark", "alpha", NULL};
static const char *const as_names[] = {"auto", "curve", "points", NULL};
static const char *const dim_names[] = {"auto", "2", "3", NULL};
static const char *const decimal_names[] = {"auto", "point", "comma", NULL};

const char *const *ts_read_option_names(void)
{
    static const char *const names[] = {"foreground", "threshold", "as", "dim",
                                        "pixel-size", "decimal",   NULL};
    return names;
}

const char *ts_foreground_name(TsForeground foreground)
{
    return foreground_names[foreground];
}

static bool set_pixel_size(TsReadOptions *options, const char *value, GError **error)
{
    double size[3] = {0};
    int count = ts_parse_numbers(value, size, 3);
    bool valid = count > 0 || g_str_equal(value, "auto");
    for (int axis = 0; axis < count; axis++)
        valid = valid && size[axis] > 0;
    if (!valid)
        return ts_option_reject("pixel-size", value, _("positive numbers X,Y or X,Y,Z"), error);
    if (count == 1)
        size[1] = size[2] = size[0];
    memcpy(options->pixel_size, size, sizeof size);
    return true;
}

static bool set_threshold(TsReadOptions *options, const char *value, GError **error)
{
    double threshold = 0;
    bool automatic = g_str_equal(value, "auto");
    if (!automatic && !ts_parse_number(value, &threshold))
        return ts_option_reject("threshold", value, _("a number"), error);
    options->has_threshold = !automatic;
    options->threshold = threshold;
    return true;
}

bool ts_read_options_set(TsReadOptions *options, const char *name, const char *value,
                         GError **error)
{
    if (g_str_equal(name, "threshold"))
        return set_threshold(options, value, error);
    if (g_str_equal(name, "pixel-size"))
        return set_pixel_size(options, value, error);

    int choice = -1;
    if (g_str_equal(name, "foreground")) {
        choice = ts_option_choose(name, value, foreground_names, error);
        if (choice >= 0)
            options->foreground = choice;
    } else if (g_str_equal(name, "as")) {
        choice = ts_option_choose(name, value, as_names, error);
        if (choice >= 0)
            options->as = choice;
    } else if (g_str_equal(name, "dim")) {
        choice = ts_option_choose(name, value, dim_names, error);
        if (choice >= 0)
            options->list_dim = choice ? choice + 1 : 0;
    } else if (g_str_equal(name, "decimal")) {
        choice = ts_option_choose(name, value, decimal_names, error);
        if (choice >= 0)
            options->decimal = choice;
    } else {
        ts_option_unknown(name, error);
    }
    return choice >= 0;
}

char *ts_pixel_size_text(const double size[3])
{
    GString *text = g_string_new(NULL);
    for (int axis = 0; axis < 3 && size[axis] > 0; axis++)
        g_string_append_printf(text, "%s%s", axis ? "," : "", ts_number_text(size[axis]).text);
    return g_string_free(text, FALSE);
}

char **ts_read_options_to_options(const TsReadOptions *options)
{
    g_autoptr(GStrvBuilder) list = g_strv_builder_new();
    if (options->foreground)
        g_strv_builder_add_many(list, "foreground", foreground_names[options->foreground], NULL);
    if (options->has_threshold)
        g_strv_builder_add_many(list, "threshold", ts_number_text(options->threshold).text, NULL);
    if (options->as)
        g_strv_builder_add_many(list, "as", as_names[options->as], NULL);
    if (options->list_dim)
        g_strv_builder_add_many(list, "dim", options->list_dim == 3 ? "3" : "2", NULL);
    if (options->pixel_size[0] > 0) {
        g_autofree char *size = ts_pixel_size_text(options->pixel_size);
        g_strv_builder_add_many(list, "pixel-size", size, NULL);
    }
    if (options->decimal)
        g_strv_builder_add_many(list, "decimal", decimal_names[options->decimal], NULL);
    return g_strv_builder_end(list);
}

bool ts_read_option_is_idle(int index, const TsReadOptions *given, const TsReadOptions *used)
{
    /* In the order of the names. */
    const bool idle[] = {given->foreground && !used->foreground,
                         given->has_threshold && !used->has_threshold,
                         given->as && !used->as,
                         given->list_dim && !used->list_dim,
                         given->pixel_size[0] > 0 && used->pixel_size[0] == 0,
                         given->decimal && !used->list_dim};
    return idle[index];
}

static void guess_free(void *data)
{
    TsGuess *guess = data;
    g_free(guess->key);
    g_free(guess->value);
    g_free(guess->text);
    g_free(guess);
}

void ts_input_free(TsInput *input)
{
    if (!input)
        return;
    ts_document_free(input->document);
    ts_shape_unref(input->shape);
    g_clear_pointer(&input->guesses, g_ptr_array_unref);
    g_strfreev(input->paths);
    g_free(input);
}

TsInput *ts_input_new(void)
{
    TsInput *input = g_new0(TsInput, 1);
    input->guesses = g_ptr_array_new_with_free_func(guess_free);
    input->paths = g_new0(char *, 2);
    return input;
}
