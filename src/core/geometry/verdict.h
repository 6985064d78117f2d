/* Whether a face, or a part of one, is outline: by looking at what lies on each side of it. */
#pragma once

#include "core/geometry/solid.h"

typedef enum {
    TS_VERDICT_OUTLINE,
    TS_VERDICT_BACKWARD, /* outline, but it faces the inside */
    TS_VERDICT_BURIED,   /* both sides are alike */
    TS_VERDICT_REPEATED, /* an earlier face lies in the same place */
} TsVerdict;

/* `corners` are those of a convex part of the face, which nothing else crosses. */
TsVerdict ts_judge_fragment(const TsSolid *solid, bool even_odd, size_t face,
                            const double (*corners)[3], int count);
