#include "io/base/writer.h"

#include "io/base/binary.h"

#define BATCH 8192

void ts_encode_items(const TsFieldData *field, size_t start, size_t count, guint8 *out)
{
    const double *values = field->values + start;
    for (size_t i = 0; i < count; i++) {
        if (field->item_size == 1)
            out[i] = values[i] > 0;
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
