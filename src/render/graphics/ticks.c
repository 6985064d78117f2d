#include "render/graphics/ticks.h"

#define MINUS "−"

static void append(TsLabel *label, const char *text)
{
    g_strlcat(label->text, text, sizeof label->text);
}

static void append_power(TsLabel *label, int power)
{
    static const char *const raised[] = {"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"};
    char digits[16];
    g_snprintf(digits, sizeof digits, "%d", power);
    for (const char *digit = digits; *digit; digit++)
        append(label, *digit == '-' ? "⁻" : raised[*digit - '0']);
}

static TsLabel print(double value, int places, char conversion)
{
    char format[16], digits[32];
    g_snprintf(format, sizeof format, "%%.%d%c", places, conversion);
    TsLabel label = {""};
    append(&label, value < 0 ? MINUS : "");
    append(&label, g_ascii_formatd(digits, sizeof digits, format, fabs(value)));
    return label;
}

static int decade(double value)
{
    return (int)floor(log10(fabs(value)) + 1e-9);
}

TsLabel ts_label_number(double value, int digits, const char *units)
{
    int power = value != 0 && isfinite(value) ? decade(value) : 0;
    TsLabel label;
    if (power < -4 || power > 8) {
        label = print(value / pow(10, power), digits, 'g');
        append(&label, "×10");
        append_power(&label, power);
    } else {
        /* %g turns to an exponent once the rounded value has more than `digits` whole digits. */
        bool whole = fabs(value) >= pow(10, digits) - 0.5;
        label = whole ? print(value, 0, 'f') : print(value, digits, 'g');
    }
    if (units && *units) {
        append(&label, " ");
        append(&label, units);
    }
    return label;
}

TsLabel ts_label_percent(double percent)
{
    TsLabel label = percent >= 0.1 && percent < 100 ? print(percent, 2 - decade(percent), 'f')
                                                    : ts_label_number(percent, 3, NULL);
    append(&label, "%");
    return label;
}

double ts_round_step(double step)
{
    double power = pow(10, floor(log10(step))), lead = step / power;
    return power * (lead < 1.42 ? 1 : lead < 3.17 ? 2 : lead < 7.08 ? 5 : 10);
}

static void add_tick(TsTicks *ticks, double position, TsLabel label)
{
    if (ticks->count < TS_MAX_TICKS && position > -1e-6 && position < 1 + 1e-6) {
        ticks->positions[ticks->count] = CLAMP(position, 0, 1);
        ticks->labels[ticks->count++] = label;
    }
}

static TsTicks ticks_at_step(double low, double high, double step)
{
    TsTicks ticks = {0};
    double least = MIN(low, high), most = MAX(low, high);
    if (MAX(-least, most) >= 1e4 * step) {
        double unit = pow(10, decade(step) + 2);
        ticks.offset = unit * floor(least / unit);
    }
    double largest = MAX(ticks.offset - least, most - ticks.offset);
    if (decade(step) < -3 || largest >= 1e5)
        ticks.exponent = 3 * (int)floor(decade(largest) / 3.0);
    int places = MAX(0, ticks.exponent - decade(step));
    double first = ceil((least - ticks.offset) / step - 1e-6);
    for (int i = 0; i < TS_MAX_TICKS; i++) {
        double value = (first + i) * step;
        add_tick(&ticks, (value - (low - ticks.offset)) / (high - low),
                 print(value / pow(10, ticks.exponent), places, 'f'));
    }
    return ticks;
}

TsTicks ts_ticks_linear(double low, double high, double wanted)
{
    double span = fabs(high - low);
    if (!(span > 1e-300) || !isfinite(span))
        return (TsTicks){0};
    double step = ts_round_step(span / CLAMP(wanted, 2.2, 12));
    TsTicks ticks = ticks_at_step(low, high, step);
    /* One tick gives no scale. */
    return ticks.count > 1 ? ticks : ticks_at_step(low, high, ts_round_step(step / 2.2));
}

static TsLabel label_decade(double sign, int power, bool plain)
{
    if (plain)
        return print(sign * pow(10, power), MAX(0, -power), 'f');
    TsLabel label = print(sign * 10, 0, 'f');
    append_power(&label, power);
    return label;
}

TsTicks ts_ticks_log(double low, double high, double wanted)
{
    TsTicks ticks = {0};
    double decades = log10(high) - log10(low);
    int first = decade(low), last = decade(high);
    int stride = (int)ceil(decades / CLAMP(wanted, 2, 12));
    for (int power = first; power <= last; power++) {
        if (decades >= 2 && power % stride == 0)
            add_tick(&ticks, (power - log10(low)) / decades,
                     label_decade(1, power, first >= -4 && last <= 4));
        for (int lead = 1; decades < 2 && lead < 10; lead++) {
            double value = lead * pow(10, power);
            if (lead <= 2 || lead == 5 || decades < 0.7)
                add_tick(&ticks, log10(value / low) / decades, ts_label_number(value, 1, NULL));
        }
    }
    return ticks;
}

/* The short side of a diverging scale has a range of its own, so it needs a tick of its own. */
static TsTicks ticks_on_both_sides(const TsScale *scale, double wanted)
{
    TsTicks ticks = ts_ticks_linear(scale->low, scale->high, wanted);
    double end = scale->high < -scale->low ? scale->high : scale->low;
    if (!(scale->low < 0 && scale->high > 0) || ticks.count < 2)
        return ticks;
    double unit = pow(10, decade(end)), value = unit * trunc(end / unit);
    double share = fabs(value) / (scale->high - scale->low);
    if (share < 0.99 * (ticks.positions[1] - ticks.positions[0]) && share > 0.22 / wanted)
        add_tick(&ticks, ts_scale_position(scale, (float)value),
                 ts_label_number(value / pow(10, ticks.exponent), 1, NULL));
    return ticks;
}

TsTicks ts_ticks_of_scale(const TsScale *scale, double wanted)
{
    double span = scale->high - scale->low;
    if (scale->integers)
        return ticks_at_step(scale->low, scale->high,
                             MAX(1, ts_round_step(span / CLAMP(1.5 * wanted, 3, 12))));
    if (scale->knee == 0)
        return ticks_on_both_sides(scale, wanted);

    TsTicks ticks = {0};
    double zero = ts_scale_position(scale, 0), previous = zero;
    int first = decade(scale->knee), last = decade(MAX(scale->high, -scale->low));
    add_tick(&ticks, zero, print(0, 0, 'f'));
    for (int power = first; power <= last; power++) {
        double position = ts_scale_position(scale, pow(10, power));
        if (position - previous < 0.4 / MAX(wanted, 2))
            continue;
        bool plain = first >= -3 && last <= 4;
        add_tick(&ticks, position, label_decade(1, power, plain));
        add_tick(&ticks, 2 * zero - position, label_decade(-1, power, plain));
        previous = position;
    }
    return ticks;
}

char *ts_axis_title(const char *name, const char *units, int power, const TsTicks *ticks)
{
    GString *title = g_string_new(name);
    if (ticks->offset != 0)
        g_string_append_printf(title, " %s %s", ticks->offset > 0 ? MINUS : "+",
                               print(fabs(ticks->offset), 14, 'g').text);
    TsLabel unit = {""};
    if (ticks->exponent != 0) {
        append(&unit, "×10");
        append_power(&unit, ticks->exponent);
    }
    if (units && *units && power != 0) {
        append(&unit, *unit.text ? " " : "");
        append(&unit, units);
        if (power != 1)
            append_power(&unit, power);
    }
    if (*unit.text)
        g_string_append_printf(title, " (%s)", unit.text);
    return g_string_free(title, FALSE);
}
