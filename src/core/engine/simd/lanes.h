/* Arithmetic on LANES floats at once. With four lanes it is portable C with the compiler's generic
 * vectors; eight and sixteen use AVX2 and AVX-512 where those have an instruction for the job. */
#pragma once

#include <math.h>
#include <stdint.h>
#include <string.h>

#ifndef LANES
#define LANES 4
#endif
#if LANES > 4
#include <immintrin.h>
#endif

#define INLINE static inline __attribute__((always_inline))

/* They may sit at any address that their elements may. */
typedef float Floats __attribute__((vector_size(4 * LANES), aligned(4), may_alias));
typedef int32_t Ints __attribute__((vector_size(4 * LANES), aligned(4), may_alias));
typedef double Doubles __attribute__((vector_size(8 * LANES), aligned(8), may_alias));
/* As many doubles as one register holds, and their masks. */
#define HALF_LANES (LANES / 2)
typedef double Half __attribute__((vector_size(4 * LANES), aligned(8), may_alias));
typedef int64_t Longs __attribute__((vector_size(4 * LANES), aligned(8), may_alias));

#define WIDEN(floats) __builtin_convertvector(floats, Doubles)
#define NARROW(doubles) __builtin_convertvector(doubles, Floats)

INLINE Floats splat(float value)
{
    return value - (Floats){0};
}

INLINE Floats lane_numbers(void)
{
    static const float numbers[16] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    return *(const Floats *)numbers;
}

INLINE Floats keep_where(Ints mask, Floats values)
{
    return (Floats)(mask & (Ints)values);
}

INLINE Floats lanes_min(Floats a, Floats b)
{
#if LANES == 16
    return _mm512_min_ps(a, b);
#elif LANES == 8
    return _mm256_min_ps(a, b);
#else
    Ints less = a < b;
    return (Floats)((less & (Ints)a) | (~less & (Ints)b));
#endif
}

INLINE Floats lanes_max(Floats a, Floats b)
{
#if LANES == 16
    return _mm512_max_ps(a, b);
#elif LANES == 8
    return _mm256_max_ps(a, b);
#else
    Ints more = a > b;
    return (Floats)((more & (Ints)a) | (~more & (Ints)b));
#endif
}

/* A bit for each lane in which a ≤ b. */
INLINE unsigned lanes_at_most(Floats a, Floats b)
{
#if LANES == 16
    return _mm512_cmp_ps_mask(a, b, _CMP_LE_OQ);
#elif LANES == 8
    return _mm256_movemask_ps(_mm256_cmp_ps(a, b, _CMP_LE_OQ));
#else
    Ints bits = (a <= b) & (Ints){1, 2, 4, 8};
    return bits[0] | bits[1] | bits[2] | bits[3];
#endif
}

INLINE int lanes_count(unsigned bits)
{
#if LANES > 4
    return __builtin_popcount(bits);
#else
    return (bits & 1) + (bits >> 1 & 1) + (bits >> 2 & 1) + (bits >> 3);
#endif
}

/* Moves the lanes whose bits are set to the front. */
INLINE Floats lanes_pack(Floats values, unsigned bits)
{
#if LANES == 16
    return _mm512_maskz_compress_ps(bits, values);
#else
    /* For four bits, the numbers of those that are set, a hexadecimal digit each. */
    static const uint16_t set[16] = {0x0, 0x0,  0x1,  0x10,  0x2,  0x20,  0x21,  0x210,
                                     0x3, 0x30, 0x31, 0x310, 0x32, 0x320, 0x321, 0x3210};
#if LANES == 8
    uint32_t digits = set[bits & 15] | (set[bits >> 4] + 0x4444u) << 4 * lanes_count(bits & 15);
    __m256i shifts = _mm256_setr_epi32(0, 4, 8, 12, 16, 20, 24, 28);
    return _mm256_permutevar8x32_ps(values,
                                    _mm256_srlv_epi32(_mm256_set1_epi32((int)digits), shifts));
#else
    unsigned digits = set[bits];
    return (Floats){values[digits & 3], values[digits >> 4 & 3], values[digits >> 8 & 3],
                    values[digits >> 12]};
#endif
#endif
}

#if LANES == 8
INLINE Half half_pack(Half values, unsigned bits)
{
    /* For four bits, the first float of each double whose bit is set. */
    static const int64_t firsts[16][4] = {
        {0}, {0},    {2},    {0, 2},    {4},    {0, 4},    {2, 4},    {0, 2, 4},
        {6}, {0, 6}, {2, 6}, {0, 2, 6}, {4, 6}, {0, 4, 6}, {2, 4, 6}, {0, 2, 4, 6}};
    Longs first = *(const Longs *)firsts[bits];
    return (Half)_mm256_permutevar8x32_ps((Floats)values, (__m256i)(first | (first + 1) << 32));
}
#endif

INLINE Floats lanes_abs(Floats x)
{
    return (Floats)((Ints)x & INT32_MAX);
}

INLINE Half half_splat(double value)
{
    return value - (Half){0};
}

INLINE Half half_choose(Longs mask, Half yes, Half no)
{
#if LANES == 8
    return _mm256_blendv_pd(no, yes, (Half)mask);
#else
    return (Half)((mask & (Longs)yes) | (~mask & (Longs)no));
#endif
}

INLINE Half half_min(Half a, Half b)
{
#if LANES == 16
    return _mm512_min_pd(a, b);
#elif LANES == 8
    return _mm256_min_pd(a, b);
#else
    return half_choose(a < b, a, b);
#endif
}

INLINE Half half_max(Half a, Half b)
{
#if LANES == 16
    return _mm512_max_pd(a, b);
#elif LANES == 8
    return _mm256_max_pd(a, b);
#else
    return half_choose(a > b, a, b);
#endif
}

INLINE Half half_sqrt(Half x)
{
#if LANES == 16
    return _mm512_sqrt_pd(x);
#elif LANES == 8
    return _mm256_sqrt_pd(x);
#else
    return (Half){sqrt(x[0]), sqrt(x[1])};
#endif
}

INLINE Floats lanes_sqrt(Floats x)
{
#if LANES == 16
    return _mm512_sqrt_ps(x);
#elif LANES == 8
    return _mm256_sqrt_ps(x);
#else
    return (Floats){sqrtf(x[0]), sqrtf(x[1]), sqrtf(x[2]), sqrtf(x[3])};
#endif
}

/* 2ˣ to a relative 2e-7, and exactly 1 at 0. It stops at 2⁻¹⁰⁰, short of the slow denormals. */
INLINE Floats lanes_exp2(Floats x)
{
    x = lanes_max(x, splat(-100));
#if LANES == 16
    Floats part = _mm512_reduce_ps(x, _MM_FROUND_TO_NEG_INF | _MM_FROUND_NO_EXC);
#else
    Ints whole = __builtin_convertvector(x + 128, Ints) - 128;
    Floats part = x - __builtin_convertvector(whole, Floats);
#endif
    Floats power =
        1 + part * (0.693151312f +
                    part * (0.24016445f + part * (0.0557999146f + part * (0.00901702829f +
                                                                          part * 0.00186713103f))));
#if LANES == 16
    return _mm512_scalef_ps(power, x);
#else
    return (Floats)((Ints)power + whole * (1 << 23));
#endif
}

/* The natural logarithm of positive normal numbers, by the series of 2·atanh. */
INLINE Floats lanes_log(Floats x)
{
    const int32_t root_half = 0x3f3504f3;
    Ints exponent = ((Ints)x - root_half) >> 23;
    Floats mantissa = (Floats)((Ints)x - exponent * (1 << 23));
    Floats s = (mantissa - 1) / (mantissa + 1), s2 = s * s;
    Floats series = 2 + s2 * (2.0f / 3 + s2 * (2.0f / 5 + s2 * (2.0f / 7 + s2 * (2.0f / 9))));
    return s * series + __builtin_convertvector(exponent, Floats) * (float)M_LN2;
}
