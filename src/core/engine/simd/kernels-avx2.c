#define LANES 8
#define TIER ts_kernels_avx2
#define TIER_NAME "avx2"

#include "core/engine/problem/work.h"

/* In nanoseconds, as `build-aux/bench costs` prints them. */
static const TsWork prices = {{
    [TS_STEP_TERM] = 0.5,         [TS_STEP_TERM_SUM] = 0.102,     [TS_STEP_TERM_IN_DOUBLE] = 0.417,
    [TS_STEP_DIRECT_TERM] = 15.5, [TS_STEP_TABLE_ROWS] = 1.55,    [TS_STEP_TABLE_GRADIENT] = 4.16,
    [TS_STEP_PRUNE] = 1.76,       [TS_STEP_LEAF_SUM] = 0.823,     [TS_STEP_TILES_OUTPUT] = 1.64,
    [TS_STEP_START] = 1.29e+06,   [TS_STEP_FFT_LINE] = 3.74,      [TS_STEP_FFT_POINT] = 0.284,
    [TS_STEP_KERNEL_NODE] = 6.09, [TS_STEP_SHELL_TARGET] = 0.319, [TS_STEP_TARGET] = 8,
    [TS_STEP_SOURCE] = 40.1,      [TS_STEP_TAP] = 0.821,          [TS_STEP_STAMP] = 0.117,
    [TS_STEP_TIP] = 0.187,        [TS_STEP_GATHER] = 1.62,
}};

#include "core/engine/simd/kernels-body.h"
