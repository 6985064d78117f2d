#include "core/base/number.h"

#include <math.h>

int ts_parse_numbers(const char *text, double *values, int most)
{
    for (int count = 0; count < most;) {
        char *end = NULL;
        double value = g_ascii_strtod(text, &end);
        if (end == text || !isfinite(value))
            return 0;
        values[count++] = value;
        while (g_ascii_isspace(*end))
            end++;
        if (*end != ',')
            return *end ? 0 : count;
        text = end + 1;
    }
    return 0;
}

bool ts_parse_number(const char *text, double *value)
{
    return ts_parse_numbers(text, value, 1) == 1;
}

TsNumberText ts_number_text(double value)
{
    static const char *const formats[] = {"%.15g", "%.16g", "%.17g"};
    TsNumberText number;
    for (size_t i = 0; i < G_N_ELEMENTS(formats); i++) {
        g_ascii_formatd(number.text, sizeof number.text, formats[i], value);
        if (g_ascii_strtod(number.text, NULL) == value)
            break;
    }
    return number;
}

double ts_round_length(double value, double cell, int digits)
{
    double scale = pow(10, fmax(ceil(digits - log10(cell)), 0));
    return round(value * scale) / scale + 0.0;
}
