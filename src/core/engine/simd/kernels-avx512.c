#define LANES 16
#define TIER ts_kernels_avx512
#define TIER_NAME "avx512"
#define PAIR_COST 0.29

#include "core/engine/simd/kernels-body.h"
