#include "app/controls/control.h"

#include <math.h>

#include "core/base/number.h"

#define SLIDER_STEPS 100

static bool has_words(const TsControl *control)
{
    return control->kind == TS_CONTROL_SWITCH || control->kind == TS_CONTROL_CHOICE;
}

TsControl ts_control_for_option(const TsOptionBinding *binding, const TsOption *option)
{
    TsControl control = {option->name,       .label = option->label, .tooltip = option->help,
                         .low = option->low, .high = option->high,   .step = 1,
                         .binding = binding, .option = option};
    g_auto(GStrv) words = ts_option_words(option);

    if (option->kind == TS_OPTION_WHOLE || option->kind == TS_OPTION_NUMBER) {
        double span = option->high - option->low;
        bool whole = option->kind == TS_OPTION_WHOLE;
        control.kind = span < G_MAXINT - 1 ? TS_CONTROL_SLIDER
                       : whole             ? TS_CONTROL_COUNTER
                                           : TS_CONTROL_NUMBER;
        if (control.kind == TS_CONTROL_SLIDER && !whole)
            control.step = pow(10, floor(log10(span / SLIDER_STEPS)));
    } else {
        control.kind =
            option->titles || g_strv_length(words) != 2 ? TS_CONTROL_CHOICE : TS_CONTROL_SWITCH;
        /* The last stands for a value that is no word, such as a list of labels. */
        control.n_choices = (int)g_strv_length(words) + 1;
    }
    return control;
}

static double get_option(const TsControl *control, const void *model)
{
    g_autofree char *text = control->binding->get(model, control->option);
    g_auto(GStrv) words = ts_option_words(control->option);
    double number = 0;
    int place = 0;

    if (!text)
        return control->kind == TS_CONTROL_COUNTER ? ts_control_range(control, model).low : 0;
    if (!has_words(control))
        return ts_parse_number(text, &number) ? number : 0;
    while (words[place] && !g_str_equal(words[place], text))
        place++;
    return place;
}

static void set_option(const TsControl *control, void *model, double value)
{
    g_auto(GStrv) words = ts_option_words(control->option);

    if (control->kind == TS_CONTROL_COUNTER && value == TS_ALL)
        control->binding->set(model, control->option, "auto");
    else if (!has_words(control))
        control->binding->set(model, control->option, ts_number_text(value).text);
    else if (words[(int)value])
        control->binding->set(model, control->option, words[(int)value]);
}

/* The value in force is always on offer, under its own word if it has no title. */
static char *option_title(const TsControl *control, const void *model, int value)
{
    const TsOption *option = control->option;
    g_auto(GStrv) words = ts_option_words(option);
    g_auto(GStrv) titles =
        option->titles ? g_strsplit(_(option->titles), "|", -1) : g_strdupv(words);
    bool has_title = words[value] && value < (int)g_strv_length(titles) && *titles[value];

    if (has_title &&
        (!control->binding->allows || control->binding->allows(model, option, words[value])))
        return g_strdup(titles[value]);
    if (value != get_option(control, model))
        return NULL;
    return has_title ? g_strdup(titles[value]) : control->binding->get(model, option);
}

double ts_control_get(const TsControl *control, const void *model)
{
    const void *member = (const char *)model + control->offset;

    if (control->option)
        return get_option(control, model);
    if (control->get)
        return control->get(model);
    if (control->member_type == TS_MEMBER_BOOL)
        return *(const bool *)member;
    return control->member_type == TS_MEMBER_INT ? *(const int *)member : *(const double *)member;
}

void ts_control_set(const TsControl *control, void *model, double value)
{
    void *member = (char *)model + control->offset;

    if (control->option)
        set_option(control, model, value);
    else if (control->set)
        control->set(model, value);
    else if (control->member_type == TS_MEMBER_BOOL)
        *(bool *)member = value != 0;
    else if (control->member_type == TS_MEMBER_INT)
        *(int *)member = (int)lround(value);
    else
        *(double *)member = value;
}

TsControlRange ts_control_range(const TsControl *control, const void *model)
{
    TsControlRange range = {control->low, control->high, control->step};

    if (control->option && control->binding->limits)
        control->binding->limits(model, control->option, &range.low, &range.high);
    if (control->range)
        control->range(model, &range.low, &range.high, &range.step);
    return range;
}

bool ts_control_is_shown(const TsControl *control, const void *model)
{
    if (control->option && !control->binding->applies(model, control->option))
        return false;
    return !control->shown || control->shown(model);
}

char *ts_control_title(const TsControl *control, const void *model, int value)
{
    return control->option ? option_title(control, model, value)
                           : g_strdup(control->choice(model, value));
}
