/* The digits engine: real p-bit arithmetic, honest about what it cannot resolve. */
#include <math.h>

#include "oracle.h"
#include "shapes.h"

static TsResult *at_precision(TsScene *scene, TsFieldSet fields, double tau, int bits)
{
    TsSettings settings = ts_settings_default();
    settings.tau = tau;
    settings.precision = bits;
    g_autoptr(GError) error = NULL;
    TsResult *result = ts_scene_compute(scene, &settings, fields, NULL, &error);
    g_assert_no_error(error);
    g_assert_cmpint(result->engine, ==, TS_ENGINE_DIGITS);
    return result;
}

static void test_paper_setting(void)
{
    g_autoptr(TsShape) shape = make_blob(1, 0.6, 0.2);
    g_autoptr(TsResult) result = compute(shape, "distance,exact,grad-x,hess-xy,hess-yy",
                                         "grid=257 bounds=-2,-2,2,2 tau-cells=0.307 precision=512");
    g_autofree double *sources = oracle_sources(result->scene);
    double cell = ts_scene_cell(result->scene);
    double spare_to =
        (512 - 40 - log2(307.0 * ts_scene_source_count(result->scene))) * 0.307 * G_LN2;
    int checked = 0;
    for (size_t node = 0; node < ts_grid_count(&result->grid); node += 211) {
        if (result->fields[TS_FIELD_EXACT][node] / cell > spare_to)
            continue;
        OracleNode truth = oracle_mpfr(result->scene, sources, node, 0.307);
        g_assert_cmpfloat_with_epsilon(result->fields[TS_FIELD_DISTANCE][node] / cell,
                                       truth.values[0], 1e-9);
        g_assert_cmpfloat(oracle_excess(result, node, &truth, &(TsField){0}), <, 1e-6);
        checked++;
    }
    g_assert_cmpint(checked, >, 200);
    g_assert_cmpuint(result->unresolved, >, 0);
}

static void check_precisions(TsScene *scene, double tau, TsFieldSet fields)
{
    size_t count = ts_grid_count(ts_scene_grid(scene)), before = count;
    g_autofree double *sources = oracle_sources(scene);
    g_autofree OracleNode *truth = g_new(OracleNode, count);
    for (size_t node = 0; node < count; node++)
        truth[node] = oracle_double(scene, sources, node, tau);
    g_autoptr(TsResult) first = at_precision(scene, fields, tau, 16);
    int needed = ts_result_bits_needed(first, NULL);
    const int precisions[] = {16, 24, 31, 53, 64, 113, 200, needed};
    for (size_t p = 0; p < G_N_ELEMENTS(precisions); p++) {
        if (precisions[p] > MIN(needed, TS_MAX_PRECISION))
            continue;
        g_autoptr(TsResult) result = at_precision(scene, fields, tau, precisions[p]);
        size_t unresolved = 0;
        for (size_t node = 0; node < count; node++) {
            bool known = !isnan(result->fields[TS_FIELD_DISTANCE][node]);
            unresolved += !known;
            for (int v = 0; v < ORACLE_VALUES; v++)
                if (result->fields[oracle_fields[v]])
                    g_assert_true(known == !isnan(result->fields[oracle_fields[v]][node]));
            if (known)
                g_assert_cmpfloat(oracle_excess(result, node, &truth[node], &(TsField){0}), <=, 1);
        }
        g_assert_cmpuint(result->unresolved, ==, unresolved);
        g_assert_cmpuint(unresolved, <=, precisions[p] == needed ? 0 : before);
        before = unresolved;
    }
}

static void test_contract_or_nan(void)
{
    const struct {
        TsShape *shape;
        const char *options;
    } cases[] = {
        {make_blob(1, 0.7, 0.2), "grid=41"},
        {make_noise(2, (int[]){30, 21}, NULL, 0.5, 1), "sources=pixels"},
        {make_noise(2, (int[]){25, 14}, (double[]){0.3, 0.71}, 0.02, 2), ""},
        {make_scatter(2, 20, 20, 3), "spacing=1 bounds=15,-5,35,9"},
        {make_scatter(1, 4, 50, 4), "spacing=1"},
        {make_scatter(3, 12, 10, 5), "spacing=1"},
    };
    static const double taus[] = {0.001, 0.05, 0.307, 2, 100, 10000};
    for (size_t c = 0; c < G_N_ELEMENTS(cases); c++) {
        g_autoptr(TsShape) shape = cases[c].shape;
        g_autoptr(TsResult) first = compute(shape, "sources", cases[c].options);
        TsFieldSet all = 0;
        for (int v = 0; v < ORACLE_VALUES; v++)
            all |= TS_FIELD_BIT(oracle_fields[v]) & ts_fields_of_shape(shape);
        for (size_t t = 0; t < G_N_ELEMENTS(taus); t++) {
            check_precisions(first->scene, taus[t], TS_FIELD_BIT(TS_FIELD_DISTANCE));
            if (t > 0)
                check_precisions(first->scene, taus[t], all);
        }
    }
}

/* With one source, φ is the kernel itself, so its rounding to p bits must show in S. */
static void test_really_rounds(void)
{
    g_autoptr(TsShape) shape = ts_shape_new_points(1, (double[]){0}, 1, NULL);
    g_autoptr(TsResult) result = compute(shape, "distance", "spacing=1 bounds=0,40 precision=24");
    const double *s = result->fields[TS_FIELD_DISTANCE];
    for (int r = 0; r <= 9; r++)
        g_assert_cmpfloat_with_epsilon(s[r], -log(ldexp(round(ldexp(exp(-r), 24)), -24)), 1e-12);
    g_assert_cmpfloat(fabs(s[9] - 9), >, 1e-5);
    g_assert_true(isnan(s[12]) && isnan(s[40]));
}

static void test_out_of_reach(void)
{
    g_autoptr(TsShape) shape = make_blob(9, 9, 0);
    g_autoptr(TsResult) result =
        compute(shape, "grad-x", "spacing=1 bounds=1e8,1e8,100000009,100000009 precision=64");
    g_assert_cmpuint(result->unresolved, ==, 100);
    g_assert_true(isnan(result->fields[TS_FIELD_GRAD_X][99]));
}

static void test_needs_grid_sources(void)
{
    g_autoptr(TsShape) shape = make_blob(1, 1, 0);
    g_autoptr(GError) error = NULL;
    g_assert_null(
        ts_compute(shape, "distance", "grid=30 sources=subcell precision=53", NULL, NULL, &error));
    g_assert_error(error, TS_ERROR, TS_ERROR_INVALID);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/digits/paper-setting", test_paper_setting);
    g_test_add_func("/digits/contract-or-nan", test_contract_or_nan);
    g_test_add_func("/digits/really-rounds", test_really_rounds);
    g_test_add_func("/digits/needs-grid-sources", test_needs_grid_sources);
    g_test_add_func("/digits/out-of-reach", test_out_of_reach);
    return g_test_run();
}
