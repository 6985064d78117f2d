#include "core/edt/nearby.h"

#include <stdint.h>

/* Neighbours that a group may try on average, before the envelope would have been quicker. */
#define ALLOWANCE 48
#define BETWEEN_CHECKS 4
#define PARTS (TS_NEARBY_WIDTH / 4)

typedef float Four __attribute__((vector_size(16), aligned(4), may_alias));
typedef int32_t Mask __attribute__((vector_size(16)));
typedef uint64_t Halves __attribute__((vector_size(16)));

static inline Four least(Four a, Four b)
{
#ifdef __SSE__
    return __builtin_ia32_minps(a, b);
#else
    Mask less = a < b;
    return (Four)((less & (Mask)a) | (~less & (Mask)b));
#endif
}

static inline bool any_above(const Four values[PARTS], float limit)
{
    Halves above = (Halves)((values[0] > limit) | (values[1] > limit) | (values[2] > limit) |
                            (values[3] > limit));
    return above[0] | above[1];
}

bool ts_nearby_lower(const float *in, size_t groups, ptrdiff_t stride, float weight, float *out)
{
    ptrdiff_t credit = (ptrdiff_t)4 * TS_NEARBY_REACH;
    /* Past the line's own length there is only padding. */
    size_t reach = groups * (stride == 1 ? TS_NEARBY_WIDTH : 1);
    reach = reach < TS_NEARBY_REACH ? reach : TS_NEARBY_REACH;
    for (; groups > 0; groups--, in += TS_NEARBY_WIDTH, out += TS_NEARBY_WIDTH) {
        Four best[PARTS];
        for (int part = 0; part < PARTS; part++)
            best[part] = ((const Four *)in)[part];
        int away = 1;
        while (any_above(best, weight * (float)(away * away))) {
            if ((size_t)away > reach)
                return false;
            for (int turn = 0; turn < BETWEEN_CHECKS; turn++, away++) {
                const Four *before = (const Four *)(in - away * stride);
                const Four *after = (const Four *)(in + away * stride);
                float rise = weight * (float)(away * away);
                for (int part = 0; part < PARTS; part++)
                    best[part] = least(least(before[part], after[part]) + rise, best[part]);
            }
        }
        if ((credit += ALLOWANCE - away) < 0)
            return false;
        for (int part = 0; part < PARTS; part++)
            ((Four *)out)[part] = best[part];
    }
    return true;
}
