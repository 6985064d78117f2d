/* One-dimensional complex FFTW plans, shared between threads and kept for the life of the process.
 * Real rows go through them in pairs: FFTW takes a hundred times as long to plan a real transform,
 * which is longer than most convolutions take to run. */
#pragma once

#include <fftw3.h>

/* Both are out of place, for arrays aligned to 64 bytes, and keep their input. */
typedef struct {
    int length;
    fftw_plan forward, backward;
} TsFft;

/* The smallest length from `least` up that FFTW transforms quickly. */
int ts_fft_length(int least);

const TsFft *ts_fft_get(int length);
