#include "render/figure/sampler.h"

#include <math.h>

static TsTaps interpolate(double position, int n_nodes)
{
    position = CLAMP(position, 0, n_nodes - 1);
    int node = (int)position;
    double share = position - node;
    return (TsTaps){{node, MIN(node + 1, n_nodes - 1)}, {1 - share, share}};
}

/* The mean over `width` nodes about a position: exact while the taps reach, else evenly spread. */
static TsTaps take_mean(double position, double width, int n_nodes, int n_taps)
{
    TsTaps taps = {0};
    double low = position - width / 2, high = low + width;
    for (int i = 0; i < n_taps; i++) {
        double node = floor(low + 0.5) + i;
        taps.weights[i] = fmax(0, fmin(high, node + 0.5) - fmax(low, node - 0.5)) / width;
        if (width > n_taps - 1) {
            node = floor(low + (i + 0.5) * width / n_taps + 0.5);
            taps.weights[i] = 1.0 / n_taps;
        }
        taps.nodes[i] = (int)CLAMP(node, 0, n_nodes - 1);
    }
    return taps;
}

TsSampler ts_sampler_make(const TsGrid *grid, const TsPanel *panel, int columns, int rows,
                          bool average)
{
    TsSampler sampler = {.stride = grid->n[panel->axes[0]]};
    for (int i = 0; i < 2; i++) {
        int axis = panel->axes[i], count = i == 0 ? columns : rows, n_nodes = grid->n[axis];
        double length = i == 0 ? panel->width : panel->height;
        double step = length / count / panel->scale[i] / grid->spacing[axis];
        double middle = (panel->centre[axis] - grid->origin[axis]) / grid->spacing[axis];
        bool shrinks = average && fabs(step) > 1;
        /* A preview's nodes may stop up to a cell short of the picture's edge. */
        double reach = axis >= grid->dim ? INFINITY : 0.5 + MIN(0.5, 2 * fabs(step));
        sampler.n_taps[i] = shrinks ? TS_MOST_TAPS : 2;
        sampler.taps[i] = g_new0(TsTaps, count);
        for (int s = 0; s < count; s++) {
            double position = middle + (s + 0.5 - count / 2.0) * step;
            if (!(position >= -reach && position <= n_nodes - 1 + reach))
                continue;
            if (sampler.end[i] == 0)
                sampler.first[i] = s;
            sampler.end[i] = s + 1;
            sampler.taps[i][s] = shrinks ? take_mean(position, fabs(step), n_nodes, TS_MOST_TAPS)
                                         : interpolate(position, n_nodes);
        }
    }
    if (sampler.end[0] == 0 || sampler.end[1] == 0) {
        sampler.first[0] = sampler.first[1] = sampler.end[0] = sampler.end[1] = 0;
        return sampler;
    }
    sampler.first_node = sampler.taps[0][sampler.first[0]].nodes[0];
    sampler.n_nodes =
        sampler.taps[0][sampler.end[0] - 1].nodes[sampler.n_taps[0] - 1] + 1 - sampler.first_node;
    return sampler;
}

void ts_sampler_clear(TsSampler *sampler)
{
    g_clear_pointer(&sampler->taps[0], g_free);
    g_clear_pointer(&sampler->taps[1], g_free);
}

double *ts_sampler_scratch(const TsSampler *sampler)
{
    return g_new(double, MAX(sampler->stride, 1));
}

/* Inlined for each number of taps, so that the loops unroll. */
static inline void blend_rows(const TsSampler *sampler, const double *values, const TsTaps *taps,
                              int n_taps, double *restrict blended)
{
    const double *rows[TS_MOST_TAPS];
    for (int t = 0; t < n_taps; t++)
        rows[t] = values + (size_t)taps->nodes[t] * sampler->stride;
    for (int x = sampler->first_node; x < sampler->first_node + sampler->n_nodes; x++) {
        double sum = 0;
        for (int t = 0; t < n_taps; t++)
            sum += taps->weights[t] * rows[t][x];
        blended[x] = sum;
    }
}

static inline void blend_columns(const TsSampler *sampler, const double *blended, int n_taps,
                                 double *restrict samples)
{
    for (int x = sampler->first[0]; x < sampler->end[0]; x++) {
        const TsTaps *taps = &sampler->taps[0][x];
        double sum = 0;
        for (int t = 0; t < n_taps; t++)
            sum += taps->weights[t] * blended[taps->nodes[t]];
        samples[x] = sum;
    }
}

void ts_sampler_row(const TsSampler *sampler, const double *values, int row, double *scratch,
                    double *samples)
{
    if (sampler->n_taps[1] == 2)
        blend_rows(sampler, values, &sampler->taps[1][row], 2, scratch);
    else
        blend_rows(sampler, values, &sampler->taps[1][row], TS_MOST_TAPS, scratch);
    if (sampler->n_taps[0] == 2)
        blend_columns(sampler, scratch, 2, samples);
    else
        blend_columns(sampler, scratch, TS_MOST_TAPS, samples);
}

void ts_sampler_row_with_gaps(const TsSampler *sampler, const double *values, const double *weights,
                              double least, int row, double *scratch, double *spare,
                              double *samples)
{
    ts_sampler_row(sampler, values, row, scratch, samples);
    ts_sampler_row(sampler, weights, row, scratch, spare);
    for (int x = sampler->first[0]; x < sampler->end[0]; x++)
        samples[x] /= spare[x] > least ? spare[x] : NAN;
}
