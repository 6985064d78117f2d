/* Numbers as the window shows and takes them, in the user's locale. No GTK. */
#pragma once

#include <glib.h>
#include <stdbool.h>

char *ts_readout_fixed(double value, int decimals);

/* About `digits` significant digits and a true minus sign, with an exponent only at the extremes.
 */
char *ts_readout_value(double value, int digits);

/* With fewer digits, down to two, if that is what it takes. */
char *ts_readout_within(double value, int digits, int characters);

/* Takes a decimal point or a decimal comma, whatever the locale. */
bool ts_readout_parse(const char *text, double *value);

/* Rounded to significant digits, so that a slider gives 0.35 and not 0.34876. */
double ts_round_significant(double value, int digits);
