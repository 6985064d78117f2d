/* The lower envelope by trying the neighbours, nearest first, for 16 values at once. It has no
 * branches to mispredict, so where the distances are short it beats building the envelope. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#define TS_NEARBY_WIDTH 16
#define TS_NEARBY_REACH 96

/* For `groups` runs of 16 values in a row, out[i] = min of in[i ± d × stride] + weight × d². `in`
 * is padded with infinity for TS_NEARBY_REACH strides at each end. Gives up, and returns false, if
 * the distances are too long. */
bool ts_nearby_lower(const float *in, size_t groups, ptrdiff_t stride, float weight, float *out);
