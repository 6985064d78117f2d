/* Which options each command takes: the command line's own, and the tables of the layers below. */
#pragma once

#include "cli/request.h"

typedef struct {
    const TsOption *row;
    const TsOptionTable *table;
    size_t values; /* where in a Request the row's values are */
} Option;

/* The options of any of these commands, in the order of their help. */
GArray *options_of(unsigned commands);

/* Whether a long list of words would push the help of every option off the screen. */
bool option_is_listed_apart(const TsOption *option);
