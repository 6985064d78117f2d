#include "core/engine/outline/blur.h"

#include <string.h>

#include "core/base/limit.h"

/* In steps. A narrower Gaussian, sampled off its centre, has its mean in the wrong place. */
#define SMOOTH_WIDTH 0.75
/* In steps. At this width the derivative is a central difference, and below it underflows. */
#define LEAST_DERIVATIVE_WIDTH 0.2
/* Rows that are filtered along x together, one in each lane. */
#define BUNDLE 16
/* Values of a row that are filtered across rows together, so that the taps stay in the cache. */
#define STRIP 256

/* Along one axis, output i is the sum of `taps` weights times the inputs from first[i] on. */
typedef struct {
    int count, taps;
    int *first;
    double *weights;
    size_t pitch; /* from one output's weights to the next; 0 if all share them */
} Filter;

typedef struct {
    Filter along[3];
} Filters;

static void filters_clear(Filters *filters)
{
    for (int axis = 0; axis < 3; axis++) {
        g_free(filters->along[axis].first);
        g_free(filters->along[axis].weights);
    }
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Filters, filters_clear)

static bool filter_init(Filter *filter, int count, int taps, bool shared, GError **error)
{
    *filter = (Filter){count, taps, .pitch = shared ? 0 : taps};
    return (filter->first = ts_alloc(count, sizeof(int), error)) &&
           (filter->weights = ts_alloc0(shared ? 1 : count, taps * sizeof(double), error));
}

/* Where a node of `grid` lies, in steps of `other`. */
static double place_in(const TsGrid *other, const TsGrid *grid, int axis, int node)
{
    double at = (grid->origin[axis] - other->origin[axis] + node * grid->spacing[axis]) /
                other->spacing[axis];
    return fabs(at - rint(at)) < TS_NODE_SLACK ? rint(at) : at;
}

static bool axis_is_among(const TsGrid *grid, const TsGrid *other, int axis)
{
    double first = place_in(other, grid, axis, 0);
    double stride = rint(grid->spacing[axis] / other->spacing[axis]);
    int last = grid->n[axis] - 1;
    return first == rint(first) && place_in(other, grid, axis, last) == first + stride * last;
}

bool ts_nodes_are_among(const TsGrid *grid, const TsGrid *other)
{
    return axis_is_among(grid, other, 0) && axis_is_among(grid, other, 1) &&
           axis_is_among(grid, other, 2);
}

/* Adds `share` of a sampled Gaussian, or of its derivative. The first is exact on constants, and
 * the second on straight lines. */
static void add_gaussian(double *weights, int taps, double centre, double width, bool derivative,
                         double share, double *bell)
{
    double total = 0, mean = 0, variance = 0;
    for (int t = 0; t < taps; t++) {
        total += bell[t] = exp(-0.5 * (t - centre) * (t - centre) / (width * width));
        mean += bell[t] * t;
    }
    mean /= total;
    for (int t = 0; t < taps; t++)
        variance += bell[t] * (t - mean) * (t - mean);
    for (int t = 0; t < taps; t++)
        weights[t] += share * bell[t] * (derivative ? (t - mean) / variance : 1 / total);
}

static bool gaussian_filter(const TsBlur *blur, int axis, Filter *filter, GError **error)
{
    const TsGrid *from = &blur->layer->grid;
    bool derivative = axis == blur->derivative, among = axis_is_among(blur->grid, from, axis);
    double width =
        fmax(blur->tau / from->spacing[axis], derivative ? LEAST_DERIVATIVE_WIDTH : 0.01);
    int radius = axis < from->dim ? (int)(TS_BLUR_REACH * width + 0.9) : 0;
    int taps = MIN(2 * radius + 1 + !among, from->n[axis]);
    if (!filter_init(filter, blur->grid->n[axis], taps, among, error))
        return false;
    g_autofree double *bell = g_new(double, taps);
    double scale = derivative ? 1 / from->spacing[axis] : 1;
    for (int i = 0; i < filter->count; i++) {
        double at = place_in(from, blur->grid, axis, i), part = at - floor(at);
        double *weights = filter->weights + i * filter->pitch;
        filter->first[i] = (int)CLAMP(floor(at) - radius, 0, from->n[axis] - taps);
        if (among && i > 0)
            continue;
        if (among || width >= SMOOTH_WIDTH) {
            add_gaussian(weights, taps, radius + part, width, derivative, scale, bell);
        } else {
            add_gaussian(weights, taps - 1, radius, width, derivative, scale * (1 - part), bell);
            add_gaussian(weights + 1, taps - 1, radius, width, derivative, scale * part, bell);
        }
    }
    return true;
}

/* Part of an array. */
typedef struct {
    double *values;
    int n[3];
    size_t stride[3];
} Window;

typedef struct {
    const Filter *filter;
    int axis;
    Window from, to;
    const TsKernels *kernels;
} Pass;

static double *row_of(const Window *window, size_t row)
{
    return window->values + row % window->n[1] * window->stride[1] +
           row / window->n[1] * window->stride[2];
}

/* A task is a bundle of rows, over a stretch of 4 strips. */
static void filter_along_rows(size_t index, G_GNUC_UNUSED int worker, void *data)
{
    const Pass *pass = data;
    const Filter *filter = pass->filter;
    size_t stretches = (filter->count + 4 * STRIP - 1) / (4 * STRIP);
    size_t first_row = index / stretches * BUNDLE, rows = (size_t)pass->to.n[1] * pass->to.n[2];
    int lanes = (int)MIN(BUNDLE, rows - first_row);
    int start = (int)(index % stretches) * 4 * STRIP, end = MIN(start + 4 * STRIP, filter->count);
    int low = filter->first[start], length = filter->first[end - 1] + filter->taps - low;
    g_autofree double *turned = g_new(double, (size_t)length *lanes);
    double *to[BUNDLE], sums[BUNDLE];
    for (int lane = 0; lane < lanes; lane++) {
        const double *from = row_of(&pass->from, first_row + lane) + low;
        to[lane] = row_of(&pass->to, first_row + lane);
        for (int i = 0; i < length; i++)
            turned[(size_t)i * lanes + lane] = from[i];
    }
    for (int i = start; i < end; i++) {
        pass->kernels->combine(filter->weights + i * filter->pitch, filter->taps,
                               turned + (size_t)(filter->first[i] - low) * lanes, lanes, lanes,
                               sums);
        for (int lane = 0; lane < lanes; lane++)
            to[lane][i] = sums[lane];
    }
}

/* Where every output has the same weights and the next inputs, a row is its own shifted copies. */
static void filter_shifted_rows(size_t start, size_t end, void *data)
{
    const Pass *pass = data;
    for (size_t row = start; row < end; row++)
        pass->kernels->combine(pass->filter->weights, pass->filter->taps, row_of(&pass->from, row),
                               1, pass->filter->count, row_of(&pass->to, row));
}

/* An item is a strip of one output row; the filter's axis runs fastest. */
static void filter_across_rows(size_t start, size_t end, void *data)
{
    const Pass *pass = data;
    const Filter *filter = pass->filter;
    int axis = pass->axis, other = 3 - axis;
    for (size_t item = start; item < end; item++) {
        size_t i = item % filter->count, line = item / filter->count;
        size_t across = line % pass->to.n[other], x = line / pass->to.n[other] * STRIP;
        pass->kernels->combine(filter->weights + i * filter->pitch, filter->taps,
                               pass->from.values + filter->first[i] * pass->from.stride[axis] +
                                   across * pass->from.stride[other] + x,
                               pass->from.stride[axis], (int)MIN(STRIP, pass->to.n[0] - x),
                               pass->to.values + i * pass->to.stride[axis] +
                                   across * pass->to.stride[other] + x);
    }
}

static void run_pass(Pass *pass, TsTask *task)
{
    const Filter *filter = pass->filter;
    size_t width = pass->to.n[0], rows = (size_t)pass->to.n[1] * pass->to.n[2];
    if (pass->axis > 0)
        ts_parallel_ranges(task, rows * ((width + STRIP - 1) / STRIP), 16384 / MIN(width, STRIP),
                           filter_across_rows, pass);
    else if (filter->pitch == 0 && filter->first[filter->count - 1] == filter->count - 1)
        ts_parallel_ranges(task, rows, 1 + 16384 / width, filter_shifted_rows, pass);
    else
        ts_parallel_for(task,
                        (rows + BUNDLE - 1) / BUNDLE * ((width + 4 * STRIP - 1) / (4 * STRIP)),
                        filter_along_rows, pass);
}

/* The axes that shrink most go first, and of those that grow, x, which is the slowest to filter. */
static void order_passes(const Filters *filters, const Window *window, int dim, int order[3])
{
    double growth[3];
    for (int axis = 0; axis < dim; axis++) {
        growth[axis] = (double)filters->along[axis].count / window->n[axis];
        growth[axis] = growth[axis] > 0.6 ? 1 + axis : growth[axis] / (1 + axis);
        int place = axis;
        for (; place > 0 && growth[order[place - 1]] > growth[axis]; place--)
            order[place] = order[place - 1];
        order[place] = axis;
    }
}

static bool apply(Filters *filters, const TsLayer *layer, double *out, const TsKernels *kernels,
                  TsTask *task, GError **error)
{
    const int *n = layer->grid.n;
    Window window = {layer->values, {1, 1, 1}, {1, n[0], (size_t)n[0] * n[1]}};
    int dim = ts_axes(layer->grid.dim), order[3] = {0};
    for (int axis = 0; axis < dim; axis++) {
        Filter *filter = &filters->along[axis];
        int low = filter->first[0];
        for (int i = 0; i < filter->count; i++)
            filter->first[i] -= low;
        window.values += low * window.stride[axis];
        window.n[axis] = filter->first[filter->count - 1] + filter->taps;
    }
    order_passes(filters, &window, dim, order);
    g_autofree double *held = NULL;
    for (int step = 0; step < dim; step++) {
        Pass pass = {&filters->along[order[step]], order[step], window, window, kernels};
        Window *to = &pass.to;
        to->n[pass.axis] = pass.filter->count;
        to->stride[1] = to->n[0];
        to->stride[2] = to->stride[1] * to->n[1];
        bool last = step == dim - 1;
        if (!(to->values = last ? out : ts_alloc(to->stride[2] * to->n[2], sizeof *out, error)))
            return false;
        run_pass(&pass, task);
        window = *to;
        g_free(held);
        held = last ? NULL : window.values;
    }
    return ts_task_check(task, error);
}

bool ts_blur(const TsBlur *blur, double *out, GError **error)
{
    g_auto(Filters) filters = {0};
    for (int axis = 0; axis < ts_axes(blur->layer->grid.dim); axis++)
        if (!gaussian_filter(blur, axis, &filters.along[axis], error))
            return false;
    return apply(&filters, blur->layer, out, blur->kernels, blur->task, error);
}

bool ts_decimate(const TsLayer *layer, const TsGrid *grid, double *out, const TsKernels *kernels,
                 TsTask *task, GError **error)
{
    /* It has no second moment, so it adds nothing to the Gaussian's width; and a fourfold zero at
     * the frequency that would alias to a constant. */
    static const double half_band[] = {-1 / 32.0, 0, 9 / 32.0, 0.5, 9 / 32.0, 0, -1 / 32.0};
    static const double identity[] = {1};
    g_auto(Filters) filters = {0};
    for (int axis = 0; axis < ts_axes(layer->grid.dim); axis++) {
        Filter *filter = &filters.along[axis];
        int stride = (int)rint(grid->spacing[axis] / layer->grid.spacing[axis]);
        int taps = stride > 1 ? G_N_ELEMENTS(half_band) : 1;
        if (!filter_init(filter, grid->n[axis], taps, true, error))
            return false;
        memcpy(filter->weights, stride > 1 ? half_band : identity, taps * sizeof(double));
        int first = (int)rint(place_in(&layer->grid, grid, axis, 0)) - taps / 2;
        for (int i = 0; i < filter->count; i++)
            filter->first[i] = first + stride * i;
    }
    return apply(&filters, layer, out, kernels, task, error);
}
