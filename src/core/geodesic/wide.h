/* Doubles with an exponent of their own. φ falls by e in every τ of travel, so a long corridor
 * takes it far below the least double. */
#pragma once

#include <math.h>
#include <stdint.h>
#include <string.h>

typedef struct {
    double digits; /* 0, or from 1 to 2 in size */
    int exponent;  /* of 2 */
} TsWide;

#define TS_WIDE_ZERO ((TsWide){0, -(1 << 29)})

/* value × 2^exponent, for a value that is 0 or normal. */
static inline TsWide ts_wide(double value, int exponent)
{
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    int own = (int)(bits >> 52 & 0x7ff);
    bits = (bits & ~(0x7ffULL << 52)) | 1023ULL << 52;
    memcpy(&value, &bits, sizeof bits);
    return own ? (TsWide){value, exponent + own - 1023} : TS_WIDE_ZERO;
}

/* Any two of these multiply without underflow. */
#define TS_WIDE_FLOOR (-500)

/* wide × 2^shift as a double, or 0 if that is below 2^TS_WIDE_FLOOR. */
static inline double ts_wide_narrow(TsWide wide, int shift)
{
    int exponent = wide.exponent + shift;
    uint64_t bits = exponent < TS_WIDE_FLOOR ? 0 : (uint64_t)(exponent + 1023) << 52;
    double power;
    memcpy(&power, &bits, sizeof bits);
    return wide.digits * power;
}

static inline TsWide ts_wide_add(TsWide a, TsWide b)
{
    int top = a.exponent > b.exponent ? a.exponent : b.exponent;
    return ts_wide(ts_wide_narrow(a, -top) + ts_wide_narrow(b, -top), top);
}

/* from − a × b */
static inline TsWide ts_wide_less(TsWide from, TsWide a, TsWide b)
{
    return ts_wide_add(from, (TsWide){-a.digits * b.digits, a.exponent + b.exponent});
}

static inline TsWide ts_wide_divide(TsWide a, TsWide b)
{
    return ts_wide(a.digits / b.digits, a.exponent - b.exponent);
}

static inline double ts_wide_log(TsWide wide)
{
    return log(wide.digits) + wide.exponent * M_LN2;
}
