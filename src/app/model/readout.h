/* Numbers as the window shows and takes them, in the user's locale. No GTK. */
#pragma once

#include "app/model/session.h"

/* About `digits` significant digits and a true minus sign, with an exponent only at the extremes.
 */
char *ts_readout_value(double value, int digits);

/* With fewer digits, down to two, if that is what it takes. */
char *ts_readout_within(double value, int digits, int characters);

/* The same, followed by the input's units. */
char *ts_readout_length(const TsSession *session, double value);

/* Takes a decimal point or a decimal comma, whatever the locale. */
bool ts_readout_parse(const char *text, double *value);

/* Rounded to significant digits, so that a slider gives 0.35 and not 0.34876. */
double ts_round_significant(double value, int digits);

/* A position, and the picture's fields there. `pixel` is the length of a screen pixel. */
char *ts_readout_probe(const TsPicture *picture, int dim, const double position[3], double pixel);

/* The grid's size, the number of sources and the time taken. */
char *ts_readout_summary(const TsSession *session);
