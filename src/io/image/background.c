/* As in Land and McCann's retinex, shading changes gently and objects abruptly. So the polynomial
 * is first fitted to the slopes, among which edges are outliers, and then to the values that lie
 * near it. Both fits are least squares, reweighted by Tukey's biweight. */
#include "io/image/background.h"

#include <math.h>
#include <stdlib.h>

#include "io/image/survey.h"

#define DEGREE 4
#define TERMS ((DEGREE + 1) * (DEGREE + 2) / 2)
#define MOST_SAMPLES 3000
#define ROUNDS 6
#define BIWEIGHT 7 /* in median residuals: 4.7 standard deviations of normal noise */

/* One equation: the terms, times `basis`, should make `value`. */
typedef struct {
    double basis[TERMS], value;
} Row;

static int compare(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static void add_finite(GArray *numbers, double number)
{
    if (isfinite(number))
        g_array_append_val(numbers, number);
}

static double median(GArray *numbers)
{
    g_array_sort(numbers, compare);
    return numbers->len ? g_array_index(numbers, double, numbers->len / 2) : 0;
}

static Row row_at(const TsGrid *grid, const float *values, size_t index)
{
    size_t column = index % grid->n[0], line = index / grid->n[0];
    double x = (2.0 * (double)column + 1) / grid->n[0] - 1;
    double y = (2.0 * (double)line + 1) / grid->n[1] - 1;
    Row row = {.value = values[index]};
    double *term = row.basis, across = 1;
    for (int p = 0; p <= DEGREE; p++) {
        double product = across;
        for (int q = 0; p + q <= DEGREE; q++) {
            *term++ = product;
            product *= y;
        }
        across *= x;
    }
    return row;
}

static double residual(const Row *row, const double *terms)
{
    double rest = row->value;
    for (int t = 0; t < TERMS; t++)
        rest -= terms[t] * row->basis[t];
    return rest;
}

static double median_residual(const GArray *rows, const double *terms, bool absolute)
{
    g_autoptr(GArray) rests = g_array_new(FALSE, FALSE, sizeof(double));
    for (guint i = 0; i < rows->len; i++) {
        double rest = residual(&g_array_index(rows, Row, i), terms);
        add_finite(rests, absolute ? fabs(rest) : rest);
    }
    return median(rests);
}

/* Adds the rows whose residual is under `reach` to the normal equations for a correction. */
static void accumulate(const GArray *rows, const double *terms, double reach,
                       double system[TERMS][TERMS + 1])
{
    for (guint i = 0; i < rows->len; i++) {
        const Row *row = &g_array_index(rows, Row, i);
        double rest = residual(row, terms), closeness = 1 - rest * rest / (reach * reach);
        for (int a = 0; closeness > 0 && a < TERMS; a++) {
            double weighted = closeness * closeness * row->basis[a];
            for (int b = 0; b < TERMS; b++)
                system[a][b] += weighted * row->basis[b];
            system[a][TERMS] += weighted * rest;
        }
    }
}

/* The system is positive definite once damped, so elimination needs no pivoting. */
static void correct(double system[TERMS][TERMS + 1], double *terms)
{
    for (int a = 0; a < TERMS; a++)
        system[a][a] += 1e-6;
    for (int a = 0; a < TERMS; a++) {
        for (int b = 0; b < TERMS; b++) {
            double factor = b == a ? 0 : system[b][a] / system[a][a];
            for (int c = a; c <= TERMS; c++)
                system[b][c] -= factor * system[a][c];
        }
    }
    for (int a = 0; a < TERMS; a++)
        terms[a] += system[a][TERMS] / system[a][a];
}

static void sample(const TsGrid *grid, const float *values, GArray *levels, GArray *slopes)
{
    int step = (int)ceil(sqrt((double)ts_grid_count(grid) / MOST_SAMPLES));
    for (int j = 0; j < grid->n[1] - 1; j += step) {
        for (int i = 0; i < grid->n[0] - 1; i += step) {
            size_t index = ts_grid_index(grid, i, j, 0);
            Row here = row_at(grid, values, index);
            g_array_append_val(levels, here);
            for (int axis = 0; axis < 2; axis++) {
                Row slope = row_at(grid, values, index + (axis ? grid->n[0] : 1));
                slope.value -= here.value;
                for (int t = 0; t < TERMS; t++)
                    slope.basis[t] -= here.basis[t];
                g_array_append_val(slopes, slope);
            }
        }
    }
}

static void fit_layer(const TsGrid *grid, const float *values, float *background)
{
    g_autoptr(GArray) levels = g_array_new(FALSE, FALSE, sizeof(Row));
    g_autoptr(GArray) slopes = g_array_new(FALSE, FALSE, sizeof(Row));
    g_autoptr(GArray) rim = g_array_new(FALSE, FALSE, sizeof(Row));
    g_autoptr(GArray) border = ts_survey_border(grid);
    sample(grid, values, levels, slopes);
    for (guint i = 0; i < border->len; i += 1 + border->len / MOST_SAMPLES) {
        Row row = row_at(grid, values, g_array_index(border, size_t, i));
        g_array_append_val(rim, row);
    }

    TsValueRange range = ts_survey_range(values, NULL, ts_grid_count(grid));
    double span = (double)range.high - range.low, terms[TERMS] = {0};
    for (int round = 0; round < 2 * ROUNDS; round++) {
        double system[TERMS][TERMS + 1] = {{0}};
        if (round == ROUNDS)
            terms[0] += median_residual(rim, terms, false);
        accumulate(slopes, terms, fmax(BIWEIGHT * median_residual(slopes, terms, true), span / 50),
                   system);
        if (round >= ROUNDS)
            accumulate(levels, terms, fmax(BIWEIGHT * median_residual(rim, terms, true), span / 25),
                       system);
        correct(system, terms);
    }
    for (size_t i = 0; i < ts_grid_count(grid); i++) {
        Row row = row_at(grid, values, i);
        row.value = 0;
        background[i] = (float)-residual(&row, terms);
    }
}

float *ts_background_fit(const TsGrid *grid, const float *values)
{
    TsGrid layer = ts_grid_unit(2, grid->n[0], grid->n[1], 1);
    float *background = g_new(float, ts_grid_count(grid));
    for (size_t at = 0; at < ts_grid_count(grid); at += ts_grid_count(&layer))
        fit_layer(&layer, values + at, background + at);
    return background;
}
