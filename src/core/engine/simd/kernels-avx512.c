#define LANES 16
#define TIER ts_kernels_avx512
#define TIER_NAME "avx512"

#include "core/engine/problem/work.h"

/* In nanoseconds, as `build-aux/bench costs` prints them. */
static const TsWork prices = {{
    [TS_WORK_TERM] = 0.269,       [TS_WORK_TERM_SUM] = 0.0513,    [TS_WORK_TERM_IN_DOUBLE] = 0.206,
    [TS_WORK_DIRECT_TERM] = 15.8, [TS_WORK_TABLE_ROWS] = 2.11,    [TS_WORK_TABLE_GRADIENT] = 3.78,
    [TS_WORK_PRUNE] = 0.764,      [TS_WORK_LEAF_SUM] = 0.56,      [TS_WORK_TILES_OUTPUT] = 2.31,
    [TS_WORK_START] = 1.47e+06,   [TS_WORK_FFT_LINE] = 3.9,       [TS_WORK_FFT_POINT] = 0.251,
    [TS_WORK_KERNEL_NODE] = 13.4, [TS_WORK_SHELL_TARGET] = 0.779, [TS_WORK_TARGET] = 7.29,
    [TS_WORK_SOURCE] = 28.1,      [TS_WORK_TAP] = 0.721,          [TS_WORK_STAMP] = 0.1,
    [TS_WORK_TIP] = 0.101,        [TS_WORK_GATHER] = 1.34,
}};

#include "core/engine/simd/kernels-body.h"
