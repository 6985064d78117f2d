/* Examples 1 and 2: random nodes as sources. */
#include "cli/paper.h"

#include <math.h>

/* Draws with replacement on a square grid centred on zero; placing them on the grid merges twins.
 */
static TsResult *run_trial(const Paper *paper, GRand *rand, int nodes, double spacing, int draws,
                           double tau, TsFieldSet fields, GError **error)
{
    double half = (nodes - 1) * spacing / 2;
    g_autofree double *points = g_new(double, 2 * (size_t)draws);
    for (int i = 0; i < 2 * draws; i++)
        points[i] = g_rand_int_range(rand, 0, nodes) * spacing - half;
    g_autoptr(TsShape) shape = ts_shape_new_points(2, points, draws, error);

    TsSettings settings = ts_settings_default();
    settings.grid = (TsGridRequest){
        .spacing = spacing, .bounds_dim = 2, .low = {-half, -half}, .high = {half, half}};
    settings.tau = tau;
    settings.tau_in_cells = false;
    return shape ? paper_compute(paper, shape, &settings, fields, error) : NULL;
}

bool paper_example_1(Paper *paper, GError **error)
{
    enum {
        TAUS = 9
    };
    static const double published[TAUS] = {0.5728, 1.1482, 1.7461, 2.4046, 3.1550,
                                           4.0146, 4.9959, 6.1033, 7.3380};
    int trials = paper->request->trials ? paper->request->trials : 1000;
    double taus[TAUS], mean[TAUS] = {0}, largest[TAUS] = {0};
    for (int t = 0; t < TAUS; t++)
        taus[t] = 5e-5 * (t + 1);

    g_autoptr(GRand) rand = g_rand_new_with_seed(paper->request->seed);
    for (int trial = 0; trial < trials; trial++) {
        g_autoptr(TsResult) first = run_trial(paper, rand, 125, 1.0 / 512, 5000, taus[0], 0, error);
        if (!first)
            return false;
        for (int t = 0; t < TAUS; t++) {
            TsSettings settings = first->settings;
            settings.tau = taus[t];
            g_autoptr(TsResult) result =
                ts_scene_compute(first->scene, &settings,
                                 TS_FIELD_BIT(TS_FIELD_DISTANCE) | TS_FIELD_BIT(TS_FIELD_EXACT),
                                 &(TsTask){.threads = paper->request->threads}, error);
            if (!result)
                return false;
            double percent = paper_error(result, TS_FIELD_DISTANCE);
            mean[t] += percent / trials;
            largest[t] = fmax(largest[t], percent);
        }
        paper_progress(paper, (trial + 1.0) / trials);
    }

    g_string_append(paper->table, "tau,mean_percent,max_percent,paper_max_percent\n");
    for (int t = 0; t < TAUS; t++)
        paper_add_row(paper, NULL, (double[]){taus[t], mean[t], largest[t], published[t]}, 4);
    g_autoptr(TsPlot) plot =
        ts_plot_new(_("Example 1: error against τ, for 5,000 random sources"), "τ", _("Error (%)"));
    ts_plot_add(plot, TS_SERIES_LINE, _("Mean"), taus, mean, TAUS);
    ts_plot_add(plot, TS_SERIES_DASHED, _("Maximum"), taus, largest, TAUS);
    ts_plot_add(plot, TS_SERIES_MARKERS, _("The paper's maximum"), taus, published, TAUS);
    return paper_save_plot(paper, plot, "error", error);
}

bool paper_example_2(Paper *paper, GError **error)
{
    static const TsField fields[2] = {TS_FIELD_DISTANCE, TS_FIELD_SWEEP};
    static const char *const keys[2] = {"convolution", "sweeping"};
    static const double published[2] = {1.5, 7};
    const char *labels[2] = {_("Convolution"), _("Fast sweeping")};
    const char *claims[2] = {_("The paper's convolution: under 1.5%"),
                             _("The paper's sweeping: about 7%")};
    size_t trials = paper->request->trials ? paper->request->trials : 100;
    g_autofree double *numbers = g_new(double, trials), *percents = g_new(double, 2 * trials);

    g_autoptr(GRand) rand = g_rand_new_with_seed(paper->request->seed);
    for (size_t trial = 0; trial < trials; trial++) {
        g_autoptr(TsResult) result =
            run_trial(paper, rand, 257, 1.0 / 1024, 10000, 1e-4, PAPER_COMPARISON, error);
        if (!result)
            return false;
        numbers[trial] = trial + 1;
        for (int method = 0; method < 2; method++)
            percents[method * trials + trial] = paper_error(result, fields[method]);
        paper_progress(paper, (trial + 1.0) / trials);
    }

    g_string_append(paper->table, "method,mean_percent,max_percent,paper_percent\n");
    g_autoptr(TsPlot) plot =
        ts_plot_new(_("Example 2: error for 10,000 random sources"), _("Trial"), _("Error (%)"));
    ts_plot_set_y_range(plot, 0, 10);
    for (int method = 0; method < 2; method++) {
        const double *own = percents + method * trials;
        double mean = 0, largest = 0, claim = published[method];
        for (size_t trial = 0; trial < trials; trial++) {
            mean += own[trial] / trials;
            largest = fmax(largest, own[trial]);
        }
        paper_add_row(paper, keys[method], (double[]){mean, largest, claim}, 3);
        ts_plot_add(plot, TS_SERIES_MARKERS, labels[method], numbers, own, trials);
        ts_plot_add(plot, TS_SERIES_DASHED, claims[method], (double[]){0, trials},
                    (double[]){claim, claim}, 2);
    }
    return paper_save_plot(paper, plot, "error", error);
}
