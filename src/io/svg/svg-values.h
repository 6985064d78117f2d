/* SVG's numbers, lengths and transforms. */
#pragma once

#include <cairo.h>

#include "io/base/text.h"

/* Takes a finite number off the front of `rest`, with the spaces and commas before it. The text
 * must have a NUL somewhere after it. */
bool ts_svg_next_number(TsSpan *rest, double *value);

/* The same with its unit, in CSS pixels. A percentage is of `whole`. */
bool ts_svg_next_length(TsSpan *rest, double whole, double *value);

/* A list of transforms, as the attribute or as CSS spells it. Empty text is the identity. */
bool ts_svg_parse_transform(TsSpan text, cairo_matrix_t *matrix);

/* The most that the matrix stretches a length, and the least. */
void ts_svg_stretch(const cairo_matrix_t *matrix, double *most, double *least);
