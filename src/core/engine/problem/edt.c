/* One pass for each axis takes the lower envelope of the parabolas that stand on the nodes
 * (Felzenszwalb and Huttenlocher, "Distance transforms of sampled functions", 2012). The first pass
 * runs across the slowest axis, where it is two vectorised scans. */
#include "core/engine/problem/edt.h"

#include <math.h>

/* Lines across the rows are gathered a cache line at a time. */
#define BUNDLE 8

typedef struct {
    double *values;
    size_t stride, length, lines; /* between a line's nodes; nodes in a line; lines in all */
    double step, scale;           /* `scale` is 0 until the last pass */
} Pass;

static void scan(size_t start, size_t end, void *data)
{
    const Pass *pass = data;
    double step = pass->step;
    for (size_t i = 1; i < pass->length; i++) {
        double *restrict row = pass->values + i * pass->stride;
        const double *restrict before = row - pass->stride;
        for (size_t x = start; x < end; x++)
            row[x] = MIN(row[x], before[x] + step);
    }
    for (size_t i = pass->length - 1; i > 0; i--) {
        double *restrict row = pass->values + i * pass->stride;
        double *restrict before = row - pass->stride;
        for (size_t x = start; x < end; x++) {
            before[x] = MIN(before[x], row[x] + step);
            row[x] *= row[x];
        }
    }
    for (size_t x = start; x < end; x++)
        pass->values[x] *= pass->values[x];
}

typedef struct {
    double at, height; /* the parabola is (x − at)² + height − at² */
} Parabola;

static void envelope(double *line, size_t length, double step, Parabola *stack)
{
    size_t top = 0;
    for (size_t i = 0; i < length; i++) {
        if (line[i] == INFINITY)
            continue;
        double at = i * step;
        Parabola next = {at, line[i] + at * at};
        /* The envelope's members are the lower convex hull of the points (at, height). */
        while (top >= 2 &&
               (stack[top - 1].height - stack[top - 2].height) * (at - stack[top - 1].at) >=
                   (next.height - stack[top - 1].height) * (stack[top - 1].at - stack[top - 2].at))
            top--;
        stack[top++] = next;
    }
    for (size_t i = 0, member = 0; top > 0 && i < length; i++) {
        double x = i * step;
        while (member + 1 < top && stack[member + 1].height - stack[member].height <
                                       2 * x * (stack[member + 1].at - stack[member].at))
            member++;
        double at = stack[member].at;
        line[i] = (x - at) * (x - at) + fabs(stack[member].height - at * at);
    }
}

static void run_lines(size_t start, size_t end, void *data)
{
    const Pass *pass = data;
    size_t length = pass->length, stride = pass->stride;
    g_autofree Parabola *stack = g_new(Parabola, length);
    g_autofree double *bundle = stride > 1 ? g_new(double, BUNDLE *length) : NULL;
    for (size_t line = start, count = 1; line < end; line += count) {
        double *first = pass->values + line / stride * stride * length + line % stride;
        if (!bundle) {
            envelope(first, length, pass->step, stack);
            for (size_t i = 0; pass->scale != 0 && i < length; i++)
                first[i] = sqrt(first[i]) * pass->scale;
            continue;
        }
        count = MIN(BUNDLE, MIN(end - line, stride - line % stride));
        for (size_t i = 0; i < length; i++)
            for (size_t b = 0; b < count; b++)
                bundle[b * length + i] = first[i * stride + b];
        for (size_t b = 0; b < count; b++)
            envelope(bundle + b * length, length, pass->step, stack);
        for (size_t i = 0; i < length; i++)
            for (size_t b = 0; b < count; b++)
                first[i * stride + b] = bundle[b * length + i];
    }
}

void ts_edt(double *values, const int n[3], const double step[3], double scale, TsTask *task)
{
    size_t strides[3] = {1, n[0], (size_t)n[0] * n[1]}, count = strides[2] * n[2];
    int slowest = n[2] > 1 ? 2 : 1;
    for (int axis = slowest; axis >= 0; axis--) {
        Pass pass = {values,          strides[axis], n[axis],
                     count / n[axis], step[axis],    axis == 0 ? scale : 0};
        if (axis == slowest)
            ts_parallel_ranges(task, pass.lines, 256, scan, &pass);
        else
            ts_parallel_ranges(task, pass.lines, MAX(BUNDLE, 16384 / n[axis]), run_lines, &pass);
    }
}
