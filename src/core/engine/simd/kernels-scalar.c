#define LANES 4
#define TIER ts_kernels_scalar
#define TIER_NAME "scalar"

#include "core/engine/problem/work.h"

/* In nanoseconds, as `build-aux/bench costs` prints them. */
static const TsWork prices = {{
    [TS_STEP_TERM] = 1.52,      [TS_STEP_TERM_SUM] = 0.285,   [TS_STEP_TERM_IN_DOUBLE] = 1.33,
    [TS_STEP_DIRECT_TERM] = 25, [TS_STEP_TABLE_ROWS] = 7.6,   [TS_STEP_TABLE_GRADIENT] = 26.6,
    [TS_STEP_PRUNE] = 3.8,      [TS_STEP_LEAF_SUM] = 5.7,     [TS_STEP_TILES_OUTPUT] = 3,
    [TS_STEP_START] = 5e+06,    [TS_STEP_FFT_LINE] = 40,      [TS_STEP_FFT_POINT] = 0.33,
    [TS_STEP_KERNEL_NODE] = 4,  [TS_STEP_SHELL_TARGET] = 1.5, [TS_STEP_TARGET] = 17,
    [TS_STEP_SOURCE] = 60,      [TS_STEP_TAP] = 0.4,          [TS_STEP_STAMP] = 0.855,
    [TS_STEP_TIP] = 2.66,       [TS_STEP_GATHER] = 8.7,
}};

#include "core/engine/simd/kernels-body.h"
