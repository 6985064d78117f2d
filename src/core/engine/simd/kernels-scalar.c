#define LANES 4
#define TIER ts_kernels_scalar
#define TIER_NAME "scalar"
#define PAIR_COST 1.9

#include "core/engine/simd/kernels-body.h"
