#define LANES 4
#define TIER ts_kernels_scalar
#define TIER_NAME "scalar"
#define PAIR_COST 0.75

#include "core/kernels-body.h"
