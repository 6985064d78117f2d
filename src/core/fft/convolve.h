/* Linear convolution by FFT, with real kernels that are even or odd along each axis.
 *
 * After one transform along x, each frequency is a separate, smaller convolution that fits a core's
 * cache. Rows of padding are never transformed or stored, and only one orthant of a kernel is. */
#pragma once

#include "core/base/task.h"

#define TS_MAX_TERMS 3

/* The inputs cover n nodes from `low`; the output covers `targets` nodes from 0. */
typedef struct {
    int low[3], n[3];
    int targets[3];
} TsConvolution;

typedef struct {
    bool odd[3];
    /* Fills in the kernel at offsets (0 … count − 1, j, k), all non-negative, on any thread. `row`
     * comes zeroed. Returning false says that it was left so. */
    bool (*fill)(int j, int k, int count, double *row, const void *data);
    const void *data;
} TsKernel;

/* Receives the output's row (j, k), on any thread. */
typedef void (*TsRowSink)(int j, int k, const double *row, void *data);

typedef struct TsConvolver TsConvolver;

/* `inputs` are dense arrays, read before this returns. No kernel may reach beyond `reach` nodes. */
TsConvolver *ts_convolver_new(const TsConvolution *layout, const int reach[3],
                              const double *const *inputs, int n_inputs, TsTask *task,
                              GError **error);
/* The same for one input of zeros and ones. */
TsConvolver *ts_convolver_of_flags(const TsConvolution *layout, const int reach[3],
                                   const uint8_t *flags, TsTask *task, GError **error);
void ts_convolver_free(TsConvolver *convolver);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TsConvolver, ts_convolver_free)

/* Lets later runs leave out rows of the output whose flag is then false. */
void ts_convolver_want_rows(TsConvolver *convolver, const bool *wanted);

/* Computes Σ inputs[i] ∗ kernels[i], taking the kernels as zero beyond `reach`. */
void ts_convolver_run(TsConvolver *convolver, const TsKernel *kernels, const int reach[3],
                      TsRowSink sink, void *data, TsTask *task);

/* The largest offset between an input node and a target. */
int ts_convolution_span(const TsConvolution *layout, int axis);

/* About how many transforms one run makes, and the sum of n log₂ n over their lengths. */
void ts_convolution_count(const TsConvolution *layout, const int reach[3], double *lines,
                          double *points);

/* The number of points in the padded transform, and about how many bytes a convolver takes. */
double ts_convolution_size(const TsConvolution *layout, const int reach[3]);
double ts_convolution_memory(const TsConvolution *layout, const int reach[3], int n_inputs);
