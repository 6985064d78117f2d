/* One-dimensional FFTW plans, shared between threads and kept for the life of the process. */
#pragma once

#include <fftw3.h>

/* All are out of place, for arrays aligned to 64 bytes. Only `to_real` destroys its input. */
typedef struct {
    int length;
    fftw_plan forward, backward, from_real, to_real;
} TsFft;

/* The smallest length from `least` up that FFTW transforms quickly. */
int ts_fft_length(int least);

/* Plans for real rows, or else for complex ones, with `from_real` in both cases. */
const TsFft *ts_fft_get(int length, int real);
