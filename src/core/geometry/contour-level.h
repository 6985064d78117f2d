/* What marching squares and marching cubes share. */
#pragma once

#include <math.h>
#include <stddef.h>
#include <stdint.h>

enum {
    TS_BELOW = 0,
    TS_ABOVE = 1,
    TS_UNKNOWN = 2
};

static inline void ts_classify(const double *values, size_t count, double level, uint8_t *sides)
{
    for (size_t i = 0; i < count; i++) {
        double value = values[i];
        int above = level == 0 ? !signbit(value) : value > level;
        sides[i] = isnan(value) ? TS_UNKNOWN : above;
    }
}

/* How far from `a` towards `b` the level is crossed. */
static inline double ts_crossing(double a, double b, double level)
{
    double part = (level - a) / (b - a);
    return isnan(part) ? 0.5 : part;
}
