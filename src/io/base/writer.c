#include "io/base/writer.h"

#include "core/base/number.h"
#include "io/base/binary.h"

#define BATCH 8192

static bool set_depth(G_GNUC_UNUSED const TsOption *option, void *values, const char *text)
{
    if (!g_str_equal(text, "8") && !g_str_equal(text, "16"))
        return false;
    ((TsWriteOptions *)values)->depth = *text == '8' ? 8 : 16;
    return true;
}

static char *get_depth(G_GNUC_UNUSED const TsOption *option, const void *values)
{
    return g_strdup(((const TsWriteOptions *)values)->depth == 16 ? "16" : "8");
}

static bool set_range(const TsOption *option, void *values, const char *text)
{
    double range[2] = {0};
    int count = ts_parse_numbers(text, range, 2);
    if (count == 1) {
        range[1] = range[0];
        range[0] = -range[1];
    }
    if (count == 0 || range[0] == range[1])
        return false;
    memcpy(ts_option_member(option, values), range, sizeof range);
    return true;
}

static char *get_range(const TsOption *option, const void *values)
{
    return ts_option_join(ts_option_member(option, values), 2);
}

/* clang-format off */
static const TsOption rows[] = {
    {"float64", NULL, N_("Write doubles instead of floats"),
     TS_OPTION_FLAG, TS_OPTION_AT(TsWriteOptions, float64)},
    {"range", "LOW,HIGH", N_("The values for black and white in a PNG"),
     TS_OPTION_CUSTOM, TS_OPTION_AT(TsWriteOptions, range),
     TS_OPTION_GIVEN(TsWriteOptions, has_range), .set = set_range, .get = get_range,
     .wanted = N_("two different numbers LOW,HIGH, or one number R for −R,R")},
    {"depth", "8|16", N_("Bits for each pixel of a PNG (8)"),
     TS_OPTION_CHOICE, .set = set_depth, .get = get_depth},
    {NULL},
};
/* clang-format on */

const TsOptionTable ts_write_table = {rows, &(const TsWriteOptions){0}};

void ts_encode_items(const TsFieldData *field, size_t start, size_t count, guint8 *out)
{
    const double *values = field->values + start;
    for (size_t i = 0; i < count; i++) {
        if (field->item_size == 1)
            out[i] = values[i] > 0;
        else if (field->is_integer)
            ts_store_bits(out + 4 * i, (guint64)values[i], 4);
        else if (field->item_size == 4)
            ts_store_float(out + 4 * i, values[i], 4);
        else
            ts_store_float(out + 8 * i, values[i], 8);
    }
}

bool ts_write_items(const TsFieldData *field, FILE *stream, GError **error)
{
    guint8 buffer[BATCH * sizeof(double)];
    size_t count = ts_grid_count(field->grid);
    for (size_t start = 0; start < count; start += BATCH) {
        if (!ts_task_check(field->task, error))
            return false;
        size_t batch = MIN(BATCH, count - start);
        ts_encode_items(field, start, batch, buffer);
        fwrite(buffer, field->item_size, batch, stream);
    }
    return true;
}

void ts_value_range(const double *values, size_t count, double range[2])
{
    range[0] = INFINITY;
    range[1] = -INFINITY;
    for (size_t i = 0; i < count; i++) {
        if (isfinite(values[i])) {
            range[0] = MIN(range[0], values[i]);
            range[1] = MAX(range[1], values[i]);
        }
    }
}
