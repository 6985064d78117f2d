#define LANES 8
#define TIER ts_kernels_avx2
#define TIER_NAME "avx2"
#define PAIR_COST 0.65

#include "core/engine/simd/kernels-body.h"
