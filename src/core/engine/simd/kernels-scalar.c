#define LANES 4
#define TIER ts_kernels_scalar
#define TIER_NAME "scalar"

#include "core/engine/problem/work.h"

/* In nanoseconds, as `build-aux/bench costs` prints them. */
static const TsWork prices = {{
    [TS_WORK_TERM] = 1.61,        [TS_WORK_TERM_SUM] = 0.357,     [TS_WORK_TERM_IN_DOUBLE] = 3.13,
    [TS_WORK_DIRECT_TERM] = 18.6, [TS_WORK_TABLE_ROWS] = 2.7,     [TS_WORK_TABLE_GRADIENT] = 10.5,
    [TS_WORK_PRUNE] = 5.78,       [TS_WORK_LEAF_SUM] = 1.26,      [TS_WORK_TILES_OUTPUT] = 2.47,
    [TS_WORK_START] = 9.17e+05,   [TS_WORK_FFT_LINE] = 33.1,      [TS_WORK_FFT_POINT] = 0.267,
    [TS_WORK_KERNEL_NODE] = 6.22, [TS_WORK_SHELL_TARGET] = 0.373, [TS_WORK_TARGET] = 12.9,
    [TS_WORK_SOURCE] = 75.7,      [TS_WORK_TAP] = 0.39,           [TS_WORK_STAMP] = 0.172,
    [TS_WORK_TIP] = 0.65,         [TS_WORK_GATHER] = 3.27,
}};

#include "core/engine/simd/kernels-body.h"
