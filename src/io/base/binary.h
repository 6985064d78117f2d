/* Numbers in binary files, in either byte order. */
#pragma once

#include <glib.h>
#include <math.h>
#include <stdbool.h>
#include <string.h>

typedef struct {
    char kind; /* 'u' unsigned, 'i' signed or 'f' floating point, as in NumPy */
    int size;  /* in bytes: 1, 2, 4 or 8 */
    bool big_endian;
} TsNumberType;

static inline guint64 ts_load_bits(const guint8 *data, int size, bool big_endian)
{
    guint64 bits = 0;
    for (int i = 0; i < size; i++)
        bits = bits << 8 | data[big_endian ? i : size - 1 - i];
    return bits;
}

static inline double ts_half_to_double(guint64 bits)
{
    int exponent = (int)(bits >> 10 & 31), fraction = (int)(bits & 1023);
    double size = exponent == 31  ? (fraction ? NAN : INFINITY)
                  : exponent == 0 ? ldexp(fraction, -24)
                                  : ldexp(1024 + fraction, exponent - 25);
    return bits & 0x8000 ? -size : size;
}

static inline double ts_load_number(const guint8 *data, TsNumberType type)
{
    guint64 bits = ts_load_bits(data, type.size, type.big_endian);
    if (type.kind == 'u')
        return (double)bits;
    if (type.kind == 'i') {
        guint64 sign = (guint64)1 << ((8 * type.size - 1) & 63);
        return (double)(gint64)((bits ^ sign) - sign);
    }
    if (type.size == 2)
        return ts_half_to_double(bits);
    union {
        guint32 bits;
        float value;
    } narrow = {(guint32)bits};
    union {
        guint64 bits;
        double value;
    } wide = {bits};
    return type.size == 4 ? narrow.value : wide.value;
}

/* Little-endian. Returns the position after the number. */
static inline guint8 *ts_store_bits(guint8 *data, guint64 bits, int size)
{
    for (int i = 0; i < size; i++)
        *data++ = (guint8)(bits >> 8 * i);
    return data;
}

/* A little-endian float of 4 or 8 bytes. */
static inline guint8 *ts_store_float(guint8 *data, double value, int size)
{
    union {
        float value;
        guint32 bits;
    } narrow = {(float)value};
    union {
        double value;
        guint64 bits;
    } wide = {value};
    return ts_store_bits(data, size == 4 ? narrow.bits : wide.bits, size);
}
