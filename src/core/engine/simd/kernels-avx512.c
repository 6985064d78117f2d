#define LANES 16
#define TIER ts_kernels_avx512
#define TIER_NAME "avx512"

#include "core/engine/problem/work.h"

/* In nanoseconds, as `build-aux/bench costs` prints them. */
static const TsWork prices = {{
    [TS_STEP_TERM] = 0.259,       [TS_STEP_TERM_SUM] = 0.0592,    [TS_STEP_TERM_IN_DOUBLE] = 0.504,
    [TS_STEP_DIRECT_TERM] = 18.9, [TS_STEP_TABLE_ROWS] = 2.1,     [TS_STEP_TABLE_GRADIENT] = 6.6,
    [TS_STEP_PRUNE] = 1.2,        [TS_STEP_LEAF_SUM] = 0.994,     [TS_STEP_TILES_OUTPUT] = 2.2,
    [TS_STEP_START] = 1.37e+06,   [TS_STEP_FFT_LINE] = 11.7,      [TS_STEP_FFT_POINT] = 0.388,
    [TS_STEP_KERNEL_NODE] = 8.89, [TS_STEP_SHELL_TARGET] = 0.415, [TS_STEP_TARGET] = 6.5,
    [TS_STEP_SOURCE] = 34.4,      [TS_STEP_TAP] = 1.01,           [TS_STEP_STAMP] = 0.0964,
    [TS_STEP_TIP] = 0.125,        [TS_STEP_GATHER] = 1.76,
}};

#include "core/engine/simd/kernels-body.h"
