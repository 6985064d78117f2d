#include "core/base/items.h"

#include <math.h>

/* The 64-bit limits are the last doubles that convert. */
#define EACH_INTEGER(DO)                                                                           \
    DO(TS_ITEM_UINT8, uint8_t, 0, UINT8_MAX)                                                       \
    DO(TS_ITEM_INT8, int8_t, INT8_MIN, INT8_MAX)                                                   \
    DO(TS_ITEM_UINT16, uint16_t, 0, UINT16_MAX)                                                    \
    DO(TS_ITEM_INT16, int16_t, INT16_MIN, INT16_MAX)                                               \
    DO(TS_ITEM_UINT32, uint32_t, 0, UINT32_MAX)                                                    \
    DO(TS_ITEM_INT32, int32_t, INT32_MIN, INT32_MAX)                                               \
    DO(TS_ITEM_UINT64, uint64_t, 0, 0x1.fffffffffffffp63)                                          \
    DO(TS_ITEM_INT64, int64_t, -0x1p63, 0x1.fffffffffffffp62)
#define EACH_FLOAT(DO) DO(TS_ITEM_FLOAT32, float, 0, 0) DO(TS_ITEM_FLOAT64, double, 0, 0)

/* NOLINTBEGIN(bugprone-macro-parentheses): `Item` is a type. */
#define FOR_ITEMS(type, statement)                                                                 \
    case type:                                                                                     \
        for (size_t i = 0; i < count; i++)                                                         \
            statement;                                                                             \
        break;
#define LOAD(type, Item, low, high) FOR_ITEMS(type, values[i] = ((const Item *)items)[first + i])
#define FLAG(type, Item, low, high)                                                                \
    FOR_ITEMS(type, scratch[i] = ((const Item *)items)[first + i] != 0)
#define STORE(type, Item, low, high) FOR_ITEMS(type, ((Item *)items)[first + i] = (Item)values[i])
#define STORE_WITHIN(type, Item, low, high)                                                        \
    FOR_ITEMS(type, ((Item *)items)[first + i] = (Item)within(values[i], low, high))
/* NOLINTEND(bugprone-macro-parentheses) */

static inline double within(double value, double low, double high)
{
    return isnan(value) ? 0 : CLAMP(value + copysign(0.5, value), low, high);
}

bool ts_check_item_type(TsItemType type, GError **error)
{
    return (unsigned)type <= TS_ITEM_FLOAT64 ||
           ts_fail(error, TS_ERROR_USAGE, _("There is no item type %d."), (int)type);
}

void ts_items_load(TsItemType type, const void *items, size_t first, size_t count, double *values)
{
    switch (type) {
        EACH_INTEGER(LOAD)
        EACH_FLOAT(LOAD)
    }
}

const uint8_t *ts_items_flags(TsItemType type, const void *items, size_t first, size_t count,
                              uint8_t *scratch)
{
    if (type == TS_ITEM_UINT8 || type == TS_ITEM_INT8)
        return (const uint8_t *)items + first;
    switch (type) {
        EACH_INTEGER(FLAG)
        EACH_FLOAT(FLAG)
    }
    return scratch;
}

void ts_items_store(TsItemType type, void *items, size_t first, size_t count, const double *values)
{
    switch (type) {
        EACH_INTEGER(STORE_WITHIN)
        EACH_FLOAT(STORE)
    }
}
