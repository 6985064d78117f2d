#define LANES 4
#define TIER ts_kernels_scalar
#define TIER_NAME "scalar"

#include "core/engine/problem/work.h"

/* In nanoseconds, as `build-aux/bench costs` prints them. */
static const TsWork prices = {{
    [TS_STEP_TERM] = 2.26,        [TS_STEP_TERM_SUM] = 0.401,     [TS_STEP_TERM_IN_DOUBLE] = 1.89,
    [TS_STEP_DIRECT_TERM] = 20,   [TS_STEP_TABLE_ROWS] = 4.12,    [TS_STEP_TABLE_GRADIENT] = 14.1,
    [TS_STEP_PRUNE] = 5.06,       [TS_STEP_LEAF_SUM] = 1.13,      [TS_STEP_TILES_OUTPUT] = 2.36,
    [TS_STEP_START] = 1.21e+06,   [TS_STEP_FFT_LINE] = 11.5,      [TS_STEP_FFT_POINT] = 0.37,
    [TS_STEP_KERNEL_NODE] = 14.6, [TS_STEP_SHELL_TARGET] = 0.549, [TS_STEP_TARGET] = 6.6,
    [TS_STEP_SOURCE] = 58.5,      [TS_STEP_TAP] = 0.379,          [TS_STEP_STAMP] = 0.168,
    [TS_STEP_TIP] = 0.729,        [TS_STEP_GATHER] = 3.13,
}};

#include "core/engine/simd/kernels-body.h"
