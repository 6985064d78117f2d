/* Arithmetic on triples of doubles. */
#pragma once

#include <math.h>
#include <stdbool.h>

static inline double ts_dot(const double a[3], const double b[3])
{
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

static inline double ts_length(const double a[3])
{
    return sqrt(ts_dot(a, a));
}

static inline void ts_subtract(const double a[3], const double b[3], double out[3])
{
    for (int axis = 0; axis < 3; axis++)
        out[axis] = a[axis] - b[axis];
}

static inline double ts_distance2(const double a[3], const double b[3])
{
    double between[3];
    ts_subtract(a, b, between);
    return ts_dot(between, between);
}

static inline void ts_cross(const double a[3], const double b[3], double out[3])
{
    out[0] = a[1] * b[2] - a[2] * b[1];
    out[1] = a[2] * b[0] - a[0] * b[2];
    out[2] = a[0] * b[1] - a[1] * b[0];
}

/* The normal of a triangle, as long as its area. */
static inline void ts_area_normal(const double a[3], const double b[3], const double c[3],
                                  double out[3])
{
    double ab[3], ac[3];
    ts_subtract(b, a, ab);
    ts_subtract(c, a, ac);
    ts_cross(ab, ac, out);
    for (int axis = 0; axis < 3; axis++)
        out[axis] /= 2;
}

/* The signed solid angle of a triangle seen from `eye` (Van Oosterom and Strackee, 1983). */
static inline double ts_solid_angle(const double a[3], const double b[3], const double c[3],
                                    const double eye[3])
{
    double p[3], q[3], r[3], qr[3];
    ts_subtract(a, eye, p);
    ts_subtract(b, eye, q);
    ts_subtract(c, eye, r);
    ts_cross(q, r, qr);
    double lp = ts_length(p), lq = ts_length(q), lr = ts_length(r);
    return 2 * atan2(ts_dot(p, qr),
                     lp * lq * lr + ts_dot(p, q) * lr + ts_dot(q, r) * lp + ts_dot(r, p) * lq);
}

/* An axis-aligned box. */
typedef struct {
    double low[3], high[3];
} TsBounds;

static inline TsBounds ts_bounds_empty(void)
{
    return (TsBounds){{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}};
}

static inline void ts_bounds_add(TsBounds *bounds, const double point[3])
{
    for (int axis = 0; axis < 3; axis++) {
        bounds->low[axis] = point[axis] < bounds->low[axis] ? point[axis] : bounds->low[axis];
        bounds->high[axis] = point[axis] > bounds->high[axis] ? point[axis] : bounds->high[axis];
    }
}

static inline TsBounds ts_bounds_grown(const TsBounds *bounds, double margin)
{
    TsBounds grown;
    for (int axis = 0; axis < 3; axis++) {
        grown.low[axis] = bounds->low[axis] - margin;
        grown.high[axis] = bounds->high[axis] + margin;
    }
    return grown;
}

static inline TsBounds ts_bounds_around(const double point[3], double reach)
{
    return (TsBounds){{point[0] - reach, point[1] - reach, point[2] - reach},
                      {point[0] + reach, point[1] + reach, point[2] + reach}};
}

static inline bool ts_bounds_hold(const TsBounds *bounds, const double point[3])
{
    bool held = true;
    for (int axis = 0; axis < 3; axis++)
        held &= (point[axis] >= bounds->low[axis]) & (point[axis] <= bounds->high[axis]);
    return held;
}
