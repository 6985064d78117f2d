#include "app/model/numerals.h"

#include <math.h>

#include "core/base/number.h"

static char *with_minus_sign(char *plain)
{
    GString *text = g_string_new(plain);

    g_free(plain);
    g_string_replace(text, "-", "−", 0);
    return g_string_free(text, FALSE);
}

char *ts_readout_fixed(double value, int decimals)
{
    bool rounds_to_zero = fabs(value) < 0.5 * pow(10, -decimals);
    return with_minus_sign(g_strdup_printf("%.*f", decimals, rounds_to_zero ? 0 : value));
}

char *ts_readout_value(double value, int digits)
{
    double size = fabs(value);

    if (size >= pow(10, digits - 1) && size < 1e9)
        return ts_readout_fixed(value, 0);
    return with_minus_sign(g_strdup_printf("%.*g", digits, size > 0 ? value : size));
}

char *ts_readout_within(double value, int digits, int characters)
{
    for (;; digits--) {
        g_autofree char *plain = ts_readout_value(value, digits);
        g_autoptr(GString) text = g_string_new(plain);
        g_string_replace(text, "e−0", "e−", 1);
        if (digits <= 2 || g_utf8_strlen(text->str, -1) <= characters)
            return g_strdup(text->str);
    }
}

bool ts_readout_parse(const char *text, double *value)
{
    g_autoptr(GString) plain = g_string_new(text);

    g_string_replace(plain, "−", "-", 0);
    g_string_replace(plain, ",", ".", 0);
    return ts_parse_number(g_strstrip(plain->str), value);
}

double ts_round_significant(double value, int digits)
{
    char format[16], text[G_ASCII_DTOSTR_BUF_SIZE];

    g_snprintf(format, sizeof format, "%%.%dg", digits);
    return g_ascii_strtod(g_ascii_formatd(text, sizeof text, format, value), NULL);
}
