#include "io/image/lighting.h"

#include <math.h>

#include "core/base/number.h"
#include "io/image/background.h"
#include "io/image/survey.h"

#define SMALLEST_SIDE 24
#define MOST_CELLS 256 /* along the longer side of the reduced image */
#define REACH 4        /* cells either side of an edge, within which it is the only change */
#define FEWEST_EDGES 24
#define ASTRAY 0.12 /* the share of an outline that may run where there is no edge */

bool ts_lighting_applies(const TsGrid *grid)
{
    return grid->dim == 2 && MIN(grid->n[0], grid->n[1]) >= SMALLEST_SIDE;
}

/* Means over square blocks, which take out most noise. */
static float *reduce(const TsGrid *grid, const float *values, TsGrid *cells)
{
    int shorter = MIN(grid->n[0], grid->n[1]), longer = MAX(grid->n[0], grid->n[1]);
    int block = MIN(MAX((longer + MOST_CELLS - 1) / MOST_CELLS, 2), 2 * shorter / SMALLEST_SIDE);
    *cells = ts_grid_unit(2, grid->n[0] / block, grid->n[1] / block, 1);
    cells->spacing[0] = cells->spacing[1] = block;
    cells->origin[0] = cells->origin[1] = (block - 1) / 2.0;
    float *means = g_new0(float, ts_grid_count(cells));
    for (int j = 0; j < cells->n[1] * block; j++)
        for (int i = 0; i < cells->n[0] * block; i++)
            means[ts_grid_index(cells, i / block, j / block, 0)] +=
                values[ts_grid_index(grid, i, j, 0)] / (float)(block * block);
    return means;
}

/* How well an image's own threshold follows its edges. */
typedef struct {
    double threshold;
    double astray; /* the share of the outline that runs through flat or gently shaded parts */
    size_t edges;  /* sharp ones, on the outline or not */
} Fit;

/* Whether most of the change near a step, which is from `at` to the next cell, is in the step. */
static bool is_sharp(const float *at, ptrdiff_t stride, int before, int after, double least)
{
    double step = fabsf(at[MIN(2, after) * stride] - at[-MIN(1, before) * stride]);
    if (!(step > least))
        return false;
    float low = *at, high = *at;
    for (int k = -MIN(REACH, before); k <= MIN(REACH + 1, after); k++) {
        low = MIN(low, at[k * stride]);
        high = MAX(high, at[k * stride]);
    }
    return step > 0.7 * (high - low);
}

static Fit measure_fit(const TsGrid *grid, const float *values)
{
    size_t count = ts_grid_count(grid), crossings = 0, astray = 0;
    TsValueRange range = ts_survey_range(values, NULL, count);
    if (range.n_values < 2)
        return (Fit){.astray = 1};
    double contrast;
    Fit fit = {.threshold = ts_survey_threshold(values, count, &range, &contrast)};
    TsGrid cells;
    g_autofree float *means = reduce(grid, values, &cells);
    double least = fmax(6 * ts_background_noise(&cells, means), 0.05 * contrast);
    for (int axis = 0; axis < 2; axis++) {
        ptrdiff_t stride = axis ? cells.n[0] : 1;
        for (int j = 0; j < cells.n[1] - axis; j++) {
            for (int i = 0; i < cells.n[0] - 1 + axis; i++) {
                const float *at = means + ts_grid_index(&cells, i, j, 0);
                int before = axis ? j : i, after = cells.n[axis] - 1 - before;
                fit.edges +=
                    MIN(before, after) > REACH && is_sharp(at, stride, before, after, least);
                if ((at[0] > fit.threshold) == (at[stride] > fit.threshold))
                    continue;
                /* An outline may meet a row at a slant, so look across it as well as along. */
                float low = *at, high = *at;
                for (int y = MAX(j - 2, 0); y <= MIN(j + 2, cells.n[1] - 1); y++) {
                    for (int x = MAX(i - 2, 0); x <= MIN(i + 2, cells.n[0] - 1); x++) {
                        low = MIN(low, means[ts_grid_index(&cells, x, y, 0)]);
                        high = MAX(high, means[ts_grid_index(&cells, x, y, 0)]);
                    }
                }
                crossings++;
                astray += high - low < 0.4 * contrast;
            }
        }
    }
    fit.astray = crossings ? (double)astray / (double)crossings : 0;
    return fit;
}

/* Light multiplies what it falls on, and haze adds to it. Both are tried. */
static float *level_best(const TsRaster *grey, Fit *fit, TsTask *task, GError **error)
{
    const TsGrid *grid = &grey->lattice;
    size_t count = ts_grid_count(grid);
    TsGrid cells;
    g_autofree float *means = reduce(grid, grey->values, &cells);
    TsBackground background = ts_background_fit(&cells, means);
    if (!ts_check_memory(2.0 * (double)count * sizeof(float), error))
        return NULL;
    g_autofree float *divided = ts_alloc(count, sizeof(float), error);
    g_autofree float *subtracted = divided ? ts_alloc(count, sizeof(float), error) : NULL;
    if (!subtracted)
        return NULL;
    bool lit = true;
    g_autofree double *row = g_new(double, grid->n[0]);
    for (int j = 0; j < grid->n[1]; j++) {
        if (!ts_task_check(task, error))
            return NULL;
        ts_background_row(&background, j, grid->n[0], row);
        for (size_t i = 0, at = ts_grid_index(grid, 0, j, 0); i < (size_t)grid->n[0]; i++, at++) {
            lit = lit && row[i] > 0.05 * background.typical && background.typical > 0;
            subtracted[at] = (float)(grey->values[at] - row[i] + background.typical);
            divided[at] = lit ? (float)(grey->values[at] / row[i] * background.typical) : 0;
        }
    }
    *fit = measure_fit(grid, subtracted);
    Fit other = lit ? measure_fit(grid, divided) : (Fit){.astray = INFINITY};
    if (lit && (other.astray < fit->astray - ASTRAY / 2 ||
                (other.astray < fit->astray + ASTRAY / 2 &&
                 ts_survey_scatter(divided, count, other.threshold) <
                     ts_survey_scatter(subtracted, count, fit->threshold)))) {
        *fit = other;
        return g_steal_pointer(&divided);
    }
    return g_steal_pointer(&subtracted);
}

bool ts_lighting_level(const TsRaster *grey, TsReader *reader, float **levelled, GError **error)
{
    bool asked = reader->options->lighting == TS_LIGHTING_UNEVEN;
    Fit plain = measure_fit(&grey->lattice, grey->values), even;
    /* With no sharp edge at all it is a smooth function, of which any level is as good. */
    if (!asked && (plain.astray <= ASTRAY || plain.edges < FEWEST_EDGES))
        return true;
    g_autofree float *values = level_best(grey, &even, reader->task, error);
    if (!values)
        return false;
    if (asked || even.astray <= ASTRAY / 2)
        *levelled = g_steal_pointer(&values);
    if (asked)
        return true;
    if (*levelled)
        ts_notices_add(reader->input->notices,
                       (TsRemedy){"lighting", "even", _("Use one threshold as it is")},
                       _("The light is uneven, so that one threshold does not fit. The background "
                         "was levelled first."));
    else
        ts_notices_add(
            reader->input->notices, (TsRemedy){"lighting", "uneven", _("Level the background")},
            _("One threshold does not fit this image: at %g, much of the outline follows "
              "shading and no edge. Choose another with --threshold, or make a mask."),
            plain.threshold);
    return true;
}
