/* Which engine and CPU tier run: those asked for, and the one that is far ahead when none is. */
#include <string.h>

#include "core/engine/simd/kernels.h"
#include "shapes.h"

static void expect(TsShape *shape, const char *options, TsEngine engine, bool coarse)
{
    static const char *const tiers[] = {
        [TS_CPU_SCALAR] = "scalar", [TS_CPU_AVX2] = "avx2", [TS_CPU_AVX512] = "avx512"};
    for (TsCpu cpu = TS_CPU_SCALAR; cpu <= TS_CPU_AVX512; cpu++) {
        if (!ts_kernels_get(cpu, NULL)) {
            g_test_message("This processor has no %s.", tiers[cpu]);
            continue;
        }
        g_autofree char *all = g_strdup_printf("%s cpu=%s", options, tiers[cpu]);
        g_autoptr(TsResult) result = compute(shape, "distance", all);
        g_test_message("%s: %s%s on %s", options, result->coarse ? "coarse " : "",
                       ts_engine_name(result->engine), result->cpu);
        g_assert_cmpstr(ts_engine_name(result->engine), ==, ts_engine_name(engine));
        g_assert_cmpint(result->coarse, ==, coarse);
        g_assert_cmpstr(result->cpu, ==, tiers[cpu]);
    }
}

static void test_asked_for(void)
{
    g_autoptr(TsShape) shape = make_blob(1, 0.7, 0.2);
    expect(shape, "grid=64 tau-cells=50 engine=tiles", TS_ENGINE_TILES, false);
    expect(shape, "grid=64 tau-cells=0.3 engine=shells", TS_ENGINE_SHELLS, false);
    expect(shape, "grid=64 tau-cells=8 sources=subcell engine=shells", TS_ENGINE_SHELLS, true);
    expect(shape, "grid=64 precision=113", TS_ENGINE_DIGITS, false);
    /* No lattice is fine enough for these. */
    expect(shape, "grid=64 tau-cells=0.1 sources=subcell engine=shells", TS_ENGINE_TILES, false);
}

/* In each case the other engine takes several times as long. */
static void test_chosen(void)
{
    g_autoptr(TsShape) curve = make_blob(1, 0.7, 0.2);
    g_autoptr(TsShape) noise = make_noise(2, (int[]){500, 500}, NULL, 0.3, 1);
    g_autoptr(TsShape) specks = make_noise(3, (int[]){48, 48, 48}, NULL, 0.2, 2);
    expect(curve, "grid=400 tau-cells=0.2", TS_ENGINE_TILES, false);
    expect(noise, "tau-cells=100", TS_ENGINE_SHELLS, false);
    expect(specks, "tau-cells=1", TS_ENGINE_SHELLS, false);
    g_autoptr(TsShape) points = make_scatter(2, 20000, 1000, 3);
    expect(points, "spacing=1 tau-cells=20 sources=subcell", TS_ENGINE_SHELLS, true);
}

static void test_best_tier(void)
{
    const TsKernels *best = NULL;
    for (TsCpu cpu = TS_CPU_AVX512; !best; cpu--)
        best = ts_kernels_get(cpu, NULL);
    g_autoptr(TsShape) shape = make_blob(1, 1, 0);
    g_autoptr(TsResult) result = compute(shape, "distance", "grid=16");
    g_assert_cmpstr(result->cpu, ==, best->name);
#ifdef __x86_64__
    g_assert_cmpint(best != &ts_kernels_scalar, ==,
                    __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"));
#endif
    for (TsCpu cpu = TS_CPU_SCALAR; cpu <= TS_CPU_AVX512; cpu++)
        for (int kind = 0; ts_kernels_get(cpu, NULL) && kind < TS_N_WORK_KINDS; kind++)
            g_assert_cmpfloat(ts_kernels_get(cpu, NULL)->prices->of[kind], >, 0);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/planner/asked-for", test_asked_for);
    g_test_add_func("/planner/chosen", test_chosen);
    g_test_add_func("/planner/best-tier", test_best_tier);
    return g_test_run();
}
