#include "io/list/list-profile.h"

#include <math.h>

#define SAMPLE_ROWS 20000

/* A column at one end of the rows, and the two beside it. */
typedef struct {
    gint64 previous;
    int run, longest_run, groups, steps;
    bool in_runs, counts_up;
    double beside[2];
    bool rises[2], falls[2]; /* within a run */
    bool beside_moves;       /* while the column counts up */
} Sequence;

static void follow_beside(Sequence *sequence, gint64 value, const double beside[2])
{
    for (int i = 0; i < 2 && value == sequence->previous; i++) {
        sequence->rises[i] |= beside[i] > sequence->beside[i];
        sequence->falls[i] |= beside[i] < sequence->beside[i];
    }
    if (value - 1 == sequence->previous)
        sequence->beside_moves |= beside[0] != sequence->beside[0];
}

static void follow(Sequence *sequence, const TsRow *row, int column, int inward, TsDecimal decimal)
{
    gint64 value = -1;
    double beside[2] = {0, 0};
    ts_span_to_integer(row->fields[column], &value);
    value = MAX(value, -1);
    for (int i = 0; i < MIN(2, row->count - 1); i++)
        ts_field_to_number(row->fields[column + (i + 1) * inward], decimal, &beside[i]);

    bool starts = value == 0 || value == 1, next = value - 1 == sequence->previous;
    if (sequence->steps++ == 0) {
        sequence->in_runs = sequence->counts_up = starts;
    } else {
        follow_beside(sequence, value, beside);
        sequence->counts_up &= next || (starts && sequence->previous > 3);
        if (value != sequence->previous) {
            sequence->in_runs &= next && sequence->run >= 3;
            sequence->run = 0;
            sequence->groups++;
        }
    }
    sequence->run++;
    sequence->longest_run = MAX(sequence->longest_run, sequence->run);
    sequence->previous = value;
    memcpy(sequence->beside, beside, sizeof beside);
}

/* An outline of more than four corners goes both ways along each axis, but a scan does not. */
static bool labels_curves(const Sequence *sequence)
{
    bool scanned = sequence->longest_run > 4 && (sequence->rises[0] != sequence->falls[0] ||
                                                 sequence->rises[1] != sequence->falls[1]);
    return sequence->in_runs && sequence->groups > 0 && sequence->run >= 3 && !scanned;
}

static void note_row(TsProfile *profile, const TsRow *row, const TsRow *before, TsDecimal decimal)
{
    for (int column = 0; column < row->count; column++) {
        profile->numeric[column] += ts_field_is_number(row->fields[column]);
        profile->repeats[column] +=
            ts_span_equal(row->fields[column], ts_row_field(before, column));
    }
    TsSpan first = row->fields[0];
    for (int column = 0; column < 2; column++) {
        double value = 0;
        ts_field_to_number(row->fields[column], decimal, &value);
        profile->least[column] = fmin(profile->least[column], value);
        profile->most[column] = fmax(profile->most[column], value);
    }
    profile->all_fractions &= memchr(first.start, '.', ts_span_length(first)) ||
                              memchr(first.start, 'e', ts_span_length(first));
}

void ts_profile_rows(TsSpan text, TsDialect dialect, TsProfile *profile)
{
    int counts[TS_MOST_FIELDS + 1] = {0};
    Sequence ends[2] = {0};
    TsRow rows[2] = {0};
    TsSpan line;
    *profile = (TsProfile){
        .all_fractions = true, .least = {INFINITY, INFINITY}, .most = {-INFINITY, -INFINITY}};
    while (profile->rows < SAMPLE_ROWS && ts_span_next_line(&text, &line)) {
        TsRow *row = &rows[profile->rows % 2];
        ts_row_split(row, line, dialect.separator);
        if (row->comment || ts_row_count_numbers(row) < 2)
            continue;
        if (++counts[row->count] > counts[profile->count])
            profile->count = row->count;
        note_row(profile, row, &rows[++profile->rows % 2], dialect.decimal);
        follow(&ends[0], row, 0, 1, dialect.decimal);
        follow(&ends[1], row, row->count - 1, -1, dialect.decimal);
    }
    profile->counts_up = ends[0].counts_up && ends[0].beside_moves && profile->rows >= 3;
    for (int end = 0; end < 2; end++)
        profile->labels[end] = labels_curves(&ends[end]);
}

bool ts_profile_is_numeric(const TsProfile *profile, int column)
{
    return column >= 0 && column < profile->count && 2 * profile->numeric[column] > profile->rows;
}

bool ts_profile_repeats(const TsProfile *profile, int column)
{
    return column < profile->count && 2 * profile->repeats[column] > profile->rows;
}
