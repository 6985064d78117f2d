/* What the window says of a session in numbers. No GTK. */
#pragma once

#include "app/model/numerals.h"
#include "app/model/session.h"

/* Three digits, followed by the input's units. */
char *ts_readout_length(const TsSession *session, double value);

/* A position, and the picture's fields there. `pixel` is the length of a screen pixel. */
char *ts_readout_probe(const TsPicture *picture, int dim, const double position[3], double pixel);

/* The grid's size, the number of sources and the time taken. */
char *ts_readout_summary(const TsSession *session);
