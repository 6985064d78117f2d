/* Round values along an axis, and numbers as a figure prints them. */
#pragma once

#include "render/graphics/colour.h"

#define TS_MAX_TICKS 24

typedef struct {
    char text[48];
} TsLabel;

typedef struct {
    int count;
    double positions[TS_MAX_TICKS]; /* 0 at `low`, 1 at `high` */
    TsLabel labels[TS_MAX_TICKS];
    /* To keep the labels short, they show (value − offset) / 10^exponent. */
    double offset;
    int exponent;
} TsTicks;

/* The nearest of 1, 2 and 5 times a power of ten. */
double ts_round_step(double step);

/* Each gives about `wanted` ticks. `low` may be the greater on a linear axis. */
TsTicks ts_ticks_linear(double low, double high, double wanted);
TsTicks ts_ticks_log(double low, double high, double wanted);
TsTicks ts_ticks_of_scale(const TsScale *scale, double wanted);

/* An axis's title, such as "x − 5000 (10⁻³ m)". The unit is `units` to the `power`. */
char *ts_axis_title(const char *name, const char *units, int power, const TsTicks *ticks);

/* A percentage with its sign, to at least three significant digits down to 0.1%. */
TsLabel ts_label_percent(double percent);

/* A value to `digits` significant digits, with a true minus sign and its units, if any. */
TsLabel ts_label_number(double value, int digits, const char *units);
