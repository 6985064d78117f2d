#define LANES 8
#define TIER ts_kernels_avx2
#define TIER_NAME "avx2"

#include "core/engine/problem/work.h"

/* In nanoseconds, as `build-aux/bench costs` prints them. */
static const TsWork prices = {{
    [TS_WORK_TERM] = 0.573,       [TS_WORK_TERM_SUM] = 0.11,      [TS_WORK_TERM_IN_DOUBLE] = 0.344,
    [TS_WORK_DIRECT_TERM] = 18,   [TS_WORK_TABLE_ROWS] = 1.73,    [TS_WORK_TABLE_GRADIENT] = 3.68,
    [TS_WORK_PRUNE] = 1.89,       [TS_WORK_LEAF_SUM] = 0.938,     [TS_WORK_TILES_OUTPUT] = 1.72,
    [TS_WORK_START] = 8.9e+05,    [TS_WORK_FFT_LINE] = 2.66,      [TS_WORK_FFT_POINT] = 0.256,
    [TS_WORK_KERNEL_NODE] = 6.96, [TS_WORK_SHELL_TARGET] = 0.204, [TS_WORK_TARGET] = 9.52,
    [TS_WORK_SOURCE] = 23,        [TS_WORK_TAP] = 0.61,           [TS_WORK_STAMP] = 0.134,
    [TS_WORK_TIP] = 0.225,        [TS_WORK_GATHER] = 1.77,
}};

#include "core/engine/simd/kernels-body.h"
