#include "core/fft/convolve.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/limit.h"
#include "core/fft/fft.h"

/* Rows move between row order and frequency order this many at a time, to fill cache lines. */
#define BATCH 16

typedef struct {
    double re, im;
} Complex;

/* One thread's buffers. A slab is all of y and z at one frequency along x. */
typedef struct {
    double *real[2];
    Complex *line, *pair, *spectrum, *sum, *batch;
    Complex *slab[TS_MAX_TERMS], *product;
    double *kernel_slab[TS_MAX_TERMS], *kernel_line[TS_MAX_TERMS][2];
} Scratch;

struct TsConvolver {
    TsConvolution layout;
    int n_inputs;
    int frequencies; /* along x */
    size_t pitch, batch_pitch;
    Complex *inputs[TS_MAX_TERMS], *output; /* [x frequency][z][y] */
    double *kernels[TS_MAX_TERMS];          /* likewise; an odd kernel's are the imaginary parts */
    Scratch *scratch;
    char *memory;

    /* Of the run in progress. */
    int reach[3];
    const TsFft *fft[3];
    const TsKernel *terms;
    int term;
    const double *dense;
    const uint8_t *flags; /* instead of `dense` */
    const bool *wanted;
    TsRowSink sink;
    void *sink_data;
};

int ts_convolution_span(const TsConvolution *layout, int axis)
{
    return MAX(abs(layout->low[axis] + layout->n[axis] - 1),
               abs(layout->targets[axis] - 1 - layout->low[axis]));
}

/* Clips the reach to what matters, and picks lengths at which no offset wraps onto the kernel. */
static void choose_lengths(const TsConvolution *layout, const int reach[3], int clipped[3],
                           int length[3])
{
    for (int axis = 0; axis < 3; axis++) {
        int span = ts_convolution_span(layout, axis);
        clipped[axis] = MIN(reach[axis], span);
        int widest = MAX(layout->n[axis], layout->targets[axis]);
        length[axis] = ts_fft_length(MAX(span + clipped[axis] + 1, widest));
    }
    /* One plane of output is a plain sum over the planes of the input. */
    if (layout->targets[2] == 1)
        length[2] = 1;
}

double ts_convolution_size(const TsConvolution *layout, const int reach[3])
{
    int m[3], length[3];
    choose_lengths(layout, reach, m, length);
    return (double)length[0] * length[1] * length[2];
}

void ts_convolution_count(const TsConvolution *layout, const int reach[3], double *lines,
                          double *points)
{
    int m[3], length[3];
    choose_lengths(layout, reach, m, length);
    const int *targets = layout->targets;
    double slabs = length[0] / 2.0 + 1;
    /* Real lines go two to a transform, but those along x are also turned into slabs. Along z there
     * are the input, the output and a quarter as many of the kernel. */
    double along[3] = {0.8 * ((m[1] + 1.0) * (m[2] + 1) + (double)targets[1] * targets[2]),
                       slabs * (layout->n[2] + 0.6 * (m[2] + 1) + targets[2]),
                       slabs * 2.3 * length[1]};
    *lines = *points = 0;
    for (int axis = 0; axis < 3; axis++) {
        *lines += length[axis] > 1 ? along[axis] : 0;
        *points += along[axis] * length[axis] * log2(length[axis]);
    }
}

double ts_convolution_memory(const TsConvolution *layout, const int reach[3], int n_inputs)
{
    int m[3], length[3];
    choose_lengths(layout, reach, m, length);
    double per_input = 16.0 * layout->n[1] * layout->n[2] + 8 * (m[1] + 1.0) * (m[2] + 1);
    return (length[0] / 2.0 + 1) *
           (n_inputs * per_input + 16.0 * layout->targets[1] * layout->targets[2]);
}

/* Hands out aligned pieces of one block; with no block yet, only adds up their size. */
static void *carve(const TsConvolver *self, size_t *used, size_t count, size_t size)
{
    void *piece = self->memory ? self->memory + *used : NULL;
    *used += (count * size + 63) / 64 * 64;
    return piece;
}

static size_t lay_out(TsConvolver *self, const int length[3], int threads)
{
    const TsConvolution *layout = &self->layout;
    const int *m = self->reach;
    size_t used = 0, longest = MAX(length[0], MAX(length[1], length[2])),
           across = self->frequencies;
    size_t input_rows = (size_t)layout->n[1] * layout->n[2];
    size_t output_rows = (size_t)layout->targets[1] * layout->targets[2];
    size_t kernel_rows = (size_t)(m[1] + 1) * (m[2] + 1);
    size_t batch = MIN(BATCH, MAX(input_rows, MAX(output_rows, kernel_rows)) + 1);
    self->output = carve(self, &used, across * output_rows, sizeof(Complex));
    for (int i = 0; i < self->n_inputs; i++) {
        self->inputs[i] = carve(self, &used, across * input_rows, sizeof(Complex));
        self->kernels[i] = carve(self, &used, across * kernel_rows, sizeof(double));
    }
    for (Scratch *scratch = self->scratch; scratch < self->scratch + threads; scratch++) {
        for (int i = 0; i < 2; i++)
            scratch->real[i] = carve(self, &used, longest, sizeof(double));
        scratch->pair = carve(self, &used, longest, sizeof(Complex));
        scratch->line = carve(self, &used, longest, sizeof(Complex));
        scratch->spectrum = carve(self, &used, longest, sizeof(Complex));
        scratch->sum = carve(self, &used, length[2], sizeof(Complex));
        scratch->batch = carve(self, &used, batch * self->batch_pitch, sizeof(Complex));
        scratch->product = carve(self, &used, layout->targets[2] * self->pitch, sizeof(Complex));
        for (int i = 0; i < self->n_inputs; i++) {
            scratch->slab[i] = carve(self, &used, layout->n[2] * self->pitch, sizeof(Complex));
            scratch->kernel_slab[i] = carve(self, &used, (m[2] + 2) * self->pitch, sizeof(double));
            for (int c = 0; c < 2; c++)
                scratch->kernel_line[i][c] = carve(self, &used, length[2], sizeof(double));
        }
    }
    return used;
}

static void transform(fftw_plan plan, Complex *in, Complex *out)
{
    fftw_execute_dft(plan, (fftw_complex *)in, (fftw_complex *)out);
}

/* The first `count` frequencies of two even or two odd lines, given for offsets 0 … reach. Their
 * spectra are real, or imaginary, so one transform of first + i·second holds both apart. */
static void kernel_spectra(Scratch *scratch, const TsFft *fft, int reach, bool odd,
                           const double *first, const double *second, int count, double *first_out,
                           double *second_out)
{
    Complex *pair = scratch->pair, *spectrum = scratch->spectrum;
    double sign = odd ? -1 : 1;
    int length = fft->length;
    for (int i = 0; i <= reach; i++)
        pair[i] = (Complex){first[i], second[i]};
    memset(pair + reach + 1, 0, (length - 2 * reach - 1) * sizeof *pair);
    for (int i = 1; i <= reach; i++)
        pair[length - i] = (Complex){sign * first[i], sign * second[i]};
    transform(fft->forward, pair, spectrum);
    for (int i = 0; i < count; i++) {
        second_out[i] = odd ? -spectrum[i].re : spectrum[i].im;
        first_out[i] = odd ? spectrum[i].im : spectrum[i].re;
    }
}

static size_t batch_count(size_t rows)
{
    return (rows + BATCH - 1) / BATCH;
}

static void load_input_rows(size_t batch, int worker, void *data)
{
    const TsConvolver *self = data;
    Scratch *scratch = &self->scratch[worker];
    size_t width = self->layout.n[0], rows = (size_t)self->layout.n[1] * self->layout.n[2];
    size_t first = batch * BATCH, count = MIN(BATCH, rows - first);
    int length = self->fft[0]->length;
    memset(scratch->pair, 0, length * sizeof(Complex));
    for (size_t r = 0; r < count; r += 2) {
        size_t row = (first + r) * width, next = row + (r + 1 < count ? width : 0);
        if (self->flags)
            for (size_t i = 0; i < width; i++)
                scratch->pair[i] = (Complex){self->flags[row + i], self->flags[next + i]};
        else
            for (size_t i = 0; i < width; i++)
                scratch->pair[i] = (Complex){self->dense[row + i], self->dense[next + i]};
        transform(self->fft[0]->forward, scratch->pair, scratch->spectrum);
        /* A real row's spectrum is the Hermitian part of the pair's. */
        Complex *out = scratch->batch + r * self->batch_pitch;
        for (int f = 0; f < self->frequencies; f++) {
            Complex z = scratch->spectrum[f], w = scratch->spectrum[f ? length - f : 0];
            out[f] = (Complex){(z.re + w.re) / 2, (z.im - w.im) / 2};
            out[self->batch_pitch + f] = (Complex){(z.im + w.im) / 2, (w.re - z.re) / 2};
        }
    }
    for (int f = 0; f < self->frequencies; f++)
        for (size_t r = 0; r < count; r++)
            self->inputs[self->term][f * rows + first + r] =
                scratch->batch[r * self->batch_pitch + f];
}

static void load_kernel_rows(size_t batch, int worker, void *data)
{
    const TsConvolver *self = data;
    Scratch *scratch = &self->scratch[worker];
    const TsKernel *kernel = &self->terms[self->term];
    const int *m = self->reach;
    size_t rows = (size_t)(m[1] + 1) * (m[2] + 1);
    size_t first = batch * BATCH, count = MIN(BATCH, rows - first);
    double *parts = (double *)scratch->batch;
    size_t pitch = 2 * self->batch_pitch;
    for (size_t r = 0; r < count; r += 2) {
        bool any = false;
        for (size_t i = 0, row = first + r; i < 2; i++, row++) {
            memset(scratch->real[i], 0, (m[0] + 1) * sizeof(double));
            any |= row < rows && kernel->fill(row % (m[1] + 1), row / (m[1] + 1), m[0] + 1,
                                              scratch->real[i], kernel->data);
        }
        if (any)
            kernel_spectra(scratch, self->fft[0], m[0], kernel->odd[0], scratch->real[0],
                           scratch->real[1], self->frequencies, parts + r * pitch,
                           parts + (r + 1) * pitch);
        else
            memset(parts + r * pitch, 0, 2 * pitch * sizeof *parts);
    }
    double *out = self->kernels[self->term] + first;
    for (int f = 0; f < self->frequencies; f++)
        for (size_t r = 0; r < count; r++)
            out[f * rows + r] = parts[r * pitch + f];
}

/* sum += spectrum × kernel × i^(odd axes that are transformed) / size. The `first` starts it. */
static void multiply(const TsConvolver *self, int term, bool first,
                     const Complex *restrict spectrum, const double *restrict kernel, double sign,
                     int count, Complex *restrict sum)
{
    const bool *odd = self->terms[term].odd;
    int turns = odd[0] + odd[1] + (odd[2] && self->fft[2]->length > 1);
    double scale = (turns & 2 ? -sign : sign) /
                   ((double)self->fft[0]->length * self->fft[1]->length * self->fft[2]->length);
    if (first && !(turns & 1)) {
        for (int i = 0; i < count; i++) {
            double factor = scale * kernel[i];
            sum[i] = (Complex){spectrum[i].re * factor, spectrum[i].im * factor};
        }
        return;
    }
    if (first)
        memset(sum, 0, count * sizeof *sum);
    double real = turns & 1 ? 0 : scale, imaginary = scale - real;
    for (int i = 0; i < count; i++) {
        sum[i].re += kernel[i] * (spectrum[i].re * real - spectrum[i].im * imaginary);
        sum[i].im += kernel[i] * (spectrum[i].im * real + spectrum[i].re * imaginary);
    }
}

/* Where the first target falls in a period that starts at the first input node. */
static int first_target(const TsConvolver *self, int axis)
{
    int length = self->fft[axis]->length;
    return (-self->layout.low[axis] % length + length) % length;
}

static void crop(const TsConvolver *self, int axis, const Complex *period, Complex *out)
{
    size_t first = first_target(self, axis), count = self->layout.targets[axis];
    size_t head = MIN(count, self->fft[axis]->length - first);
    memcpy(out, period + first, head * sizeof *out);
    memcpy(out + head, period, (count - head) * sizeof *out);
}

/* Convolves along z the column of a slab at one y frequency. */
static void convolve_column(const TsConvolver *self, Scratch *scratch, int column, bool mirrored)
{
    const TsFft *fft = self->fft[2];
    for (int term = 0; term < self->n_inputs; term++) {
        for (int k = 0; k < self->layout.n[2]; k++)
            scratch->line[k] = scratch->slab[term][k * self->pitch + column];
        transform(fft->forward, scratch->line, scratch->spectrum);
        multiply(
            self, term, term == 0, scratch->spectrum,
            scratch->kernel_line[term][(mirrored ? self->fft[1]->length - column : column) % 2],
            mirrored && self->terms[term].odd[1] ? -1 : 1, fft->length, scratch->sum);
    }
    transform(fft->backward, scratch->sum, scratch->spectrum);
    int from = first_target(self, 2);
    for (int k = 0; k < self->layout.targets[2]; k++) {
        scratch->product[k * self->pitch + column] = scratch->spectrum[from];
        from = from + 1 == fft->length ? 0 : from + 1;
    }
}

static void convolve_columns(const TsConvolver *self, Scratch *scratch)
{
    int length = self->fft[1]->length;
    memset(scratch->line, 0, self->fft[2]->length * sizeof(Complex));
    for (int column = 0; column <= length / 2; column++) {
        for (int term = 0; column % 2 == 0 && term < self->n_inputs; term++) {
            for (int k = 0; k <= self->reach[2]; k++)
                for (int i = 0; i < 2; i++)
                    scratch->real[i][k] =
                        scratch->kernel_slab[term][k * self->pitch + MIN(column + i, length / 2)];
            kernel_spectra(scratch, self->fft[2], self->reach[2], self->terms[term].odd[2],
                           scratch->real[0], scratch->real[1], self->fft[2]->length,
                           scratch->kernel_line[term][0], scratch->kernel_line[term][1]);
        }
        convolve_column(self, scratch, column, false);
        if (column > 0 && 2 * column < length)
            convolve_column(self, scratch, length - column, true);
    }
}

static void add_planes(const TsConvolver *self, Scratch *scratch, int term)
{
    int length = self->fft[1]->length;
    bool first = term == 0;
    for (int k = 0; k < self->layout.n[2]; k++) {
        int offset = -(self->layout.low[2] + k);
        if (abs(offset) > self->reach[2])
            continue;
        multiply(self, term, first, scratch->slab[term] + k * self->pitch,
                 scratch->kernel_slab[term] + abs(offset) * self->pitch,
                 offset < 0 && self->terms[term].odd[2] ? -1 : 1, length, scratch->product);
        first = false;
    }
    if (first)
        memset(scratch->product, 0, length * sizeof(Complex));
}

static void convolve_slab(size_t frequency, int worker, void *data)
{
    const TsConvolver *self = data;
    const TsConvolution *layout = &self->layout;
    Scratch *scratch = &self->scratch[worker];
    const TsFft *fft = self->fft[1];
    const int *m = self->reach, *n = layout->n, *targets = layout->targets;

    memset(scratch->line + n[1], 0, (fft->length - n[1]) * sizeof(Complex));
    for (int term = 0; term < self->n_inputs; term++) {
        for (int k = 0; k < n[2]; k++) {
            memcpy(scratch->line, self->inputs[term] + (frequency * n[2] + k) * n[1],
                   n[1] * sizeof(Complex));
            transform(fft->forward, scratch->line, scratch->slab[term] + k * self->pitch);
        }
        for (int k = 0; k <= m[2]; k += 2) {
            const double *row = self->kernels[term] + (frequency * (m[2] + 1) + k) * (m[1] + 1);
            double *out = scratch->kernel_slab[term] + k * self->pitch;
            kernel_spectra(scratch, fft, m[1], self->terms[term].odd[1], row,
                           row + (k < m[2] ? m[1] + 1 : 0),
                           self->fft[2]->length == 1 ? fft->length : fft->length / 2 + 1, out,
                           out + self->pitch);
        }
        if (self->fft[2]->length == 1)
            add_planes(self, scratch, term);
    }
    if (self->fft[2]->length > 1)
        convolve_columns(self, scratch);
    for (int k = 0; k < targets[2]; k++) {
        transform(fft->backward, scratch->product + k * self->pitch, scratch->spectrum);
        crop(self, 1, scratch->spectrum, self->output + (frequency * targets[2] + k) * targets[1]);
    }
}

static void emit_rows(size_t batch, int worker, void *data)
{
    const TsConvolver *self = data;
    Scratch *scratch = &self->scratch[worker];
    const int *targets = self->layout.targets;
    size_t rows = (size_t)targets[1] * targets[2];
    size_t first = batch * BATCH, count = MIN(BATCH, rows - first);
    while (self->wanted && count > 0 && !self->wanted[first + count - 1])
        count--;
    for (; self->wanted && count > 0 && !self->wanted[first]; count--)
        first++;
    for (int f = 0; count > 0 && f < self->frequencies; f++)
        for (size_t r = 0; r < count; r++)
            scratch->batch[r * self->batch_pitch + f] = self->output[f * rows + first + r];
    int length = self->fft[0]->length;
    for (size_t r = 0; r < count; r += 2) {
        const Complex *a = scratch->batch + r * self->batch_pitch,
                      *b = a + (r + 1 < count ? self->batch_pitch : 0);
        for (int f = 0; f < self->frequencies; f++)
            scratch->pair[f] = (Complex){a[f].re - b[f].im, a[f].im + b[f].re};
        for (int f = 1; f <= length - self->frequencies; f++)
            scratch->pair[length - f] = (Complex){a[f].re + b[f].im, b[f].re - a[f].im};
        transform(self->fft[0]->backward, scratch->pair, scratch->spectrum);
        crop(self, 0, scratch->spectrum, scratch->line);
        for (int i = 0; i < targets[0]; i++) {
            scratch->real[0][i] = scratch->line[i].re;
            scratch->real[1][i] = scratch->line[i].im;
        }
        for (size_t i = 0, row = first + r; i < 2 && r + i < count; i++, row++)
            self->sink(row % targets[1], row / targets[1], scratch->real[i], self->sink_data);
    }
}

void ts_convolver_free(TsConvolver *self)
{
    if (!self)
        return;
    g_free(self->memory);
    g_free(self->scratch);
    g_free(self);
}

/* Aligned, and an odd number of cache lines, so that a column does not fall in one cache set. */
static size_t row_pitch(int count)
{
    return ((size_t)count + 7) / 8 * 8 + 4;
}

static TsConvolver *new_convolver(const TsConvolution *layout, const int reach[3],
                                  const uint8_t *flags, const double *const *inputs, int n_inputs,
                                  TsTask *task, GError **error)
{
    g_autoptr(TsConvolver) self = g_new0(TsConvolver, 1);
    int length[3], threads = ts_task_threads(task);
    choose_lengths(layout, reach, self->reach, length);
    self->layout = *layout;
    self->n_inputs = n_inputs;
    self->frequencies = length[0] / 2 + 1;
    self->pitch = row_pitch(length[1]);
    self->batch_pitch = row_pitch(self->frequencies);
    self->scratch = g_new0(Scratch, threads);
    if (!ts_check_memory(ts_convolution_memory(layout, reach, n_inputs), error) ||
        !(self->memory = ts_alloc(lay_out(self, length, threads), 1, error)))
        return NULL;
    lay_out(self, length, threads);

    self->fft[0] = ts_fft_get(length[0]);
    for (self->term = 0; self->term < n_inputs; self->term++) {
        self->flags = flags;
        self->dense = inputs[self->term];
        ts_parallel_for(task, batch_count((size_t)layout->n[1] * layout->n[2]), load_input_rows,
                        self);
    }
    return ts_task_check(task, error) ? g_steal_pointer(&self) : NULL;
}

TsConvolver *ts_convolver_new(const TsConvolution *layout, const int reach[3],
                              const double *const *inputs, int n_inputs, TsTask *task,
                              GError **error)
{
    return new_convolver(layout, reach, NULL, inputs, n_inputs, task, error);
}

TsConvolver *ts_convolver_of_flags(const TsConvolution *layout, const int reach[3],
                                   const uint8_t *flags, TsTask *task, GError **error)
{
    return new_convolver(layout, reach, flags, (const double *[]){NULL}, 1, task, error);
}

void ts_convolver_want_rows(TsConvolver *self, const bool *wanted)
{
    self->wanted = wanted;
}

void ts_convolver_run(TsConvolver *self, const TsKernel *kernels, const int reach[3],
                      TsRowSink sink, void *data, TsTask *task)
{
    int length[3];
    choose_lengths(&self->layout, reach, self->reach, length);
    for (int axis = 1; axis < 3; axis++)
        self->fft[axis] = ts_fft_get(length[axis]);
    self->terms = kernels;
    self->sink = sink;
    self->sink_data = data;

    size_t kernel_rows = (size_t)(self->reach[1] + 1) * (self->reach[2] + 1);
    for (self->term = 0; self->term < self->n_inputs; self->term++)
        ts_parallel_for(task, batch_count(kernel_rows), load_kernel_rows, self);
    ts_parallel_for(task, self->frequencies, convolve_slab, self);
    ts_parallel_for(task, batch_count((size_t)self->layout.targets[1] * self->layout.targets[2]),
                    emit_rows, self);
}
