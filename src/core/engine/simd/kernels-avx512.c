#define LANES 16
#define TIER ts_kernels_avx512
#define TIER_NAME "avx512"

#include "core/engine/problem/work.h"

/* In nanoseconds, as `build-aux/bench costs` prints them. */
static const TsWork prices = {{
    [TS_STEP_TERM] = 0.232,     [TS_STEP_TERM_SUM] = 0.0435,  [TS_STEP_TERM_IN_DOUBLE] = 0.203,
    [TS_STEP_DIRECT_TERM] = 25, [TS_STEP_TABLE_ROWS] = 3,     [TS_STEP_TABLE_GRADIENT] = 9,
    [TS_STEP_PRUNE] = 0.58,     [TS_STEP_LEAF_SUM] = 0.87,    [TS_STEP_TILES_OUTPUT] = 3,
    [TS_STEP_START] = 5e+06,    [TS_STEP_FFT_LINE] = 40,      [TS_STEP_FFT_POINT] = 0.33,
    [TS_STEP_KERNEL_NODE] = 4,  [TS_STEP_SHELL_TARGET] = 1.5, [TS_STEP_TARGET] = 17,
    [TS_STEP_SOURCE] = 60,      [TS_STEP_TAP] = 0.4,          [TS_STEP_STAMP] = 0.131,
    [TS_STEP_TIP] = 0.406,      [TS_STEP_GATHER] = 3.87,
}};

#include "core/engine/simd/kernels-body.h"
