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
