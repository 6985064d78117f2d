/* For part_costs.py. Runs each engine on a range of problems, on one thread, and prints a line for
 * each: a label, the processor time in nanoseconds, and the planner's count of each kind of work.
 */
#include <stdio.h>
#include <time.h>

#include "core/base/limit.h"
#include "core/engine/planner.h"
#include "core/engine/simd/kernels.h"
#include "core/fields/scene-private.h"
#include "shapes.h"

/* In nanoseconds. No planner would pick an engine that takes longer on these problems. */
#define LONGEST 2.5e8
#define REPEATS 3

static TsTask one_thread = {.threads = 1};

static double time_run(const TsProblem *problem, TsEngine engine)
{
    TsEngine used;
    bool coarse;
    clock_t start = clock();
    g_assert_true(ts_engine_run(problem, engine, &used, &coarse, NULL));
    return 1e9 * (double)(clock() - start) / CLOCKS_PER_SEC;
}

static void print_line(const char *label, double time, const TsWork *work)
{
    printf("%s\t%g", label, time);
    for (int kind = 0; kind < TS_N_WORK_KINDS; kind++)
        printf("\t%g", work->of[kind]);
    printf("\n");
}

static void time_problem(const char *name, TsProblem *problem)
{
    static bool started;
    for (int sum = 0; sum < TS_N_SUMS; sum++)
        problem->out[sum] = ts_problem_has(problem, sum)
                                ? ts_alloc0(ts_problem_nodes(problem), sizeof(double), NULL)
                                : NULL;
    for (TsEngine engine = TS_ENGINE_SHELLS; engine <= TS_ENGINE_TILES; engine++) {
        TsWork work;
        if (!ts_engine_estimate(problem, engine, &work) ||
            ts_work_price(&work, problem->kernels->prices) > LONGEST)
            continue;
        double first = time_run(problem, engine), least = first;
        for (int repeat = 1; repeat < REPEATS; repeat++)
            least = fmin(least, time_run(problem, engine));
        if (engine == TS_ENGINE_SHELLS && !started)
            print_line("start", first - least, &(TsWork){{[TS_WORK_START] = 1}});
        started |= engine == TS_ENGINE_SHELLS;
        work.of[TS_WORK_START] = 0;
        g_autofree char *label =
            g_strdup_printf("%s, τ %g, %d sums, %s", name, problem->tau,
                            ts_problem_sum_count(problem), ts_engine_name(engine));
        print_line(label, least, &work);
    }
    for (int sum = 0; sum < TS_N_SUMS; sum++)
        g_free(problem->out[sum]);
}

static void time_shape(const char *name, TsShape *taken, const char *options, TsCpu cpu)
{
    static const double taus[] = {12, 0.1, 0.4, 1, 2, 3, 5, 40, 2000};
    g_autoptr(TsShape) shape = taken;
    g_autoptr(TsResult) first = compute(shape, "sources", options);
    TsProblem problem;
    g_assert_true(ts_scene_problem(first->scene, cpu, &one_thread, &problem, NULL));
    for (size_t t = 0; t < G_N_ELEMENTS(taus); t++) {
        problem.tau = taus[t];
        for (int variant = 0; variant < 2; variant++) {
            problem.order = variant == 0 ? 0 : t % 3 == 2 ? 2 : 1;
            problem.mean = variant == 1 && t % 4 == 0 && t > 0;
            time_problem(name, &problem);
        }
    }
}

static TsShape *make_torus(void)
{
    MeshBuilder builder = mesh_builder();
    mesh_add_torus(&builder, 1, 0.5, 40);
    return mesh_finish(&builder);
}

/* Takes the tier's number in TsCpu, and first prints its present prices. */
int main(int argc, char **argv)
{
    TsCpu cpu = argc > 1 ? (TsCpu)g_ascii_strtoll(argv[1], NULL, 10) : TS_CPU_AUTO;
    const TsKernels *kernels = ts_kernels_get(cpu, NULL);
    if (!kernels)
        return 0;
    print_line(kernels->name, 0, kernels->prices);
    time_shape("small curve", make_blob(1, 0.7, 0.25), "grid=256", cpu);
    time_shape("curve", make_blob(1, 0.7, 0.25), "grid=1024", cpu);
    time_shape("subcell curve", make_blob(1, 0.7, 0.25), "grid=640 sources=subcell", cpu);
    time_shape("points", make_scatter(2, 2000, 700, 1), "spacing=1", cpu);
    time_shape("far points", make_scatter(2, 50, 9000, 1), "spacing=1 bounds=0,0,200,200", cpu);
    time_shape("noise", make_noise(2, (int[]){600, 600}, NULL, 0.1, 1), "", cpu);
    time_shape("torus", make_torus(), "grid=80", cpu);
    time_shape("subcell torus", make_torus(), "grid=56 sources=subcell", cpu);
    time_shape("specks", make_noise(3, (int[]){70, 70, 70}, NULL, 0.01, 1), "", cpu);
    return 0;
}
