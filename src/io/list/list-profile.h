/* What a list's rows of numbers have in common, judged from the first 20,000. */
#pragma once

#include "io/list/table.h"

typedef struct {
    int rows, count;
    int numeric[TS_MOST_FIELDS]; /* rows with a number in each column */
    int repeats[TS_MOST_FIELDS]; /* rows that have the same text there as the row before */
    /* Neither of these holds for a column that is an axis of a scanned grid. */
    bool counts_up;           /* the first column goes 1, 2, 3, …, perhaps starting again */
    bool labels[2];           /* the first and the last column go 1, 1, 1, 2, 2, 2, … */
    bool all_fractions;       /* the first column always has a decimal point */
    double least[2], most[2]; /* of the first two columns */
} TsProfile;

void ts_profile_rows(TsSpan text, TsDialect dialect, TsProfile *profile);

/* Each says whether that is so in most rows. */
bool ts_profile_is_numeric(const TsProfile *profile, int column);
bool ts_profile_repeats(const TsProfile *profile, int column);
