/* The accuracy contract, for each engine and CPU tier. Every node is checked against direct
 * summation in double, and some against MPFR too. `-m thorough` runs many more random cases. */
#include <math.h>

#include "core/engine/simd/kernels.h"
#include "core/fields/scene-private.h"
#include "oracle.h"
#include "shapes.h"

#define BIT(name) TS_FIELD_BIT(TS_FIELD_##name)

static const double taus[] = {0.001, 0.02, 0.307, 1, 2.5, 8, 30, 100, 10000};

typedef struct {
    const char *name, *options;
    TsShape *(*make)(void);
} Case;

static TsShape *outline(void)
{
    return make_blob(1, 0.7, 0.2);
}

static TsShape *circle(void)
{
    return make_blob(1, 1, 0);
}

static TsShape *one_point(void)
{
    return make_scatter(2, 1, 20, 1);
}

static TsShape *scatter(void)
{
    return make_scatter(2, 150, 60, 2);
}

static TsShape *half_full(void)
{
    return make_noise(2, (int[]){41, 37}, NULL, 0.5, 3);
}

static TsShape *unequal_pixels(void)
{
    return make_noise(2, (int[]){50, 30}, (double[]){0.3, 0.71}, 0.02, 4);
}

static TsShape *line(void)
{
    return make_scatter(1, 9, 100, 5);
}

static TsShape *torus(void)
{
    MeshBuilder builder = mesh_builder();
    mesh_add_torus(&builder, 1, 0.4, 16);
    return mesh_finish(&builder);
}

static TsShape *cloud(void)
{
    return make_scatter(3, 40, 20, 6);
}

static TsShape *stack(void)
{
    return make_noise(3, (int[]){19, 16, 5}, (double[]){0.2, 0.2, 1}, 0.05, 7);
}

static const Case cases[] = {
    {"outline", "grid=81", outline},
    {"outline-subcell", "grid=64 sources=subcell", outline},
    {"circle-centre", "spacing=0.01 bounds=-0.12,-0.12,0.12,0.12", circle},
    {"circle-centre-subcell", "spacing=0.01 bounds=-0.12,-0.12,0.12,0.12 sources=subcell", circle},
    {"one-point", "spacing=1 bounds=0,0,40,32", one_point},
    {"random", "spacing=1", scatter},
    {"random-subcell", "spacing=1 sources=subcell", scatter},
    {"half-full", "sources=pixels", half_full},
    {"sources-outside", "spacing=1 bounds=50,-30,90,10", scatter},
    {"one-row", "spacing=1 bounds=-20,30,180,30", scatter},
    {"one-column", "spacing=1 bounds=30,-20,30,180", scatter},
    {"one-node", "spacing=1 bounds=3,4,3,4", scatter},
    {"oblong", "spacing=1 bounds=0,20,240,22", scatter},
    {"unequal-pixels", "", unequal_pixels},
    {"1d", "grid=150", line},
    {"3d-torus", "grid=21", torus},
    {"3d-torus-subcell", "grid=18 sources=subcell", torus},
    {"3d-cloud", "spacing=1 bounds=2,0,5,24,14,17", cloud},
    {"3d-slice", "spacing=1 bounds=0,9,0,25,9,25", cloud},
    {"3d-slice-x", "spacing=1 bounds=7,0,0,7,25,19 sources=subcell", cloud},
    {"3d-stack", "", stack},
};

typedef struct {
    TsScene *scene;
    double *sources, tau;
    size_t stride;
    OracleNode *nodes;
} Truth;

static void find_truth(size_t index, G_GNUC_UNUSED int worker, void *data)
{
    const Truth *truth = data;
    size_t node = index * truth->stride;
    bool exactly =
        index % (ts_grid_count(ts_scene_grid(truth->scene)) / truth->stride / 24 + 1) == 0;
    truth->nodes[index] =
        (exactly ? oracle_mpfr : oracle_double)(truth->scene, truth->sources, node, truth->tau);
}

static TsFieldSet fields_of_order(const TsScene *scene, int order)
{
    TsFieldSet fields = BIT(DISTANCE);
    for (int v = 0; v < ORACLE_VALUES; v++)
        if (order > 0 && (v >= 5 ? order == 2 : v != 1 || order == 3))
            fields |= TS_FIELD_BIT(oracle_fields[v]);
    return (fields | (order ? BIT(GRAD_NORM) : 0)) & ts_fields_of_shape(ts_scene_shape(scene));
}

/* Returns the worst share of the contract. */
static double check_result(const Truth *truth, const TsResult *result)
{
    double worst = 0, cell = ts_scene_cell(truth->scene), tau = truth->tau;
    double spread = tau * log(ts_scene_source_count(truth->scene));
    for (size_t node = 0; node < ts_grid_count(&result->grid); node += truth->stride) {
        const OracleNode *wanted = &truth->nodes[node / truth->stride];
        TsField field = TS_FIELD_DISTANCE;
        double excess = oracle_excess(result, node, wanted, &field);
        if (excess > 1)
            g_error("τ %g, %s, tier %d: %s at node %zu is off by %g of the contract", tau,
                    ts_engine_name(result->engine), result->settings.cpu,
                    ts_field_info(field)->name, node, excess);
        worst = fmax(worst, excess);
        /* Shells on a coarse lattice do not know R, so their bounds are as good as their S. */
        double s = result->fields[TS_FIELD_DISTANCE][node] / cell;
        double rounding = (result->engine == TS_ENGINE_SHELLS ? 5e-4 : 1e-4) + 1e-6 * tau;
        g_assert_cmpfloat(s, <=, wanted->nearest + rounding);
        g_assert_cmpfloat(s, >=, wanted->nearest - spread - rounding);
        if (result->fields[TS_FIELD_GRAD_NORM])
            g_assert_cmpfloat(result->fields[TS_FIELD_GRAD_NORM][node], <=, 1);
    }
    return worst;
}

/* Elsewhere the planner may fall back on tiles. */
static bool shells_can_serve(TsScene *scene, double tau)
{
    const TsSources *sources = ts_scene_sources(scene, NULL, NULL);
    return sqrt(ts_distance2(sources->bounds.low, sources->bounds.high)) < 1000 &&
           (sources->on_nodes ? tau <= 100 : tau >= 8 && tau <= 100);
}

/* With `every_shell`, shells are forced even where they take hundreds of transforms. */
static void check_scene(TsScene *scene, double tau, size_t stride, bool every_shell)
{
    size_t count = (ts_grid_count(ts_scene_grid(scene)) - 1) / stride + 1;
    g_autofree double *sources = oracle_sources(scene);
    g_autofree OracleNode *nodes = g_new(OracleNode, count);
    Truth truth = {scene, sources, tau, stride, nodes};
    ts_parallel_for(NULL, count, find_truth, &truth);

    TsSettings settings = ts_settings_default();
    settings.tau = tau;
    for (settings.engine = TS_ENGINE_SHELLS; settings.engine <= TS_ENGINE_TILES;
         settings.engine++) {
        bool many = settings.engine == TS_ENGINE_SHELLS && tau < 1;
        double worst = 0;
        int ran[2] = {0};
        for (settings.cpu = TS_CPU_SCALAR; settings.cpu <= TS_CPU_AVX512; settings.cpu++) {
            /* Below a cell, shells run on the grid's own nodes and use no tier's code. */
            if (!ts_kernels_get(settings.cpu, NULL) ||
                (many && (!every_shell || settings.cpu > TS_CPU_SCALAR)))
                continue;
            for (int order = 0; order < 4; order++) {
                g_autoptr(GError) error = NULL;
                g_autoptr(TsResult) result =
                    ts_scene_compute(scene, &settings, fields_of_order(scene, order), NULL, &error);
                g_assert_no_error(error);
                g_assert_cmpstr(result->cpu, ==, ts_kernels_get(settings.cpu, NULL)->name);
                ran[result->engine == TS_ENGINE_SHELLS]++;
                if (settings.engine == TS_ENGINE_TILES || shells_can_serve(scene, tau))
                    g_assert_cmpint(result->engine, ==, settings.engine);
                worst = fmax(worst, check_result(&truth, result));
            }
        }
        g_test_message("τ %g, %d runs of tiles and %d of shells: %.3f of the contract", tau, ran[0],
                       ran[1], worst);
    }
}

static void test_case(gconstpointer data)
{
    const Case *entry = data;
    g_autoptr(TsShape) shape = entry->make();
    g_autoptr(TsResult) exact = compute(shape, "exact", entry->options);
    g_autofree double *sources = oracle_sources(exact->scene);
    for (size_t node = 0; node < ts_grid_count(&exact->grid); node++)
        g_assert_cmpfloat_with_epsilon(
            exact->fields[TS_FIELD_EXACT][node] / ts_scene_cell(exact->scene),
            oracle_double(exact->scene, sources, node, 1e-3).nearest, 1e-6);
    for (size_t t = 0; t < G_N_ELEMENTS(taus); t++)
        check_scene(exact->scene, taus[t], 1, true);
}

/* Grids large enough for interpolated boxes, coarse lattices and several shells. */
static void test_random_large(void)
{
    int rounds = g_test_thorough() ? 400 : 12;
    for (int round = 0; round < rounds; round++) {
        g_autoptr(GRand) rand = g_rand_new_with_seed(1000 + round);
        int kind = round % 6, dim = kind >= 4 ? 3 : 2;
        double tau = exp(g_rand_double_range(rand, log(0.2), log(round % 5 ? 12 : 300)));
        int count = (int)exp(g_rand_double_range(rand, 0, 6.5));
        double stretch = g_rand_double_range(rand, 0.3, 1),
               wobble = g_rand_double_range(rand, 0, 0.3);
        g_autoptr(TsShape) shape = kind < 2    ? make_blob(1, stretch, kind * wobble)
                                   : kind == 5 ? torus()
                                               : make_scatter(dim, count, 1, round);
        g_autofree char *options = g_strdup_printf(
            "grid=%d margin=%d sources=%s",
            dim == 3 ? g_rand_int_range(rand, 48, 80) : g_rand_int_range(rand, 200, 700),
            kind == 5 || g_rand_boolean(rand), g_rand_boolean(rand) ? "grid" : "subcell");
        g_autoptr(TsResult) first = compute(shape, "sources", options);
        g_test_message("round %d: kind %d, %s, %zu sources", round, kind, options,
                       ts_scene_source_count(first->scene));
        check_scene(first->scene, tau, g_test_thorough() ? 7 : 29, false);
    }
}

/* The table of terms, from the least τ that it serves to the greatest, and past its reach. */
static void test_table(void)
{
    static const double range[] = {0.16, 0.18, 0.2, 0.25, 0.5, 4, 12};
    g_autoptr(TsShape) dense = make_noise(2, (int[]){130, 117}, NULL, 0.6, 8);
    g_autoptr(TsShape) sparse = make_noise(2, (int[]){260, 190}, (double[]){1, 1.4}, 1e-4, 9);
    g_autoptr(TsResult) first = compute(dense, "sources", "sources=pixels");
    g_autoptr(TsResult) second = compute(sparse, "sources", "");
    for (size_t t = 0; t < G_N_ELEMENTS(range); t++) {
        check_scene(first->scene, range[t], 1499, false);
        check_scene(second->scene, range[t], 7, false);
    }
}

/* Shells cut a long grid into pieces. */
static void test_long(gconstpointer wide)
{
    g_autoptr(TsShape) shape =
        make_noise(2, wide ? (int[]){27000, 20} : (int[]){20, 27000}, NULL, 0.002, 10);
    const char *bounds = wide ? "70,0,26950,19" : "0,70,19,26950";
    g_autofree char *shells = g_strconcat("tau=0.9 engine=shells bounds=", bounds, NULL);
    g_autofree char *tiles = g_strconcat("tau=0.9 engine=tiles bounds=", bounds, NULL);
    g_autoptr(TsResult) result = compute(shape, "distance,grad-x,grad-y", shells);
    g_autoptr(TsResult) direct = compute(shape, "distance,grad-x,grad-y", tiles);
    g_assert_true(result->engine == TS_ENGINE_SHELLS && !result->coarse);
    for (int field = 0; field < TS_N_FIELDS; field++)
        for (size_t i = 0; result->fields[field] && i < ts_grid_count(&result->grid); i++)
            g_assert_cmpfloat_with_epsilon(result->fields[field][i], direct->fields[field][i],
                                           1e-3);
}

/* Float must not lose the distance itself, however far the sources are. */
static void test_far_away(void)
{
    g_autoptr(TsShape) shape = scatter();
    const char *options[] = {"spacing=1 bounds=200000,0,200127,127",
                             "spacing=1 bounds=9000,7000,9127,7127 sources=subcell"};
    for (size_t i = 0; i < G_N_ELEMENTS(options); i++) {
        g_autoptr(TsResult) first = compute(shape, "sources", options[i]);
        for (size_t t = 0; t < G_N_ELEMENTS(taus); t++) {
            g_autofree double *sources = oracle_sources(first->scene);
            TsSettings settings = ts_settings_default();
            settings.tau = taus[t];
            g_autoptr(TsResult) result = ts_scene_compute(
                first->scene, &settings, fields_of_order(first->scene, 3), NULL, NULL);
            for (size_t node = 0; node < ts_grid_count(&result->grid); node += 37) {
                OracleNode wanted = oracle_double(first->scene, sources, node, taus[t]);
                g_assert_cmpfloat(oracle_excess(result, node, &wanted, &(TsField){0}), <=, 1);
            }
        }
    }
}

/* M's contract does not loosen with τ, although it averages distances of many thousands of cells.
 */
static void test_wide_mean(void)
{
    g_autoptr(TsShape) shape = make_scatter(2, 40, 20000, 1);
    double near[3];
    g_autoptr(TsResult) all = compute(shape, "sources", "spacing=1 bounds=0,0,31,31");
    ts_scene_source_position(all->scene, 0, near);
    g_autofree char *options = g_strdup_printf("spacing=1 bounds=%.0f,%.0f,%.0f,%.0f", near[0] - 20,
                                               near[1] - 20, near[0] + 20, near[1] + 20);
    g_autoptr(TsResult) beside = compute(shape, "sources", options);
    check_scene(all->scene, 3000, 1, false);
    check_scene(beside->scene, 10000, 1, false);
}

/* Zoomed regions, previews and slices see the same sources through other nodes. */
static void test_views(void)
{
    g_autoptr(TsShape) shape = outline();
    g_autoptr(TsResult) whole = compute(shape, "sources", "grid=101");
    const double zooms[] = {0.05, 0.3, 1, 3.7};
    for (size_t z = 0; z < G_N_ELEMENTS(zooms); z++) {
        TsGrid grid = ts_grid_unit(2, 150, 120, 1);
        for (int axis = 0; axis < 2; axis++) {
            grid.spacing[axis] = whole->grid.spacing[axis] * zooms[z];
            grid.origin[axis] = ts_grid_coordinate(&whole->grid, axis, 12);
        }
        g_autoptr(TsScene) view = ts_scene_new_view(whole->scene, &grid);
        for (size_t t = 0; t < G_N_ELEMENTS(taus); t++)
            check_scene(view, taus[t], 7, false);
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *path = g_strconcat("/accuracy/", cases[i].name, NULL);
        g_test_add_data_func(path, &cases[i], test_case);
    }
    g_test_add_func("/accuracy/random-large", test_random_large);
    g_test_add_func("/accuracy/table", test_table);
    g_test_add_data_func("/accuracy/tall", NULL, test_long);
    g_test_add_data_func("/accuracy/wide", "wide", test_long);
    g_test_add_func("/accuracy/far-away", test_far_away);
    g_test_add_func("/accuracy/wide-mean", test_wide_mean);
    g_test_add_func("/accuracy/views", test_views);
    return g_test_run();
}
