/* Themes, colour maps, and the scales that take a value to a colour. */
#pragma once

#include <cairo.h>
#include <glib.h>
#include <math.h>
#include <stdbool.h>
#include <stdint.h>

/* Opaque 0xffRRGGBB, as cairo's image surfaces hold it. */
typedef uint32_t TsColour;

typedef struct {
    bool dark;
    TsColour background, ink, muted, grid;
    TsColour empty;  /* zero on a map */
    TsColour inside; /* a flat tint for the shape */
    TsColour wall;   /* where a path cannot go */
    TsColour medial, sources, path;
    TsColour glow; /* the probe */
    TsColour series[6];
} TsTheme;

const TsTheme *ts_theme(bool dark);

void ts_set_colour(cairo_t *cr, TsColour colour, double alpha);

/* `under` with `amount`/256 of `over`. `under` may be translucent, and premultiplied. */
static inline TsColour ts_mix(TsColour under, TsColour over, uint32_t amount)
{
    uint32_t rest = 256 - amount;
    uint32_t red_blue = ((under & 0xff00ffU) * rest + (over & 0xff00ffU) * amount) >> 8;
    uint32_t alpha_green = (under >> 8 & 0xff00ffU) * rest + (over >> 8 & 0xff00ffU) * amount;
    return (red_blue & 0xff00ffU) | (alpha_green & 0xff00ff00U);
}

/* Each runs at an even pace in OKLab lightness, so its order survives any colour blindness. */
typedef enum {
    TS_RAMP_COOL, /* from the theme's `empty` to blue */
    TS_RAMP_WARM, /* from the theme's `empty` through orange */
    TS_RAMP_DEEP, /* from the theme's `empty` to green, for S below zero */
    TS_RAMP_HEAT, /* the whole range of lightness, for errors */
    TS_RAMP_ARROW,
    TS_RAMP_THICK, /* never as pale as `empty`, nor as strong as the ink */
    TS_RAMP_GREY,  /* black to white in both themes */
    TS_N_RAMPS
} TsRamp;

TsColour ts_ramp_colour(TsRamp ramp, bool dark, double fraction);

/* Successive labels are far apart in hue, and differ in lightness too. */
TsColour ts_label_colour(uint32_t label, bool dark);

#define TS_SCALE_STEPS 2048

typedef struct {
    double low, high;
    double knee;   /* if not 0, the scale is linear within ±knee and logarithmic beyond */
    bool integers; /* ticks belong at whole numbers */
    float start, gain;
    TsColour table[TS_SCALE_STEPS];
} TsScale;

void ts_scale_sequential(TsScale *scale, TsRamp ramp, bool dark, double high, double knee);

/* Cool below zero and warm above. A side much shorter than the other stays paler. */
void ts_scale_diverging(TsScale *scale, bool dark, double low, double high, double knee);

/* A ramp that runs from its pale end at `pale` to its strong end at `strong`, either way up. */
void ts_scale_between(TsScale *scale, TsRamp ramp, bool dark, double pale, double strong,
                      double knee);

/* One colour for each integer: in flat steps, or blended to show the fractions between. */
void ts_scale_winding(TsScale *scale, bool dark, int low, int high, bool steps);

static inline float ts_scale_warp(const TsScale *scale, float value)
{
    if (scale->knee == 0)
        return value;
    return copysignf(log2f(1 + fabsf(value) / (float)scale->knee), value);
}

/* Where a value lies along the colour bar, from 0 to 1. */
static inline float ts_scale_position(const TsScale *scale, float value)
{
    return (ts_scale_warp(scale, value) - scale->start) * scale->gain;
}

static inline TsColour ts_scale_colour(const TsScale *scale, float value)
{
    float step = ts_scale_position(scale, value) * TS_SCALE_STEPS;
    step = step > 0 ? step : 0;
    return scale->table[(int)(step < TS_SCALE_STEPS - 1 ? step : TS_SCALE_STEPS - 1)];
}
