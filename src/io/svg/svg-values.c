#include "io/svg/svg-values.h"

#include <math.h>

typedef struct {
    const char *name;
    double size;
} Unit;

static void skip_separators(TsSpan *rest)
{
    while (rest->start < rest->end && (g_ascii_isspace(*rest->start) || *rest->start == ','))
        rest->start++;
}

static TsSpan take_name(TsSpan *rest)
{
    TsSpan name = {rest->start, rest->start};
    while (rest->start < rest->end && (g_ascii_isalpha(*rest->start) || *rest->start == '%'))
        name.end = ++rest->start;
    return name;
}

bool ts_svg_next_number(TsSpan *rest, double *value)
{
    skip_separators(rest);
    if (ts_span_is_empty(*rest) || !strchr("+-.0123456789", *rest->start))
        return false;
    char *end;
    *value = g_ascii_strtod(rest->start, &end);
    if (end == rest->start || end > rest->end || !isfinite(*value))
        return false;
    rest->start = end;
    return true;
}

static bool next_quantity(TsSpan *rest, const Unit *units, double *value)
{
    TsSpan ahead = *rest;
    if (!ts_svg_next_number(&ahead, value))
        return false;
    for (TsSpan name = take_name(&ahead); units->name; units++) {
        if (ts_span_is(name, units->name) && isfinite(*value * units->size)) {
            *value *= units->size;
            *rest = ahead;
            return true;
        }
    }
    return false;
}

bool ts_svg_next_length(TsSpan *rest, double whole, double *value)
{
    const Unit units[] = {{"", 1},           {"px", 1},          {"mm", 96 / 25.4},
                          {"cm", 96 / 2.54}, {"in", 96},         {"pt", 96.0 / 72},
                          {"pc", 16},        {"%", whole / 100}, {0}};
    return next_quantity(rest, units, value);
}

static bool make_step(TsSpan name, const double *v, int count, cairo_matrix_t *step)
{
    double angle = v[0] * G_PI / 180;
    cairo_matrix_init_identity(step);
    if (ts_span_is(name, "matrix") && count == 6) {
        cairo_matrix_init(step, v[0], v[1], v[2], v[3], v[4], v[5]);
    } else if (ts_span_is(name, "translate") || ts_span_is(name, "translateX")) {
        cairo_matrix_translate(step, v[0], v[1]);
    } else if (ts_span_is(name, "translateY")) {
        step->y0 = v[0];
    } else if (ts_span_is(name, "scale")) {
        cairo_matrix_scale(step, v[0], v[count > 1]);
    } else if (ts_span_is(name, "scaleX")) {
        step->xx = v[0];
    } else if (ts_span_is(name, "scaleY")) {
        step->yy = v[0];
    } else if (ts_span_is(name, "rotate")) {
        cairo_matrix_translate(step, v[1], v[2]);
        cairo_matrix_rotate(step, angle);
        cairo_matrix_translate(step, -v[1], -v[2]);
    } else if (ts_span_is(name, "skewX")) {
        step->xy = tan(angle);
    } else if (ts_span_is(name, "skewY")) {
        step->yx = tan(angle);
    } else {
        return false;
    }
    return count > 0;
}

bool ts_svg_parse_transform(TsSpan text, cairo_matrix_t *matrix)
{
    static const Unit units[] = {{"", 1},       {"px", 1}, {"deg", 1}, {"rad", 180 / G_PI},
                                 {"turn", 360}, {0}};
    cairo_matrix_init_identity(matrix);
    if (ts_span_is(text, "none"))
        return true;
    for (skip_separators(&text); !ts_span_is_empty(text); skip_separators(&text)) {
        TsSpan name = take_name(&text);
        skip_separators(&text);
        if (ts_span_is_empty(text) || *text.start++ != '(')
            return false;
        double values[6] = {0};
        int count = 0;
        while (count < 6 && next_quantity(&text, units, &values[count]))
            count++;
        skip_separators(&text);
        cairo_matrix_t step;
        if (ts_span_is_empty(text) || *text.start++ != ')' ||
            !make_step(name, values, count, &step))
            return false;
        cairo_matrix_multiply(matrix, &step, matrix);
    }
    return isfinite(matrix->xx + matrix->xy + matrix->yx + matrix->yy + matrix->x0 + matrix->y0);
}

/* The singular values of a 2 × 2 matrix, from its parts that keep and reverse orientation. */
void ts_svg_stretch(const cairo_matrix_t *matrix, double *most, double *least)
{
    double turning = hypot(matrix->xx + matrix->yy, matrix->yx - matrix->xy) / 2;
    double mirroring = hypot(matrix->xx - matrix->yy, matrix->yx + matrix->xy) / 2;
    *most = turning + mirroring;
    *least = fabs(turning - mirroring);
}
