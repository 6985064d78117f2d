#define LANES 8
#define TIER ts_kernels_avx2
#define TIER_NAME "avx2"

#include "core/engine/problem/work.h"

/* In nanoseconds, as `build-aux/bench costs` prints them. */
static const TsWork prices = {{
    [TS_STEP_TERM] = 0.748,       [TS_STEP_TERM_SUM] = 0.131,     [TS_STEP_TERM_IN_DOUBLE] = 0.342,
    [TS_STEP_DIRECT_TERM] = 25.1, [TS_STEP_TABLE_ROWS] = 2.92,    [TS_STEP_TABLE_GRADIENT] = 5.63,
    [TS_STEP_PRUNE] = 1.65,       [TS_STEP_LEAF_SUM] = 1.34,      [TS_STEP_TILES_OUTPUT] = 2.67,
    [TS_STEP_START] = 2.09e+06,   [TS_STEP_FFT_LINE] = 2.81,      [TS_STEP_FFT_POINT] = 0.4,
    [TS_STEP_KERNEL_NODE] = 14.1, [TS_STEP_SHELL_TARGET] = 0.209, [TS_STEP_TARGET] = 5.73,
    [TS_STEP_SOURCE] = 25.1,      [TS_STEP_TAP] = 1.09,           [TS_STEP_STAMP] = 0.105,
    [TS_STEP_TIP] = 0.197,        [TS_STEP_GATHER] = 4.02,
}};

#include "core/engine/simd/kernels-body.h"
