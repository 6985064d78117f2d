#include "config.h"

#include "core/engine/simd/kernels.h"

static const TsKernels *supported(TsCpu cpu)
{
#if TS_HAVE_X86
    bool avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
    bool avx512 = avx2 && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
                  __builtin_cpu_supports("avx512vl");
    if (avx512 && (cpu == TS_CPU_AVX512 || cpu == TS_CPU_AUTO))
        return &ts_kernels_avx512;
    if (avx2 && (cpu == TS_CPU_AVX2 || cpu == TS_CPU_AUTO))
        return &ts_kernels_avx2;
#endif
    return cpu == TS_CPU_SCALAR || cpu == TS_CPU_AUTO ? &ts_kernels_scalar : NULL;
}

const TsKernels *ts_kernels_get(TsCpu cpu, GError **error)
{
    const TsKernels *kernels = supported(cpu);
    if (!kernels)
        ts_fail(error, TS_ERROR_INVALID, _("This processor has no %s."),
                cpu == TS_CPU_AVX2 ? "AVX2" : "AVX-512");
    return kernels;
}
